"""What is true now: units, open calls, BOLOs and the channel.

The journal stores these rows field by field. To keep old journals opening, add a field with a
default; never rename one or change its meaning or default.

Units and calls are defined in `core/rows`, and imported from here.
"""

import re
from functools import lru_cache
from typing import Any, Literal

from msgspec import Struct

from dispatch_tui.core.rows import Fact as Fact
from dispatch_tui.core.rows import Row as Row
from dispatch_tui.core.rows.calls import CANCELLED as CANCELLED
from dispatch_tui.core.rows.calls import PROVISIONAL as PROVISIONAL
from dispatch_tui.core.rows.calls import Assignment as Assignment
from dispatch_tui.core.rows.calls import Call as Call
from dispatch_tui.core.rows.calls import CallState as CallState
from dispatch_tui.core.rows.calls import IncidentCommand as IncidentCommand
from dispatch_tui.core.rows.calls import Note as Note
from dispatch_tui.core.rows.calls import call_serial as call_serial
from dispatch_tui.core.rows.calls import call_tag as call_tag
from dispatch_tui.core.rows.calls import is_provisional as is_provisional
from dispatch_tui.core.rows.calls import provisional_number as provisional_number
from dispatch_tui.core.rows.directory import Contact
from dispatch_tui.core.rows.handover import Handover
from dispatch_tui.core.rows.messages import Message
from dispatch_tui.core.rows.operators import Operator, Token
from dispatch_tui.core.rows.owed import Owed as Owed
from dispatch_tui.core.rows.places import PlaceEdit, StreetFile
from dispatch_tui.core.rows.premises import Premise
from dispatch_tui.core.rows.towing import Tow, Wrecker
from dispatch_tui.core.rows.units import BETWEEN as BETWEEN
from dispatch_tui.core.rows.units import THEN as THEN
from dispatch_tui.core.rows.units import Emergency as Emergency
from dispatch_tui.core.rows.units import Hit as Hit
from dispatch_tui.core.rows.units import Status as Status
from dispatch_tui.core.rows.units import Unit as Unit
from dispatch_tui.core.rows.units import Watch as Watch
from dispatch_tui.core.rows.unsettled import Unsettled
from dispatch_tui.policy.profile import Profile

ONLY = ""  # the key of a table that has one row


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
    handing_back: bool = False  # it has ended, and nobody has stood down yet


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


@lru_cache(maxsize=8192)
def natural(name: str) -> tuple[tuple[int, int, str], ...]:
    """A sort key that puts 2 before 10."""
    parts = re.findall(r"[0-9]+|[^0-9]+", name)
    return tuple((0, int(part), "") if part.isascii() and part.isdigit() else (1, 0, part) for part in parts)
