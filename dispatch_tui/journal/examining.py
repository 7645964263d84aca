"""Opens a database file only to look at it: nothing is migrated, repaired or written, and no console waits."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from dispatch_tui.journal.side_files import refuse_strange_log
from dispatch_tui.system import sqlite_uri

WAIT_S = 3.0


@contextmanager
def examining(path: Path) -> Iterator[sqlite3.Connection]:
    """One unchanging view of it, whatever consoles write meanwhile. Raises `sqlite3.Error` or `JournalError`."""
    path = Path(os.path.realpath(path))
    refuse_strange_log(path, str(path))
    # SQLite cannot otherwise read from a folder where it may not make its shared-memory file.
    sealed = not os.access(path.parent, os.W_OK) and not os.path.exists(f"{path}-wal")
    uri = sqlite_uri(path, "mode=ro&immutable=1" if sealed else "mode=ro")
    with closing(sqlite3.connect(uri, uri=True, timeout=WAIT_S, isolation_level=None)) as connection:
        connection.text_factory = lambda stored: stored.decode(errors="replace")
        connection.execute("BEGIN")
        connection.execute("SELECT count(*) FROM sqlite_schema").fetchall()
        yield connection


def is_damage(error: sqlite3.Error) -> bool:
    """As against a lock, a permission or a full disk, which say nothing about what the file holds."""
    code = getattr(error, "sqlite_errorcode", sqlite3.SQLITE_ERROR) & 0xFF
    return code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR, sqlite3.SQLITE_TOOBIG)
