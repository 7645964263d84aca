"""Panels that read or copy the record."""
