"""What the checker remembers of a shift.

It keeps only what is certain from the commands and the boards. Where the rule book leaves room, it takes the reading
that asks less of the console, so that whatever it reports is a fault on any reading.
"""

from copy import copy

from msgspec import Struct

from tests.safety import rule_book as book
from tests.safety.seen import PLACES, places_in

NONE = frozenset()
UNNAMED = "a place that nobody has named"
ANYWHERE = frozenset([*PLACES, UNNAMED])


class Facts(Struct, frozen=True):
    """What a unit on a call must know (G6)."""

    address: str
    weapon: bool
    priority: int
    hazards: frozenset
    bolos: frozenset


class Officer(Struct):
    heard: int = 0
    danger: bool = False
    at_rest: bool = False  # since a TA
    off_air_until: int = 0
    own_interval: bool = False
    idle_check: int | None = None  # when a check was due that may have the longer grace
    silent_since: int | None = None
    perhaps_silent: bool = False
    trouble_began: int | None = None  # the step at which an emergency or a silence began
    escalated: bool = False
    ladder_at_backup: bool = False
    wants_cover: bool = False
    other_urgent: bool = False  # a hit or a failure to yield may explain an urgent backup
    agency_asked: bool = False
    here: frozenset = NONE  # any one of these is the last real place
    placed: int = -1  # the step at which the officer last gave a place
    going: frozenset = NONE
    sent: int = -1  # the step
    sent_to: frozenset = NONE
    sent_for: frozenset = NONE  # the units that were on the call then
    arrived: bool = False
    knows: Facts | None = None
    knew: frozenset = NONE  # the addresses that it was sent to before, on this call


class Job(Struct):
    """A call."""

    types: frozenset
    weapon: bool = False
    quiet: bool = False
    gist: str = ""
    plates: frozenset = NONE
    met: frozenset = NONE  # kinds of duty, with "code4" and "handled" for a call that a unit reached and left


class Note(Struct, frozen=True):
    address: str
    text: str
    hazard: bool


class Memory(Struct):
    profile: str
    officers: dict = {}
    jobs: dict = {}
    notes: dict = {}  # address notes, by number
    bolos: frozenset = NONE  # plates

    def copy(self):
        officers = {name: copy(each) for name, each in self.officers.items()}
        jobs = {key: copy(each) for key, each in self.jobs.items()}
        return Memory(self.profile, officers, jobs, dict(self.notes), self.bolos)

    def urgency(self, job):
        return min(book.priority(self.profile, code) for code in job.types)

    def hazards(self, address):
        return frozenset(note.text for note in self.notes.values() if note.hazard and note.address == address)

    def facts(self, board, key):
        job, address = self.jobs[key], board.calls[key]["location"]
        return Facts(address, job.weapon, self.urgency(job), self.hazards(address), job.plates & self.bolos)

    def watch_the_clock(self, board, last_held):
        """Take in what time alone has done: missed attempts (C2), and where they have led."""
        for name, unit in board.units.items():
            officer, due = self.officers[name], board.checks.get(name)
            night = self.profile == "florida" and board.hour <= 6
            if not unit["emergency"] and (night or not unit["call"] or unit["status"] == "PA" or officer.off_air_until):
                officer.idle_check = due
            if due is not None and officer.silent_since is None:
                slow = not unit["emergency"] and (due == officer.idle_check or last_held >= due)
                if board.now >= due + (book.LONG_GRACE if slow else book.GRACE):
                    officer.silent_since = due
            self._notice_need(board, name, officer)

    def _notice_need(self, board, name, officer):
        unit, backup = board.units[name], board.owed("backup", name)
        shown = bool(backup) and backup["how"] == "urgent" and not officer.other_urgent
        if unit["emergency"]:
            officer.escalated |= shown
        elif officer.silent_since is not None:
            overdue = bool(unit["call"]) and board.now >= officer.silent_since + book.SLOWEST_LADDER
            officer.ladder_at_backup |= shown or overdue


def real_place(line):
    """The place that a unit's report gives, if it gives one."""
    return places_in(line.options.get("loc") or line.rest)
