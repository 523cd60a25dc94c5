"""`reproduce()` and its result."""
