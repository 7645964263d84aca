"""Writing calls out as CSV, JSON, EIDO and printable pages."""
