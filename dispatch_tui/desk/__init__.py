"""The one door: submit a command, read the board."""

from dispatch_tui.desk import errands as errands  # importing them registers them
from dispatch_tui.desk.desk import Desk, Reply

__all__ = ["Desk", "Reply"]
