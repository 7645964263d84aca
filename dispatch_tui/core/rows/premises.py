"""Address notes and hazards (M10)."""

from dispatch_tui.core.rows import Row


class Premise(Row, kw_only=True):
    pass
