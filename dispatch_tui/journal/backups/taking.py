"""Copies a database while consoles work. A copy gets its name only when it is whole and checked."""

import os
import re
import secrets
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Literal

from msgspec import Struct

from dispatch_tui.journal.errors import JournalError
from dispatch_tui.journal.examining import examining
from dispatch_tui.journal.redirect import set_redirect
from dispatch_tui.journal.verify.database import verify
from dispatch_tui.journal.verify.verdict import Verdict
from dispatch_tui.system import private_file, private_folder, sync_folder

EVERY_S = 3600
LATEST_KEPT = 6
DAYS_KEPT = 7
SPARE_BYTES = 100 * 2**20  # a backup must never be what fills the live database's disk
TURN_WAIT_S = 120.0
SIDE_FILES = ("-wal", "-shm", "-journal")

Kind = Literal["auto", "manual", "upgrade", "rescue"]

_STAMP = "%Y%m%dT%H%M%SZ"
_NAME = re.compile(r"([0-9]+)-([0-9]{8}T[0-9]{6}Z)-(auto|manual|upgrade|rescue)\.db")


class Backup(Struct, frozen=True, order=True):
    """One file in a database's backup folder."""

    number: int  # orders them, since a clock can be set back
    at: int
    kind: str
    path: Path


def stamp(at: float) -> str:
    return datetime.fromtimestamp(at, UTC).strftime(_STAMP)


def backup_folder(database: Path) -> Path:
    return Path(f"{os.path.realpath(database)}-backups")


def backups_of(database: Path) -> list[Backup]:
    """Oldest first."""
    found = []
    for path in backup_folder(database).glob("*.db"):
        if named := _NAME.fullmatch(path.name):
            with suppress(ValueError):
                at = datetime.strptime(named[2], _STAMP).replace(tzinfo=UTC).timestamp()
                found.append(Backup(int(named[1]), int(at), named[3], path))
    return sorted(found)


def latest_backup(database: Path) -> Backup | None:
    return max(backups_of(database), default=None)


def back_up(database: Path, now: float, kind: Kind = "manual") -> tuple[Path, Verdict]:
    """Into the database's backup folder. Raises `JournalError`."""
    with _failing(), _only_backup(database):
        return _add(database, now, kind)


def back_up_to(database: Path, target: Path) -> Verdict:
    """Raises `JournalError`."""
    with _failing():
        if os.path.lexists(target):
            raise JournalError(f"{target} is already there. Choose another name.")
        if not target.parent.is_dir():
            raise JournalError(f"There is no folder {target.parent}. Create it, or choose another.")
        return _write(database, target, "manual")


def back_up_if_due(database: Path, now: float) -> Path | None:
    """The automatic backup. Old ones go only once a new one has passed its check. Raises `JournalError`."""
    with _failing(), _only_backup(database):
        latest = latest_backup(database)
        if latest and (0 <= now - latest.at < EVERY_S or _same_head(database, latest.path)):
            return None
        path, _ = _add(database, now, "auto")
        automatic = [each for each in backups_of(database) if each.kind == "auto"]
        last_of_day = sorted({each.at // 86400: each for each in automatic}.values())
        for old in set(automatic) - {*automatic[-LATEST_KEPT:], *last_of_day[-DAYS_KEPT:]}:
            with suppress(PermissionError):  # Windows keeps a file that another program has open
                old.path.unlink(missing_ok=True)
        return path


def _same_head(database: Path, backup: Path) -> bool:
    latest = "SELECT seq, hash FROM entries ORDER BY seq DESC LIMIT 1"
    with suppress(sqlite3.Error), examining(database) as live, examining(backup) as kept:
        return live.execute(latest).fetchall() == kept.execute(latest).fetchall()
    return False


def reaches(database: Path, backup: Path) -> bool:
    """Whether the database has the backup's last entry, and so all of them."""
    with suppress(sqlite3.Error), examining(database) as live, examining(backup) as kept:
        head = kept.execute("SELECT seq, hash FROM entries ORDER BY seq DESC LIMIT 1").fetchone()
        return not head or bool(live.execute("SELECT 1 FROM entries WHERE seq = ? AND hash = ?", head).fetchall())
    return False


def next_backup(database: Path, now: float, kind: Kind) -> Path:
    latest = latest_backup(database)
    return backup_folder(database) / f"{latest.number + 1 if latest else 1:06}-{stamp(now)}-{kind}.db"


def _add(database: Path, now: float, kind: Kind) -> tuple[Path, Verdict]:
    target = next_backup(database, now, kind)
    return target, _write(database, target, kind)


def _write(database: Path, target: Path, kind: Kind) -> Verdict:
    with draft_beside(target) as draft:
        copy(database, draft)
        verdict = verify(draft, replay=False)
        # Before an upgrade a faithful copy is all that is wanted: an old fault must not keep the console shut.
        if not verdict.ok and kind != "upgrade":
            raise JournalError(f"The copy failed its check. {verdict.faults[0].text} Run: dispatch verify")
        put_in_place(draft, target)
    return verdict


def copy(database: Path, draft: Path) -> None:
    """As one file that needs no other beside it."""
    with examining(database) as source:
        copy_from(source, draft)


def copy_from(source: sqlite3.Connection, draft: Path) -> None:
    with closing(sqlite3.connect(draft, isolation_level=None)) as made:
        size = source.execute("SELECT page_count * page_size FROM pragma_page_count, pragma_page_size").fetchone()[0]
        if (free := shutil.disk_usage(draft.parent).free) < size + SPARE_BYTES:
            raise JournalError(
                f"The disk of {draft.parent} is nearly full: {free >> 20:,} MB are free, "
                f"and a copy needs {(size + SPARE_BYTES) >> 20:,}. Free some space."
            )
        source.backup(made)
        set_redirect(made, None)  # a backup stands by itself, even one of a console's copy
        made.execute("DROP TABLE IF EXISTS staged_chunks")
        made.execute("PRAGMA journal_mode = DELETE")


@contextmanager
def draft_beside(target: Path, like: Path | None = None) -> Iterator[Path]:
    draft = private_file(target.with_name(f".dispatch-{secrets.token_hex(6)}.part"), like)
    try:
        yield draft
    finally:
        for ending in ("", *SIDE_FILES):
            Path(f"{draft}{ending}").unlink(missing_ok=True)


def put_in_place(draft: Path, target: Path) -> None:
    """SQLite has synced the draft; this makes its new name last too, where folders can be synced."""
    os.replace(draft, target)
    sync_folder(target.parent)


@contextmanager
def _only_backup(database: Path) -> Iterator[None]:
    """Consoles take turns, so any draft found was left by one that was killed."""
    folder = private_folder(backup_folder(database))
    with closing(sqlite3.connect(private_file(folder / ".lock"), timeout=TURN_WAIT_S, isolation_level=None)) as lock:
        lock.execute("PRAGMA journal_mode = MEMORY")
        lock.execute("BEGIN IMMEDIATE")
        for left in folder.glob(".dispatch-*.part*"):
            left.unlink(missing_ok=True)
        yield


@contextmanager
def _failing() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        place = f" ({error.filename})" if error.filename else ""
        raise JournalError(f"No backup was made: {error.strerror or error}{place}.") from error
    except sqlite3.Error as error:
        raise JournalError(f"No backup was made: {error}.") from error
    except JournalError as error:
        raise JournalError(f"No backup was made. {error}") from error
