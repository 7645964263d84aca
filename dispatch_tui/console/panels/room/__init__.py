"""Panels about this console's place in the room."""
