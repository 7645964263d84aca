"""Traffic read aloud."""
