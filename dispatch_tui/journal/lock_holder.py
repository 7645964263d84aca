"""Names the program that keeps a database locked, so that someone can resume it or end it."""

import os
import re
import sqlite3
from contextlib import closing, suppress
from pathlib import Path


def locked_by(file: Path) -> str:
    """The cause, worded to follow "The database". Empty if there is no telling."""
    if holder := _listed_holder(file):
        return f"is locked by {holder}. Let it finish, or end it"
    return "is locked while dispatch import runs. Let it finish, or end it" if _importing(file) else ""


def _listed_holder(file: Path) -> str:
    """Linux lists every lock. Asking the file itself would mean opening it, which drops this process's own locks."""
    numbers = set()
    for ending in ("", "-shm", "-lock"):
        with suppress(OSError):
            numbers.add(os.stat(f"{file}{ending}").st_ino)
    with suppress(OSError):
        locks = re.findall(r"^\d+: POSIX +\w+ +WRITE (\d+) \w+:\w+:(\d+)", Path("/proc/locks").read_text(), re.M)
        for process, number in locks:
            if int(number) in numbers and int(process) != os.getpid():
                state = Path(f"/proc/{process}/stat").read_bytes().rpartition(b") ")[2][:1]
                return f"{_program(process)} (process {process}{', suspended' * (state in (b'T', b't'))})"
    return ""


def _program(process: str) -> str:
    """Never its whole command line, which may hold a password or a caller's name."""
    words = os.fsdecode(Path(f"/proc/{process}/cmdline").read_bytes()).split("\0")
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
