"""When the console makes a sound, and how."""
