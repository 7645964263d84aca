"""A shift at two desks on one real file, with everything going wrong that can. The seed decides it all."""

import json
import sqlite3
from contextlib import closing, contextmanager
from itertools import zip_longest
from random import Random

from dispatch_tui.core.duties import duties
from dispatch_tui.desk import Desk
from dispatch_tui.desk.clock import Timekeeper
from dispatch_tui.desk.desk import all_verbs
from dispatch_tui.desk.offline.held import NOT_RECORDED_YET
from dispatch_tui.desk.writers.direct import DirectWriter
from dispatch_tui.desk.writers.holding import HoldingWriter
from dispatch_tui.journal.verify.database import verify
from tests.core.test_state_machine import CONTACT, DISPATCHER, EMERGENCY, HOUR, SCENES, STARTS, UNITS, RandomShift
from tests.faults.commands import line_for

try:
    import resource
except ImportError:  # Windows
    resource = None

# Only these may put a check off: word from the officer, or taking a command back.
MAY_PUT_OFF = {line.split()[0] for line in (*CONTACT, *EMERGENCY)} | {"SUPV", "UNDO"}
INVARIANTS = [each for each in vars(RandomShift).values() if hasattr(each, "hypothesis_stateful_invariant")]


class WitnessedDesk(Desk):
    """Keeps what its dispatcher was told, apart from the journal."""

    def submit(self, order):
        reply = super().submit(order)
        self.answers.append((order, reply))
        return reply


