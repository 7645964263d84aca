"""Defines and fills every table that is derived from `entries` and `attachments`.

`rederive` makes them all again, row for row as they were written. Each `*_words` table is a full-text index
whose rowid is a time and then the row's own id, so that it gives the newest matches, or those between two
dates, without reading the rest.
"""

import sqlite3
from collections.abc import Iterable, Sequence

from dispatch_tui.core.board import Board, Call, call_serial
from dispatch_tui.core.entries import Change, Entry, apply, rows_after
from dispatch_tui.journal.attachments import IMPORT, ImportedRow, batch_of, derived_chunks
from dispatch_tui.journal.chain import decode_entry, encode
from dispatch_tui.journal.long_calls import MANY_NOTES, adds_a_note_only, is_long, write_whole
from dispatch_tui.journal.words import MARKS, call_words, entry_words, note_words

SNAPSHOT_EVERY = 200
CHECKPOINT_EVERY = 2000  # these snapshots are kept, so that a report on an old day can start near it
ID_BITS = 31
ID_MASK = 2**ID_BITS - 1
LAST_SECOND = 2**32 - 1
INDEXED_STARTS = (2, 3)  # the lengths of word-start that have an index of their own
WORD_INDEXES = ("entry_words", "call_words", "imported_words")


def _word_index(name: str) -> dict[str, tuple[str, ...]]:
    starts = " ".join(map(str, INDEXED_STARTS))
    return {
        name: (
            f"""CREATE VIRTUAL TABLE {name} USING fts5 (words, content = '', detail = none, columnsize = 0,
                prefix = '{starts}', tokenize = "ascii tokenchars '{MARKS}'")""",
        ),
        f"{name}_listed": (f"CREATE VIRTUAL TABLE {name}_listed USING fts5vocab ({name}, instance)",),
    }


TABLES: dict[str, tuple[str, ...]] = {
    "snapshots": ("CREATE TABLE snapshots (seq INTEGER PRIMARY KEY, body TEXT NOT NULL)",),
    "mentions": ("CREATE TABLE mentions (subject TEXT, seq INTEGER, PRIMARY KEY (subject, seq)) WITHOUT ROWID",),
    # A call keeps its `words` because the index can only forget a row when told what it was filed under.
    "calls": (
        """CREATE TABLE calls (
            id INTEGER PRIMARY KEY, number TEXT NOT NULL UNIQUE, serial TEXT NOT NULL, state TEXT NOT NULL,
            received INTEGER NOT NULL, closed INTEGER, external_id TEXT NOT NULL, outage INTEGER NOT NULL,
            words TEXT NOT NULL, body TEXT NOT NULL)""",
        "CREATE INDEX calls_by_outage ON calls (outage) WHERE outage",
        "CREATE INDEX calls_by_serial ON calls (serial)",
        "CREATE INDEX calls_by_received ON calls (received, number)",
        "CREATE INDEX calls_by_external_id ON calls (external_id) WHERE external_id != ''",
    ),
    # A batch counts once it has a row in `imports`. Until then its attachments and calls are only staged.
    "imports": ("CREATE TABLE imports (batch INTEGER PRIMARY KEY, seq INTEGER NOT NULL)",),
    "imported_calls": (
        """CREATE TABLE imported_calls (
            id INTEGER PRIMARY KEY, number TEXT NOT NULL, batch INTEGER NOT NULL, received INTEGER NOT NULL,
            words TEXT NOT NULL, body TEXT NOT NULL, UNIQUE (number, batch))""",
        "CREATE INDEX imported_calls_by_batch ON imported_calls (batch)",
        "CREATE INDEX imported_calls_by_received ON imported_calls (received, number)",
        # Each imported call as last imported, unless it has since been worked on here.
        """CREATE VIEW IF NOT EXISTS standing_imports AS
            SELECT id, number, received, body FROM imported_calls AS this
            WHERE EXISTS (SELECT 1 FROM imports WHERE batch = this.batch)
            AND NOT EXISTS (SELECT 1 FROM imported_calls AS later CROSS JOIN imports USING (batch)
                WHERE later.number = this.number AND later.batch > this.batch)
            AND NOT EXISTS (SELECT 1 FROM calls WHERE number = this.number AND state != 'struck')""",
    ),
    **{table: statements for name in WORD_INDEXES for table, statements in _word_index(name).items()},
}


def rederive(connection: sqlite3.Connection, source: sqlite3.Connection | None = None) -> Board:
    """Inside a write, with no import under way. Returns the board. Raises `JournalError` for a bad attachment.

    The entries and attachments are read from `source`, if that is another database.
    """
    source = source or connection
    connection.execute("DROP VIEW IF EXISTS standing_imports")
    for name, statements in TABLES.items():
        connection.execute(f"DROP TABLE IF EXISTS {name}")
        for statement in statements:
            connection.execute(statement)
    board = Board()
    for (body,) in source.execute("SELECT body FROM entries ORDER BY seq"):
        entry = decode_entry(body)
        if entry.verb == IMPORT:
            for rows in derived_chunks(source, entry, last_imported_id(connection) + 1):
                add_imported(connection, rows)
        board = derive(connection, board, entry)
    return board


