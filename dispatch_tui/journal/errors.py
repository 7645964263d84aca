"""Says what went wrong with the database, in words for whoever is at the console."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager

RESTORE = "To go back to a backup, use: dispatch restore"

_CAUSES = {
    "SQLITE_BUSY": "is locked by another program. Close that program and try again",
    "SQLITE_FULL": "cannot grow: the disk is full. Free some space and try again",
    "SQLITE_READONLY": "is read-only. Check the permissions of the file and its folder",
    "SQLITE_CANTOPEN": "cannot be opened. Check the path, and the permissions of the file and its folder",
    "SQLITE_IOERR": "could not be read or written. The disk may be full or failing",
    "SQLITE_NOTADB": f"is not a dispatch database, or is damaged. It was left untouched. {RESTORE}",
    "SQLITE_CORRUPT": f"is damaged. It was left untouched. {RESTORE}",
}


class JournalError(Exception):
    """The journal could not be read or written. Nothing was recorded."""

    code = ""  # SQLite's name for the cause, if it gave one
    brief = ""  # the cause without the file's name, for a narrow screen


class LinkDown(JournalError):
    """The center's server cannot be reached, or cannot confirm anything."""


class LoginRefused(LinkDown):
    """The server answered, and would not take this login. Trying again at once would not help."""


class CommitUnknown(LinkDown):
    """The link broke during a commit, so the entry may have been recorded. Its ticket tells, once the link is back."""


class StillSending(LinkDown):
    """The link is back, but what was typed without it must go in first."""

    def __init__(self) -> None:
        super().__init__("The commands that were typed offline are still being sent. Try again in a few seconds.")


class WrongCopy(JournalError):
    """This machine's copy is not the start of the center's journal."""


def failure(name: str, cause: str, code: str = "") -> JournalError:
    error = JournalError(f"The database {name} {cause}.")
    error.code, error.brief = code, f"The database {cause}."
    return error


@contextmanager
def explained(name: str) -> Iterator[None]:
    try:
        yield
    except sqlite3.Error as error:
        code = "_".join(getattr(error, "sqlite_errorname", "").split("_")[:2])
        raise failure(name, _CAUSES.get(code, f"failed: {error}"), code) from error
    except OSError as error:
        raise failure(name, f"cannot be used: {error.strerror or error}") from error
