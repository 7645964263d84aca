"""Keeps the commands that the server has yet to take in a file beside this machine's copy.

Each console holds one small database, locked for as long as it runs. The lock goes with the process
however that ends, so a file that can be locked has no owner, and what is in it may be taken up.
"""

import os
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from itertools import count
from pathlib import Path

from dispatch_tui.journal.errors import JournalError, explained
from dispatch_tui.system import private_file

Letter = tuple[str, bytes]  # a ticket, and its command


class Outbox:
    """One console's file of held commands. Its table keeps the stored name `unsent`."""

    def __init__(self, copy: Path, name: str = "outbox") -> None:
        """Under another `name` it keeps something else in the same way, as it does a console's drafts."""
        self._name = name
        self._copy = Path(copy).resolve()
        self._own: sqlite3.Connection | None = None
        self._own_file: Path | None = None

    def _file(self, number: int) -> Path:
        return Path(f"{self._copy}-{self._name}{number}")

    @contextmanager
    def _changing(self) -> Iterator[sqlite3.Connection]:
        with explained(f"{self._copy}-{self._name}"):
            numbers = count(1)
            while not self._own:
                self._own_file = private_file(self._file(next(numbers)), self._copy)
                try:
                    self._own = _locked(self._own_file)
                    if self._own:
                        with suppress(sqlite3.OperationalError):  # the first release left sent commands in free pages
                            self._own.execute("VACUUM")
                except sqlite3.DatabaseError as error:
                    if error.sqlite_errorname not in ("SQLITE_NOTADB", "SQLITE_CORRUPT"):  # `take_up` reports those
                        raise
            with self._own:
                yield self._own

    def add(self, letters: Iterable[Letter]) -> None:
        """On disk when this returns. Raises `JournalError`."""
        with self._changing() as own:
            own.executemany("INSERT OR IGNORE INTO unsent VALUES (?, ?)", letters)

    def remove(self, tickets: Iterable[str]) -> None:
        with self._changing() as own:
            own.executemany("DELETE FROM unsent WHERE ticket = ?", ((ticket,) for ticket in tickets))

    def replace(self, bodies: Iterable[bytes]) -> None:
        """In one step, so that a crash leaves either the old contents or the new."""
        with self._changing() as own:
            own.execute("DELETE FROM unsent")
            own.executemany("INSERT INTO unsent VALUES (?, ?)", ((os.urandom(8).hex(), body) for body in bodies))

    def take_up(self, known: int) -> tuple[list[Letter], list[str]]:
        """Move in what consoles that have ended left behind, and name each file that cannot be read.

        Returns all that this outbox holds, in order, unless that is still the `known` number.
        """
        faults = []
        with self._changing():
            files = self._others()
        for file in files:
            try:
                self._empty(file)
            except JournalError:
                faults.append(file.name)
        with self._changing() as own:
            same = own.execute("SELECT count(*) FROM unsent").fetchone()[0] == known
            return [] if same else _letters(own), faults

    def abandoned(self) -> tuple[list[Letter], list[str]]:
        """What `take_up` would find, without moving it."""
        letters, faults = [], []
        for file in self._others():
            try:
                if other := _locked(file):
                    with closing(other):
                        letters += _letters(other)
            except sqlite3.Error:
                faults.append(file.name)
        return letters, faults

    def _others(self) -> list[Path]:
        files = (file for file in sorted(self._copy.parent.glob(f"*-{self._name}*")) if file != self._own_file)
        return [file for file in files if file.name.removeprefix(f"{self._copy.name}-{self._name}").isdecimal()]

    def _empty(self, file: Path) -> None:
        with explained(str(file)):
            if other := _locked(file):
                with closing(other), other:
                    if letters := _letters(other):
                        self.add(letters)  # first: a command in both files still goes in once
                        other.execute("DELETE FROM unsent")

    def close(self) -> None:
        if self._own:
            self._own.close()
            self._own = None


def _letters(connection: sqlite3.Connection) -> list[Letter]:
    return connection.execute("SELECT ticket, body FROM unsent ORDER BY rowid").fetchall()


def _locked(file: Path) -> sqlite3.Connection | None:
    """None if a running console has it."""
    connection = sqlite3.connect(file, timeout=0)
    try:
        connection.executescript(
            # What has been sent must not linger in a free page or in the rollback file, where no order would find it.
            "PRAGMA locking_mode = EXCLUSIVE; PRAGMA secure_delete = ON; PRAGMA journal_size_limit = 0;"
            "PRAGMA synchronous = FULL; BEGIN EXCLUSIVE;"
            "CREATE TABLE IF NOT EXISTS unsent (ticket TEXT PRIMARY KEY, body BLOB NOT NULL); COMMIT"
        )
    except sqlite3.Error as error:
        connection.close()
        if error.sqlite_errorname.startswith("SQLITE_BUSY"):
            return None
        raise
    return connection
