"""The handover from one operator to the next (F12)."""

from dispatch_tui.core.rows import Row


class Handover(Row, kw_only=True):
    pass
