"""The handover from one operator to the next (F12)."""

from dispatch_tui.core.rows import Row


class Handover(Row, kw_only=True):
    number: int  # that of the entry that made it
    at: int
    operator: str  # going off
    to: str = ""
    note: str = ""
    since: int = 0  # its shift log is what follows this entry
    acknowledged: int | None = None
    acknowledged_by: str = ""
