"""Where things are: street look-up, distance and recommendation."""
