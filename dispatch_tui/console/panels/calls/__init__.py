"""Panels for working calls and units."""
