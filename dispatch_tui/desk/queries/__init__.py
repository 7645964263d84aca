"""Defines the desk verbs, which need more than the board: the history, the street index or a file."""
