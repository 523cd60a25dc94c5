"""Simulated annealing over the sequence on every machine."""
