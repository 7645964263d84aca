"""The tables derived from the journal, and the questions they answer."""

import sqlite3
from collections.abc import Iterator
from typing import Any

import msgspec

from dispatch_tui.core.board import Board, Call, call_serial
from dispatch_tui.core.entries import Entry, rows_after
from dispatch_tui.journal.chain import decode_entry, encode

_call_decoder = msgspec.json.Decoder(Call)
_NOT_UNDONE = "NOT EXISTS (SELECT 1 FROM entries AS later WHERE later.undoes = entries.seq)"


def index(connection: sqlite3.Connection, before: Board, entry: Entry) -> None:
    """Bring the derived tables up to this entry."""
    connection.executemany("INSERT INTO mentions VALUES (?, ?)", [(name, entry.seq) for name in entry.about])
    calls = (row for _, row in rows_after(before, entry) if isinstance(row, Call))
    connection.executemany(
        "INSERT OR REPLACE INTO calls VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
        [
            (c.number, call_serial(c.number), c.state, c.received, c.closed, c.external_id, c.outage, encode(c))
            for c in calls
        ],
    )


class History:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def _entries(self, where: str, *values: Any) -> Iterator[Entry]:
        rows = self._connection.execute(f"SELECT body FROM entries {where}", values)
        return (decode_entry(body) for (body,) in rows)

    def _calls(self, where: str, *values: Any) -> Iterator[Call]:
        rows = self._connection.execute(f"SELECT body FROM calls {where}", values)
        return (_call_decoder.decode(body) for (body,) in rows)

    def entries_after(self, seq: int) -> Iterator[Entry]:
        return self._entries("WHERE seq > ? ORDER BY seq", seq)

    def latest_entries(self, count: int) -> list[Entry]:
        return list(self._entries("ORDER BY seq DESC LIMIT ?", count))[::-1]

    def entries_about(self, subject: str, count: int = -1) -> list[Entry]:
        """The latest entries that name this call sign or call number, oldest first."""
        latest = "SELECT seq FROM mentions WHERE subject = ? ORDER BY seq DESC LIMIT ?"
        return list(self._entries(f"WHERE seq IN ({latest}) ORDER BY seq", subject, count))

    def last_change(self, operator: str) -> Entry | None:
        where = f"WHERE operator = ? AND undoable AND {_NOT_UNDONE} ORDER BY seq DESC LIMIT 1"
        return next(iter(list(self._entries(where, operator))), None)

    def calls(self, since: int = -(2**62), until: int = 2**62) -> Iterator[Call]:
        """Open and closed, received from `since` and before `until`, in that order."""
        where = "WHERE received >= ? AND received < ? AND state != 'struck' ORDER BY received, number"
        return self._calls(where, since, until)

    def outage_calls(self, outage: int) -> Iterator[Call]:
        return self._calls("WHERE outage AND outage = ? AND state != 'struck' ORDER BY received, number", outage)

    def closed_call(self, number: str) -> Call | None:
        return next(iter(list(self._calls("WHERE number = ? AND state = 'closed'", number))), None)

    def closed_call_ending(self, serial: str) -> Call | None:
        where = "WHERE serial = ? AND state = 'closed' ORDER BY received DESC LIMIT 1"
        return next(iter(list(self._calls(where, serial))), None)
