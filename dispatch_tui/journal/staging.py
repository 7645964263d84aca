"""Writes a large import in short transactions, none of which counts until one entry commits them all."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext

from dispatch_tui.core.board import Call
from dispatch_tui.journal.attachments import as_kept, manifest, pack, rows_in
from dispatch_tui.journal.derived import add_imported, last_batch, last_imported_id, remove_imported
from dispatch_tui.journal.sqlite import Journal

CHUNK_CALLS = 1000
# A waiting SQLite writer sleeps for about as long as it has waited, and never over 0.1 s. A shorter gap could miss it.
LONGEST_GAP_S = 0.11
SPARE_GAP_S = 0.005
LOCK_POLL_S = 0.25


class Staging:
    """An import in progress, whose calls are stored but unseen until an entry commits them."""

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
        if (chunk := as_kept(self._connection, chunk)).is_blanked:
            rows = rows_in(chunk.text(), self.batch, self._next_id)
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
