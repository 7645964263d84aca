"""The controller, which owns a console's state, and the parts that it hands keys to."""
