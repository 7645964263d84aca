"""What the board's tables are made of. Most kinds of row have a module each."""

from msgspec import Struct


class Fact(Struct, frozen=True, kw_only=True, omit_defaults=True):
    pass


class Row(Struct, kw_only=True, omit_defaults=True):
    """Changed only as a `Draft`'s own copy; a row on a board is never changed in place."""

    stamp: int = 0  # the last entry that changed it, so that UNDO can tell whether another has since

    @property
    def on_board(self) -> bool:
        return True
