"""The directory of outside agencies (F11)."""

from dispatch_tui.core.rows import Row


class Contact(Row, kw_only=True):
    name: str
    phone: str = ""
    category: str = ""
    other: str = ""  # a second number, such as the one for after hours
    address: str = ""
    note: str = ""
