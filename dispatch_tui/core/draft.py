"""The board as one command is changing it. Thrown away if the command is refused."""

import copy
import re
from collections.abc import Iterator
from typing import Any, Protocol, TypeVar

from msgspec import structs

from dispatch_tui.core.board import (
    ONLY,
    Board,
    Call,
    Note,
    Room,
    Row,
    Tally,
    Unit,
    call_serial,
    is_provisional,
    provisional_number,
)
from dispatch_tui.core.cars import NO_CARS, Cars
from dispatch_tui.core.commands import Prompt, Refusal, listed, nearest, some_of
from dispatch_tui.core.entries import ROW_TYPES, Change, Entry, difference
from dispatch_tui.core.prompts import prompt_named
from dispatch_tui.core.safety.escalation import settled
from dispatch_tui.core.situation import Situation

R = TypeVar("R", bound=Row)

MAX_CALL_SIGN = 16
# A call that closed this lately may still be in a dispatcher's mind under its short number.
RECENT_S = 12 * 3600


class Records(Protocol):
    """What a decision needs that is not on the board."""

    def closed_call(self, number: str) -> Call | None:
        """By whole number."""

    def closed_call_ending(self, serial: str) -> Call | None:
        """The latest whose number ends in these digits, leading zeros aside."""

    def calls(self, since: int = ..., until: int = ...) -> Iterator[Call]:
        """Open and closed, by when they were received."""

    def outage_calls(self, outage: int) -> Iterator[Call]: ...

    def last_change(self, operator: str) -> Entry | None:
        """The operator's latest entry that can be undone and has not been."""

    def entries_about(self, subject: str, count: int = -1) -> list[Entry]:
        """The latest that name this call sign or call number, oldest first."""

    def seal(self, secret: str) -> str: ...

    def matches(self, sealed: str, secret: str) -> bool: ...


class Draft(Situation):
    """`now` is when the command's event happened, which for a late entry is before `recorded`."""

    def __init__(
        self, board: Board, now: int, recorded: int, operator: str, records: Records, cars: Cars = NO_CARS
    ) -> None:
        super().__init__(board, now, cars)
        self.before = board
        self.seq = board.seq + 1
        self.recorded = recorded
        self.operator = operator
        self.records = records
        self.words = ""  # to say, given in the reply
        self.warnings: list[str] = []
        self.prompts: list[Prompt] = []
        self.about: dict[str, None] = {}
        self.undoes: int | None = None
        self.undoable = True
        self.made_contact = False  # some unit was heard from
        self.reported_by = ""  # someone other than the officer, named with by=
        self.provisional = 0  # with the link down, the serial for a call that this command opens
        self.wrecker_rung = ""  # for a command decided again: the company it named when it was typed
        self._originals: dict[tuple[str, str], Row | None] = {}

    @property
    def backdated(self) -> bool:
        """By at=. A difference between two consoles' clocks never makes it so."""
        return self.now < self.recorded

    def prompt(self, name: str) -> str:
        """Words from `PROMPTS` to put in the message. The reply will name them as a prompt."""
        self.prompts.append(prompt_named(self, name))
        return self.prompts[-1].text

    # Rows

    def put(self, table: str, key: str, row: R | None, original: Row | None = None) -> None:
        """`original` is for a row that was fetched from the records rather than found on the board."""
        if self.board.table(table) is self.before.table(table):
            self.board = structs.replace(self.board, **{table: dict(self.before.table(table))})
        self._originals.setdefault((table, key), original or self.before.table(table).get(key))
        if row is None:
            self.board.table(table).pop(key, None)
        else:
            self.board.table(table)[key] = row

    def edit(self, table: str, key: str) -> Any:
        """This draft's own copy of a row, to be changed in place."""
        if (table, key) not in self._originals:
            row = self.before.table(table).get(key) or ROW_TYPES[table]()
            self.put(table, key, copy.copy(settled(self, row) if isinstance(row, Unit) else row))
        return self.board.table(table)[key]

    def edit_unit(self, call_sign: str) -> Unit:
        unit: Unit = self.edit("units", call_sign)
        return unit

    def settle(self, unit: Unit) -> None:
        """Take in what a change just made to this unit has brought due."""
        caught_up = settled(self, unit)
        unit.watch, unit.emergency = caught_up.watch, caught_up.emergency
        unit.hit, unit.owed = caught_up.hit, caught_up.owed

    def silent_now(self, unit: Unit) -> bool:
        """As the command is typed, whatever its at= says."""
        return Situation(self.board, self.recorded).silent(unit)

    def edit_call(self, number: str) -> Call:
        call: Call = self.edit("calls", number)
        return call

    def fetch_call(self, number: str) -> Call:
        """To be changed, whether it is on the board or in the records."""
        if number not in self.board.calls and (closed := self.records.closed_call(number)):
            self.put("calls", number, copy.copy(closed), original=closed)
        return self.edit_call(number)

    @property
    def room(self) -> Room:
        room: Room = self.edit("rooms", ONLY)
        return room

    @property
    def tally(self) -> Tally:
        tally: Tally = self.edit("tallies", ONLY)
        return tally

    def touched(self, table: str) -> list[str]:
        return [key for name, key in self._originals if name == table]

    def original(self, table: str, key: str) -> Any:
        """A touched row as this command found it, on the board or in the records. None if the command made it."""
        return self._originals[table, key]

    def changes(self) -> tuple[Change, ...]:
        changes = []
        for (table, key), old in self._originals.items():
            new = self.board.table(table).get(key)
            if new != old:
                if new and self.undoes is None:
                    new.stamp = self.seq
                changes.append(difference(table, key, old, new))
        return tuple(changes)

    # What a command names. Each gives the row to change, or refuses with the nearest valid name.

    def unit(self, name: str) -> Unit:
        known = self.board.units.get(name.upper())
        if known is None or not known.on_duty:
            near = "" if known else nearest(name, (unit.id for unit in self.on_duty()))
            way = f"ON {name.upper()} puts it on the board."
            raise Refusal(" ".join(filter(None, (f"{name.upper()} is not on duty.", near, way))))
        self.about[known.id] = None
        return self.edit_unit(known.id)

    def units(self, names: str) -> list[Unit]:
        return [self.unit(name) for name in self.call_signs(names)]

    def call_signs(self, names: str) -> list[str]:
        if not (signs := listed(names)):
            raise Refusal("Name a unit, or several joined by commas.")
        return signs

    def any_unit(self, name: str) -> Unit:
        """On duty or not, and made if it is new."""
        name = name.upper()
        if name not in self.board.units:
            if not is_call_sign(name):
                raise Refusal(f"{name} is not a call sign: use up to {MAX_CALL_SIGN} letters, digits and dashes.")
            self.put("units", name, Unit(id=name))
        self.about[name] = None
        return self.edit_unit(name)

    def call(self, name: str, closed_too: bool = False) -> Call:
        found = find_call(self, self.records, name)
        if not found.on_board and not closed_too:
            raise Refusal(f"{found.tag} is closed. REOPEN {found.tag} brings it back.")
        self.about[found.number] = None
        return self.fetch_call(found.number)

    def target(self, name: str, closed_too: bool = False) -> Unit | Call:
        return self.call(name, closed_too) if names_a_call(self, self.records, name) else self.unit(name)

    def current_call(self, unit: Unit) -> Call:
        if unit.call is None:
            raise Refusal(f"{unit.id} is not on a call. Send it with DP {unit.id} #call, or use TS or SS.")
        return self.edit_call(unit.call)

    def note(self, call: Call | None, text: str) -> None:
        if call and text:
            self.edit_call(call.number).notes += (Note(at=self.now, by=self.operator, text=text),)


