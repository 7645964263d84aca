"""`<database>-standby`: the picture, the calls that closed lately and the files already read. It is no record."""

import json
import os
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

import msgspec

from dispatch_tui.feeds.standby.picture import FeedCall, Standby
from dispatch_tui.journal.side_files import standby_path
from dispatch_tui.system import private_file, sqlite_uri

Signature = tuple[int, int]  # a file's size, and its time in nanoseconds

CLOSED_KEPT_S = 3 * 86400
_TABLES = """
CREATE TABLE IF NOT EXISTS standby (id INTEGER PRIMARY KEY, body BLOB NOT NULL);
CREATE TABLE IF NOT EXISTS closed (number TEXT PRIMARY KEY, at INTEGER NOT NULL, body BLOB NOT NULL, waiting INTEGER);
CREATE INDEX IF NOT EXISTS closed_at ON closed (waiting, at);
CREATE TABLE IF NOT EXISTS files (name TEXT PRIMARY KEY, size INTEGER, time INTEGER) WITHOUT ROWID;
"""


class StoreError(Exception):
    """The store cannot be used. The message names it and the cause."""

    busy = False  # it is only being written just now


def _read(connection: sqlite3.Connection) -> Standby:
    rows = connection.execute("SELECT body FROM standby").fetchall()
    return msgspec.json.decode(rows[0][0], type=Standby) if rows else Standby()


def read_standby(database: Path | None, wait_s: float = 2) -> Standby | None:
    """None if this database has never been on standby. Raises `StoreError`."""
    if database is None or not (path := standby_path(database)).exists() or not path.stat().st_size:
        return None
    try:
        with closing(sqlite3.connect(sqlite_uri(path, "mode=rw"), uri=True, timeout=wait_s)) as connection:
            return _read(connection)
    except (sqlite3.Error, msgspec.MsgspecError) as error:
        failure = StoreError(f"The main CAD's picture in {path} cannot be read ({error}).")
        failure.busy = getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_BUSY
        raise failure from None


def _lock(database: Path, wait_s: float) -> sqlite3.Connection | None:
    """An empty database as a lock, which is released if the process is killed. None if another holds it."""
    connection = sqlite3.connect(f"{standby_path(database)}-lock", timeout=wait_s, isolation_level=None)
    try:
        connection.execute("PRAGMA journal_mode = MEMORY")
        connection.execute("BEGIN IMMEDIATE")
    except sqlite3.OperationalError as error:
        connection.close()
        if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
            raise
        return None
    return connection


def is_running(database: Path) -> bool:
    if not os.path.exists(f"{standby_path(database)}-lock"):
        return False
    try:
        lock = _lock(database, 0.002)
    except sqlite3.Error:
        return False
    if lock:
        lock.close()
    return lock is None


def _copied(standby: Standby) -> Standby:
    """It shares the pictures, which never change, so that comparing the two costs nothing while the feed is idle."""
    return msgspec.structs.replace(standby, troubles=dict(standby.troubles))


def _stored_name(name: str) -> str:
    return name if name.isascii() else os.fsencode(name).decode("latin-1")


