"""Answers questions about the past from the journal and its derived tables."""

import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from itertools import islice
from typing import Any, NamedTuple

import msgspec

from dispatch_tui.core.board import Board, Call
from dispatch_tui.core.entries import Entry, replay
from dispatch_tui.journal.attachments import unpack
from dispatch_tui.journal.chain import decode_entry
from dispatch_tui.journal.derived import ID_MASK, last_imported_id
from dispatch_tui.journal.long_calls import whole_call
from dispatch_tui.journal.matching import Query, matches
from dispatch_tui.journal.schema import TICKET

_END = 2**62  # after any entry
_SHORT_DIGITS = 6  # more than this after a # is a whole number
# Naming every verb lets a range of times use the index of verbs, in place of reading every entry.
_OF_ANY_VERB = """entries INDEXED BY entries_by_verb WHERE verb IN (
    WITH RECURSIVE verbs (name) AS (
        SELECT min(verb) FROM entries
        UNION ALL SELECT (SELECT min(verb) FROM entries WHERE verb > name) FROM verbs WHERE name IS NOT NULL)
    SELECT name FROM verbs)"""
_NOT_UNDONE = "NOT EXISTS (SELECT 1 FROM entries AS later WHERE later.undoes = entries.seq)"


class Found(NamedTuple):
    """A call or an entry that matched a search."""

    at: int
    record: Call | Entry
    struck: bool = False  # an entry that was taken back with UNDO


