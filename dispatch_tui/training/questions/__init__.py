"""Understanding what a trainee asks a caller."""
