"""Starts an import: takes the one turn to import, and gives the staging that suits the journal."""

import os
import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from typing import TYPE_CHECKING, cast

from dispatch_tui.journal.errors import JournalError, explained
from dispatch_tui.journal.sqlite import Journal
from dispatch_tui.journal.staging import LOCK_POLL_S, Staging

if TYPE_CHECKING:
    from dispatch_tui.journal.postgres.journal import SharedJournal


@contextmanager
def staging(
    journal: Journal, on_wait: Callable[[], None] = lambda: None, rest: Callable[[float], None] = time.sleep
) -> Iterator[Staging]:
    """One import at a time, so staged rows found at the start were left by one that was killed."""
    if journal.shared:
        from dispatch_tui.journal.postgres.staging import shared_staging  # which needs psycopg

        with shared_staging(cast("SharedJournal", journal), on_wait, rest) as stage:
            yield stage
        return
    with journal.reading(), _only_import(journal, on_wait):
        stage = Staging(journal, rest)
        stage.discard()
        try:
            yield stage
        except BaseException:
            with suppress(JournalError, sqlite3.Error):  # they stay unseen, and the next import removes them
                stage.discard()
            raise


@contextmanager
def _only_import(journal: Journal, on_wait: Callable[[], None]) -> Iterator[None]:
    """An empty database as a lock, like the journal's own: it is released if the process is killed."""
    name = f"{os.path.realpath(journal.path)}-import" if journal.path else ":memory:"
    with explained(journal.name), closing(sqlite3.connect(name, timeout=LOCK_POLL_S, isolation_level=None)) as lock:
        lock.execute("PRAGMA journal_mode = MEMORY")
        while not lock.in_transaction:
            try:
                lock.execute("BEGIN IMMEDIATE")
            except sqlite3.OperationalError as error:
                if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                    raise
                on_wait()
        yield
