"""The verbs for what a unit reports, and for checking on it."""
