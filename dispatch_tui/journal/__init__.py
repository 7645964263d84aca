"""The append-only record, and the tables derived from it."""

from dispatch_tui.journal.errors import JournalError
from dispatch_tui.journal.sqlite import Journal

__all__ = ["Journal", "JournalError"]
