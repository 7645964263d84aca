"""dispatch doctor: the checks, a module for each subject."""
