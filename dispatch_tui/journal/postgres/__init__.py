"""Keeps the journal on PostgreSQL, and each machine's copy of it."""
