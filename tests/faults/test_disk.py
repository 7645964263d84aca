"""A database that cannot be written: locked, full or read-only, each for real."""

import os
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing, contextmanager
from pathlib import Path

import pytest

from tests.seat import Seat

resource = pytest.importorskip("resource", reason="needs POSIX limits and modes")
NOBODY = 65534


@contextmanager
def locked(db):
    with closing(sqlite3.connect(db, isolation_level=None)) as other:
        other.execute("BEGIN IMMEDIATE")
        yield


@contextmanager
def full(db):
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (0, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@contextmanager
def read_only(db, folder=0o700):
    db.chmod(0o400)
    db.parent.chmod(folder)
    try:
        yield
    finally:
        db.parent.chmod(0o700)
        db.chmod(0o600)


def read_only_folder(db):
    return read_only(db, 0o500)


@pytest.fixture(autouse=True)
def no_waiting(monkeypatch):
    monkeypatch.setattr("dispatch_tui.desk.writers.holding.CONSOLE_WAIT_S", 0)
    monkeypatch.setattr("dispatch_tui.desk.writers.holding.RETRY_WAIT_S", 0)


@pytest.fixture
def db(tmp_path):
    return tmp_path / "live.db"


@contextmanager
def ordinary_user():
    """Root ignores file modes. Gives a folder that the user can reach."""
    root = os.geteuid() == 0
    if root:
        os.setresuid(NOBODY, NOBODY, 0)
    try:
        with tempfile.TemporaryDirectory() as folder:
            yield Path(folder)
    finally:
        if root:
            os.setresuid(0, 0, 0)


def through_an_emergency(console):
    console.keys("ON 305<enter>")
    assert console.station.line.text == "ON 305"
    assert console.station.alarm.take_sound() == "refused"
    assert "NOT RECORDING" in console.screen(80, 24)
    console.keys("<escape>TS 221 Main St<enter>EMER 214 Oak St<enter>")
    assert console.wait(3) == ["emergency"] * 3
    banner = next(line for line in console.screen(80, 24).splitlines() if "!! EMERGENCY 214" in line)
    assert "0:03  NOT RECORDED" in banner
    assert console.shift.duty("check", "221")
    console.keys("<f11>")
    assert "3 NOT RECORDED" in console.screen(80, 24)


def recovered(console):
    began = console.shift.moment("14:00")
    console.wait(1)
    desk = console.shift.desk
    held = [(each.verb, each.at - began, each.recorded - began) for each in desk.records.latest_entries(3)]
    assert held == [("TS", 0, 4), ("EMER", 0, 4), ("ACK", 3, 4)]
    assert desk.board == desk.journal.load()
    console.keys("ON 305<enter>")
    assert "NOT RECORD" not in console.screen()


@pytest.mark.parametrize("fault", [locked, full])
def test_an_emergency_is_held_and_then_recorded_at_its_own_time(seat, db, fault):
    console = seat("ON 214", "ON 221", path=db).keys("")
    with fault(db):
        through_an_emergency(console)
    recovered(console)


@pytest.mark.parametrize("killed", [False, True])
@pytest.mark.parametrize("fault", [locked, full, read_only, read_only_folder])
def test_a_console_started_during_the_fault_recovers_too(shift, seat, db, fault, killed):
    first = seat("ON 214", "ON 221", path=db)
    seat().keys("TS 9 Elm St<enter>EMER 9<enter>").screen()  # loads its code while that can be read
    if not killed:
        first.shift.desk.close()
    left = {file.name: file.read_bytes() for file in db.parent.glob("live.db*")}
    with ordinary_user() as folder:
        for name, content in left.items():
            (folder / name).write_bytes(content)
        copy = folder / db.name
        with fault(copy):
            console = Seat(shift(path=copy))
            assert "NOT RECORDING" in console.screen()
            assert {"214", "221"} <= set(console.shift.desk.board.units)
            through_an_emergency(console)
        recovered(console)
        console.shift.desk.close()


@pytest.mark.parametrize("fault", [locked, full])
def test_the_warning_stays_for_as_long_as_the_cause(seat, db, fault):
    console = seat(path=db)
    with fault(db):
        console.wait(3)
        assert "NOT RECORDING" in console.screen()
    console.wait(1)
    assert "NOT RECORDING" not in console.screen()


def test_only_a_held_unit_can_be_answered_for(seat, db):
    console = seat("TS 221 Elm St", path=db)
    with locked(db):
        console.shift.do("TS 214 Main St", "OK 214", "HELP 214", "SAFE 214")
        assert console.shift.refused("OK 221").startswith("NOT RECORDED")
    console.shift.do("OK 221")
    assert [text.split()[0] for text in console.entered()] == ["TS", "TS", "OK", "HELP", "SAFE", "OK"]


def test_what_is_held_is_decided_again_over_what_others_recorded(seat, shift, db, no_disk):
    console, other = seat("EMER 214", path=db), shift(path=db, operator="D7")
    with locked(db):
        console.keys("ACK<enter>TS 221 Main St<enter>")
    other.do("ACK 214", "EMER 305", "TS 9 Elm St")
    console.wait(1)
    assert console.entered()[-2:] == ["OVERTAKEN ACK 214", "TS 221 Main St"]
    assert console.shift.unit("305").emergency.acknowledged is None
    assert console.shift.unit("221").call != console.shift.unit("9").call


def test_closing_records_what_it_can_and_logs_the_rest(seat, db, caplog, no_disk):
    lucky, unlucky = seat(path=db), seat(path=db)
    with locked(db):
        lucky.keys("EMER 214<enter>")
        unlucky.keys("EMER 305<enter>").shift.desk.close()
    lucky.shift.desk.close()
    assert seat(path=db).entered() == ["EMER 214"]
    assert "NOT RECORDED: EMER 305; at=14:00:00" in caplog.text


def test_nothing_is_confirmed_into_a_file_that_was_moved_away(seat, db):
    console = seat("ON 214", "ON 221", path=db)
    away = db.rename(db.with_name("away"))
    through_an_emergency(console)
    away.rename(db)
    recovered(console)


def test_a_program_is_refused_when_no_disk_can_be_written(shift, db):
    shift(path=db).desk.close()
    done = subprocess.run(
        [sys.executable, "-m", "dispatch_tui", "do", "--db", db, "EMER 214"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0)),
        capture_output=True,
        text=True,
    )
    assert done.returncode == 1
    assert "NOT RECORDED" in done.stdout
    assert not shift(path=db).desk.board.units
