"""Road centrelines and beat outlines: how they are stored, looked up and driven."""
