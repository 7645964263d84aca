"""Lists and records that take the board's place."""
