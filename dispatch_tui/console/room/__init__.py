"""Several consoles in one room: positions, and who covers what."""
