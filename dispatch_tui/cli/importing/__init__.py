"""dispatch import."""
