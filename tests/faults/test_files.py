"""Files that must be left alone, and files that must be private."""

import os
import sqlite3
from contextlib import closing

import pytest

from dispatch_tui.desk import Desk
from dispatch_tui.journal import JournalError
from dispatch_tui.journal.schema import FORMAT

posix = pytest.mark.skipif(os.name != "posix", reason="needs file modes")


def contents(folder):
    return {
        file.name: file.read_bytes() for file in folder.iterdir() if not file.name.endswith(("-shm", "-lock", "-pair"))
    }


def as_if_killed(db, *statements):
    """A copy taken while the connection is open, so that its log is not yet in the file."""
    with closing(sqlite3.connect(db, isolation_level=None)) as connection:
        for statement in statements:
            connection.execute(statement)
        left = contents(db.parent)
    for name, content in left.items():
        (db.parent / name).write_bytes(content)


def text(db):
    db.write_text("unit,status\n" * 500)


def cut_short(db):
    Desk(db).close()
    os.truncate(db, 10_000)


def overwritten(db):
    Desk(db).close()
    as_if_killed(db, "PRAGMA user_version = 0", f"PRAGMA user_version = {FORMAT}")
    whole = db.read_bytes()
    db.write_bytes(whole[:4096] + b"\xff" * (len(whole) - 4096))


def newer(db):
    Desk(db).close()
    as_if_killed(db, "PRAGMA user_version = 999")


def foreign(db):
    as_if_killed(db, "PRAGMA journal_mode = WAL", "CREATE TABLE recipes (name)")


def foreign_in_mid_write(db):
    big = "INSERT INTO recipes VALUES (zeroblob(500000))"
    as_if_killed(db, "CREATE TABLE recipes (name)", "PRAGMA cache_size = 1", "BEGIN", big)


@pytest.mark.parametrize(
    ("make", "named"),
    [
        (text, "not a dispatch database.*dispatch restore"),
        (cut_short, "damaged.*dispatch restore"),
        (overwritten, "damaged.*dispatch restore"),
        (newer, "newer.*dispatch restore"),
        (foreign, "another program.*dispatch restore"),
        (foreign_in_mid_write, "another program"),
    ],
)
def test_it_is_named_and_left_byte_for_byte(tmp_path, make, named):
    make(tmp_path / "live.db")
    before = contents(tmp_path)
    with pytest.raises(JournalError, match=named):
        Desk(tmp_path / "live.db")
    assert contents(tmp_path) == before


def modes(folder):
    return {file.name: file.stat().st_mode & 0o777 for file in (folder, *folder.glob("live.db*"))}


@posix
@pytest.mark.parametrize(("parent", "folder", "file"), [(0o755, 0o700, 0o600), (0o2770, 0o770, 0o660)])
def test_a_new_database_is_private_to_its_user_or_group(tmp_path, parent, folder, file):
    tmp_path.chmod(parent)
    with Desk(tmp_path / "data" / "live.db"):
        files = {f"live.db{suffix}": file for suffix in ("", "-wal", "-shm", "-lock", "-pair")}
        assert modes(tmp_path / "data") == {"data": folder, **files}


@posix
def test_side_files_follow_the_mode_that_the_owner_chose(tmp_path):
    db = tmp_path / "data" / "live.db"
    Desk(db).close()
    db.chmod(0o640)
    with Desk(db):
        assert sorted(modes(db.parent).values()) == [0o640] * 5 + [0o700]
