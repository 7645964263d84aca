"""What went wrong with the database, in words for whoever is at the console."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager

_CAUSES = {
    "SQLITE_BUSY": "is locked by another program. Close that program and try again",
    "SQLITE_FULL": "cannot grow: the disk is full. Free some space and try again",
    "SQLITE_READONLY": "is read-only. Check the permissions of the file and its folder",
    "SQLITE_CANTOPEN": "cannot be opened. Check the path, and the permissions of the file and its folder",
    "SQLITE_IOERR": "could not be read or written. Check the disk",
    "SQLITE_NOTADB": "is not a dispatch database. It was left untouched",
    "SQLITE_CORRUPT": "is damaged. It was left untouched",
}


class JournalError(Exception):
    """Nothing was recorded."""


@contextmanager
def explained(name: str) -> Iterator[None]:
    try:
        yield
    except sqlite3.Error as error:
        code = "_".join(getattr(error, "sqlite_errorname", "").split("_")[:2])
        raise JournalError(f"The database {name} {_CAUSES.get(code, f'failed: {error}')}.") from error
    except OSError as error:
        raise JournalError(f"The database {name} cannot be used: {error.strerror or error}.") from error
