"""Panels for taking over from the main CAD and handing back."""
