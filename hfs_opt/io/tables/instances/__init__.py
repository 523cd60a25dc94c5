"""Jobs and stages from a table whose layout is known."""
