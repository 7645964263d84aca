"""From typed text to a command: grammar, completion, hints, scripts and the line editor."""
