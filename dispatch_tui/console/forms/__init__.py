"""Forms: a verb's fields as boxes."""
