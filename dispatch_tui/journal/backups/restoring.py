"""Puts a sound file in the database's place: a backup, or one made again from its own entries.

The new file is finished and checked first, and the one it replaces is moved aside, never deleted.
"""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from itertools import count
from pathlib import Path

from msgspec import Struct

from dispatch_tui.core.board import Board
from dispatch_tui.journal import schema
from dispatch_tui.journal.attachments import PERMANENT
from dispatch_tui.journal.backups.taking import SIDE_FILES, copy, draft_beside, latest_backup, put_in_place, stamp
from dispatch_tui.journal.derived import rederive
from dispatch_tui.journal.errors import JournalError, explained
from dispatch_tui.journal.examining import examining, is_damage
from dispatch_tui.journal.expunging.orders import Order, Seals
from dispatch_tui.journal.history import board_in
from dispatch_tui.journal.missing import lost_by_console
from dispatch_tui.journal.redirect import redirect_of, set_redirect
from dispatch_tui.journal.side_files import forget_gone_log, has_strange_log
from dispatch_tui.journal.verify.database import sound_entries, verify
from dispatch_tui.journal.verify.verdict import Verdict

OPEN_WAIT_S = 0.2


class Difference(Struct, frozen=True):
    """What a restore takes away, as far as the file that it replaces can be read."""

    entries: int = 0  # how many of that file's are not in the restored one
    emergencies: tuple[str, ...] = ()  # the units with one open there that the restored board does not show
    accounts: bool = False  # there were some, and now there are none


class Replaced(Struct, frozen=True):
    """The result of putting another file in a database's place."""

    verdict: Verdict  # of the database as it now is
    aside: Path | None  # where the file that was there has gone
    reached: int | None = None  # that file's last entry, if it can be read
    undone: tuple[Order, ...] = ()  # that file's expungements, which the one in its place has not had
    lost: Difference = Difference()


def restore(database: Path, backup: Path, now: float) -> Replaced:
    """Raises `JournalError`."""
    database = Path(os.path.realpath(database))
    with explained(str(database)):
        if database.exists() and database.samefile(backup):
            raise JournalError(f"{backup} is the database itself. Give a backup of it.")
        if lost_by_console(database):
            raise JournalError(
                f"A console that had {database} is still open. Nothing was changed; type RESCUE there, then close it."
            )
        verdict = verify(backup)
        if not verdict.record_whole:
            fault = next(each for each in verdict.faults if each.part == "record")
            raise JournalError(
                f"The backup {backup} is damaged. {fault.text} Nothing was changed. Choose another backup."
            )
        with _draft_of(database) as draft:
            if verdict.ok:
                copy(backup, draft)
            else:
                with examining(backup) as source:
                    _remake(source, draft)
            verdict = _finished(draft)
            reached = _last_entry(database)
            undone = tuple(order for order in _orders_in(database) if order not in verdict.orders)
            lost = _difference(database, draft)
            with _alone(database) as held:
                return Replaced(verdict, _swap(database, draft, now, held), reached, undone, lost)


def rebuild(database: Path, now: float) -> Replaced:
    """Raises `JournalError`. A new file is made because damaged tables cannot even be dropped."""
    database = Path(os.path.realpath(database))
    with explained(str(database)):
        before = verify(database, replay=False)
        if not before.record_whole:
            fault = next(each for each in before.faults if each.part == "record")
            raise JournalError(
                f"The record itself is damaged, and a rebuild would only hide that. {fault.text} Nothing was changed. "
                "See dispatch verify, then dispatch restore."
            )
        with _draft_of(database) as draft, _alone(database) as held:
            if held is None:
                raise JournalError(f"{database} cannot be read. Nothing was changed; see dispatch restore.")
            _remake(held, draft)
            with closing(sqlite3.connect(draft, isolation_level=None)) as made:
                set_redirect(made, redirect_of(held))
            return Replaced(_finished(draft), _swap(database, draft, now, held), before.last)


@contextmanager
def _draft_of(database: Path) -> Iterator[Path]:
    with draft_beside(database, database if database.exists() else None) as draft:
        yield draft


def _remake(source: sqlite3.Connection, draft: Path) -> None:
    """Leaves behind only what an unfinished import had staged."""
    with closing(sqlite3.connect(draft, isolation_level=None)) as made:
        made.execute("BEGIN")
        schema.apply_steps(made, schema.format_of(source, "The database"))
        for row in source.execute("SELECT * FROM entries ORDER BY seq"):
            made.execute(f"INSERT INTO entries VALUES ({', '.join('?' * len(row))})", row)
        for entry in sound_entries(made, Verdict()):
            for digest in entry.values.get("attachments", "").split():
                for (body,) in source.execute("SELECT body FROM attachments WHERE digest = ?", (digest,)):
                    row = digest, int(entry.values.get("batch", PERMANENT)), body
                    made.execute("INSERT OR IGNORE INTO attachments (digest, batch, body) VALUES (?, ?, ?)", row)
        schema.apply_steps(made, schema.FORMAT)
        rederive(made)
        made.execute("COMMIT")


