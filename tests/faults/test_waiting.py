"""Safety traffic that the database cannot take: it reaches every console here, outlives a kill and goes in once."""

import json
import os
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing, contextmanager

import pytest
from click.testing import CliRunner

from dispatch_tui.cli import dispatch
from dispatch_tui.desk import Desk
from dispatch_tui.desk.hearing import UNHEARD
from dispatch_tui.desk.offline.waiting import WaitingCommands
from dispatch_tui.journal.lock_holder import _importing
from dispatch_tui.journal.presence import Presence
from dispatch_tui.journal.redirect import Redirect, set_redirect
from tests.promises.program import ask, run

posix = pytest.mark.skipif(os.name != "posix", reason="needs file modes, and to move an open file")


@pytest.fixture(autouse=True)
def no_waiting(monkeypatch):
    monkeypatch.setattr("dispatch_tui.journal.sqlite.WAIT_S", 0)


@pytest.fixture
def db(tmp_path):
    return tmp_path / "live.db"


@contextmanager
def locked(db):
    with closing(sqlite3.connect(db, isolation_level=None)) as other:
        other.execute("BEGIN IMMEDIATE")
        yield


def do(db, *words, **environment):
    return CliRunner().invoke(dispatch, [*words, "--db", str(db)], env=environment, catch_exceptions=False)


def kill(console):
    console.shift.desk.state.held = []
    console.shift.desk.close()


def test_a_gateways_emergency_shows_at_every_console_and_is_recorded_once(seat, shift, db):
    one, two, gateway = seat("ON 103", path=db), seat(path=db, operator="D7"), shift(path=db, operator="gateway")
    with locked(db):
        reply = gateway.do("EMER 103")
        assert reply.data["recorded"] == "held" and reply.message.startswith("NOT RECORDED yet")
        assert one.wait(1) == two.wait(1) == ["emergency"]
        one.keys("<f11>")
        assert "ack D12" in two.screen()
    two.wait(1)
    one.wait(1)
    gateway.do("OK 103")
    assert one.keys("").entered() == ["ON 103", "EMER 103", "ACK 103", "OK 103"]
    assert [each.operator for each in one.shift.desk.records.latest_entries(3)] == ["gateway", "D12", "gateway"]
    assert list(db.parent.glob("live.db-waiting/*")) == []


def test_with_no_console_the_doctor_tells_and_the_next_program_records_it(db):
    run("do", "ON 103", "--db", db)
    with locked(db):
        assert ask("do", "EMER 103", "--db", db).items() >= {"ok": True, "recorded": "held", "heard": False}.items()
        assert do(db, "do", "ON 104").exit_code == 1
    assert "lacks 1 command taken on this machine, including EMER 103" in do(db, "doctor").stdout
    run("board", "--db", db)
    assert "unsent" not in do(db, "doctor").stdout
    with Desk(db) as desk:
        assert desk.confirmed.units["103"].emergency


def test_an_emergency_that_no_console_hears_says_so(shift, db):
    gateway = shift(path=db)
    assert gateway.do("EMER 103").message.endswith(UNHEARD)
    assert UNHEARD in do(db, "run", "-").stderr
    Presence(db, "a console").exchange("all", gateway.now)
    assert UNHEARD not in gateway.do("HELP 104").message


def test_a_new_database_is_announced_once(db):
    first, second = do(db, "do", "ON 1", "--json"), do(db, "do", "ON 2", "--json")
    assert f"A new database was created at {db}" in first.stderr and json.loads(first.stdout)["created"]
    assert "created" not in second.output


@pytest.mark.parametrize("beside", [True, False], ids=["beside the database", "in a spare folder"])
def test_what_is_held_survives_a_kill(seat, db, beside):
    console = seat("ON 214,221", path=db)
    if not beside:
        db.with_name("live.db-waiting").touch()
    with locked(db):
        console.shift.do("TS 221 Main St", "EMER 214")
        kill(console)
        again = seat(path=db)
        assert "EMERGENCY 214" in again.screen() and again.shift.duty("check", "221")
    again.wait(1)
    assert again.entered()[-2:] == ["TS 221 Main St", "EMER 214"]


