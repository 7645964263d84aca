"""The wrecker rotation and the tow log (F10)."""

from dispatch_tui.core.rows import Row


class Wrecker(Row, kw_only=True):
    pass


class Tow(Row, kw_only=True):
    pass
