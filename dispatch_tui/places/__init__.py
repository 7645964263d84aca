"""Looks up streets, measures distance and recommends units."""
