"""Holds what a check of a database found. It names entries and tables, never what they say."""

import sqlite3
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal

from msgspec import Struct, field

from dispatch_tui.journal.chain import NO_HASH
from dispatch_tui.journal.examining import is_damage
from dispatch_tui.journal.expunging.orders import Order

MOST_LISTED = 50  # of each part

# `record` is the entries and attachments, which nothing can make again. `rebuild` remakes the other two.
Part = Literal["record", "file", "derived"]


class Fault(Struct, frozen=True):
    """One thing that is wrong with a database."""

    part: Part
    text: str
    entry: int | None = None


class Verdict(Struct):
    """The result of checking a database: how far it reaches, and its faults."""

    format: int = 0
    entries: int = 0
    last: int = 0
    hash: str = NO_HASH
    replayed: bool = False
    orders: list[Order] = []
    unscrubbed: bool = False  # an order's words may still be in free pages or the log
    beyond_head: tuple[int, int] | None = None  # the first and last entries that an order put beyond the given head
    faults: list[Fault] = []
    counts: Counter[Part] = field(default_factory=Counter)

    @property
    def ok(self) -> bool:
        return not self.faults

    @property
    def record_whole(self) -> bool:
        return not self.counts["record"]

    def add(self, part: Part, text: str, entry: int | None = None) -> None:
        self.counts[part] += 1
        if self.counts[part] <= MOST_LISTED:
            self.faults.append(Fault(part, text, entry))

    @contextmanager
    def reading(self, part: Part, what: str) -> Iterator[None]:
        """Damage met inside is one more fault, and the check goes on."""
        try:
            yield
        except sqlite3.Error as error:
            if not is_damage(error):
                raise
            self.add(part, f"{what} cannot be read: {error}.")
        except UnicodeDecodeError:  # SQLite's own message quoted damaged bytes
            self.add(part, f"{what} cannot be read.")
