"""Commands that are held while the journal cannot take them, and how they are recorded later."""
