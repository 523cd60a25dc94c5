"""`solve()`, the table of methods, and what combines heuristics with models."""
