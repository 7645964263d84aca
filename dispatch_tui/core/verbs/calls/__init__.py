"""The verbs that take, dispatch and close calls."""
