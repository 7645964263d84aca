"""What runs beside the console, and takes in the outside world. It is advice, kept apart from the journal."""
