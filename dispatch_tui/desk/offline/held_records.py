"""Shows the history as it will be once the held commands are recorded."""

import sqlite3
from collections.abc import Iterator
from heapq import merge
from typing import Self

from dispatch_tui.core.board import Board, Call, call_serial, is_provisional
from dispatch_tui.core.commands import Refusal
from dispatch_tui.core.entries import Entry, rows_after
from dispatch_tui.desk.offline.held import AsTyped
from dispatch_tui.desk.records import Records


class HeldRecords(Records):
    """Answers questions about the history as if the held commands were already in it."""

    def __init__(self, connection: sqlite3.Connection, after: int) -> None:
        super().__init__(connection)
        self.after = after  # the entry that they follow. The journal may have later ones, their own among them
        self.entries: dict[str, Entry] = {}  # by ticket, in order
        self._changed: dict[str, Call] = {}
        self._undone: set[int | None] = set()
        self.again: AsTyped | None = None  # of the command being decided again, whose PIN is gone
        self.sealed = ""  # what the PIN of a command being decided for the first time came to
        self.matched: str | None = None

    def through(self, connection: sqlite3.Connection) -> Self:
        """The journal opens its file again after a fault."""
        self._connection = connection
        return self

    def add(self, board: Board, entry: Entry) -> None:
        self.entries[entry.ticket] = entry
        self._undone.add(entry.undoes)
        if any(change.table == "calls" for change in entry.changes):
            self._changed |= {row.number: row for _, row in rows_after(board, entry) if isinstance(row, Call)}

    def ticketed(self, ticket: str) -> Entry | None:
        return self.entries.get(ticket) or super().ticketed(ticket)

    def worked_call(self, number: str) -> Call | None:
        return self._changed.get(number) or super().worked_call(number)

    def closed_call_ending(self, serial: str) -> Call | None:
        for call in reversed(self._changed.values()):
            if call.state == "closed" and not is_provisional(call.number) and call_serial(call.number) == serial:
                return call
        found = super().closed_call_ending(serial)
        return None if found and found.number in self._changed else found

    def calls(self, since: int = -(2**62), until: int = 2**62) -> Iterator[Call]:
        held = [call for call in self._changed.values() if since <= call.received < until]
        return self._merged(super().calls(since, until), held)

    def outage_calls(self, outage: int) -> Iterator[Call]:
        held = [call for call in self._changed.values() if outage and call.outage == outage]
        return self._merged(super().outage_calls(outage), held)

    def _merged(self, stored: Iterator[Call], held: list[Call]) -> Iterator[Call]:
        standing = sorted((call for call in held if call.state != "struck"), key=lambda call: call.received)
        unchanged = (call for call in stored if call.number not in self._changed)
        return iter(merge(unchanged, standing, key=lambda call: call.received))

    def entries_about(self, subject: str, count: int = -1) -> list[Entry]:
        found = [entry for entry in super().entries_about(subject, count) if entry.ticket not in self.entries]
        found += [entry for entry in self.entries.values() if subject in entry.about]
        return found[-count:] if count > 0 else found

    def latest_changes(self, operator: str, count: int) -> list[Entry]:
        held = [entry for entry in reversed(self.entries.values()) if entry.operator == operator and entry.undoable]
        stored = [entry for entry in super().latest_changes(operator, count) if entry.seq <= self.after]
        return [entry for entry in (*held, *stored) if entry.seq not in self._undone]

    def last_change(self, operator: str) -> Entry | None:
        if self.again:
            return self._meant(self.again.undoes)
        for entry in reversed(self.entries.values()):
            if entry.operator == operator and entry.undoable and entry.seq not in self._undone:
                return entry
        where = "WHERE operator = ? AND undoable AND seq <= ? ORDER BY seq DESC"
        return next((entry for entry in self._entries(where, operator, self.after) if self._stands(entry)), None)

    def _meant(self, undoes: int | str) -> Entry | None:
        """Never something that the same operator has since entered at another console."""
        entry = self.ticketed(undoes) if isinstance(undoes, str) else next(iter(self.entries_around(undoes, 0)), None)
        return entry if entry and self._stands(entry) else None

    def _stands(self, entry: Entry) -> bool:
        return entry.seq not in self._undone and not self.undoing(entry.seq)

    def seal(self, secret: str) -> str:
        self.sealed = self.again.sealed if self.again else super().seal(secret)
        return self.sealed

    def matches(self, sealed: str, secret: str) -> bool:
        if not self.again:
            self.matched = sealed if super().matches(sealed, secret) else ""
            return bool(self.matched)
        if not self.again.duress and self.again.matched != sealed:
            raise Refusal("The unit's PIN was changed meanwhile. Ask for it again.")
        return not self.again.duress
