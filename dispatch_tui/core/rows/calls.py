"""A call, with its units' times and its notes, and the short forms of its number."""

import re
from functools import lru_cache
from typing import Literal

from dispatch_tui.core.rows import Fact, Row
from dispatch_tui.core.rows.involved import Correction, Person, Vehicle
from dispatch_tui.core.rows.owed import Owed

CallState = Literal["holding", "active", "cleared", "closed", "struck"]

PROVISIONAL = "UNSENT-"  # starts the number of a call that the center has yet to hear of
# Outcomes as the journal stores them, so they can never be reworded.
CANCELLED = "cancelled"
HANDED_BACK = "handed back"  # it was open at the stand-down after an outage
_MERGED_INTO = "duplicate of "  # and then the number of the call it went into


class Assignment(Fact, frozen=True, kw_only=True):
    unit: str  # empty where another system gave a call's times but not its units
    dispatched: int | None = None
    en_route: int | None = None
    arrived: int | None = None
    left: int | None = None
    freed: bool = False  # taken off or turned away, rather than cleared
    untimed: bool = False  # `left` is only when this board stopped following it, and not when it cleared
    supervisor: bool = False
    destination: str = ""  # where the unit it backs up is, if not at the call's location
    mode: Literal["", "code", "normal", "failed"] = ""
    mode_from: str = ""
    miles_out: str = ""  # the odometer at the start of its last transport
    miles_in: str = ""
    miles_doubted: str = ""  # an ending figure below the start, which counts if it is typed again
    earlier: bool = False  # it had ended when the call was reopened or made more dangerous (F9)
    told: tuple[str, ...] | None = None  # what the unit knows of the call, while there is news for it (G6)
    news_at: int = 0
    first_address: str | None = None  # where it was, or was going, when the call's address was corrected

    @property
    def cleared(self) -> int | None:
        return None if self.untimed else self.left


class Note(Fact, frozen=True, kw_only=True):
    at: int
    by: str
    text: str
    private: bool = False  # left out of public records, and never in words to say
    struck: str = ""  # why it was struck out

    @property
    def shown(self) -> str:
        marks = f"{'[private] ' * self.private}{f'[struck: {self.struck}] ' * bool(self.struck)}"
        return marks + self.text


class IncidentCommand(Fact, frozen=True, kw_only=True):
    unit: str
    at: int
    post: str = ""
    staging: str = ""
    route: str = ""
    perimeter: str = ""


