"""Working in place of the main CAD: outages, and taking over its calls."""