def is_call_sign(name: str) -> bool:
    return re.fullmatch(rf"\w[\w./-]{{0,{MAX_CALL_SIGN - 1}}}", name) is not None


def names_a_call(situation: Situation, records: Records, name: str) -> bool:
    name = name.upper()
    if name in situation.board.units:
        return False
    return name.startswith("#") or name in situation.board.calls or records.closed_call(name) is not None


def _closed_with_short_tag(situation: Situation, records: Records, digits: str) -> Call | None:
    outage = max((each.number for each in situation.board.outages.values() if each.system == "cad"), default=0)
    calls = [call for call in records.outage_calls(outage) if call.short == digits] if outage else []
    return max(calls, key=lambda call: call.closed or 0, default=None)


def find_call(situation: Situation, records: Records, name: str) -> Call:
    calls = situation.board.calls
    whole = name.upper().removeprefix("#")
    if re.fullmatch("#T[0-9]+", name.upper()):
        number = provisional_number(whole[1:])
        if unsent := calls.get(number) or records.closed_call(number):
            return unsent
    if not (name.startswith("#") and whole.isdecimal()):
        exact = name.removeprefix("#")  # another system's number may have small letters
        found = calls.get(whole) or records.closed_call(whole) or calls.get(exact) or records.closed_call(exact)
    else:
        serial = call_serial(whole)
        numbered = [call for call in calls.values() if not is_provisional(call.number)]
        matches = [call for call in numbered if call.tag == name]
        shortened = None if matches else _closed_with_short_tag(situation, records, whole)
        closed = shortened or records.closed_call_ending(serial)
        if not (matches or shortened):
            matches = [call for call in numbered if call_serial(call.number) == serial]
        if not matches and not (closed and situation.now - (closed.closed or 0) < RECENT_S):
            matches = [call for call in numbered if call.number.endswith(whole)]
        if len(matches) > 1:
            numbers = some_of([call.number for call in matches], 4, " or ")
            raise Refusal(f"{name} could be {numbers}. Type the whole number.")
        found = matches[0] if matches else calls.get(whole) or closed
    if found is None:
        tags = [call.tag for call in calls.values()]
        way = f"Type #{whole}." if f"#{whole}" in tags else nearest(name, tags) or "No such call is open."
        raise Refusal(f"There is no call {name}. {way}")
    return found
