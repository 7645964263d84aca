"""Who may sign in, and the tokens that programs use (F13)."""

from dispatch_tui.core.rows import Row


class Operator(Row, kw_only=True):
    pass


class Token(Row, kw_only=True):
    pass
