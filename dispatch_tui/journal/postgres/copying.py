"""Brings this machine's copy up to the server, in short transactions that any process sharing it may make."""

import sqlite3
from collections.abc import Callable, Iterable, Sequence
from contextlib import nullcontext
from functools import partial

from dispatch_tui.core.board import Board
from dispatch_tui.core.entries import Entry, replay
from dispatch_tui.journal.attachments import IMPORT, PERMANENT, ImportedRow, Packed, batch_of, rows_in
from dispatch_tui.journal.chain import decode_entry, link
from dispatch_tui.journal.derived import add_imported, last_batch, remove_imported
from dispatch_tui.journal.errors import JournalError, WrongCopy
from dispatch_tui.journal.expunging.blanking import carry_out
from dispatch_tui.journal.expunging.orders import ORDER, Seals
from dispatch_tui.journal.postgres.expunging import seals_on
from dispatch_tui.journal.postgres.server import Server
from dispatch_tui.journal.redirect import Redirect, redirect_of, set_redirect
from dispatch_tui.journal.sqlite import Journal

PAGE = 100
DISCARD_ROWS = 1000

_STAGED_ROW = "SELECT 1 FROM imported_calls WHERE batch > ? LIMIT 1"

Fetch = Callable[[str], Packed]


class Copy:
    """Checks this machine's SQLite copy against the server, and adds what it lacks."""

    def __init__(self, journal: Journal, center: str) -> None:
        self.journal, self._center = journal, center
        self._board: Board | None = None
        self._seals = Seals(())

    @property
    def _db(self) -> sqlite3.Connection:
        return self.journal.connection

    def _wrong(self, how: str) -> WrongCopy:
        error = WrongCopy(
            f"The copy {self.journal.name} {how}. Nothing was merged. Check --db; if it is right, close this "
            "machine's consoles and move that file away, keeping it. A new copy is then made."
        )
        error.brief = f"This machine's copy {how}."
        return error

    def check(self, server: Server) -> None:
        """Raises `WrongCopy` unless the server has all that is here. One hash vouches for all before it."""
        seq, digest = self.journal.head()
        with self.journal.reading():
            if seq and server.hash_of(seq) != digest:
                first = self._db.execute("SELECT hash FROM entries ORDER BY seq LIMIT 1").fetchall()[0][0]
                if server.hash_of(1) != first:
                    raise self._wrong(f"belongs to another center than the one now at {self._center}")
                raise self._wrong(f"no longer matches {self._center}, which does not have its entry {seq}")
            ready = self._db.execute("SELECT 1 FROM sqlite_schema WHERE name = 'staged_chunks'").fetchall()
            where = Redirect("copy", self._center)
            if not ready or redirect_of(self._db) != where:
                with self.journal.writing_here():
                    set_redirect(self._db, where)
                    self._db.execute(
                        "CREATE TABLE IF NOT EXISTS staged_chunks (batch INTEGER, digest TEXT, replaced TEXT)"
                    )

    def advance(self, server: Server, last: int, fetch: Fetch) -> bool:
        """One step towards entry `last`, which must be confirmed. False once it is there."""
        seq, previous = self.journal.head()
        if seq >= last:
            return False
        ready: list[tuple[Entry, str, str]] = []
        for number, body, digest in server.entries(seq, min(last, seq + PAGE)):
            if link(previous, body) != digest and not self._was_expunged(server, number, previous, digest, body):
                self.check(server)
                raise JournalError(f"Entry {number} at {self._center} does not match its hash: it was changed.")
            with self.journal.reading():
                entry = decode_entry(body)
                if entry.values.get("attachments") and ready:
                    break  # an import is staged on top of all that came before it
                if self._fetched_some(entry, partial(self._fetch_checked, server, fetch)):
                    return True
            ready.append((entry, body, digest))
            previous = digest
        if not ready:
            raise JournalError(f"Entry {seq + 1} is missing from {self._center}.")
        self._store(ready)
        return True

    def _was_expunged(self, server: Server, seq: int, previous: str, digest: str, body: str) -> bool:
        """A copy that is behind meets a blanked entry before the order that seals it."""
        if not self._seals.fit_entry(seq, previous, digest, body):
            self._seals = seals_on(server)
        return self._seals.fit_entry(seq, previous, digest, body)

    def _fetch_checked(self, server: Server, fetch: Fetch, digest: str) -> Packed:
        if (packed := fetch(digest)).is_blanked:
            seals_on(server).check_attachment(digest, packed.text())
        return packed

    def _fetched_some(self, entry: Entry, fetch: Fetch) -> bool:
        digests = entry.values.get("attachments", "").split()
        if entry.verb == IMPORT:
            return self.stage(batch_of(entry), digests, fetch, whole=True)
        for digest in digests:
            if not self._db.execute("SELECT 1 FROM attachments WHERE digest = ?", (digest,)).fetchall():
                packed = fetch(digest)
                with self.journal.writing_here():
                    packed.store(self._db, PERMANENT)
                return True
        return False

    def _store(self, ready: Sequence[tuple[Entry, str, str]]) -> None:
        if self.journal.head()[0] >= ready[-1][0].seq:  # another process was quicker
            return
        with self.journal.reading():
            near = self._board and ready[0][0].seq - self._board.seq < PAGE
            board = self._board if self._board and near else self.journal.load()
        with self.journal.writing_here():
            board = replay(board, self.journal.news(board))
            for entry, body, digest in ready:
                if entry.seq > board.seq:
                    if entry.verb == IMPORT and not self.finish_import(entry):
                        break
                    if entry.verb == ORDER:
                        carry_out(self._db, entry)
                    board = self.journal.store(board, entry, body, digest)
        self._board = board

    def _staged(self, batch: int) -> list[str]:
        rows = self._db.execute("SELECT digest FROM staged_chunks WHERE batch = ? ORDER BY rowid", (batch,))
        return [digest for (digest,) in rows]

    def stage(self, batch: int, digests: list[str], fetch: Fetch, whole: bool = False) -> bool:
        """One step towards having these chunks of an import staged, and if `whole` no more. False once they are."""
        with self.journal.reading():
            held, committed = self._staged(batch), last_batch(self._db)
            if batch != committed + 1 or (held if whole else held[: len(digests)]) == digests:
                return False
            left_over = not held and self._db.execute(_STAGED_ROW, (committed,)).fetchall()
            first_id = self._next_id()
            if fits := not left_over and digests[: len(held)] == held:
                chunk = fetch(digests[len(held)])
                rows = rows_in(chunk.text(), batch, first_id)
            with nullcontext() if self._db.in_transaction else self.journal.writing_here():
                if (held, committed, first_id) != (self._staged(batch), last_batch(self._db), self._next_id()):
                    return True
                if fits:
                    self._add(batch, chunk, rows)
                else:  # of an import that was given up
                    self._db.execute("DELETE FROM staged_chunks")
                    self._db.execute("DELETE FROM attachments WHERE batch > ?", (committed,))
                    remove_imported(self._db, f"batch > ? LIMIT {DISCARD_ROWS}", committed)
        return True

    def _add(self, batch: int, chunk: Packed, rows: list[ImportedRow]) -> None:
        """A number comes twice in an import when it was withdrawn, and then staged again."""
        held = "SELECT 1 FROM imported_calls WHERE number = ? AND batch = ?"
        replaced = [row.number for row in rows if self._db.execute(held, (row.number, batch)).fetchall()]
        self._withdraw(batch, replaced)
        chunk.store(self._db, batch)
        add_imported(self._db, rows)
        self._db.execute("INSERT INTO staged_chunks VALUES (?, ?, ?)", (batch, chunk.digest, " ".join(replaced)))

    def _withdraw(self, batch: int, numbers: Iterable[str]) -> None:
        for number in numbers:
            remove_imported(self._db, "number = ? AND batch = ?", number, batch)

    def _next_id(self) -> int:
        return int(self._db.execute("SELECT coalesce(max(id), 0) + 1 FROM imported_calls").fetchall()[0][0])

    def finish_import(self, entry: Entry) -> bool:
        """Inside the write that stores its entry. False if what is staged is not what the entry names."""
        batch = batch_of(entry)
        if self._staged(batch) != entry.values["attachments"].split():
            return False
        replaced = " ".join(numbers for (numbers,) in self._db.execute("SELECT replaced FROM staged_chunks"))
        self._withdraw(batch, set(entry.values["withdrawn"].split()) - set(replaced.split()))
        self._db.execute("DELETE FROM staged_chunks")
        return True
