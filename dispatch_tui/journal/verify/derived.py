"""Checks the derived tables against a replay, which is made in a temporary file and compared a row at a time."""

import sqlite3
from collections.abc import Iterable
from contextlib import closing, suppress
from itertools import zip_longest
from typing import Any

import msgspec

from dispatch_tui.core.board import Board, Call
from dispatch_tui.journal import schema
from dispatch_tui.journal.derived import ID_MASK, TABLES, rederive
from dispatch_tui.journal.long_calls import whole_call
from dispatch_tui.journal.verify.verdict import Verdict
from dispatch_tui.journal.words import call_words

_COUNTED = "batch IN (SELECT batch FROM imports)"  # an import that is under way, or was killed, has only staged rows
_STAGED = f"SELECT id FROM imported_calls WHERE NOT {_COUNTED}"
_READINGS = {
    "mentions": "SELECT seq, subject FROM mentions ORDER BY subject, seq",
    "imported_calls": f"SELECT * FROM imported_calls WHERE +{_COUNTED} ORDER BY id",
    "entry_words": f"SELECT doc & {ID_MASK}, doc, term FROM entry_words_listed",
    "call_words": "SELECT doc, term FROM call_words_listed",
    "imported_words": f"SELECT doc, term FROM imported_words_listed WHERE doc & {ID_MASK} NOT IN ({_STAGED})",
}
_BODIES: dict[str, type] = {"snapshots": Board, "calls": Call, "imported_calls": Call}
_BY_ENTRY = ("snapshots", "mentions", "entry_words")


def check_derived(connection: sqlite3.Connection, verdict: Verdict) -> None:
    # With no name, SQLite makes a private file that goes when it is closed, or when the process is killed.
    with closing(sqlite3.connect("", isolation_level=None)) as replayed:
        replayed.execute("PRAGMA journal_mode = OFF")
        replayed.execute("BEGIN")
        try:
            rederive(replayed, source=connection)
        except (msgspec.MsgspecError, sqlite3.IntegrityError, AttributeError, KeyError, ValueError) as error:
            verdict.add("record", f"The entries cannot be replayed ({type(error).__name__}).")
            return
        held = schema.definitions(connection)
        for (kind, name), wanted in schema.definitions(replayed).items():
            # The tables inside a word index are SQLite's own, and vary with its version.
            if (kind != "table" or name in TABLES) and held.get((kind, name)) != wanted:
                verdict.add("derived", f"The {kind} {name} is missing or was changed.")
        for name in TABLES:
            if not name.endswith("_listed"):
                with verdict.reading("derived", f"The table {name}"):
                    _compare(name, connection, replayed, verdict)
    verdict.replayed = True


def _compare(name: str, connection: sqlite3.Connection, replayed: sqlite3.Connection, verdict: Verdict) -> None:
    reading = _READINGS.get(name, f"SELECT * FROM {name} ORDER BY 1")
    rows: Iterable[Any] = replayed.execute(reading)
    if name == "snapshots":  # the first release kept no checkpoints, and one that is missing only slows a report
        kept = {seq for (seq,) in connection.execute("SELECT seq FROM snapshots")}
        kept |= set(replayed.execute("SELECT max(seq) FROM snapshots").fetchone())
        rows = (row for row in rows if row[0] in kept)
    for held, wanted in zip_longest(connection.execute(reading), rows):
        if held != wanted and not _mean_the_same(name, held, wanted):
            if name == "calls" and held and wanted and _made_whole(connection, held) == _made_whole(connection, wanted):
                continue
            where = ""
            if wanted and name in _BY_ENTRY:
                where = f", first near entry {wanted[0]}"
            elif wanted and _BODIES.get(name) is Call:
                where = f", first at call {wanted[1]}"
            verdict.add("derived", f"The table {name} differs from a replay of the entries{where}.")
            return


def _made_whole(connection: sqlite3.Connection, row: Any) -> object:
    """A row of `calls` may be waiting for its latest notes. Its words must be those of the notes that it has."""
    with suppress(msgspec.DecodeError, TypeError):
        if row[-2] == call_words(msgspec.json.decode(row[-1], type=Call)):
            return *row[:-2], whole_call(connection, row[-1])
    return row


def _mean_the_same(name: str, held: Any, wanted: Any) -> bool:
    """A later version may write the same board or call with its fields in another order."""
    if name in _BODIES and held and wanted and held[:-1] == wanted[:-1]:
        with suppress(msgspec.DecodeError, TypeError):
            decoder: msgspec.json.Decoder[object] = msgspec.json.Decoder(_BODIES[name])
            return decoder.decode(held[-1]) == decoder.decode(wanted[-1])
    return False
