"""The desk is the one door to the record: it takes commands and shows the board."""

from dispatch_tui.desk.desk import Desk
from dispatch_tui.desk.reply import Reply
from dispatch_tui.discovery import import_all

__all__ = ["Desk", "Reply"]

import_all(__name__)  # importing a module registers its verbs
