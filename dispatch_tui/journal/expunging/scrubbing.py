"""Clears what a machine's files still hold after an order: free pages, the log, old index pages and side files.

None of that can be done inside the order's own write. So that write leaves the table `unscrubbed`, which is dropped
only when all is done, and whoever finds it after a crash finishes the work.
"""

import re
import sqlite3
from collections.abc import Collection
from contextlib import closing
from pathlib import Path
from typing import Any

import msgspec

from dispatch_tui.core.names import phrase_pattern
from dispatch_tui.core.registry import traits_of
from dispatch_tui.journal.derived import WORD_INDEXES
from dispatch_tui.journal.expunging.proof import MARK, Gone
from dispatch_tui.journal.waiting import Waiting

PLACES = frozenset(
    "location loc destination mode_from first_address left_from bound_for aided_at post staging".split()  # noqa: SIM905
)
# Of a command or a draft that is not yet recorded. Its place stays, for a unit may be on its way there.
_KEPT = PLACES | {"verb", "seat", "sight", "digest", "box", "unit", "units", "call", "target", "type"}


def telltale(went: Collection[Gone]) -> set[str]:
    """What to look for in text that the order never saw. A place, or one word alone, could be anybody's."""
    places = {gone.words.lower() for gone in went if gone.field in PLACES}
    return {gone.words.lower() for gone in went if len(re.findall(r"\w+", gone.words)) > 1} - places


def mark_unscrubbed(connection: sqlite3.Connection, went: Collection[Gone]) -> None:
    connection.execute("CREATE TABLE IF NOT EXISTS unscrubbed (words TEXT NOT NULL)")
    # The empty row says that the indexes are still to be merged.
    connection.executemany("INSERT INTO unscrubbed VALUES (?)", ((words,) for words in {"", *telltale(went)}))


def is_unscrubbed(connection: sqlite3.Connection) -> bool:
    return bool(connection.execute("SELECT 1 FROM sqlite_schema WHERE name = 'unscrubbed'").fetchall())


def forget(connection: sqlite3.Connection, database: Path | None) -> None:
    """Inside a write: all that needs the words that went, and then those words."""
    if not is_unscrubbed(connection):
        return
    if database:
        _blank_side_files(
            database, phrase_pattern(row[0] for row in connection.execute("SELECT words FROM unscrubbed"))
        )
    connection.execute("DELETE FROM unscrubbed")
    for index in WORD_INDEXES:  # which keeps a forgotten word until its segments are merged
        connection.execute(f"INSERT INTO {index} ({index}) VALUES ('optimize')")


def rewrite(connection: sqlite3.Connection) -> bool:
    """With the turn to write, outside any transaction. False if a reader keeps the old pages in use."""
    connection.execute("VACUUM")
    if connection.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchall()[0][0]:
        return False
    if is_unscrubbed(connection) and not connection.execute("SELECT 1 FROM unscrubbed").fetchall():
        connection.execute("DROP TABLE unscrubbed")
    return not is_unscrubbed(connection)


def _blank_side_files(database: Path, pattern: re.Pattern[str]) -> None:
    Waiting(database).rewrite(lambda body: _blanked(body, pattern))
    named = re.compile(rf"{re.escape(database.name)}-(outbox|drafts)[0-9]+")
    for file in (each for each in database.parent.iterdir() if named.fullmatch(each.name)):
        try:
            with closing(sqlite3.connect(file, timeout=0, isolation_level=None)) as kept:
                kept.execute("BEGIN EXCLUSIVE")
                for ticket, body in kept.execute("SELECT ticket, body FROM unsent").fetchall():
                    kept.execute("UPDATE unsent SET body = ? WHERE ticket = ?", (_blanked(body, pattern), ticket))
                kept.executescript("COMMIT; VACUUM")
        except sqlite3.Error:
            continue  # a running console's, which looks after its own, or a damaged one, which consoles report


def _blanked(body: bytes, pattern: re.Pattern[str]) -> bytes:
    def walk(value: Any) -> Any:
        if isinstance(value, dict) and not traits_of(str(value.get("verb"))).raises_alarm:
            return {name: each if name in _KEPT else walk(each) for name, each in value.items()}
        return pattern.sub(MARK, value) if isinstance(value, str) else value

    try:
        return msgspec.json.encode(walk(msgspec.json.decode(body)))
    except msgspec.DecodeError:
        return body
