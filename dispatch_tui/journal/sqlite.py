"""Keeps the journal in one SQLite file, shared by any number of processes on one machine."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, nullcontext, suppress
from pathlib import Path

import msgspec

from dispatch_tui.core.board import Board
from dispatch_tui.core.entries import Entry
from dispatch_tui.core.rows.fixes import Fix
from dispatch_tui.journal import schema
from dispatch_tui.journal.attachments import PERMANENT, Packed
from dispatch_tui.journal.chain import NO_HASH, encode, link
from dispatch_tui.journal.derived import derive
from dispatch_tui.journal.errors import RESTORE, JournalError, explained, failure
from dispatch_tui.journal.examining import is_damage
from dispatch_tui.journal.expunging import scrubbing
from dispatch_tui.journal.expunging.blanking import sealed
from dispatch_tui.journal.expunging.orders import ORDER
from dispatch_tui.journal.expunging.witness import witnessed
from dispatch_tui.journal.history import History, board_in
from dispatch_tui.journal.lock_holder import locked_by
from dispatch_tui.journal.migration import migrate
from dispatch_tui.journal.missing import lost_by_console, refuse_missing
from dispatch_tui.journal.redirect import redirect_of
from dispatch_tui.journal.side_files import RESCUE, OpenFiles, forget_gone_log, has_strange_log, refuse_strange_log
from dispatch_tui.journal.tracks import PositionStore, Tracks
from dispatch_tui.system import follow_mode, private_file, sqlite_uri

WAIT_S = 3.0
PROBE_BYTES = 128 * 1024  # more than an entry needs, so that a nearly full disk is not taken for a cured one

_DAMAGED = ("SQLITE_CORRUPT", "SQLITE_NOTADB")
_NO_ACCESS = ("SQLITE_READONLY", "SQLITE_CANTOPEN")


class Journal:
    """An open journal, which appends entries durably and loads the board from them."""

    shared = False  # whether the journal itself is on a server, and this file only a copy

    def __init__(self, path: Path | None) -> None:
        """`None` keeps it in memory."""
        self.path = path
        self.name = str(path or "in memory")
        self.console = ""  # the name that its own console goes by in the room
        self._turn: sqlite3.Connection | None = None
        self._wait_s = WAIT_S
        self._overwritten = False
        self._landmarks: dict[int, str] = {}  # the hashes of the first entry and of the last one at opening
        self._damage: JournalError | None = None  # once seen, nothing more is written
        self._hindrance: JournalError | None = None  # why this connection will never write
        with explained(self.name):
            # Every name for one file must share one lock, and SQLite gives some bare names a meaning.
            self._file = path and Path(os.path.realpath(path))
            if path and self._file:
                refuse_strange_log(self._file, self.name)
                refuse_missing(path)
            self._files = self._file and OpenFiles(private_file(self._file))
            current = self._open()
        try:
            if not current:
                with explained(self.name), self._my_turn():
                    self.connection.execute("PRAGMA journal_mode = WAL")
                with self.writing_here():
                    migrate(self.connection, self.name)
            self._take_log()
        except BaseException:
            self.close()
            raise

    @property
    def link_up(self) -> bool:
        return True

    @property
    def link_trouble(self) -> str:
        return ""

    def position_store(self) -> PositionStore:
        """Where a feed puts the cars' positions, so that every console of the room sees them."""
        return Tracks(self.path)

    def shared_trail(self, device: str, since: int) -> list[Fix]:
        """What the server has of a car's trail, if there is a server."""
        return []

    def _take_log(self) -> None:
        if self._files and not self._hindrance:
            self._files.take_log()
        self._take_landmarks()

    def _open(self) -> bool:
        """True if the format is current. A file that cannot be written is still opened for reading."""
        if self._file and _size(self._file, "-journal"):
            # An ordinary open would roll another program's unfinished work back.
            with suppress(sqlite3.Error), closing(_connect(self._file, "immutable=1")) as glance:
                schema.format_of(glance, self.name)
        for suffix in ("-wal", "-shm", "-lock") if self._file else ():
            follow_mode(Path(f"{self._file}{suffix}"), Path(str(self._file)))
        try:
            current = self._use("mode=rw")
            self._hindrance = None
        except JournalError as error:
            if not error.code:  # another program's, or a newer version's
                raise JournalError(f"{error} {RESTORE}.") from None
            if not self._file or error.code in _DAMAGED:
                raise
            # Both do without the shared-memory file, which needs room. Only the first reads the log.
            try:
                current = self._use("mode=ro&readonly_shm=1" if _size(self._file, "-wal") else "immutable=1")
            except JournalError:
                current = False
            if not current:
                self.connection.close()
                raise error from None
            self._hindrance = error
        return current

    def _use(self, options: str) -> bool:
        self.connection = _connect(self._file, options, self._wait_s)
        self.history = History(self.connection)
        try:
            with explained(self.name):
                current = schema.format_of(self.connection, self.name) == schema.FORMAT
                # FULL syncs the log at every commit; with less, a power cut could lose a confirmed command.
                self.connection.execute("PRAGMA synchronous = FULL")
        except BaseException:
            self._close_untouched()
            raise
        return current

    def wait_at_most(self, seconds: float) -> None:
        """For another program's lock."""
        self._wait_s = min(seconds, WAIT_S)
        for connection in filter(None, (self.connection, self._turn)):
            with suppress(sqlite3.Error):
                connection.execute(f"PRAGMA busy_timeout = {int(self._wait_s * 1000)}")

    @contextmanager
    def hardly_waiting(self, seconds: float) -> Iterator[None]:
        before = self._wait_s
        self.wait_at_most(min(seconds, before))
        try:
            yield
        finally:
            self.wait_at_most(before)

    def _get_ready(self) -> None:
        self._need_in_place()
        if self.path and (cause := lost_by_console(self.path, but=self.console)):
            raise failure(self.name, cause)
        if self._damage:
            raise self._damage.with_traceback(None)
        self._take_landmarks()
        if self._file and self._hindrance and os.access(self._file, os.W_OK):
            self._close_untouched()  # SQLite settles what it may do with a file when it opens it
            self._drop_turn()
            self._open()
            self._take_log()
        if self._hindrance:
            raise self._hindrance.with_traceback(None)

    def out_of_place(self) -> str:
        """Why the path no longer leads to this journal. Empty if it does."""
        if not (self._file and self._files):
            return ""
        if cause := self._files.out_of_place():
            return cause
        if not (self._overwritten or self.connection.in_transaction) and (grown := self._files.change()) is not None:
            self._overwritten = not self._found_again(self._file, closely=grown < 0)
        return f"was overwritten. {RESCUE}" if self._overwritten else ""

    def _found_again(self, file: Path, closely: bool) -> bool:
        """Whether a new connection finds the same record. This one may be answering from its cache."""
        try:
            with closing(_connect(file, "mode=ro", 0)) as fresh:
                for seq, digest in self._landmarks.items():
                    if fresh.execute("SELECT hash FROM entries WHERE seq = ?", (seq,)).fetchall() != [(digest,)]:
                        return False
                return not closely or fresh.execute("PRAGMA quick_check(1)").fetchall() == [("ok",)]
        except sqlite3.Error as error:
            return not (self._landmarks and is_damage(error))

    def _take_landmarks(self) -> None:
        if not self._landmarks:
            with suppress(sqlite3.Error):  # a new file has no tables yet
                ends = "SELECT seq, hash FROM entries WHERE seq IN (1, (SELECT max(seq) FROM entries))"
                self._landmarks = dict(self.connection.execute(ends).fetchall())

    def _need_in_place(self) -> None:
        """SQLite would go on confirming writes to a file that nobody can open again."""
        if cause := self.out_of_place():
            raise failure(self.name, cause)

    @contextmanager
    def _my_turn(self) -> Iterator[None]:
        """Some SQLite releases lose a commit when a checkpoint races another process's write.

        Checkpoints run inside a commit or a close, so both happen under this lock. It is a second,
        empty database because that locks on every system and is released if the process is killed.
        """
        if not self._turn:
            turn = _connect(self._file and private_file(Path(f"{self._file}-lock"), self._file), wait_s=self._wait_s)
            try:
                turn.execute("PRAGMA journal_mode = MEMORY")  # so that taking it needs no room on the disk
            except BaseException:
                turn.close()
                raise
            self._turn = turn
        self._turn.execute("BEGIN IMMEDIATE")
        try:
            yield
        finally:
            self._turn.execute("ROLLBACK")

    @contextmanager
    def writing(self) -> Iterator[None]:
        """Everything appended inside is durable when this ends, or none of it is."""
        with self.writing_here():
            if where := redirect_of(self.connection):
                raise failure(self.name, where.cause)
            yield

    @contextmanager
    def writing_here(self) -> Iterator[None]:
        """A transaction on this file alone, wherever the journal is kept."""
        try:
            with self.reading():
                self._get_ready()
                with self._my_turn():
                    self.connection.execute("BEGIN IMMEDIATE")
                    try:
                        yield
                        self._need_in_place()
                        self.connection.execute("COMMIT")
                    finally:
                        if self.connection.in_transaction:
                            self.connection.execute("ROLLBACK")
        except JournalError as error:
            if error.code in _NO_ACCESS:
                self._hindrance = error
            if error.code == "SQLITE_BUSY" and self._file and (cause := locked_by(self._file)):
                raise failure(self.name, cause, error.code) from error
            raise

    def has_moved(self) -> bool:
        """The center is kept somewhere else now, so this board no longer changes."""
        with self.reading():
            return redirect_of(self.connection) is not None

    def probe(self) -> None:
        """Raises `JournalError` unless an entry could be written now. Only a real write can tell."""
        with self.writing():
            self.connection.execute("INSERT INTO snapshots (seq, body) VALUES (-1, zeroblob(?))", (PROBE_BYTES,))
            self.connection.execute("DELETE FROM snapshots WHERE seq = -1")

    def append(self, board: Board, entry: Entry) -> Board:
        """Inside `writing`, with `board` caught up. Returns the board after the entry."""
        head = self.connection.execute("SELECT hash, seq FROM entries ORDER BY seq DESC LIMIT 1").fetchone()
        if head and board.seq > head[1]:
            raise failure(self.name, "has yet to record the entries before this one")
        if entry.verb == ORDER:
            entry = sealed(self.connection, board, entry)
        # One in memory is never verified, so it needs no witness.
        body = witnessed(self.connection, encode(entry)) if self._file else encode(entry)
        return self.store(board, entry, body, link(head[0] if head else NO_HASH, body))

    def store(self, board: Board, entry: Entry, body: str, digest: str) -> Board:
        self.connection.execute(
            "INSERT INTO entries VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
            (
                *(entry.seq, entry.at, entry.operator, entry.verb, entry.undoable, entry.undoes),
                *(body, digest),
            ),
        )
        return derive(self.connection, board, entry)

    def scrub(self) -> bool:
        """Clear this machine's files of what an order took out. False if a reader is in the way."""
        with self.reading():
            if not scrubbing.is_unscrubbed(self.connection):
                return True
            with self.writing_here():
                scrubbing.forget(self.connection, self._file)
            with self._my_turn():
                return scrubbing.rewrite(self.connection)

    def head(self) -> tuple[int, str]:
        """The last entry's number and hash."""
        with self.reading():
            rows = self.connection.execute("SELECT seq, hash FROM entries ORDER BY seq DESC LIMIT 1").fetchall()
        return rows[0] if rows else (0, NO_HASH)

    def attach(self, body: bytes) -> str:
        """Keep it for good, and return the digest for an entry to name in its `attachments` value."""
        packed = Packed.of(body)  # before the write, so that no console waits for the compression
        with nullcontext() if self.connection.in_transaction else self.writing():
            packed.store(self.connection, PERMANENT)
        return packed.digest

    def load(self) -> Board:
        """The latest snapshot and the entries after it, so that start-up never replays history."""
        with self.reading():
            return board_in(self.connection)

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
            raise failure(self.name, f"is damaged: {error}. It was left untouched. {RESTORE}") from error
        except JournalError as error:
            if error.code in _DAMAGED and not self._hindrance:
                self._need_in_place()  # which is the better explanation
                self._damage = error
            raise

    def close(self, untouched: bool = False) -> None:
        if not (untouched or self._damage or self._hindrance or self._overwritten):
            with suppress(sqlite3.Error, OSError), self._my_turn():
                self.connection.close()
        self._close_untouched()
        self._drop_turn()
        if self._file:
            forget_gone_log(self._file)
        self._files = None
        self._damage = self._damage or failure(self.name, "is closed")

    def _close_untouched(self) -> None:
        """The last connection to close copies the log into the file, unless it is one that only reads."""
        with ExitStack() as last:
            if self._file and _size(self._file, "-wal") and not has_strange_log(self._file):
                with suppress(sqlite3.Error):
                    self.connection.total_changes  # noqa: B018  (raises if it is closed already)
                    last.enter_context(closing(_connect(self._file, "mode=ro", 0))).execute("PRAGMA user_version")
            self.connection.close()

    def _drop_turn(self) -> None:
        if self._turn:
            self._turn.close()
            self._turn = None


def _size(file: Path, suffix: str) -> int:
    try:
        return os.path.getsize(f"{file}{suffix}")
    except OSError:
        return 0


def _connect(file: Path | None, options: str = "mode=rw", wait_s: float = WAIT_S) -> sqlite3.Connection:
    name = sqlite_uri(file, options) if file else ":memory:"
    return sqlite3.connect(name, timeout=wait_s, isolation_level=None, uri=True)
