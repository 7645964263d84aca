"""The parts that write to the terminal."""
