"""What other programs do at a path whose database has gone from under a console."""

import os
import shutil
import subprocess
import time

import pytest
from click.testing import CliRunner

from dispatch_tui.cli import dispatch
from dispatch_tui.desk import Desk
from dispatch_tui.desk.hearing import UNHEARD, console_is_open
from dispatch_tui.journal.presence import Presence
from tests.console.test_positions import at_once
from tests.faults.test_displaced import apart, overwritten
from tests.faults.test_waiting import do
from tests.promises.program import ask, run

pytestmark = pytest.mark.skipif(os.name != "posix", reason="Windows lets nobody move or delete an open file")


@pytest.fixture
def db(tmp_path):
    return tmp_path / "center" / "live.db"


@pytest.fixture
def open_console(seat, db, monkeypatch):
    """Other programs look for a console by the machine's clock, so here one is live until it leaves."""
    monkeypatch.setattr("dispatch_tui.journal.presence.GONE_AFTER_S", float("inf"))

    def make():
        console = seat("ON 102,103", path=db)
        console.station.membership.apart = at_once
        console.station.membership.join()
        console.wait(1)
        return console

    return make


def close(console):
    console.station.membership.leave()
    console.shift.desk.close()


def all_deleted(db):
    for file in db.parent.glob("live.db*"):
        file.unlink()


def deleted_with_log(db):
    for ending in ("", "-wal", "-shm"):
        os.unlink(f"{db}{ending}")


def folder_deleted(db):
    shutil.rmtree(db.parent)


def log_deleted(db):
    os.unlink(f"{db}-wal")


def add_account(db):
    run("operator", "add", "S1", "--password-stdin", "--db", db, given="correct horse\n")


def as_supervisor(db, *words):
    words = [*words, "--password-stdin", "--db", str(db)]
    return CliRunner().invoke(dispatch, words, input="correct horse\n", env={"DISPATCH_OPERATOR": "S1"})


@pytest.mark.parametrize("held", [False, True], ids=["nothing held", "a stop held"])
@pytest.mark.parametrize("harm", [all_deleted, deleted_with_log, folder_deleted, overwritten, log_deleted])
def test_an_emergency_reaches_the_console_and_outlasts_the_restore(open_console, db, harm, held):
    run("do", "ON 101", "--profile", "wisconsin", "--db", db)  # so that not every entry is in the log
    console = open_console()
    harm(db)
    console.wait(1)
    assert "NOT RECORDING. Put the file back, or type RESCUE." in console.screen()
    if held:
        console.shift.do("TS 102 Oak St")
    before = db.exists() and db.stat().st_mtime_ns
    done = do(db, "do", "EMER 103")
    assert done.exit_code == 1 and "left for this machine's consoles" in done.stderr
    assert "console still has it open" in done.stderr and UNHEARD not in done.stderr
    for words in (["board"], ["doctor"], ["do", "ON 104"]):
        assert "console still has it open" in do(db, *words).output
    assert (db.exists() and db.stat().st_mtime_ns) == before
    assert console.wait(1) == ["emergency"]
    console.keys("RESCUE<enter>")
    assert "is still open" in do(db, "restore").stderr
    close(console)
    run("restore", "--db", db)
    with Desk(db) as desk:
        assert desk.confirmed.units["103"].emergency
        assert len(list(desk.records.every_entry_of("TS"))) == held


def test_held_commands_alone_keep_a_new_database_from_being_made(open_console, db):
    console = open_console()
    all_deleted(db)
    console.shift.do("TS 102 Oak St")
    close(console)
    assert UNHEARD in do(db, "do", "EMER 103").stderr
    for words in (["board"], ["doctor"], ["do", "ON 104"]):
        assert "commands are waiting" in do(db, *words).output
    assert not db.exists()
    db.with_name("live.db-waiting").rename(db.with_name("kept"))
    assert ask("do", "ON 104", "--db", db)["created"]


def test_a_token_is_no_reason_to_leave_nothing(open_console, db):
    add_account(db)
    token = as_supervisor(db, "operator", "token", "add", "radio", "--role", "dispatcher").stdout.strip()
    console = open_console()
    all_deleted(db)
    console.wait(1)
    done = do(db, "do", "EMER 103", DISPATCH_TOKEN=token)
    assert "left for this machine's consoles" in done.stderr and "DISPATCH_TOKEN" not in done.stderr
    assert "EMERGENCY 103" in console.screen()


def test_a_folder_that_is_put_back_is_used_again(open_console, db):
    console = open_console()
    away = db.parent.rename(db.parent.with_name("away"))
    console.wait(1)
    assert not db.parent.exists()
    away.rename(db.parent)
    console.shift.do("ON 104")
    console.wait(1)
    assert ask("do", "ON 105", "--db", db)["ok"]


def test_a_console_that_lost_its_file_hears_only_what_is_held(shift, db):
    gateway = shift(path=db)
    Presence(db, "a console").exchange("all", now := time.time(), lost=True)
    assert not console_is_open(gateway.desk.journal, now)
    assert console_is_open(gateway.desk.journal, now, held=True)


def test_a_program_that_has_the_file_open_holds_its_emergency(shift, db, monkeypatch):
    monkeypatch.setattr("dispatch_tui.journal.presence.GONE_AFTER_S", float("inf"))
    gateway = shift(path=db)
    Presence(db, "a console").exchange("all", gateway.now, lost=True)
    assert gateway.do("EMER 103").data == {"recorded": "held"}
    assert "103" not in gateway.desk.confirmed.units


def test_verify_names_the_rescue_copy_and_restore_names_what_it_sets_aside(open_console, db):
    console = open_console()
    console.shift.do("ON 104", "ON 105")
    all_deleted(db)
    console.keys("RESCUE<enter>")
    close(console)
    run("do", "EMER 103", "--db", db)
    assert "rescued its copy to" in run("verify", "--db", db)
    said = run("restore", "--db", db)
    assert "2 entries that the restored database lacks" in said and "103 has an OPEN EMERGENCY" in said
    assert "SIGN-IN" not in said and "rescued" not in run("verify", "--db", db)


def test_a_restore_that_turns_sign_in_off_says_so(db):
    run("do", "ON 102", "--db", db)
    run("backup", "--db", db)
    add_account(db)
    token = as_supervisor(db, "operator", "token", "add", "boss", "--role", "supervisor").stdout.strip()
    assert "SIGN-IN IS NOW OFF" in do(db, "restore", DISPATCH_TOKEN=token).stdout


def test_a_read_begins_nothing_in_a_file_that_was_moved_without_its_log(seat, db):
    seat("ON 102", path=db)
    subprocess.run(["cp", db, away := db.with_name("away.db")], check=True)
    before = away.read_bytes()
    assert "has no entries" in apart("board", "--db", away).stderr
    assert away.read_bytes() == before
