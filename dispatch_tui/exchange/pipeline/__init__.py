"""The steps that every import shares: the user's corrections, the column chooser, and what an importer must define."""
