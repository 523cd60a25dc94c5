"""Heuristics: compiled decoders, the search, and the methods of the five papers."""
