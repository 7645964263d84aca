"""Names the program that keeps a database locked, so that someone can resume it or end it."""

import os
import re
import sqlite3
from contextlib import closing
from pathlib import Path

from dispatch_tui.system import write_lock_holder


def locked_by(file: Path) -> str:
    """The cause, worded to follow "The database". Empty if there is no telling."""
    if holder := write_lock_holder(f"{file}{ending}" for ending in ("", "-shm", "-lock")):
        process = f"process {holder.number}{', suspended' * holder.suspended}"
        return f"is locked by {_program(holder.words)} ({process}). Let it finish, or end it"
    return "is locked while dispatch import runs. Let it finish, or end it" if _importing(file) else ""


def _program(words: list[str]) -> str:
    """Never its whole command line, which may hold a password or a caller's name."""
    if ours := re.search(r"(?:^|[/\0])dispatch(?:_tui)?\0([a-z]+(?=\0))?", "\0".join(words[:4]) + "\0"):
        return f"dispatch {ours[1]}" if ours[1] else "a console"
    return re.sub(r"[^\w.+-]", "", os.path.basename(words[0]))[:30] or "another program"


def _importing(file: Path) -> bool:
    if os.path.exists(lock := f"{file}-import"):
        try:
            with closing(sqlite3.connect(lock, timeout=0, isolation_level=None)) as turn:
                turn.executescript("PRAGMA journal_mode = MEMORY; BEGIN IMMEDIATE; ROLLBACK")
        except sqlite3.Error as error:
            return error.sqlite_errorcode == sqlite3.SQLITE_BUSY
    return False
