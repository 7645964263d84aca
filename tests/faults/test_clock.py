"""Steps of the machine's clock, with both clocks injected."""

import json
import time
from contextlib import contextmanager

import pytest
from click.testing import CliRunner

from dispatch_tui.cli import board, do, run
from dispatch_tui.core.board import Board
from dispatch_tui.core.commands import Refusal
from dispatch_tui.core.duties import duties
from dispatch_tui.core.entries import apply
from dispatch_tui.desk import Desk
from dispatch_tui.desk.clock import RETRY_S, Timekeeper
from dispatch_tui.desk.writers.holding import HoldingWriter
from dispatch_tui.journal import JournalError
from dispatch_tui.reports.audit import Audit
from tests.seat import Seat
from tests.shift import Shift

HOUR = 3600
BUSY = (
    *("ON 214,215,216,217,218,219", "TS 214 Elm St; WI ABC123", "HIT 214 F", "EMER 215", "NEW FIGHT 1 Oak St"),
    *("NEW FIGHT 2 Ash St", "DP 216 #3", "OFFAIR 217 10", "NA 218", "BOLO red van", "HOLD", "ROLL"),
)


class Machine:
    def __init__(self, path):
        self.path, self.shift = path, Shift(path=path)
        self.monotonic = self.asleep = 0.0
        self.desks = []
        self.desk = self.watched(self.shift.desk)
        self.shift.do(*BUSY)
        self.wait(10)
        self.shift.do("NOTE 219 the last entry")

    def watched(self, desk):
        desk.state.timekeeper = Timekeeper(desk.state, lambda: self.monotonic, lambda: self.asleep)
        self.desks.append(desk)
        return desk

    def open(self):
        return self.watched(Desk(self.path, None, "D14", "other", lambda: self.shift.now))

    def wait(self, seconds):
        self.monotonic += seconds
        self.shift.now += seconds

    def step(self, seconds, *noticing):
        self.shift.now += seconds
        for desk in noticing:
            desk.catch_up()

    def logged(self):
        return [entry.message for entry in self.desk.records.every_entry_of("CLOCK")]


@pytest.fixture
def machine(tmp_path):
    machine = Machine(tmp_path / "live.db")
    yield machine
    for desk in machine.desks:
        desk.close()


def left(desk):
    return {(duty.kind, duty.target): duty.due - desk.now() for duty in duties(desk.situation(), scheduled=True)}


@pytest.mark.parametrize("back", [2, 90, HOUR, 400 * 24 * HOUR])
def test_after_a_step_back_the_shift_goes_just_as_it_would_have(machine, tmp_path, back):
    steady = Machine(tmp_path / "steady.db")
    machine.desks.append(steady.desk)
    machine.step(-back, machine.desk)
    assert {kind for kind, _ in left(machine.desk)} >= {"check", "acknowledge", "clear-to-copy", "dispatch"}
    assert machine.desk.now() == machine.shift.now
    for typed in ("NA 216", "ACK 215", "OK 218", "GO 214", "SAFE 215", "RESUME", "AR 216", "NA 217", "OK 214"):
        assert left(machine.desk) == left(steady.desk)
        assert machine.shift.do(typed).warned == steady.shift.do(typed).warned
        machine.wait(70)
        steady.wait(70)
    assert machine.shift.unit("215").emergency is None
    assert len(machine.logged()) == 1


def test_the_console_shows_the_machines_time_and_the_step_in_order(machine):
    seat = Seat(machine.shift)
    machine.step(-HOUR)
    screen = seat.keys("NOTE 219 afterwards<enter>").screen(200, 55)
    assert "13:00:10" in screen.splitlines()[0]
    assert screen.index("the last entry") < screen.index("The clock went back 1h00") < screen.index("afterwards")


@pytest.mark.parametrize("step", [-HOUR, -5, HOUR])
def test_a_step_is_logged_once_however_many_notice(machine, step):
    second = machine.open()
    machine.wait(20)
    machine.step(step)
    third = machine.open()
    machine.step(0, machine.desk, second, third, machine.desk, second, third)
    assert len(machine.logged()) == 1
    assert {desk.now() for desk in machine.desks} == {machine.shift.now}


def test_a_step_forward_is_time_passed(machine):
    before = left(machine.desk)["check", "219"]
    machine.step(100, machine.desk)
    assert left(machine.desk)["check", "219"] == before - 100
    assert "time passed" in machine.logged()[0]


def test_putting_the_clock_right_again_neither_lengthens_timers_nor_raises_alarms(machine):
    second, before = machine.open(), left(machine.desk)
    machine.step(-HOUR, machine.desk, second)
    machine.wait(1)
    machine.step(HOUR)
    expected = {duty: seconds - 1 for duty, seconds in before.items()}
    assert left(machine.desk) == expected
    machine.step(0, second, machine.desk)
    assert left(machine.desk) == left(second) == expected
    assert (machine.desk.now(), len(machine.logged())) == (machine.shift.now, 2)


def test_a_sleep_as_long_as_the_step_back_is_still_time_passed(machine):
    before = left(machine.desk)["check", "219"]
    machine.step(-100, machine.desk)
    machine.asleep += 100
    machine.step(100, machine.desk)
    assert left(machine.desk)["check", "219"] == before - 100


