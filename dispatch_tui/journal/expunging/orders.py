"""The entry that records an order: which pieces of which entries went, and a seal on each as it was left."""

import sqlite3
from collections.abc import Iterable
from contextlib import suppress
from hashlib import sha256

import msgspec
from msgspec import Struct

from dispatch_tui.core.entries import Entry
from dispatch_tui.journal.chain import decode_entry
from dispatch_tui.journal.errors import JournalError
from dispatch_tui.journal.expunging.proof import Cuts, is_blanked

ORDER = "EXPUNGED"
WHAT = {"person": "a person", "note": "a note", "call": "a call's details", "text": "some words"}
MOST_NAMED = 12


class Reach(Struct, frozen=True):
    """What an order takes out, by position and never by its words. It is stored, as the order's `cuts`."""

    entries: dict[int, Cuts] = {}
    imported: dict[str, dict[int, Cuts]] = {}  # by attachment, and then by line

    def __bool__(self) -> bool:
        return bool(self.entries or self.imported)


class Order(Struct, frozen=True):
    """An expungement, as `verify` and the screen tell of it."""

    entry: int
    at: int
    by: str
    order: str
    what: str
    entries: tuple[int, ...]
    imported_calls: int

    @classmethod
    def of(cls, entry: Entry) -> "Order":
        reach, values = reach_of(entry), entry.values
        imported = sum(map(len, reach.imported.values()))
        return cls(entry.seq, entry.at, entry.operator, values["order"], values["what"], (*reach.entries,), imported)

    def told(self, when: str) -> str:
        numbers = ", ".join(map(str, self.entries[:MOST_NAMED]))
        more = f" and {len(self.entries) - MOST_NAMED} more" * (len(self.entries) > MOST_NAMED)
        parts = [f"entries {numbers}{more}"] * bool(numbers)
        parts += [f"imported calls ({self.imported_calls})"] * bool(self.imported_calls)
        what, where = WHAT.get(self.what, self.what), " and ".join(parts)
        return f"Entry {self.entry}, {when}: {self.by} expunged {what} under order {self.order}, from {where}."


def reach_of(order: Entry) -> Reach:
    return msgspec.json.decode(order.values["cuts"], type=Reach)


def seal_of(previous_hash: str, stored_hash: str, body: str) -> str:
    """Ties a blanked entry to its place in the chain."""
    return sha256(f"{previous_hash}\n{stored_hash}\n{body}".encode()).hexdigest()


class Seals:
    """What some orders say the blanked entries and attachments are now. The latest order to touch each counts."""

    def __init__(self, bodies: Iterable[str]) -> None:
        self.orders: list[Order] = []
        self._seals: dict[str, str] = {}
        for body in bodies:
            # An order that cannot be read vouches for nothing, and the chain shows it as changed.
            with suppress(msgspec.MsgspecError, JournalError, KeyError, TypeError):
                entry = decode_entry(body)
                seals, order = msgspec.json.decode(entry.values["seals"], type=dict[str, str]), Order.of(entry)
                named = {*(str(seq) for seq in order.entries if seq < entry.seq), *reach_of(entry).imported}
                if entry.verb == ORDER:
                    self.orders.append(order)
                    self._seals |= {name: seal for name, seal in seals.items() if name in named}

    @classmethod
    def read(cls, connection: sqlite3.Connection) -> "Seals":
        rows = connection.execute("SELECT body FROM entries WHERE verb = ? ORDER BY +seq", (ORDER,))
        return cls(body for (body,) in rows.fetchall())

    def names(self, seq_or_digest: int | str) -> bool:
        return str(seq_or_digest) in self._seals

    def fit_entry(self, seq: int, previous_hash: str, stored_hash: str, body: str) -> bool:
        return self._seals.get(str(seq)) == seal_of(previous_hash, stored_hash, body) and is_blanked(body)

    def check_attachment(self, digest: str, text: bytes) -> None:
        """Raises `JournalError` unless it is as it was attached, or as an order left it."""
        if sha256(text).hexdigest() != self._seals.get(digest, digest):
            raise JournalError(f"Attachment {digest[:12]} was changed, and not by an order.")
