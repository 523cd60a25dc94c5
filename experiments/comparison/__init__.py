"""`compare()`: its instances, their references, and its result."""
