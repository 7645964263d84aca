"""Judging a practice shift, and keeping the result."""