def _finished(draft: Path) -> Verdict:
    verdict = verify(draft, replay=False)
    if not verdict.ok:
        raise JournalError(f"The new file failed its check. {verdict.faults[0].text} Nothing was changed.")
    with closing(sqlite3.connect(draft, isolation_level=None)) as made:
        made.execute("PRAGMA journal_mode = WAL")
    return verdict


def _last_entry(database: Path) -> int | None:
    """Raises `JournalError` for another program's database, or a newer version's: neither is ours to replace."""
    if _has_content(database):
        with suppress(sqlite3.Error, UnicodeDecodeError), examining(database) as connection:
            schema.format_of(connection, str(database))
            return int(connection.execute("SELECT coalesce(max(seq), 0) FROM entries").fetchone()[0])
    return None


def _difference(database: Path, draft: Path) -> Difference:
    with closing(sqlite3.connect(draft, isolation_level=None)) as made:
        new, entries = _board_of(draft) or Board(), _entries_lacking(made, database)
    old = _board_of(database)
    shown = {(unit.id, unit.emergency.at) for unit in new.units.values() if unit.emergency}
    units = old.units.values() if old and entries else ()
    emergencies = tuple(unit.id for unit in units if unit.emergency and (unit.id, unit.emergency.at) not in shown)
    if not old and (latest := latest_backup(database)):
        old = _board_of(latest.path)
    return Difference(entries, emergencies, bool(old and old.operators and not new.operators))


def _entries_lacking(made: sqlite3.Connection, database: Path) -> int:
    """By hash, since two files that have parted use the same numbers for different entries."""
    lacking = 0
    if _has_content(database):
        with suppress(sqlite3.Error, UnicodeDecodeError), examining(database) as connection:
            for row in connection.execute("SELECT seq, hash FROM entries ORDER BY seq DESC"):
                if made.execute("SELECT 1 FROM entries WHERE seq = ? AND hash = ?", row).fetchall():
                    break
                lacking += 1
    return lacking


def _board_of(file: Path) -> Board | None:
    if _has_content(file):
        # Damaged entries can fail to replay in many ways, and none of them may stop a restore.
        with suppress(Exception), examining(file) as connection:
            return board_in(connection)
    return None


def _orders_in(database: Path) -> list[Order]:
    if _has_content(database):
        with suppress(sqlite3.Error, UnicodeDecodeError), examining(database) as connection:
            return Seals.read(connection).orders
    return []


def _has_content(database: Path) -> bool:
    """Whether it can be opened without harm to the log beside it, which may be all that is left."""
    return database.exists() and database.stat().st_size > 0 and not has_strange_log(database)


@contextmanager
def _alone(database: Path) -> Iterator[sqlite3.Connection | None]:
    """Keeps every other program out. Any open connection holds a shared lock, which makes this one fail."""
    with ExitStack() as stack:
        held = None
        if _has_content(database):
            held = stack.enter_context(closing(sqlite3.connect(database, timeout=OPEN_WAIT_S, isolation_level=None)))
            try:
                held.execute("PRAGMA locking_mode = EXCLUSIVE")
                held.execute("BEGIN EXCLUSIVE")
            except sqlite3.Error as error:
                if error.sqlite_errorcode & 0xFF == sqlite3.SQLITE_BUSY:
                    raise JournalError(
                        f"A console, the standby or another program has {database} open. Nothing was changed; "
                        "close it first. The standby counts even while no console is open: stop dispatch standby."
                    ) from None
                if not is_damage(error):
                    raise
            except UnicodeDecodeError:  # SQLite's message about the damage quoted damaged bytes
                pass
        yield held


def _swap(database: Path, draft: Path, now: float, held: sqlite3.Connection | None) -> Path | None:
    """Moved while still locked, so that no console slips in and SQLite leaves the file and its log as they are."""
    names = (Path(f"{database}-replaced-{stamp(now)}{f'-{turn}' * (turn > 1)}") for turn in count(1))
    aside = next(name for name in names if not any(os.path.lexists(f"{name}{end}") for end in ("", *SIDE_FILES)))
    moved = []
    try:
        for ending in ("", *SIDE_FILES):
            if os.path.exists(old := f"{database}{ending}"):
                try:
                    os.rename(old, f"{aside}{ending}")
                except PermissionError:  # Windows moves no open file
                    if held is None:
                        raise
                    held.close()
                    os.rename(old, f"{aside}{ending}")
                moved.append(ending)
        forget_gone_log(database)
        put_in_place(draft, database)
    except BaseException:
        for ending in reversed(moved if draft.exists() else []):
            os.rename(f"{aside}{ending}", f"{database}{ending}")
        raise
    return Path(f"{aside}{moved[0]}") if moved else None
