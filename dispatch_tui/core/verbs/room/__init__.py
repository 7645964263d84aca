"""The verbs about the room as a whole: the channel, operators, logs and outages."""
