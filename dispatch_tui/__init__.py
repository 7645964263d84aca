"""A keyboard-only police dispatch console that runs an agency's written procedure."""
