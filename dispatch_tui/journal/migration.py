"""Brings a database up to the current format, after backing it up."""

import sqlite3
import time
from pathlib import Path

from dispatch_tui.journal import schema
from dispatch_tui.journal.derived import rederive
from dispatch_tui.journal.errors import JournalError


def migrate(connection: sqlite3.Connection, name: str) -> None:
    """Call this inside a write, so that two consoles starting together migrate once, and wholly."""
    found = schema.format_of(connection, name)
    if found == schema.FORMAT:
        return
    if found and (file := connection.execute("PRAGMA database_list").fetchone()[2]):
        from dispatch_tui.journal.backups.taking import back_up  # late, to keep it out of an ordinary start

        try:
            back_up(Path(file), time.time(), "upgrade")
        except JournalError as error:
            raise JournalError(f"{name} must be backed up before its format is upgraded. {error}") from error
    schema.apply_steps(connection, schema.FORMAT)
    rederive(connection)
