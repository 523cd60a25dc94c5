"""The shop, its schedules and the checker. Everything else builds on this package."""
