"""Takes words out of stored entries under a court order, in a way that `verify` can tell from an edit."""
