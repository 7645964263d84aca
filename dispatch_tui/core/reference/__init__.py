"""The reference lists and how they are searched: addresses, premises, the directory and wreckers."""
