"""Practice shifts, kept apart from live data."""
