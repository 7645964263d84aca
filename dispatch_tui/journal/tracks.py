"""Keeps the cars' positions in `<database>-gps`. It is no part of the record, and may be deleted at any time."""

import os
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Protocol

from msgspec import Struct

from dispatch_tui.core.cars import LAST_KEPT_S, TRAIL_KEPT_S
from dispatch_tui.core.rows.fixes import Fix
from dispatch_tui.journal.errors import explained
from dispatch_tui.journal.examining import is_damage
from dispatch_tui.system import follow_mode, private_file, sqlite_uri

PRUNE_EVERY_S = 60
WRITE_WAIT_S, READ_WAIT_S = 0.5, 0.02

FIX_COLUMNS = "at, latitude, longitude, mph, heading"
# A small page, because each report lands on a different one.
_TABLES = """
PRAGMA page_size = 1024;
PRAGMA journal_mode = WAL;
PRAGMA synchronous = NORMAL;
PRAGMA secure_delete = FAST;
CREATE TABLE IF NOT EXISTS devices (
    id TEXT PRIMARY KEY, heard INTEGER, sender TEXT, trouble TEXT,
    at INTEGER, latitude REAL, longitude REAL, mph REAL, heading REAL, turn INTEGER) WITHOUT ROWID;
CREATE INDEX IF NOT EXISTS by_turn ON devices (turn);
CREATE TABLE IF NOT EXISTS trail (
    id TEXT, at INTEGER, latitude REAL, longitude REAL, mph REAL, heading REAL, PRIMARY KEY (id, at)) WITHOUT ROWID;
"""
# Several listeners, or several consoles on one machine, may write the same car. The newer fix stands.
NEWER_STANDS = """ON CONFLICT (id) DO UPDATE SET heard = excluded.heard, sender = excluded.sender,
    trouble = excluded.trouble, at = excluded.at, latitude = excluded.latitude, longitude = excluded.longitude,
    mph = excluded.mph, heading = excluded.heading{} WHERE coalesce(excluded.at, 0) >= coalesce(devices.at, 0)"""
_PUT = f"INSERT INTO devices VALUES (?,?,?,?,?,?,?,?,?,?) {NEWER_STANDS.format(', turn = excluded.turn')}"


class Device(Struct, frozen=True, array_like=True):
    """What was last heard from one car's router."""

    id: str
    heard: int  # by the listener's clock
    sender: str
    trouble: str = ""  # why its latest report did not move it
    fix: Fix | None = None

    @property
    def row(self) -> tuple[Any, ...]:
        fix = self.fix
        where = (fix.at, fix.latitude, fix.longitude, fix.mph, fix.heading) if fix else (None,) * 5
        return (self.id, self.heard, self.sender, self.trouble, *where)


class PositionStore(Protocol):
    def add(self, devices: Sequence[Device], now: int) -> None:
        """Raises `JournalError`."""

    def close(self) -> None: ...


def fix_of(row: Sequence[Any]) -> Fix:
    return Fix(at=row[0], latitude=row[1], longitude=row[2], mph=row[3], heading=row[4])


def device_of(row: Sequence[Any]) -> Device:
    return Device(row[0], row[1], row[2], row[3], None if row[4] is None else fix_of(row[4:]))


