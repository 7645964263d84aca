"""Defines held commands: those that a console has taken and the journal does not have yet.

Only the commands are kept, with what their author saw. What they do is decided afresh over each
confirmed board, so whatever other consoles record meanwhile is never overwritten.
"""

import os
from collections.abc import Iterable

import msgspec
from msgspec import Struct, field, structs

from dispatch_tui.core.board import Board
from dispatch_tui.core.commands import Command, Verb
from dispatch_tui.core.decide import Seat
from dispatch_tui.core.entries import Entry, apply
from dispatch_tui.core.limits import life_at_risk
from dispatch_tui.core.registry import VERBS, traits_of

NOT_RECORDED_YET = "NOT RECORDED yet:"
NOT_SENT_YET = "NOT SENT yet:"


class AsTyped(Struct, frozen=True):
    """What a command meant when it was typed. A row that another held command made goes by "@" and its ticket."""

    about: tuple[str, ...] = ()
    names: dict[str, str] = {}  # the row that each field named
    calls: dict[str, tuple[str | None, ...]] = {}
    alarms: dict[str, tuple[str, ...]] = {}
    undoes: int | str = 0  # an entry's number, or a held command's ticket
    sealed: str = ""  # the hash of a new PIN
    matched: str | None = None  # the hash that a PIN matched; empty if it was wrong
    duress: bool = False
    tow: str = ""  # the one it changed
    wrecker: str = ""  # the company it said to ring


class HeldCommand(Struct, frozen=True):
    """A command that is not yet in the journal, with who typed it, when, and what it meant then."""

    order: Command  # with any PIN masked
    at: int
    seat: Seat
    ticket: str
    serial: int = 0  # the provisional number of the call that it opened
    as_typed: AsTyped = field(default_factory=AsTyped)


class _Stored(msgspec.Struct):
    """A held command as it is written in an outbox. These field names must never change."""

    verb: str
    values: dict[str, str]
    at: int
    seat: Seat
    serial: int
    sight: AsTyped  # `as_typed`, under the name that outboxes already on disk use


def new_ticket() -> str:
    return os.urandom(12).hex()


def packed(held: HeldCommand) -> tuple[str, bytes]:
    stored = _Stored(held.order.verb.name, held.order.public_values, held.at, held.seat, held.serial, held.as_typed)
    return held.ticket, msgspec.json.encode(stored)


def unpacked(ticket: str, body: bytes) -> HeldCommand:
    """Raises `msgspec.DecodeError`."""
    stored = msgspec.json.decode(body, type=_Stored)
    verb = VERBS.get(stored.verb) or Verb(stored.verb, "", "", traits_of(stored.verb))
    return HeldCommand(Command(verb, stored.values), stored.at, stored.seat, ticket, stored.serial, stored.sight)


def moved_in_time(commands: Iterable[HeldCommand], seconds: int) -> list[HeldCommand]:
    """Move held commands across a step of the clock, with the alarms that each had seen."""

    def later(name: str) -> str:
        what, _, at = name.rpartition(" ")
        return f"{what} {int(at) + seconds}"

    def shifted(was: AsTyped) -> AsTyped:
        return structs.replace(was, alarms={unit: (*seen, *map(later, seen)) for unit, seen in was.alarms.items()})

    return [structs.replace(held, at=held.at + seconds, as_typed=shifted(held.as_typed)) for held in commands]


def may_hold(order: Command) -> bool:
    return order.verb.traits.held != "never"


def must_hold(entry: Entry, board: Board, already_held: Iterable[HeldCommand]) -> bool:
    """Whether an entry is safety traffic, is about an urgent call, or follows from what is held."""
    watched = {name for held in already_held for name in held.as_typed.about}
    watched |= {unit.id for unit in board.units.values() if unit.emergency}
    after = apply(board, entry)
    watched |= {call.number for call in (*board.calls.values(), *after.calls.values()) if life_at_risk(board, call)}
    return traits_of(entry.verb).safety_traffic or not watched.isdisjoint(entry.about)