def test_a_restart_behind_the_last_entry_goes_on_from_it_until_the_clock_is_set(machine):
    before = left(machine.desk)
    machine.step(-HOUR)
    restarted = machine.open()
    restarted.catch_up()
    assert (left(restarted), restarted.now()) == (before, machine.shift.now)
    assert "1h00 behind the last entry" in machine.logged()[0]
    machine.step(HOUR + 45, restarted)  # it had been off for 45 seconds
    assert left(restarted)["check", "219"] == before["check", "219"] - 45


def test_timers_run_true_while_the_step_cannot_be_written(machine, monkeypatch):
    @contextmanager
    def full():
        raise JournalError("The disk is full.")
        yield

    before = left(machine.desk)["check", "219"]
    with monkeypatch.context() as patch:
        patch.setattr(machine.desk.journal, "writing", full)
        machine.step(-HOUR, machine.desk)
        machine.wait(RETRY_S)
        assert (left(machine.desk)["check", "219"], machine.logged()) == (before - RETRY_S, [])
    machine.desk.catch_up()
    assert (left(machine.desk)["check", "219"], len(machine.logged())) == (before - RETRY_S, 1)


@pytest.mark.parametrize("another_is_first", [False, True])
def test_an_emergency_held_across_a_step_keeps_its_age(machine, another_is_first):
    second = machine.open()
    machine.desk.use_writer(HoldingWriter)
    machine.desk.writer.hold(machine.desk.language.parse("EMER 219"))
    machine.wait(4)
    machine.step(-HOUR, *[second] * another_is_first, machine.desk)
    assert (machine.desk.held, len(machine.logged())) == ([], 1)
    assert machine.shift.now - machine.shift.unit("219").emergency.at == 4


def test_a_step_is_logged_at_a_console_where_nothing_may_be_typed(machine):
    def locked(order):
        raise Refusal("Sign in first.")

    machine.desk.state.permit = locked
    machine.step(-HOUR, machine.desk)
    assert len(machine.logged()) == 1


def test_undo_never_brings_back_times_from_before_a_step(machine):
    machine.shift.do("OK 219")
    machine.step(-HOUR, machine.desk)
    assert "clock has been changed" in machine.shift.refused("UNDO")
    machine.shift.do("OK 218", "UNDO")


def test_a_desk_with_its_own_clock_sees_no_steps():
    shift = Shift()
    shift.at("15:00", "ON 214")
    assert shift.at("13:00", "ON 215").entry.seq == 3


def cli(module, path, *words, script=None):
    result = CliRunner().invoke(module.command, [*words, "--db", str(path)], input=script)
    assert result.exit_code == 0, result.output
    return result.output


def entries(path):
    with Desk(path) as desk:
        return list(desk.records.entries_after(0))


def test_do_logs_a_clock_behind_the_last_entry_and_board_only_reads(tmp_path):
    path = tmp_path / "live.db"
    with Desk(path, "wisconsin", clock=lambda: time.time() + HOUR) as desk:
        assert desk.submit("ON 214").ok and desk.submit("EMER 214").ok
    cli(board, path)
    assert len(entries(path)) == 3
    cli(do, path, "ACK 214")
    cli(do, path, "SAFE 214")
    assert [entry.verb for entry in entries(path)[3:]] == ["CLOCK", "ACK", "SAFE"]
    assert not json.loads(cli(board, path, "--json"))["units"][0]["emergency"]


def test_a_script_is_no_step_and_opens_its_database_at_its_first_time(tmp_path):
    path = tmp_path / "live.db"
    cli(run, path, "-", "--profile", "wisconsin", script="# drill\n2999-01-01 14:00 ON 214\n2001-01-01 09:00 ON 215\n")
    opening, first, _ = entries(path)
    assert opening.recorded == first.recorded
    cli(do, path, "OK 215")
    assert [entry.verb for entry in entries(path)] == ["PROFILE", "ON", "ON", "OK"]


def test_a_script_in_the_future_leaves_real_timers_alone_and_blocks_no_safety_traffic(tmp_path):
    path = tmp_path / "live.db"
    cli(do, path, "ON 214", "--profile", "wisconsin")
    with Desk(path) as desk:
        real = desk.board.units["214"]
    cli(run, path, "-", script="2999-01-01 14:00 ON 215\n14:01 EMER 215\n")
    cli(do, path, "SAFE 215")
    with Desk(path) as desk:
        assert (desk.board.units["214"], desk.board.units["215"].emergency) == (real, None)


def test_the_audit_times_a_duty_across_a_step_back(tmp_path):
    machine = Machine(tmp_path / "live.db")
    machine.step(-HOUR, machine.desk)
    machine.wait(5)
    machine.shift.do("ACK 215")
    audit, board = Audit(), Board()
    for entry in machine.desk.records.entries_after(0):
        audit.feed(board, entry, board := apply(board, entry))
    outcomes = audit.outcomes(machine.desk.now())
    assert [(each.result, each.at - each.due) for each in outcomes if each.duty.kind == "acknowledge"] == [("met", 15)]
    machine.desk.close()
