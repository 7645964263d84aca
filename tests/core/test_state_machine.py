"""Random shifts at two consoles, holding the promises that no mix of commands may break.

DISPATCH_EXAMPLES=2000 searches harder.
"""

import os
from datetime import UTC, datetime
from functools import cache
from pathlib import Path

import msgspec
import pytest
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule, run_state_machine_as_test

from dispatch_tui.core.board import Board
from dispatch_tui.core.decide import Seat
from dispatch_tui.core.duties import duties
from dispatch_tui.core.entries import replay
from dispatch_tui.core.safety.timers import group
from dispatch_tui.core.situation import Situation
from dispatch_tui.core.times import clock
from dispatch_tui.desk import Desk
from dispatch_tui.policy.bundled import profile_names
from dispatch_tui.policy.loader import load_profile

PROFILES = [*profile_names(), *map(str, sorted((Path(__file__).parents[1] / "profiles").glob("*.toml")))]
UNITS = ("11", "12", "13")
HOUR = 3600
# An afternoon, an hour before midnight in the east, and the nights the clocks go forward and back.
STARTS = [
    int(datetime(2026, *when, tzinfo=UTC).timestamp())
    for when in ((3, 2, 20), (3, 3, 4), (3, 8, 6, 50), (11, 1, 5, 50))
]

CONTACT = [
    *("OK {unit}", "OK {unit} Mill Rd", "CODE4 {unit}", "MDC {unit} busy", "ER {unit}", "AR {unit}", "PA {unit}"),
    *("CL {unit} Dock St", "TR {unit} Jail", "TA {unit}", "CLR {unit}", "CLR {unit} {code}", "AV {unit}"),
    *("OS {unit} meal", "TS {unit} Ridge Rd; OR 123ABC", "SS {unit} Gravel pit", "TIMER {unit} 2", "TIMER {unit} 15"),
    *("OFFAIR {unit} 90", "COVER {unit} fst", "COVER {unit} yield", "GO {unit}", "COPY {unit}", "WAIVE {unit}"),
    *("MODE {unit} failed", "ADVISED {unit} {call}", "ONVIEW {unit} {type} 4 Pier Rd"),
]
DISPATCHER = [
    *("NEW {type} 9 Larch St", "NEW {type} 2 Pier Rd; dropped=yes; phone=555-0100", "DP {unit} {call}"),
    *("BK {other} {unit}", "STACK {unit} {call}", "FREE {unit}", "CANCEL {call}", "CLOSE {call} {code}"),
    *("DUP {call} {into}", "REOPEN {call}", "EDIT {call}; type={type}", "DISP {call} {code}", "NA {unit}"),
    *("CALLBACK {call} reached", "CLICK {unit}", "HIT {unit} F", "HIT {unit} M", "NOHIT {unit}", "HOLD"),
    *("WAIVE {unit}; by=Sgt", "DONE mutual-aid {unit}", "DONE supervisor {unit}", "RESUME; by=Sgt", "ROLL"),
    *("ROLL ABORT", "IC {call} {unit}", "ON {unit}", "OFF {unit}", "BOLO Van; plate=123ABC"),
]
EMERGENCY = ["EMER {unit}", "ACK", "HELP {unit}", "COVER {unit} shots", "FALSE {unit} Mill Rd; pin=1", "SAFE {unit}"]
# Chains that bring units together, which single random commands seldom do.
SCENES = [
    ("TS {unit} Ridge Rd", "BK {other} {unit}", "AR {other}"),
    ("NEW {type} 9 Larch St", "DP {unit},{other} {newest}", "AR {unit}"),
    ("SS {unit} Gravel pit", "NA {unit}", "BK {other} {unit}"),
]

profile_of = cache(load_profile)
picks = st.tuples(st.permutations(UNITS), st.integers(0, 5), st.integers(0, 5), st.sampled_from("AAB"))
lateness = st.sampled_from([0, 0, 0, 20, 240, 1500])


