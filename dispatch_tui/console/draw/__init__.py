"""From a station to lines of text, a module to a part of the screen."""
