"""The directory of outside agencies (F11)."""

from dispatch_tui.core.rows import Row


class Contact(Row, kw_only=True):
    pass
