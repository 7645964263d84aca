"""The simulated field: officers and callers who say what happens, and react to what the trainee does."""
