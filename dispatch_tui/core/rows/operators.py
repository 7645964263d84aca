"""Who may sign in, and the tokens that programs use (F13)."""

from dispatch_tui.core.rows import Row

ROLES = ("dispatcher", "supervisor", "trainer", "read-only")


class Operator(Row, kw_only=True):
    """Filed under the id in small letters. A removed one stays, so that removing it cannot hide a recovery."""

    id: str = ""
    role: str = "read-only"
    sealed: str = ""  # the password's argon2 hash; empty once removed
    added: int = 0  # the entry that made it, which tells it from an earlier account with the same id
    failures: int = 0  # in a row
    locked_until: int = 0
    recovered: int = 0  # when the file's owner last reset it

    def __repr__(self) -> str:
        return f"Operator({self.id})"


class Token(Row, kw_only=True):
    """Filed under its name in small letters."""

    name: str = ""
    role: str = "read-only"
    digest: str = ""
    made: int = 0
    made_by: str = ""

    def __repr__(self) -> str:
        return f"Token({self.name})"
