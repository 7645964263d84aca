"""Writes out the record that an open console still has, when its file has been deleted, emptied or overwritten."""

import sqlite3
from collections.abc import Iterable
from contextlib import closing, suppress
from pathlib import Path

from dispatch_tui.core.board import Board
from dispatch_tui.core.entries import Entry
from dispatch_tui.journal.backups.taking import copy, copy_from, draft_beside, latest_backup, next_backup, put_in_place
from dispatch_tui.journal.errors import JournalError, explained
from dispatch_tui.journal.sqlite import Journal
from dispatch_tui.journal.verify.database import verify


def rescue(journal: Journal, board: Board, recent: Iterable[Entry], now: float, target: Path | None = None) -> Path:
    """Write a checked file that has every entry of `board`: to `target`, or as the newest backup.

    `recent` are the entries that the console has in memory. Raises `JournalError`.
    """
    assert journal.path
    target = target or next_backup(journal.path, now, "rescue")
    with explained(str(target)):
        with draft_beside(target) as draft, suppress(sqlite3.DatabaseError):
            copy_from(journal.connection, draft)  # a deleted file can still be read by whoever has it open
            if _whole(draft, board):
                put_in_place(draft, target)
                return target
        with draft_beside(target) as draft:
            if backup := latest_backup(journal.path):
                copy(backup.path, draft)
            _add_entries(draft, recent)
            if _whole(draft, board):
                put_in_place(draft, target)
                return target
    raise JournalError(
        "This console has no complete copy: the file cannot be read, and its own log does not reach back to a backup. "
        "Write the board down before closing it. Then use: dispatch restore"
    )


def _add_entries(draft: Path, entries: Iterable[Entry]) -> None:
    try:
        with closing(Journal(draft)) as made, made.writing():
            board = made.load()
            for entry in entries:
                if entry.seq == board.seq + 1:
                    board = made.append(board, entry)
    finally:
        Path(f"{draft}-lock").unlink(missing_ok=True)
    with closing(sqlite3.connect(draft, isolation_level=None)) as made_file:
        made_file.execute("PRAGMA journal_mode = DELETE")


def _whole(draft: Path, board: Board) -> bool:
    with suppress(JournalError):
        verdict = verify(draft, replay=False)
        return verdict.ok and verdict.last >= board.seq
    return False
