"""Keeps a database and its log together.

SQLite finds `<database>-wal` by name alone. It deletes the log that it finds beside an empty file, reads that of
another database as its own, and goes on writing to files that no longer have a name.
"""

import os
import time
from contextlib import suppress
from pathlib import Path

from dispatch_tui.journal.errors import RESTORE, failure
from dispatch_tui.system import follow_mode, private_file

RESCUE = "Type RESCUE to save this console's copy"
_NOTED_WITHIN_S = 5
_PAGE_BYTES = 4096


def standby_path(database: Path) -> Path:
    """Where the standby keeps its picture of the main CAD."""
    return Path(f"{os.path.realpath(database)}-standby")


def _stat(file: Path, ending: str = "") -> os.stat_result | None:
    try:
        return os.stat(f"{file}{ending}")
    except OSError:
        return None


def has_strange_log(file: Path) -> bool:
    """Whether the log beside this path was left by a database that is no longer there."""
    log = _stat(file, "-wal")  # first: a database that is being made has content before it has a log
    if not log:
        return False
    main = _stat(file)
    if not (main and main.st_size):
        return True
    with suppress(OSError, ValueError):
        note = Path(f"{file}-pair")
        noted_main, noted_log, at = map(int, note.read_text("ascii").split())
        # A note that was copied here with its folder speaks of other files, whose numbers may have been used again.
        original = abs(note.stat().st_ctime - at) < _NOTED_WITHIN_S
        return original and noted_log == log.st_ino and noted_main != main.st_ino
    return False


def refuse_strange_log(file: Path, name: str) -> None:
    """Call this before SQLite opens the file. Raises `JournalError`."""
    forget_gone_log(file)
    if has_strange_log(file):
        raise failure(
            name,
            f"was moved, emptied or replaced, and its latest entries are still in {file.name}-wal. Nothing was "
            f"changed. Put the file back, or type RESCUE at a console that has it open. {RESTORE}",
        )


def lacks_its_log(file: Path) -> bool:
    """Whether it is a database's first page alone, as a young one is when it is moved without its log."""
    main = _stat(file)
    if not main or main.st_size != _PAGE_BYTES or _stat(file, "-wal"):
        return False
    with suppress(OSError):
        head = file.read_bytes()
        return head.startswith(b"SQLite format 3") and int.from_bytes(head[28:32], "big") == 1  # its count of pages
    return False


def forget_gone_log(file: Path) -> None:
    """The last connection to close removes the log. The next log may get its number, so the note must go too."""
    if not _stat(file, "-wal"):
        with suppress(OSError):
            os.unlink(f"{file}-pair")


class OpenFiles:
    """The files that a connection has open, to compare with those that their names lead to now."""

    def __init__(self, file: Path) -> None:
        self._file = file
        self._main = self._last_seen = file.stat()
        self._sides: dict[str, os.stat_result] = {}

    def take_log(self) -> None:
        """Call this once the connection has a log, which SQLite then keeps for as long as it is open."""
        self._sides = {ending: found for ending in ("-wal", "-shm") if (found := _stat(self._file, ending))}
        if log := self._sides.get("-wal"):
            with suppress(OSError):  # without the note, only a missing or empty file is noticed on opening
                note = private_file(Path(f"{self._file}-pair"), self._file)
                follow_mode(note, self._file)
                note.write_text(f"{self._main.st_ino} {log.st_ino} {int(time.time())}", "ascii")

    def out_of_place(self) -> str:
        """Why what is written now could not be found again by the database's name. Empty if it could."""
        main = _stat(self._file)
        if not (main and os.path.samestat(main, self._main)):
            return f"was moved, removed or replaced. Put it back. If it is gone: {RESCUE}"
        for ending, opened in self._sides.items():
            if not ((found := _stat(self._file, ending)) and os.path.samestat(found, opened)):
                return f"has lost its {ending} file. {RESCUE}"
        return f"was emptied. {RESCUE}" if self._sides and not main.st_size else ""

    def change(self) -> int | None:
        """By how many bytes the main file has grown since this was last asked, or None if it was not written to."""
        before, self._last_seen = self._last_seen, _stat(self._file) or self._last_seen
        now = self._last_seen
        return (
            None
            if (now.st_size, now.st_mtime_ns) == (before.st_size, before.st_mtime_ns)
            else (now.st_size - before.st_size)
        )