class RandomShift(RuleBasedStateMachine):
    def __init__(self, profile):
        super().__init__()
        self.now = STARTS[0]
        self.desk = Desk(None, profile, "A", "test", lambda: self.now)
        self.told = set()
        by_timer = {kind.timer: code for code, kind in profile.types.items() if not kind.stop}
        self.types = list(by_timer.values())

    def teardown(self):
        try:
            assert replay(Board(), self.desk.journal.history.entries_after(0)) == self.desk.board
        finally:
            self.desk.close()

    @initialize(start=st.sampled_from(STARTS))
    def sign_on(self, start):
        self.now = start
        self.submit(f"ON {','.join(UNITS)}", "C")

    @rule(seconds=st.sampled_from([1, 45, 60, 200, 300, 660, 1300, HOUR + 60]))
    def time_passes(self, seconds):
        self.now += seconds

    @rule(line=st.sampled_from(CONTACT), pick=picks, late=lateness)
    def officer_reports(self, line, pick, late):
        self.enter(line, pick, late)

    @rule(line=st.sampled_from(DISPATCHER), pick=picks, late=lateness)
    def dispatcher_acts(self, line, pick, late):
        # A unit that shares a silent partner's check goes back to its own when they part.
        before = {name: max(due, self.desk.board.units[name].watch.due) for name, due in self.checks().items()}
        silent = [unit.id for unit in self.situation().on_duty() if self.situation().silent(unit)]
        self.enter(line, pick, late)
        after, situation = self.checks(), self.situation()
        for name, due in before.items():
            if self.desk.board.units[name].on_duty and not line.startswith("NA"):
                assert after[name] <= max(due, self.now), f"{name}'s check was put off"
        for name in silent:
            assert self.desk.board.units[name].on_duty and name in after
            assert late or situation.silent(self.desk.board.units[name]), f"{name} is no longer silent"

    @rule(line=st.sampled_from(EMERGENCY), pick=picks, late=lateness)
    def emergency_traffic(self, line, pick, late):
        self.enter(line, pick, late)

    @rule(lines=st.sampled_from(SCENES), pick=picks)
    def units_meet(self, lines, pick):
        for line in lines:
            self.enter(line, pick, 0)

    @rule(operator=st.sampled_from("AB"))
    def undo(self, operator):
        self.submit("UNDO", operator)

    def enter(self, line, pick, late):
        (unit, other, _), first, second, operator = pick
        profile = self.desk.profile
        calls = [f"#{max(self.desk.board.tally.calls - back, 1)}" for back in (0, 0, 0, 1, 1, 2)]
        line = line.format(
            unit=unit,
            other=other,
            call=calls[first],
            into=calls[second],
            newest=calls[0],
            type=self.types[second % len(self.types)],
            code=next(iter(profile.dispositions)),
        )
        if late and not line.startswith("MDC"):
            line += f"; at={clock(self.now - late, profile.tz)}"
        self.submit(line, operator)

    def submit(self, line, operator):
        before = self.desk.board
        rows = self.rows(before)
        self.desk.seat = Seat(operator, "test")
        reply = self.desk.submit(line)
        verb, after = line.split(";")[0].split()[0], self.desk.board

        assert self.rows(before) == rows, "the old board was changed in place"
        assert reply.ok or after == before
        assert reply.ok or verb not in ("TS", "SS", "EMER", "HELP"), reply.message
        if reply.ok and verb == "DONE" and "supervisor" in line:
            self.told.update(reply.entry.about)
        for name, unit in before.units.items():
            if unit.emergency and not after.units[name].emergency:
                endings = ["SAFE"] if unit.emergency.confirmed else ["SAFE", "FALSE"]
                assert verb in endings and line.split()[1].rstrip(";") == name

    @staticmethod
    def rows(board):
        return msgspec.json.encode([board.units, board.calls, board.bolos, board.rooms, board.tallies])

    def situation(self, ahead=0):
        return Situation(self.desk.board, self.now + ahead)

    def checks(self):
        """When each unit is next called, by name or through the first unit at its scene."""
        situation = self.situation()
        named = {duty.unit: duty.due for duty in duties(situation, scheduled=True) if duty.kind == "check"}
        return {unit.id: named[lead] for unit in situation.on_duty() if (lead := self.named_on(unit)) in named}

    def named_on(self, unit):
        if not (unit.watch and unit.watch.shared):
            return unit.id
        situation = self.situation()
        members = [each.id for each in group(situation, unit)]
        assert unit.id in members[1:]
        return members[0]

    @invariant()
    def every_unit_in_service_has_a_check_coming(self):
        checks = self.checks()
        for unit in self.situation().on_duty():
            assert unit.id in checks or (unit.status in ("OS", "TA") and not unit.emergency)

    @invariant()
    def silence_reaches_a_supervisor(self):
        owed = {duty.unit for duty in duties(self.situation(24 * HOUR)) if duty.kind == "supervisor"}
        for name in self.checks():
            assert self.named_on(self.desk.board.units[name]) in owed | self.told

    @invariant()
    def units_and_calls_agree(self):
        board = self.desk.board
        on_calls = sorted((name, call.number) for call in board.calls.values() for name in call.units)
        assert on_calls == sorted((unit.id, unit.call) for unit in board.units.values() if unit.call)
        for call in board.calls.values():
            assert (call.state == "active") == bool(call.units)

    @invariant()
    def backup_counted_as_sent_is_on_a_call(self):
        board = self.desk.board
        for row in (*board.units.values(), *board.calls.values()):
            assert all(board.units[name].call for owed in row.owed for name in owed.sent)

    @invariant()
    def an_emergency_holds_the_channel(self):
        board = self.desk.board
        holding = [unit for unit in board.units.values() if unit.emergency and not unit.emergency.channel_released]
        assert board.channel_held == bool(holding or board.room.held_at)


@pytest.mark.parametrize("name", PROFILES, ids=lambda name: Path(name).stem)
def test_no_mix_of_commands_loses_an_officer(name):
    run_state_machine_as_test(
        lambda: RandomShift(profile_of(name)),
        settings=settings(
            max_examples=int(os.environ.get("DISPATCH_EXAMPLES", 12)),
            stateful_step_count=40,
            derandomize=True,
            database=None,
            deadline=None,
            suppress_health_check=list(HealthCheck),
        ),
    )