class Store:
    """The follower's side. Only one is open on a database at a time. Raises `StoreError`."""

    def __init__(self, database: Path, wait_s: float = 1) -> None:
        self.path, self.notice = standby_path(database), ""
        with self._explained():
            private_file(Path(f"{self.path}-lock"), like=database)
            if not (lock := _lock(database, wait_s)):
                raise StoreError("dispatch standby is already running for this database. Stop that one first.")
            self._lock = lock
            try:
                self._open(database)
            except (sqlite3.DatabaseError, msgspec.MsgspecError) as error:
                self._connection.close()
                if isinstance(error, sqlite3.OperationalError):  # a full or locked disk, which is not damage
                    raise
                self.path.replace(f"{self.path}-damaged")
                self.notice = f"{self.path} was damaged ({error}). It was set aside, and the picture starts again."
                self._open(database)

    def _open(self, database: Path) -> None:
        self._connection = sqlite3.connect(private_file(self.path, like=database))
        # A large write would otherwise lock the consoles out from its start, and not only while it commits.
        self._connection.execute("PRAGMA cache_spill = OFF")
        self._connection.executescript(f"BEGIN; {_TABLES} COMMIT;")
        self.standby = _read(self._connection)
        self._saved = _copied(self.standby)

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, OSError) as error:
            raise StoreError(f"{self.path} cannot be written ({error}).") from None

    def close(self) -> None:
        self._connection.close()
        self._lock.close()

    @contextmanager
    def writing(self) -> Iterator[None]:
        """The picture and the files that made it are kept together or not at all, so a restart reads each once."""
        with self._explained():
            try:
                yield
                if changed := self.standby != self._saved:
                    self._connection.execute("REPLACE INTO standby VALUES (1, ?)", (msgspec.json.encode(self.standby),))
                self._connection.commit()
                self._saved = _copied(self.standby) if changed else self._saved
            except BaseException:
                self._connection.rollback()
                self.standby = _copied(self._saved)
                raise

    # Calls that have closed. They wait here until they are in the history, and stay a while to tell an old file by.

    def closed(self, number: str) -> FeedCall | None:
        return next(iter(self._closed("number = ?", number)), None)

    def closed_since(self, at: int) -> list[FeedCall]:
        return self._closed("waiting IN (0, 1) AND at >= ?", at)

    def waiting(self, before: int, most: int) -> list[FeedCall]:
        return self._closed("waiting = 1 AND at <= ? LIMIT ?", before, most)

    def _closed(self, where: str, *values: object) -> list[FeedCall]:
        rows = self._connection.execute(f"SELECT body FROM closed WHERE {where}", values).fetchall()
        return [msgspec.json.decode(body, type=FeedCall) for (body,) in rows]

    def note_closed(self, closed: FeedCall, now: int) -> None:
        known = self.closed(closed.call.number)
        if not known or known.call != closed.call:
            row = closed.call.number, now, msgspec.json.encode(closed)
            self._connection.execute("REPLACE INTO closed VALUES (?, ?, ?, 1)", row)

    def note_open(self, number: str) -> None:
        self._connection.execute("DELETE FROM closed WHERE number = ?", (number,))

    def forget_closed(self) -> None:
        self._connection.execute("DELETE FROM closed")

    def note_in_history(self, calls: Iterable[FeedCall], now: int) -> None:
        numbers = [(each.call.number,) for each in calls]
        self._connection.executemany("UPDATE closed SET waiting = 0 WHERE number = ?", numbers)
        self._connection.execute("DELETE FROM closed WHERE waiting = 0 AND at < ?", (now - CLOSED_KEPT_S,))

    # The files of a folder. They are looked up here, so that memory does not grow with the folder.

    def count_files(self) -> int:
        return int(self._connection.execute("SELECT count(*) FROM files").fetchone()[0])

    def new_names(self, names: Sequence[str]) -> list[str]:
        query = "SELECT key FROM json_each(?) WHERE NOT EXISTS (SELECT 1 FROM files WHERE name = value)"
        return [names[at] for (at,) in self._connection.execute(query, (json.dumps([*map(_stored_name, names)]),))]

    def signature(self, name: str) -> Signature | None:
        rows = self._connection.execute("SELECT size, time FROM files WHERE name = ?", (_stored_name(name),)).fetchall()
        return rows[0] if rows else None

    def note_files(self, files: Iterable[tuple[str, Signature]]) -> None:
        rows = ((_stored_name(name), *signature) for name, signature in files)
        self._connection.executemany("REPLACE INTO files VALUES (?, ?, ?)", rows)

    def forget_file(self, name: str) -> None:
        self._connection.execute("DELETE FROM files WHERE name = ?", (_stored_name(name),))

    def keep_only_files(self, names: Iterable[str]) -> None:
        self._connection.execute("CREATE TEMP TABLE IF NOT EXISTS present (name TEXT PRIMARY KEY) WITHOUT ROWID")
        self._connection.executemany("REPLACE INTO present VALUES (?)", ((_stored_name(name),) for name in names))
        self._connection.execute("DELETE FROM files WHERE name NOT IN present")
        self._connection.execute("DELETE FROM present")