def derive(connection: sqlite3.Connection, before: Board, entry: Entry) -> Board:
    """Bring the tables up to this entry, and return the board after it. An import's calls are already staged."""
    connection.executemany("INSERT INTO mentions VALUES (?, ?)", [(name, entry.seq) for name in entry.about])
    file_words(connection, "entry_words", [(entry.at, entry.seq, entry_words(entry))])
    if entry.verb == IMPORT:
        connection.execute("INSERT INTO imports VALUES (?, ?)", (batch_of(entry), entry.seq))
    for change, row in rows_after(before, entry):
        if isinstance(row, Call):
            if (was := before.calls.get(change.key)) and is_long(was):
                if adds_a_note_only(change) and not entry.undoes:
                    _derive_note(connection, row)
                    continue
                write_whole(connection, was)
            _derive_call(connection, entry, change, row)
    after = apply(before, entry)
    if entry.seq % SNAPSHOT_EVERY == 0:
        take_snapshot(connection, after)
    return after


def take_snapshot(connection: sqlite3.Connection, board: Board) -> None:
    """It replaces the last one, unless that is a checkpoint."""
    last = "SELECT max(seq) FROM snapshots"
    connection.execute(f"DELETE FROM snapshots WHERE seq = ({last}) AND seq % ?", (CHECKPOINT_EVERY,))
    connection.execute("INSERT OR REPLACE INTO snapshots VALUES (?, ?)", (board.seq, encode(board)))


def _derive_note(connection: sqlite3.Connection, call: Call) -> None:
    """An index that keeps no content takes more words under a rowid that it has, and forgets them all together."""
    (row_id,) = connection.execute("SELECT id FROM calls WHERE number = ?", (call.number,)).fetchall()[0]
    file_words(connection, "call_words", [(call.received, row_id, note_words(call.notes[-1].text))])
    if len(call.notes) % MANY_NOTES == 0:
        write_whole(connection, call)


def _derive_call(connection: sqlite3.Connection, entry: Entry, change: Change, call: Call) -> None:
    held = connection.execute(
        "SELECT received, id, words, serial != '' AND state != 'struck' FROM calls WHERE number = ?", (call.number,)
    ).fetchall()
    filed = [row[:3] for row in held]
    if entry.undoes and not call.stamp and call.state == "closed":  # put back as it was imported
        forget_words(connection, "call_words", filed)
        connection.execute("DELETE FROM calls WHERE number = ?", (call.number,))
        return
    # An imported call that only gains a note has no serial, so that no short number finds it.
    imported = call.state == "closed" and change.before is not None and not (held and held[0][3])
    words = "" if call.state == "struck" else call_words(call)
    stored = connection.execute(
        "INSERT OR REPLACE INTO calls VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        (
            *(held[0][1] if held else None, call.number, "" if imported else call_serial(call.number), call.state),
            *(call.received, call.closed, call.external_id, call.outage, words, encode(call)),
        ),
    )
    if filed != (wanted := [(call.received, stored.lastrowid or 0, words)]):
        forget_words(connection, "call_words", filed)
        file_words(connection, "call_words", wanted)


def last_batch(connection: sqlite3.Connection) -> int:
    return int(connection.execute("SELECT coalesce(max(batch), 0) FROM imports").fetchone()[0])


def last_imported_id(connection: sqlite3.Connection) -> int:
    """Of the imports that count. Staged calls come after it."""
    last = "SELECT max(id) FROM imported_calls WHERE batch = imports.batch"
    return int(connection.execute(f"SELECT coalesce(max(({last})), 0) FROM imports").fetchone()[0])


def add_imported(connection: sqlite3.Connection, rows: Sequence[ImportedRow]) -> None:
    connection.executemany("INSERT INTO imported_calls VALUES (?, ?, ?, ?, ?, ?)", rows)
    file_words(connection, "imported_words", [(row.received, row.id, row.words) for row in rows])


def remove_imported(connection: sqlite3.Connection, where: str, *values: object) -> None:
    rows = connection.execute(f"SELECT received, id, words FROM imported_calls WHERE {where}", values).fetchall()
    forget_words(connection, "imported_words", rows)
    connection.executemany("DELETE FROM imported_calls WHERE id = ?", [(row[1],) for row in rows])


def place_in_time(at: int, row_id: int = 0) -> int:
    """A rowid in a word index."""
    return min(max(at, 0), LAST_SECOND) << ID_BITS | row_id


def file_words(connection: sqlite3.Connection, index: str, rows: Iterable[tuple[int, int, str]]) -> None:
    """Each row is a time, an id and its words."""
    connection.executemany(f"INSERT INTO {index} (rowid, words) VALUES (?, ?)", _in_order(rows))


def forget_words(connection: sqlite3.Connection, index: str, rows: Iterable[tuple[int, int, str]]) -> None:
    connection.executemany(f"INSERT INTO {index} ({index}, rowid, words) VALUES ('delete', ?, ?)", _in_order(rows))


def _in_order(rows: Iterable[tuple[int, int, str]]) -> list[tuple[int, str]]:
    """FTS5 writes out a new segment each time a rowid goes backwards."""
    return sorted((place_in_time(at, row_id), words) for at, row_id, words in rows if words)
