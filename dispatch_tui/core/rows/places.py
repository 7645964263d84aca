"""The street file, and corrections to it."""

from dispatch_tui.core.rows import Row


class StreetFile(Row, kw_only=True):
    pass


class PlaceEdit(Row, kw_only=True):
    pass
