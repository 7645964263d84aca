"""Finds the backups and set-aside files that still hold what an order took out. An order never changes them."""

import os
import sqlite3
from contextlib import suppress
from pathlib import Path

from dispatch_tui.journal.backups.taking import SIDE_FILES, backup_folder
from dispatch_tui.journal.errors import JournalError
from dispatch_tui.journal.examining import examining
from dispatch_tui.journal.expunging.orders import Reach
from dispatch_tui.journal.expunging.scrubbing import is_unscrubbed

_IMPORTED_AT = "SELECT seq FROM imports JOIN attachments USING (batch) WHERE digest = ?"


def still_holding(database: Path, live: sqlite3.Connection, reach: Reach, order: int = 0) -> list[Path]:
    """`order` is its entry, once it has one. A file that cannot be read, or took another course, is named too."""
    imported = [seq for digest in reach.imported for (seq,) in live.execute(_IMPORTED_AT, (digest,))]
    first = min([*reach.entries, *imported], default=0)
    return [file for file in _kept_files(database) if not _is_clear(file, live, first, order)]


def _kept_files(database: Path) -> list[Path]:
    database, folder = Path(os.path.realpath(database)), backup_folder(database)
    aside = [file for file in database.parent.iterdir() if file.name.startswith(f"{database.name}-replaced-")]
    found = [file for file in (*(folder.iterdir() if folder.is_dir() else ()), *aside) if file.is_file()]
    # A log goes with its file, unless it is all that is left.
    logs = {Path(f"{file}{ending}") for file in found for ending in SIDE_FILES}
    return sorted(file for file in found if file not in logs and file.stat().st_size)


def _is_clear(file: Path, live: sqlite3.Connection, first: int, order: int) -> bool:
    def is_shared(seq: int) -> bool:
        query = "SELECT hash FROM entries WHERE seq = ?"
        return kept.execute(query, (seq,)).fetchall() == live.execute(query, (seq,)).fetchall()

    with suppress(sqlite3.Error, JournalError, OSError, UnicodeDecodeError), examining(file) as kept:
        last = kept.execute("SELECT coalesce(max(seq), 0) FROM entries").fetchall()[0][0]
        if 0 < order <= last:
            return is_shared(order) and not is_unscrubbed(kept)
        return last < first and is_shared(last)
    return False
