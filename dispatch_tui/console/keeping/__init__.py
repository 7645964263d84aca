"""What one view hands on to the next, so that a second or a command costs only what it changed."""
