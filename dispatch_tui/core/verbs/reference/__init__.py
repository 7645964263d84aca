"""The verbs that keep the reference lists."""
