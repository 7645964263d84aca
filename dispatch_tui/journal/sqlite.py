"""The journal in one SQLite file, shared by any number of processes on one machine."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path

import msgspec

from dispatch_tui.core.board import Board
from dispatch_tui.core.entries import Entry, replay
from dispatch_tui.journal import schema
from dispatch_tui.journal.attachments import PERMANENT, Packed
from dispatch_tui.journal.chain import NO_HASH, encode, link
from dispatch_tui.journal.derived import derive
from dispatch_tui.journal.errors import JournalError, explained
from dispatch_tui.journal.history import History

WAIT_S = 3.0


class Journal:
    def __init__(self, path: Path | None) -> None:
        """`None` keeps it in memory."""
        self.path = path
        self.name = str(path or "in memory")
        self._turn: sqlite3.Connection | None = None
        with explained(self.name):
            if path:
                # Every name for one file must share one lock, and SQLite gives some bare names a meaning.
                path = Path(os.path.realpath(path))
                path.parent.mkdir(parents=True, exist_ok=True)
            self.connection = _connect(path)
            try:
                self._prepare(path)
            except BaseException:
                self.connection.close()
                raise
        self.history = History(self.connection)

    def _prepare(self, path: Path | None) -> None:
        current = schema.format_of(self.connection, self.name) == schema.FORMAT
        # FULL syncs the log at every commit; with less, a power cut could lose a confirmed command.
        self.connection.execute("PRAGMA synchronous = FULL")
        self._turn = _connect(path and Path(f"{path}-lock"))
        if not current:
            with self._my_turn():
                self.connection.execute("PRAGMA journal_mode = WAL")
            with self.writing():
                schema.migrate(self.connection, self.name)

    @contextmanager
    def _my_turn(self) -> Iterator[None]:
        """Some SQLite releases lose a commit when a checkpoint races another process's write.

        Checkpoints run inside a commit or a close, so both happen under this lock. It is a second,
        empty database because that locks on every system and is released if the process is killed.
        """
        assert self._turn
        self._turn.execute("BEGIN IMMEDIATE")
        try:
            yield
        finally:
            self._turn.execute("ROLLBACK")

    @contextmanager
    def writing(self) -> Iterator[None]:
        """Everything appended inside is durable when this ends, or none of it is."""
        with explained(self.name), self._my_turn():
            self.connection.execute("BEGIN IMMEDIATE")
            try:
                yield
                self.connection.execute("COMMIT")
            finally:
                if self.connection.in_transaction:
                    self.connection.execute("ROLLBACK")

    def append(self, board: Board, entry: Entry) -> Board:
        """Inside `writing`, with `board` caught up. Returns the board after the entry."""
        head = self.connection.execute("SELECT hash FROM entries ORDER BY seq DESC LIMIT 1").fetchone()
        body = encode(entry)
        self.connection.execute(
            "INSERT INTO entries VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
            (
                *(entry.seq, entry.at, entry.operator, entry.verb, entry.undoable, entry.undoes),
                *(body, link(head[0] if head else NO_HASH, body)),
            ),
        )
        return derive(self.connection, board, entry)

    def attach(self, body: bytes) -> str:
        """Keep it for good, and return the digest for an entry to name in its `attachments` value."""
        packed = Packed.of(body)  # before the write, so that no console waits for the compression
        with nullcontext() if self.connection.in_transaction else self.writing():
            packed.store(self.connection, PERMANENT)
        return packed.digest

    def load(self) -> Board:
        """The latest snapshot and the entries after it, so that start-up never replays history."""
        with self.reading():
            row = self.connection.execute("SELECT body FROM snapshots ORDER BY seq DESC LIMIT 1").fetchone()
            board = Board()
            with suppress(msgspec.DecodeError):  # a snapshot is only a short cut; the entries give the same board
                board = msgspec.json.decode(row[0], type=Board) if row else board
            return replay(board, self.history.entries_after(board.seq))

    def news(self, board: Board) -> list[Entry]:
        """What other consoles have recorded since this board."""
        with self.reading():
            return list(self.history.entries_after(board.seq))

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Any failure to read inside becomes a `JournalError`."""
        try:
            with explained(self.name):
                yield
        except msgspec.DecodeError as error:
            raise JournalError(f"The database {self.name} is damaged: {error}. It was left untouched.") from error

    def close(self) -> None:
        if self._turn:
            with suppress(sqlite3.Error), self._my_turn():
                self.connection.close()
            self._turn.close()
            self._turn = None


def _connect(path: Path | None) -> sqlite3.Connection:
    return sqlite3.connect(path or ":memory:", timeout=WAIT_S, isolation_level=None)
