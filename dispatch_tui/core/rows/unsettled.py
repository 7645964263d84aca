"""A late entry that a dispatcher has yet to look at."""

from dispatch_tui.core.rows import Row


class Unsettled(Row, kw_only=True):
    number: int
    at: int
    operator: str
    text: str  # as it could be typed again
    why: str
    carried_out: bool = False  # safety traffic goes in even where it clashes
