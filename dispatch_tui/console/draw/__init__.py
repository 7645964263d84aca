"""Draws a station as lines of text, with a module for each part of the screen."""
