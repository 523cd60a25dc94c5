"""Experiments: the papers' generators and tables, comparisons of methods, and benchmarks."""
