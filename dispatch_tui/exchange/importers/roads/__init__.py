"""Reads road centrelines, for the importer of street files."""
