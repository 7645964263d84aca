"""What is true now: units, open calls, BOLOs and the channel.

The journal stores these rows field by field. To keep old journals opening, add a field with a
default; never rename one or change its meaning or default.
"""

import re
from functools import lru_cache
from typing import Any, Literal

from msgspec import Struct

from dispatch_tui.core.rows import Fact as Fact
from dispatch_tui.core.rows import Row as Row
from dispatch_tui.core.rows.directory import Contact
from dispatch_tui.core.rows.handover import Handover
from dispatch_tui.core.rows.involved import Correction, Person, Vehicle
from dispatch_tui.core.rows.messages import Message
from dispatch_tui.core.rows.operators import Operator, Token
from dispatch_tui.core.rows.places import PlaceEdit, StreetFile
from dispatch_tui.core.rows.premises import Premise
from dispatch_tui.core.rows.towing import Tow, Wrecker
from dispatch_tui.core.rows.unsettled import Unsettled
from dispatch_tui.policy.profile import Ladder, Profile, Timer, Urgency

Status = Literal["PA", "AV", "DP", "ER", "AR", "CL", "TR", "TA", "OS", "OFF"]
CallState = Literal["holding", "active", "cleared", "closed", "struck"]

ONLY = ""  # the key of a table that has one row
THEN = " and then "  # between the places in `Unit.bound_for`
PROVISIONAL = "UNSENT-"  # starts the number of a call that the center has yet to hear of
# Outcomes as the journal stores them, so they can never be reworded.
CANCELLED = "cancelled"
_MERGED_INTO = "duplicate of "  # and then the number of the call it went into


class Watch(Fact, frozen=True, kw_only=True):
    """A running timer."""

    timer: str
    since: int
    due: int  # the first attempt
    no_answers: tuple[int, ...] = ()
    clicked: int | None = None
    raised: tuple[str, ...] = ()  # escalations already put on the unit's list
    shared: bool = False  # the check is named on another unit at the same scene
    own: bool = False  # this unit was asked for by name, so no other can stand in for it
    turn_at: int = 0  # taken over with many others: unless it is called, its ladder starts only then
    rules: tuple[Timer, Ladder] | None = None  # of the profile it began under, if that was replaced mid-ladder


class Owed(Fact, frozen=True, kw_only=True):
    """A duty that something gave rise to, kept until it is met or withdrawn."""

    kind: str
    source: str  # what gave rise to it, which decides what withdraws it
    due: int
    rule: str
    how: Urgency | None = None
    reason: str = ""
    unit: str = ""  # on a call's list: the unit it is about
    sent: tuple[str, ...] = ()  # the units sent as this backup; core/safety/help.py says which of them count
    aided_at: str | None = None  # where another agency was asked to send this backup
    bolos: tuple[str, ...] = ()
    about: str = ""  # the person or vehicle that an inquiry is for, if not the stop's own


class Emergency(Fact, frozen=True, kw_only=True):
    at: int
    acknowledged: int | None = None
    acknowledged_by: str = ""
    confirmed: bool = False
    repeated: int = 0  # the latest EMER or HELP after the first
    pressed_again: int = 0  # when the button was pressed after an ACK, which owes another
    raised: tuple[str, ...] = ()
    channel_released: bool = False
    details: str = ""

    @property
    def rang(self) -> int:
        """When the alarm that an ACK answers began."""
        return self.pressed_again or self.at


class Hit(Fact, frozen=True, kw_only=True):
    """A wanted or stolen return that the officer has not yet copied."""

    flags: tuple[str, ...]
    step: Literal["clear-to-copy", "advise"]
    due: int
    asked: int  # the grace runs from here
    urgent: bool = False  # urgent backup was owed for it and not waived
    silent: bool = False
    about: str = ""  # whom or what it is for, where the call has several


class Unit(Row, kw_only=True):
    id: str
    status: Status = "OFF"
    status_at: int = 0
    on_at: int = 0
    contact_at: int = 0
    call: str | None = None
    location: str = ""
    located_at: int = 0
    location_quiet: bool = False  # learnt from a call that is not for broadcast
    left_from: str = ""  # where a transport began
    bound_for: str = ""  # where it was going when it was taken off a call, until it gives a place (G5)
    said: str = ""  # its last words, if they were not a place. Backup is told them (G5)
    danger: Literal["", "reported", "cover"] = ""  # since it last cleared, which keeps a check running (G1)
    arrival_order: int = 0
    reason: str = ""  # for being out of service
    reminded: bool = False

    beat: str = ""
    role: str = ""
    traits: tuple[str, ...] = ()
    officers: str = ""
    badges: str = ""  # the officers' ids
    hours: str = ""  # of duty, as the line-up gives them
    talk_group: str = ""
    gps: str = ""  # the id of the device in its car
    pin_hash: str = ""
    removed: bool = False  # from the line-up. The row stays, because the record still names it
    off_duty_id: str = ""  # the employee id of the off-duty officer who was given this number

    watch: Watch | None = None
    interval_s: int | None = None  # the officer's own
    emergency: Emergency | None = None
    hit: Hit | None = None
    owed: tuple[Owed, ...] = ()
    roll_answered: int = 0
    last_bolo: int = 0  # the newest BOLO when it last left the air

    @property
    def on_duty(self) -> bool:
        return self.status != "OFF"

    @property
    def idle(self) -> bool:
        """It could be sent, unless it has gone silent."""
        return self.status == "AV" and not (self.emergency or self.off_duty_id)

    @property
    def in_line_up(self) -> bool:
        return self.on_duty or not (self.removed or self.off_duty_id)

    @property
    def supervisor(self) -> bool:
        return self.role == "supervisor"

    def reason_names(self, place: str) -> bool:
        """Whether the reason for being out of service already says this place, as "at the station" does."""
        return f" {place} ".casefold() in f" {self.reason} ".casefold()


