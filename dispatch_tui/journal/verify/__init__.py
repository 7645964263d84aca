"""Checking that a database is whole and unaltered."""
