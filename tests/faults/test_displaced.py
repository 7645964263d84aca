"""A database that is moved, deleted, emptied or overwritten under an open console."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from dispatch_tui.desk import Desk
from dispatch_tui.journal.backups.taking import back_up
from dispatch_tui.journal.verify.database import verify
from tests.promises.program import run

pytestmark = pytest.mark.skipif(os.name != "posix", reason="Windows lets nobody move or delete an open file")


@pytest.fixture
def db(tmp_path):
    return tmp_path / "live.db"


def apart(*arguments):
    """In a process of its own: SQLite shares one process's files between its connections."""
    return subprocess.run([sys.executable, "-m", "dispatch_tui", *map(str, arguments)], capture_output=True, text=True)


def another_database(db):
    with Desk(other := db.with_name("other.db")) as desk:
        desk.submit("ON 999")
    return other


def deleted(db):
    db.unlink()


def emptied(db):
    os.truncate(db, 0)


def cut_short(db):
    os.truncate(db, 8192)


def replaced(db):
    another_database(db).replace(db)


def overwritten(db):
    subprocess.run(["cp", another_database(db), db], check=True)


def log_deleted(db):
    os.unlink(f"{db}-wal")


@pytest.mark.parametrize("stand_in", [lambda db: None, Path.touch, replaced], ids=["nothing", "empty", "another"])
@pytest.mark.parametrize("words", [("do", "OK 102"), ("doctor",), ("verify",)], ids=lambda words: words[0])
def test_nothing_opens_over_the_log_of_a_file_that_was_moved(seat, db, tmp_path, stand_in, words):
    console = seat("ON 102", path=db)
    away = db.rename(db.with_name("away.db"))
    stand_in(db)
    done = apart(*words, "--db", db)
    assert done.returncode == 1
    assert "latest entries are still in live.db-wal" in done.stdout + done.stderr
    away.replace(db)
    console.shift.do("ON 103")
    killed = tmp_path / "killed"
    killed.mkdir()
    subprocess.run(["cp", "-p", *tmp_path.glob("live.db*"), killed], check=True)
    with Desk(killed / "live.db") as desk:
        assert set(desk.board.units) == {"102", "103"}


@pytest.mark.parametrize("harm", [deleted, emptied, cut_short, replaced, overwritten, log_deleted])
def test_the_console_notices_confirms_nothing_and_writes_its_copy_out(seat, shift, db, harm):
    earlier = shift(path=db)
    earlier.do("ON 101", *(f"SHIFTLOG line {number} {'x' * 300}" for number in range(20)))
    back_up(db, earlier.now)
    earlier.do("ON 102")
    earlier.desk.close()
    console = seat("ON 103", path=db).keys("")
    harm(db)
    console.wait(1)
    assert "RESCUE" in next(line for line in console.screen().splitlines() if "NOT RECORDING" in line)
    assert console.shift.refused("ON 104").startswith("NOT RECORDED")
    assert "EMERGENCY 103" in console.keys("EMER 103<enter>").screen()
    assert "dispatch restore" in " ".join(console.keys("RESCUE<enter>").screen().split())
    console.shift.desk.close()
    run("restore", "--db", db)
    assert verify(db).ok
    restored = shift(path=db)
    restored.desk.catch_up()
    assert set(restored.desk.confirmed.units) == {"101", "102", "103"}
    assert restored.desk.confirmed.units["103"].emergency


def test_a_rescue_that_would_lack_entries_is_not_called_one(seat, shift, db):
    earlier = shift(path=db)
    earlier.do(*(f"SHIFTLOG line {number} {'x' * 300}" for number in range(20)))
    earlier.desk.close()
    console = seat(path=db).keys("")
    console.station.log.popleft()
    emptied(db)
    assert "no complete copy" in console.keys("RESCUE<enter>").station.reply.message
    assert list(db.parent.glob("live.db-backups/*.db")) == []


def test_checkpoints_and_a_touch_are_not_taken_for_harm(seat, shift, db):
    console, other = seat(path=db), shift(path=db)
    for number in range(3):
        other.do(f"ON {number}")
        other.desk.journal.connection.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        os.utime(db)
        console.shift.do(f"OK {number}")
    assert "needs no rescue" in console.keys("RESCUE<enter>").station.reply.message


def test_a_folder_that_was_moved_whole_still_opens(shift, tmp_path):
    shift(path=tmp_path / "a" / "live.db").do("ON 102")
    subprocess.run(["cp", "-a", tmp_path / "a", tmp_path / "b"], check=True)
    shutil.move(tmp_path / "b", tmp_path / "c")
    assert set(shift(path=tmp_path / "c" / "live.db").desk.board.units) == {"102"}


def test_a_note_about_a_log_that_has_gone_is_not_held_against_the_next(db):
    with Desk(db):
        note = Path(f"{db}-pair").read_bytes()
    Path(f"{db}-pair").write_bytes(note)  # as when another tool was the last to close it
    replaced(db)
    assert verify(db).ok
    assert not Path(f"{db}-pair").exists()
    with Desk(db) as desk:
        assert set(desk.board.units) == {"999"}
