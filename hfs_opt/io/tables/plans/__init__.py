"""A schedule as work lists that a planner can edit and hand back."""
