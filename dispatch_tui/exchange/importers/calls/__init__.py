"""Importing another system's calls, as history or for a take-over."""
