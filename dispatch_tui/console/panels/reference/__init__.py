"""Panels for the reference lists."""