@posix
def test_nothing_is_taken_from_a_folder_that_anyone_could_write(seat, db):
    console = seat(path=db)
    with locked(db):
        console.shift.do("EMER 214")
        kill(console)
    db.with_name("live.db-waiting").chmod(0o777)
    assert WaitingCommands(db).collect(console.shift.desk.confirmed) == []


def test_an_urgent_call_is_held_and_can_be_worked_but_a_routine_one_is_refused(seat, db):
    console = seat("ON 214", "NEW NOISE 3 Mock Ave", path=db)
    typed = ["NEW FIGHT 1 Example Sq; p=1", "DP 214 26-000002", "NOTE 26-000002 two men", "AR 214", "PRI 26-000001 1"]
    with locked(db):
        assert console.shift.refused("NEW NOISE 2 Sample St").startswith("NOT RECORDED")
        assert console.shift.do(*typed).delayed == "held"
    console.wait(1)
    assert [text.split()[0] for text in console.entered()[2:]] == ["NEW", "DP", "NOTE", "AR", "PRI"]
    assert console.shift.unit("214").call == "26-000002"


@pytest.mark.skipif(sys.platform != "linux" or not os.path.exists("/proc/locks"), reason="only Linux lists its locks")
def test_a_suspended_holder_of_the_lock_is_named_without_its_arguments(seat, db):
    console = seat(path=db)
    code = "import sqlite3, sys; c = sqlite3.connect(sys.argv[1]); c.execute('BEGIN IMMEDIATE'); print(); input()"
    script = db.with_name("dispatch")
    script.write_text(code.replace("argv[1]", "argv[2]"))
    arguments = [sys.executable, "-u", script, "import", db, "private.csv"]
    with subprocess.Popen(arguments, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        try:
            holder.stdout.readline()
            holder.send_signal(signal.SIGSTOP)
            os.waitpid(holder.pid, os.WUNTRACED)
            said = console.shift.refused("ON 1")
        finally:
            holder.kill()
    assert f"locked by dispatch import (process {holder.pid}, suspended)" in said
    assert "private" not in said


def test_an_import_is_known_by_its_own_lock_on_any_system(db):
    with locked(f"{db}-import"):
        assert _importing(db)
    assert not _importing(db)


@posix
@pytest.mark.parametrize("role", ["dispatcher", "read-only", None])
def test_with_the_file_away_a_console_checks_the_gateways_token(seat, db, role):
    run("operator", "add", "S1", "--password-stdin", "--db", db, given="correct horse\n")
    words = ["operator", "token", "add", "radio", "--role", role or "dispatcher", "--password-stdin", "--db", str(db)]
    token = CliRunner().invoke(dispatch, words, input="correct horse\n", env={"DISPATCH_OPERATOR": "S1"}).stdout.strip()
    console = seat(path=db)
    away = db.rename(db.with_name("away"))
    done = do(db, "do", "EMER 103", DISPATCH_TOKEN=token if role else "wrong")
    assert done.exit_code == 1 and "left for this machine's consoles" in done.stderr
    assert ("EMERGENCY 103" in console.screen()) == (role == "dispatcher")
    away.rename(db)
    console.wait(1)
    raised = [each.operator for each in console.shift.desk.records.every_entry_of("EMER")]
    assert raised == ["token:radio"] * (role == "dispatcher")


def test_a_center_that_has_moved_for_good_refuses_a_gateway(shift, db):
    gateway = shift(path=db)
    set_redirect(gateway.desk.journal.connection, Redirect("moved", "postgresql://db.invalid/center"))
    assert "was moved to" in gateway.refused("EMER 103")
