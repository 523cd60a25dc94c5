"""Detects a table's layout: where it lies, which way it runs, and what each row and column holds."""
