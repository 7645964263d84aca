"""The tables derived from the journal, and the questions they answer."""

import sqlite3
from collections.abc import Iterator
from typing import Any

import msgspec

from dispatch_tui.core.board import Board, Call, call_serial
from dispatch_tui.core.entries import Change, Entry, rows_after
from dispatch_tui.journal.attachments import IMPORT, batch_of
from dispatch_tui.journal.chain import decode_entry, encode

_call_decoder = msgspec.json.Decoder(Call)
_SHORT_DIGITS = 6  # more than this after a # is a whole number
_NOT_UNDONE = "NOT EXISTS (SELECT 1 FROM entries AS later WHERE later.undoes = entries.seq)"


def index(connection: sqlite3.Connection, before: Board, entry: Entry) -> None:
    """Bring the derived tables up to this entry."""
    connection.executemany("INSERT INTO mentions VALUES (?, ?)", [(name, entry.seq) for name in entry.about])
    if entry.verb == IMPORT:
        connection.execute("INSERT INTO imports VALUES (?, ?)", (batch_of(entry), entry.seq))
    for change, row in rows_after(before, entry):
        if isinstance(row, Call):
            _index_call(connection, entry, change, row)


def _index_call(connection: sqlite3.Connection, entry: Entry, change: Change, call: Call) -> None:
    if entry.undoes and not call.stamp and call.state == "closed":  # put back as it was imported
        connection.execute("DELETE FROM calls WHERE number = ?", (call.number,))
        return
    # An imported call that only gains a note has no serial, so that no short number finds it.
    held = connection.execute("SELECT serial FROM calls WHERE number = ? AND state != 'struck'", (call.number,))
    imported = call.state == "closed" and change.before is not None and not any(serial for (serial,) in held.fetchall())
    connection.execute(
        "INSERT OR REPLACE INTO calls VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
        (
            *(call.number, "" if imported else call_serial(call.number), call.state, call.received, call.closed),
            *(call.external_id, call.outage, encode(call)),
        ),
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
        """Open, closed and imported, received from `since` and before `until`, in that order."""
        within = "received >= ?1 AND received < ?2"
        rows = self._connection.execute(
            f"SELECT received, number, body FROM calls WHERE {within} AND state != 'struck' UNION ALL "
            f"SELECT received, number, body FROM standing_imports WHERE {within} ORDER BY received, number",
            (since, until),
        )
        return (_call_decoder.decode(body) for _, _, body in rows)

    def outage_calls(self, outage: int) -> Iterator[Call]:
        """Never an imported call, whose outage was another database's."""
        where = "WHERE outage AND outage = ? AND state != 'struck' AND serial != '' ORDER BY received, number"
        return self._calls(where, outage)

    def closed_call(self, number: str) -> Call | None:
        worked = self.worked_call(number)
        return worked if worked and worked.state == "closed" else self.imported_call(number)

    def closed_call_ending(self, serial: str) -> Call | None:
        where = "WHERE serial = ? AND state = 'closed' ORDER BY received DESC LIMIT 1"
        found = next(iter(list(self._calls(where, serial))), None)
        return found or (self.closed_call(serial) if len(serial) > _SHORT_DIGITS else None)

    def worked_call(self, number: str) -> Call | None:
        """Entered or changed here, in any state."""
        return next(iter(list(self._calls("WHERE number = ?", number))), None)

    def worked_calls_known_as(self, external_id: str) -> list[Call]:
        return list(self._calls("WHERE external_id != '' AND external_id = ? AND state != 'struck'", external_id))

    def handed_back_calls(self) -> list[Call]:
        return [call for call in self._calls("WHERE outage AND state != 'struck'") if call.handed_back]

    def imported_call(self, number: str) -> Call | None:
        """One that has not been worked on here."""
        rows = self._connection.execute("SELECT body FROM standing_imports WHERE number = ?", (number,)).fetchall()
        return _call_decoder.decode(rows[0][0]) if rows else None

    def subjects_after(self, seq: int) -> set[str]:
        """The call signs and call numbers that later entries name."""
        return {name for entry in self.entries_after(seq) for name in entry.about}

    def attachment(self, digest: str) -> bytes | None:
        rows = self._connection.execute("SELECT body FROM attachments WHERE digest = ?", (digest,)).fetchall()
        return bytes(rows[0][0]) if rows else None