class History:
    """Reads past entries and calls from one database connection."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def _entries(self, where: str, *values: Any) -> Iterator[Entry]:
        rows = self._connection.execute(f"SELECT body FROM entries {where}", values)
        return (decode_entry(body) for (body,) in rows)

    def _calls(self, where: str, *values: Any) -> Iterator[Call]:
        rows = self._connection.execute(f"SELECT body FROM calls {where}", values)
        return (whole_call(self._connection, body) for (body,) in rows)

    def entries_after(self, seq: int) -> Iterator[Entry]:
        return self._entries("WHERE seq > ? ORDER BY seq", seq)

    def board_at(self, seq: int) -> Board:
        """The board just after that entry, from the nearest snapshot before it."""
        board = Board()
        nearest = "SELECT body FROM snapshots WHERE seq <= ? ORDER BY seq DESC"
        with closing(self._connection.execute(nearest, (seq,))) as snapshots:
            for (body,) in snapshots:
                with suppress(msgspec.DecodeError):  # a snapshot is only a short cut; the entries give the same board
                    board = msgspec.json.decode(body, type=Board)
                    break
        return replay(board, self._entries("WHERE seq > ? AND seq <= ? ORDER BY seq", board.seq, seq))

    def bounds(self, since: int, until: int) -> tuple[int, int]:
        """The last entry typed before anything happened from `since` on, and the last that happened before `until`.

        Entries are not in the order of their times: one may be late, or a script's, or the clock may have been wrong.
        """
        ask = self._connection.execute
        first = ask(f"SELECT min(+seq) FROM {_OF_ANY_VERB} AND at >= ?", (since,)).fetchall()[0][0] or _END
        last = ask(f"SELECT max(+seq) FROM {_OF_ANY_VERB} AND at < ?", (until,)).fetchall()[0][0] or 0
        earlier = self._entries("WHERE seq < ? ORDER BY seq DESC", first)
        return next((entry.seq for entry in earlier if entry.recorded < since), 0), last

    def latest_entries(self, count: int) -> list[Entry]:
        return list(self._entries("ORDER BY seq DESC LIMIT ?", count))[::-1]

    def entries_about(self, subject: str, count: int = -1) -> list[Entry]:
        """The latest entries that name this call sign or call number, oldest first."""
        latest = "SELECT seq FROM mentions WHERE subject = ? ORDER BY seq DESC LIMIT ?"
        return list(self._entries(f"WHERE seq IN ({latest}) ORDER BY seq", subject, count))

    def entries_of(self, verbs: Sequence[str], since: int = 0, limit: int = -1) -> list[Entry]:
        """The latest `limit` that happened from the time `since` on, oldest first, without those struck out."""
        where = f"WHERE verb = ? AND at >= ? AND {_NOT_UNDONE} ORDER BY at DESC, seq DESC LIMIT ?"
        found = [entry for verb in set(verbs) for entry in self._entries(where, verb, since, limit)]
        found.sort(key=lambda entry: (entry.at, entry.seq))
        return found[-limit:] if limit > 0 else found

    def every_entry_of(self, verb: str) -> Iterator[Entry]:
        """As recorded, struck out or not."""
        return self._entries("WHERE verb = ? ORDER BY seq", verb)

    def entries_around(self, seq: int, reach: int) -> list[Entry]:
        return list(self._entries("WHERE seq BETWEEN ? AND ? ORDER BY seq", seq - reach, seq + reach))

    def ticketed(self, ticket: str) -> Entry | None:
        """The entry that a command became, if it has been recorded."""
        return next(iter(list(self._entries(f"WHERE {TICKET} = ?", ticket))), None)

    def struck_out(self) -> set[int]:
        return {struck for struck, _ in self.undoings()}

    def undoings(self) -> list[tuple[int, int]]:
        """The number of each entry that was struck out, with that of its UNDO."""
        return self._connection.execute("SELECT undoes, seq FROM entries WHERE undoes IS NOT NULL").fetchall()

    def undoing(self, seq: int) -> Entry | None:
        """The UNDO that struck this entry out."""
        return next(iter(list(self._entries("WHERE undoes = ?", seq))), None)

    def latest_changes(self, operator: str, count: int) -> list[Entry]:
        """The operator's latest entries that stand, newest first."""
        where = f"WHERE operator = ? AND undoable AND {_NOT_UNDONE} ORDER BY seq DESC LIMIT ?"
        return list(self._entries(where, operator, count))

    def last_change(self, operator: str) -> Entry | None:
        return next(iter(History.latest_changes(self, operator, 1)), None)

    def calls(self, since: int = -(2**62), until: int = 2**62) -> Iterator[Call]:
        """Open, closed and imported, received from `since` and before `until`, in that order."""
        within = "received >= ?1 AND received < ?2"
        rows = self._connection.execute(
            f"SELECT received, number, body FROM calls WHERE {within} AND state != 'struck' UNION ALL "
            f"SELECT received, number, body FROM standing_imports WHERE {within} ORDER BY received, number",
            (since, until),
        )
        return (whole_call(self._connection, body) for _, _, body in rows)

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
        return whole_call(self._connection, rows[0][0]) if rows else None

    def subjects_after(self, seq: int) -> set[str]:
        """The call signs and call numbers that later entries name."""
        return {name for entry in self.entries_after(seq) for name in entry.about}

    def attached(self, digest: str) -> bytes:
        """What `Journal.attach` was given. Raises `JournalError` if it is lost or altered."""
        return unpack(self._connection, digest)

    def calls_at(self, key: str, limit: int) -> list[Call]:
        """By the `address_key` of their location: open, closed and imported, newest first."""
        return self._calls_matching(Query(place=key), limit) if key else []

    def calls_with_plate(self, plate: str, limit: int) -> list[Call]:
        """Newest first, whatever its case, spaces and dashes, with or without its state."""
        return self._calls_matching(Query(plate=plate), limit) if plate else []

    def search(self, query: Query, limit: int) -> list[Found]:
        """Newest first: a call by when it was received, an entry by when it happened."""
        found: list[Found] = []
        if query.calls:
            found += (Found(call.received, call) for call in self._calls_matching(query, limit))
        if query.entries:
            for entry in map(decode_entry, self._matching("entry_words", "entries WHERE seq", query, limit)):
                found.append(Found(entry.at, entry, self.undoing(entry.seq) is not None))
        return sorted(found, key=lambda each: -each.at)[:limit]

    def _calls_matching(self, query: Query, limit: int) -> list[Call]:
        bodies = self._matching("call_words", "calls WHERE id", query, limit)
        if last_id := last_imported_id(self._connection):
            bodies += self._matching("imported_words", "standing_imports WHERE id", query, limit, last_id)
        calls = (whole_call(self._connection, body) for body in bodies)
        return sorted(calls, key=lambda call: -call.received)[:limit]

    def _matching(self, index: str, source: str, query: Query, limit: int, last_id: int = ID_MASK) -> list[str]:
        fetch = f"SELECT body FROM {source} = ?"
        with closing(matches(self._connection, index, query, last_id)) as rowids:
            rows = (row for rowid in rowids for row in self._connection.execute(fetch, (rowid & ID_MASK,)).fetchall())
            return [body for (body,) in islice(rows, limit)]


def board_in(connection: sqlite3.Connection) -> Board:
    return History(connection).board_at(_END)