class Simulation(RandomShift):
    def __init__(self, profile, path, seed):
        super().__init__(profile)
        self.desk.close()
        self.profile, self.path, self.dice = profile, path, Random(seed)
        self.now, self.monotonic = self.dice.choice(STARTS), 0
        self.answers, self.verbs_to_come = [], []
        self.checked = None, {}
        self.desks = [self.open(console=True), self.open(console=False)]
        self.desk = self.desks[0]

    def open(self, console):
        writer = HoldingWriter if console else DirectWriter
        desk = WitnessedDesk(self.path, self.profile, "A", "test", lambda: self.now, writer=writer)
        desk.answers = self.answers
        desk.state.timekeeper = Timekeeper(desk.state, lambda: self.monotonic, lambda: 0)
        desk.journal.wait_at_most(0)
        return desk

    def run(self, steps):
        happenings = {self.any_verb: 10, self.radio_traffic: 6, self.wait: 3}
        happenings |= {self.restart: 1, self.failed_write: 1, self.clock_jump: 1}
        try:
            self.submit(f"ON {','.join(UNITS)}", "C")
            for happen in self.dice.choices(list(happenings), list(happenings.values()), k=steps):
                self.desk = self.dice.choice(self.desks)
                self.desk.catch_up()
                happen()
                self.close_old_calls()
                for holds in INVARIANTS:
                    holds(self)
            self.check_desks_agree()
            self.check_journal_is_what_was_confirmed()
        except AssertionError as error:
            error.add_note("\n".join(f"{line} -> {reply.message[:100]}" for line, reply in self.answers[-12:]))
            raise
        finally:
            for desk in self.desks:
                desk.close()
        assert verify(self.path).faults == []

    # What happens

    def pick(self):
        dice = self.dice
        return dice.sample(UNITS, 3), dice.randrange(6), dice.randrange(6), dice.choice("AAB")

    def any_verb(self):
        self.verbs_to_come = self.verbs_to_come or self.dice.sample(list(all_verbs().values()), len(all_verbs()))
        line, late, _ = line_for(self.verbs_to_come.pop(), self.desk, self.dice).partition("; at=")
        if line.startswith("CARD") and "units=" not in line:  # or it could be active with no unit, by design
            line += f"; units={self.dice.choice(UNITS)}"
        self.say(line, 240 if late else 0)

    def radio_traffic(self):
        for line in self.dice.choice([*SCENES * 4, *zip((*CONTACT, *DISPATCHER, *EMERGENCY))]):
            self.say(line, self.dice.choice([0, 0, 0, 20, 1500]))

    def say(self, line, late):
        act = self.enter if line.split()[0].rstrip(";") in MAY_PUT_OFF else self.dispatcher_acts
        act(line, self.pick(), late)

    def close_old_calls(self):
        for call in [call for call in self.desk.board.calls.values() if not call.units][:-3]:
            self.say(f"CLOSE {call.number} {{code}}", 0)

    def wait(self, seconds=None):
        seconds = seconds or self.dice.choice([1, 45, 200, 660, HOUR])
        self.now += seconds
        self.monotonic += seconds

    def restart(self):
        before, place = (self.desk.board, self.deadlines()), self.desks.index(self.desk)
        self.desk.close()
        self.desk = self.desks[place] = self.open(console=isinstance(self.desk.writer, HoldingWriter))
        self.desk.catch_up()
        assert (self.desk.board, self.deadlines()) == before

    def clock_jump(self):
        before, seconds = self.time_left(), self.dice.choice([-26 * HOUR, -HOUR, -90, 90, HOUR])
        self.now += seconds
        self.check_desks_agree()
        after = self.time_left()
        assert all(after[name] <= left for name, left in before.items()), f"{seconds} s lengthened a timer"
        assert seconds > 0 or after == before

    def failed_write(self):
        unit, before = self.dice.choice(UNITS), self.desk.board
        fault = self.dice.choice([self.locked, self.disk_full if resource else self.locked])
        with fault():
            assert self.desk.submit("SHIFTLOG never written").message.startswith("NOT RECORDED")
            assert self.desk.board == before
            reply = self.desk.submit(self.dice.choice([f"EMER {unit}", f"TS {unit} Ridge Rd"]))
            # With no disk at all, only a console can hold it.
            assert reply.ok == (fault == self.locked or isinstance(self.desk.writer, HoldingWriter))
            assert reply.message.startswith("NOT RECORDED")
        self.wait(1)
        self.desk.catch_up()
        assert not self.desk.held and not self.desk.trouble

    @contextmanager
    def locked(self):
        with closing(sqlite3.connect(self.path, isolation_level=None)) as other:
            other.execute("BEGIN IMMEDIATE")
            yield

    @contextmanager
    def disk_full(self):
        limits = resource.getrlimit(resource.RLIMIT_FSIZE)
        resource.setrlimit(resource.RLIMIT_FSIZE, (0, limits[1]))
        try:
            yield
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)

    # The checkers

    def checks(self):
        """Several checkers ask after each step, and working it out is most of the run."""
        if self.checked[0] != (self.desk.board, self.now):
            self.checked = (self.desk.board, self.now), super().checks()
        return self.checked[1]

    def deadlines(self):
        return [(duty.kind, duty.target, duty.due) for duty in duties(self.desk.situation(), scheduled=True)]

    def time_left(self):
        return {name: due - self.now for name, due in self.checks().items()}

    def check_desks_agree(self):
        for desk in self.desks:
            desk.catch_up()
        assert self.desks[0].board == self.desks[1].board
        assert [desk.now() for desk in self.desks] == [self.now, self.now]

    def check_journal_is_what_was_confirmed(self):
        """Read with none of the product's code: each confirmed command once, in order, and nothing else."""
        with closing(sqlite3.connect(self.path)) as file:
            bodies = file.execute("SELECT body FROM entries WHERE seq > 1 AND verb != 'CLOCK' ORDER BY seq").fetchall()
        confirmed = []
        for line, reply in self.answers:
            if reply.ok and (reply.entry or reply.message.startswith(NOT_RECORDED_YET)):
                earlier = reply.data.get("read_as", [])[:-1]  # a loose line can be several commands
                confirmed += [*earlier, reply.entry.text if reply.entry else line]
        recorded = [json.loads(body)["text"] for (body,) in bodies]
        for found, told in zip_longest(recorded, confirmed):
            assert found == told, f"recorded {found!r}, confirmed {told!r}"
