"""Messages from one position to another."""

from dispatch_tui.core.rows import Row

EVERYONE = "all"
POSITIONS = ("call-taker", "dispatcher", "supervisor")


class Message(Row, kw_only=True):
    number: int
    at: int = 0
    by: str = ""
    to: str = ""  # an operator, a kind of position, or everyone
    text: str = ""
    read_by: tuple[str, ...] = ()

    def waits_for(self, operator: str, position: str) -> bool:
        if self.to == EVERYONE:
            return operator.casefold() not in map(str.casefold, (self.by, *self.read_by))
        return self.to.casefold() == operator.casefold() or (
            self.to in POSITIONS and position in (self.to, EVERYONE) and operator != self.by
        )
