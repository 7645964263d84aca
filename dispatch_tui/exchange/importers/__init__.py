"""Reading other systems' files into the journal."""