class Assignment(Fact, frozen=True, kw_only=True):
    unit: str  # empty where another system gave a call's times but not its units
    dispatched: int | None = None
    en_route: int | None = None
    arrived: int | None = None
    left: int | None = None
    freed: bool = False  # taken off or turned away, rather than cleared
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
        return max((job.left for job in self.assignments if job.left is not None), default=self.closed)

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


class Bolo(Row, kw_only=True):
    number: int
    at: int
    expires: int
    text: str
    plates: tuple[str, ...] = ()
    details: dict[str, str] = {}
    routine: bool = False
    confidential: bool = False
    broadcast: bool = False


class Roll(Fact, frozen=True, kw_only=True):
    number: int
    at: int


class Room(Row, kw_only=True):
    held_at: int | None = None  # by HOLD; an emergency holds the channel by itself
    plain: bool = False
    patch: str = ""
    shortage_told: int = 0  # the last of the tally's shortages that the supervisor was told of (M8)
    roll: Roll | None = None
    owed: tuple[Owed, ...] = ()


class Tally(Row, kw_only=True):
    """What UNDO leaves alone: a number once given is never given again, and time held stays held."""

    calls: int = 0
    cases: int = 0
    bolos: int = 0
    off_duty_numbers: int = 0
    messages: int = 0
    holds: tuple[tuple[int, int | None], ...] = ()
    shortages: int = 0  # how many times no unit has been free. Counted only if the profile has a rule on it
    none_free_since: int | None = None
    clock_moved: int = 0  # the last entry that moved the board's times with the clock


class Outage(Row, kw_only=True):
    """A time when the main CAD, or the radio, was down (M10)."""

    number: int
    began: int
    ended: int | None = None
    system: Literal["cad", "radio"] = "cad"
    note: str = ""
    call_series: str = ""  # a prefix, or the first number
    case_series: str = ""
    calls_before: int = 0  # the tallies when it was logged, from which a series counts
    cases_before: int = 0


class Procedure(Row, kw_only=True):
    profile: Profile


class Board(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """Every dict here is a table of rows, journalled and restored with no further code."""

    seq: int = 0  # the last entry applied
    at: int = 0  # when that was recorded
    scripted_since: int = 0  # if it came from a script, the first of that run of entries
    units: dict[str, Unit] = {}
    calls: dict[str, Call] = {}
    bolos: dict[str, Bolo] = {}
    outages: dict[str, Outage] = {}
    street_files: dict[str, StreetFile] = {}
    place_edits: dict[str, PlaceEdit] = {}
    premises: dict[str, Premise] = {}
    wreckers: dict[str, Wrecker] = {}
    tows: dict[str, Tow] = {}
    contacts: dict[str, Contact] = {}
    handovers: dict[str, Handover] = {}
    operators: dict[str, Operator] = {}
    tokens: dict[str, Token] = {}
    unsettled: dict[str, Unsettled] = {}
    messages: dict[str, Message] = {}
    rooms: dict[str, Room] = {}
    tallies: dict[str, Tally] = {}
    procedures: dict[str, Procedure] = {}

    @property
    def room(self) -> Room:
        return self.rooms.get(ONLY) or Room()

    @property
    def tally(self) -> Tally:
        return self.tallies.get(ONLY) or Tally()

    @property
    def profile(self) -> Profile:
        return self.procedures[ONLY].profile

    @property
    def channel_held(self) -> bool:
        holds = self.tally.holds
        return bool(holds) and holds[-1][1] is None

    @property
    def line_up(self) -> list[Unit]:
        """On duty or not, by call sign."""
        return sorted((unit for unit in self.units.values() if unit.in_line_up), key=lambda unit: natural(unit.id))

    def tag(self, number: str) -> str:
        return self.calls[number].tag if number in self.calls else call_tag(number)

    def table(self, name: str) -> dict[str, Any]:
        rows: dict[str, Any] = getattr(self, name)
        return rows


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


@lru_cache(maxsize=8192)
def natural(name: str) -> tuple[tuple[int, int, str], ...]:
    """A sort key that puts 2 before 10."""
    parts = re.findall(r"[0-9]+|[^0-9]+", name)
    return tuple((0, int(part), "") if part.isascii() and part.isdigit() else (1, 0, part) for part in parts)