class Tracks:
    """Each device's latest position, and its trail. Reading never raises, since positions are only advice."""

    def __init__(self, database: Path | None) -> None:
        """`None` keeps them in memory."""
        self._database = database and Path(os.path.realpath(database))
        self.path = self._database and Path(f"{self._database}-gps")
        self.devices: dict[str, Device] = {}  # as of the last `take_news`
        self.changes = 0  # counts the times that there was news
        self._connection: sqlite3.Connection | None = None
        self._opened: os.stat_result | None = None
        self._writable = False
        self._turn = 0
        self._pruned = 0

    # Reading

    def take_news(self) -> None:
        query = f"SELECT id, heard, sender, trouble, {FIX_COLUMNS}, turn FROM devices WHERE turn > ? ORDER BY turn"
        self._let_go_if_replaced()
        if rows := self._ask(query, self._turn):
            self.devices.update((row[0], device_of(row)) for row in rows)
            self._turn, self.changes = rows[-1][-1], self.changes + 1

    def trail(self, device: str, since: int, until: int, most: int = -1) -> list[Fix]:
        """Newest first."""
        query = f"SELECT {FIX_COLUMNS} FROM trail WHERE id = ? AND at BETWEEN ? AND ? ORDER BY at DESC LIMIT ?"
        return [fix_of(row) for row in self._ask(query, device, since, until, most)]

    def _ask(self, query: str, *values: object) -> list[Any]:
        with suppress(sqlite3.Error, OSError):
            if self._connection is None and self.path and self.path.exists():
                self._connect(self.path)
            return self._connection.execute(query, values).fetchall() if self._connection else []
        return []

    # Writing

    def add(self, devices: Sequence[Device], now: int) -> None:
        """Raises `JournalError`. A device may come more than once, oldest first. What is past keeping is dropped."""
        with self._writing() as connection:
            # Never less than the time, so that it still rises after every device has been dropped.
            turn = max(connection.execute("SELECT max(turn) FROM devices").fetchone()[0] or 0, now * 1000) + 1
            rows = [device.row for device in devices]
            connection.executemany(_PUT, [(*row, turn) for row in rows])
            steps = [(row[0], *row[4:]) for row in rows if row[4] is not None]
            connection.executemany("INSERT OR REPLACE INTO trail VALUES (?,?,?,?,?,?)", steps)
            if abs(now - self._pruned) >= PRUNE_EVERY_S:
                old = "DELETE FROM trail WHERE id IN (SELECT id FROM devices) AND at < ?"  # by the key, not a scan
                connection.execute(old, (now - TRAIL_KEPT_S,))
                connection.execute("DELETE FROM devices WHERE heard < ?", (now - LAST_KEPT_S,))
                self._pruned = now

    @contextmanager
    def _writing(self) -> Iterator[sqlite3.Connection]:
        with explained(str(self.path or "of positions")):
            try:
                with self._for_writing() as connection:
                    connection.execute("BEGIN IMMEDIATE")
                    yield connection
            except sqlite3.Error as error:
                if is_damage(error):  # the cars will say it all again, so the next write starts afresh
                    self.close()
                    self._remove("", "-wal", "-shm")
                raise

    def _for_writing(self) -> sqlite3.Connection:
        self._let_go_if_replaced()
        if not (self._connection and self._writable):
            self.close()
            if self.path and self._database:
                if not self.path.exists():
                    self._remove("-wal", "-shm")  # of a file that was deleted
                follow_mode(private_file(self.path, like=self._database), self._database)
            self._connect(self.path, WRITE_WAIT_S).executescript(_TABLES)
            self._writable = True
        assert self._connection
        return self._connection

    # The file

    def _connect(self, path: Path | None, wait_s: float = READ_WAIT_S) -> sqlite3.Connection:
        self._opened = path.stat() if path else None
        name = sqlite_uri(path, "mode=rw") if path else ":memory:"
        self._connection = sqlite3.connect(name, wait_s, isolation_level=None, uri=True, check_same_thread=False)
        return self._connection

    def _let_go_if_replaced(self) -> None:
        if self._opened and self.path:
            with suppress(OSError):
                if os.path.samestat(self.path.stat(), self._opened):
                    return
            self.close()

    def _remove(self, *endings: str) -> None:
        for ending in endings if self.path else ():
            with suppress(OSError):
                os.unlink(f"{self.path}{ending}")

    def close(self) -> None:
        if self._connection:
            self._connection.close()
        self._connection, self._opened, self._writable, self._turn = None, None, False, 0