class Call(Row, kw_only=True):
    number: str
    type: str
    priority: str
    location: str
    received: int
    state: CallState = "holding"
    closed: int | None = None
    outcome: str = ""  # why it closed with no disposition: cancelled, a duplicate, record only
    case: str = ""
    short: str = ""  # the digits it goes by, where its number is too long to type
    external_id: str = ""  # its number in another system
    written_priority: str = ""  # that system's, where it was changed to fit the profile's scale
    guessed_priority: str = ""  # given at a take-over, where that system's could not be read
    origin: Literal["", "import", "takeover", "paper"] = ""  # empty: entered here as it happened
    outage: int = 0  # the outage in which it was worked
    handed_back: str = ""  # the main CAD's number, once it has been entered there again
    changed_since: tuple[str, ...] = ()  # what has changed here since then, by its label on the re-entry list
    latitude: float | None = None
    longitude: float | None = None
    beat: str = ""

    earlier_types: tuple[str, ...] = ()  # its own, and those of calls merged into it. They still count (G4)
    danger_rose: int = 0
    help_at: int = 0  # since when an officer on it has needed help (M6)
    on_view: bool = False  # an officer came upon it
    gist: str | None = None  # what the caller said, for the words that send a unit; None if it was not kept apart

    caller: str = ""
    phone: str = ""
    weapon: bool = False
    dropped: bool = False
    quiet: str = ""  # why it is not for broadcast
    plate_state: str = ""
    plate: str = ""
    plate_type: str = ""
    description: str = ""

    assignments: tuple[Assignment, ...] = ()  # the first is the primary unit's
    reporting: str = ""
    dispositions: tuple[str, ...] = ()
    notes: tuple[Note, ...] = ()
    persons: tuple[Person, ...] = ()
    vehicles: tuple[Vehicle, ...] = ()  # beyond the one in `plate` and `description`
    corrections: tuple[Correction, ...] = ()

    deferred_until: int = 0
    kept_for: str = ""  # the unit that is to take it then
    every: str = ""  # how it recurs, as it was typed
    repeats_until: int = 0
    first_due: int = 0  # of its series, which sets the time of day
    series_due: int = 0  # when this one of the series was to be done
    series_for: str = ""  # the unit that each is kept for
    series_type: str = ""  # what the next one is, whatever this one turns out to be

    stacked_for: str = ""
    advised: tuple[str, ...] = ()
    code4: bool = False
    command: IncidentCommand | None = None
    callbacks_left: int = 0
    owed: tuple[Owed, ...] = ()
    done: tuple[str, ...] = ()  # the profile's call rules that were met or waived, and BOLOs passed on

    @property
    def on_board(self) -> bool:
        return self.state not in ("closed", "struck")

    @property
    def is_handed_back(self) -> bool:
        """The main CAD has it as it now stands."""
        return bool(self.handed_back) and not self.changed_since

    @property
    def merged_into(self) -> str:
        """The number of the call that this one was merged into, if it was."""
        return self.outcome.removeprefix(_MERGED_INTO) if self.outcome.startswith(_MERGED_INTO) else ""

    def merge_into(self, other: "Call") -> None:
        self.outcome = _MERGED_INTO + other.number

    @property
    def tag(self) -> str:
        if self.origin == "import" and not self.on_board:
            return self.number  # a short number never finds another system's history
        return f"#{self.short}" if self.short else call_tag(self.number)

    @property
    def units(self) -> list[str]:
        return [job.unit for job in self.assignments if job.unit and job.left is None] if self.on_board else []

    @property
    def arrived_units(self) -> list[str]:
        return [job.unit for job in self.assignments if job.unit and job.left is None and job.arrived is not None]

    @property
    def dispatched(self) -> int | None:
        return min((job.dispatched for job in self.assignments if job.dispatched is not None), default=None)

    @property
    def arrived(self) -> int | None:
        return min((job.arrived for job in self.assignments if job.arrived is not None), default=None)

    @property
    def cleared(self) -> int | None:
        if self.state in ("holding", "active"):
            return None
        left = [job for job in self.assignments if job.left is not None]
        if self.outcome == HANDED_BACK and all(job.freed for job in left):
            return None  # it was still waiting or being worked
        last = max(left, key=lambda job: (job.left, job.untimed), default=None)
        return last.cleared if last else self.closed

    def assignment(self, unit: str) -> Assignment | None:
        return next((job for job in self.assignments if job.unit == unit and job.left is None), None)

    @property
    def priority_is_guess(self) -> bool:
        return bool(self.priority) and self.priority == self.guessed_priority

    @property
    def marked_priority(self) -> str:
        return self.priority + "?" * self.priority_is_guess

    @property
    def waiting_since(self) -> int:
        """A call that was put off has waited only since it came back."""
        return max(self.received, self.deferred_until)

    @property
    def all_vehicles(self) -> tuple[Vehicle, ...]:
        own = Vehicle(
            at=self.received,
            state=self.plate_state,
            plate=self.plate,
            type=self.plate_type,
            description=self.description,
        )
        return (own, *self.vehicles) if self.plate else self.vehicles

    @property
    def types(self) -> tuple[str, ...]:
        """Every type it has been given, oldest first."""
        return (*self.earlier_types, self.type)

    @property
    def handled(self) -> bool:
        """A unit has arrived and cleared since it was opened, reopened or made more dangerous (C9, F9)."""
        return any(
            job.arrived is not None and job.left is not None and not (job.freed or job.earlier)
            for job in self.assignments
        )

    def known_address(self, unit: str) -> str:
        """Where this unit believes that it was sent: the old address, until it has heard of a correction."""
        job = self.assignment(unit)
        untold = job is not None and job.told is not None and job.first_address is not None
        return (job and job.first_address) or "" if untold else self.destination_of(unit)

    def destination_of(self, unit: str) -> str:
        """Where this unit on the call was last sent."""
        job = self.assignment(unit)
        return (job and job.destination) or self.location


def call_serial(number: str) -> str:
    """The digits a call goes by: 7 for 26-000007."""
    found = re.search(r"[0-9]+$", number)
    return found[0].lstrip("0") or "0" if found else number


@lru_cache(maxsize=2048)
def call_tag(number: str) -> str:
    return f"#{'T' if is_provisional(number) else ''}{call_serial(number)}"


def provisional_number(serial: int | str) -> str:
    return f"{PROVISIONAL}{serial}"


def is_provisional(number: str) -> bool:
    return number.startswith(PROVISIONAL)
