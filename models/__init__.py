"""Exact models of the general shop."""
