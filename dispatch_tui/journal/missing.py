"""Tells a path whose database has gone from one that never had any, by what its consoles have left there.

Whatever went into a new or overwritten file would be seen at no console, and be set aside by the restore.
"""

import os
import time
from pathlib import Path

from dispatch_tui.journal.errors import failure
from dispatch_tui.journal.location import as_shared
from dispatch_tui.journal.presence import Presence
from dispatch_tui.journal.waiting import HELD, UNCHECKED, Waiting

_AT_CONSOLE = "Put the file back, or type RESCUE at that console, close it and run: dispatch restore"


def lost_by_console(path: Path, but: str = "") -> str:
    """Why the file is not to be used: a live console, other than `but`, says that it is not the one it had."""
    if as_shared(path) or not Presence(path, but).lost(time.time()):
        return ""
    return f"was moved, deleted or overwritten while a console still has it open. {_AT_CONSOLE}"


def why_not_new(path: Path) -> str:
    """Why no journal is to be begun here. A server's copy may always be made again."""
    if as_shared(path):
        return ""
    if Presence(path, "").others(time.time()):
        return f"is missing while a console still has it open, so no new one was made. {_AT_CONSOLE}"
    if folders := Waiting(path).folders_with(HELD, UNCHECKED):
        return (
            "is missing, and commands are waiting to be recorded in it, so no new one was made. Put the file back, "
            f"or run dispatch restore. To start afresh without them, move away {' and '.join(map(str, folders))}"
        )
    return ""


def why_missing(path: Path) -> str:
    """Empty if the path has its database, or may be given a new one."""
    return lost_by_console(path) if os.path.exists(path) and os.path.getsize(path) else why_not_new(path)


def refuse_missing(path: Path) -> None:
    """Call this before the file is made or opened. Raises `JournalError`."""
    if cause := why_missing(path):
        raise failure(str(path), cause)
