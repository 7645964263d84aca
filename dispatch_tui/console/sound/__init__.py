"""The console's sounds: when one is due, and how it is played."""
