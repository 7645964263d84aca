"""Checks that a database is whole and unaltered."""
