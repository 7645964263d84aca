"""Writing a large import in short transactions, none of which counts until one entry commits them all."""

import os
import sqlite3
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, nullcontext, suppress
from typing import TYPE_CHECKING, cast

from dispatch_tui.core.board import Call
from dispatch_tui.journal.attachments import manifest, pack
from dispatch_tui.journal.derived import add_imported, last_batch, last_imported_id, remove_imported
from dispatch_tui.journal.errors import JournalError, explained
from dispatch_tui.journal.sqlite import Journal

if TYPE_CHECKING:
    from dispatch_tui.journal.postgres.journal import SharedJournal

CHUNK_CALLS = 1000
# A waiting SQLite writer sleeps for about as long as it has waited, and never over 0.1 s. A shorter gap could miss it.
LONGEST_GAP_S = 0.11
SPARE_GAP_S = 0.005
LOCK_POLL_S = 0.25


class Staging:
    def __init__(self, journal: Journal, rest: Callable[[float], None]) -> None:
        self._journal, self._connection, self._rest = journal, journal.connection, rest
        self._next_turn = 0.0
        self._digests: list[str] = []
        self._withdrawn: list[str] = []
        self.batch = last_batch(self._connection) + 1
        self._next_id = last_imported_id(self._connection) + 1

    def give_way(self) -> None:
        """Let any console that waited for the last transaction have its turn."""
        if self._journal.path and (gap := self._next_turn - time.monotonic()) > 0:
            self._rest(gap)

    @contextmanager
    def _briefly(self) -> Iterator[None]:
        self.give_way()
        with self._journal.writing():
            began = time.monotonic()
            yield
        ended = time.monotonic()
        self._next_turn = ended + min(ended - began + SPARE_GAP_S, LONGEST_GAP_S)

    def add(self, calls: Sequence[Call]) -> None:
        """Up to `CHUNK_CALLS` of them. Inside a write, they become part of it."""
        chunk, rows = pack(calls, self.batch, self._next_id)
        with nullcontext() if self._connection.in_transaction else self._briefly():
            chunk.store(self._connection, self.batch)
            add_imported(self._connection, rows)
        self._next_id += len(rows)
        self._digests.append(chunk.digest)

    def withdraw(self, number: str) -> None:
        """Inside the committing write: a console took this number after it was staged."""
        remove_imported(self._connection, "number = ? AND batch = ?", number, self.batch)
        self._withdrawn.append(number)

    def manifest(self) -> dict[str, str]:
        return manifest(self.batch, self._digests, self._withdrawn)

    def discard(self) -> None:
        """Remove whatever no entry has committed."""
        committed = last_batch(self._connection)
        while self._staged("imported_calls", committed):
            with self._briefly():
                remove_imported(self._connection, f"batch > ? LIMIT {CHUNK_CALLS}", committed)
        while self._staged("attachments", committed):
            with self._briefly():
                some = "SELECT rowid FROM attachments WHERE batch > ? LIMIT 20"
                self._connection.execute(f"DELETE FROM attachments WHERE rowid IN ({some})", (committed,))

    def _staged(self, table: str, committed: int) -> bool:
        return bool(self._connection.execute(f"SELECT 1 FROM {table} WHERE batch > ? LIMIT 1", (committed,)).fetchall())


@contextmanager
def staging(
    journal: Journal, waiting: Callable[[], None] = lambda: None, rest: Callable[[float], None] = time.sleep
) -> Iterator[Staging]:
    """One import at a time, so staged rows found at the start were left by one that was killed."""
    if journal.shared:
        from dispatch_tui.journal.postgres.staging import shared_staging  # which needs psycopg

        with shared_staging(cast("SharedJournal", journal), waiting, rest) as stage:
            yield stage
        return
    with journal.reading(), _only_import(journal, waiting):
        stage = Staging(journal, rest)
        stage.discard()
        try:
            yield stage
        except BaseException:
            with suppress(JournalError, sqlite3.Error):  # they stay unseen, and the next import removes them
                stage.discard()
            raise


@contextmanager
def _only_import(journal: Journal, waiting: Callable[[], None]) -> Iterator[None]:
    """An empty database as a lock, like the journal's own: it is released if the process is killed."""
    name = f"{os.path.realpath(journal.path)}-import" if journal.path else ":memory:"
    with explained(journal.name), closing(sqlite3.connect(name, timeout=LOCK_POLL_S, isolation_level=None)) as lock:
        lock.execute("PRAGMA journal_mode = MEMORY")
        while not lock.in_transaction:
            try:
                lock.execute("BEGIN IMMEDIATE")
            except sqlite3.OperationalError as error:
                if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                    raise
                waiting()
        yield
