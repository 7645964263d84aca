"""Keeps the commands that the journal cannot take yet, and works out what they do to the board."""
