"""Keeps the append-only record, and the tables derived from it."""

from pathlib import Path

from dispatch_tui.journal.errors import CommitUnknown, JournalError, LinkDown
from dispatch_tui.journal.location import as_shared
from dispatch_tui.journal.sqlite import Journal

__all__ = ["CommitUnknown", "Journal", "JournalError", "LinkDown", "open_journal"]


def open_journal(path: Path | None) -> Journal:
    """In memory, in a file, or on PostgreSQL. Raises `JournalError`."""
    if not (shared := as_shared(path)):
        return Journal(path)
    need_psycopg()
    from dispatch_tui.journal.postgres.journal import SharedJournal

    return SharedJournal(shared)


def need_psycopg() -> None:
    try:
        import psycopg
    except ImportError:
        raise JournalError(
            "A center on PostgreSQL needs the postgres extra. Install it with: pip install 'dispatch-tui[postgres]'"
        ) from None
