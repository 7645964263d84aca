"""Finds open calls that are likely to be one incident, and merges the very pair that was offered."""

import re
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple, Protocol

from dispatch_tui.core.board import Call
from dispatch_tui.core.commands import Command
from dispatch_tui.core.plates import tidy_plate
from dispatch_tui.core.reference.addresses import door_of, names_no_place
from dispatch_tui.core.reference.premises import same_place
from dispatch_tui.core.registry import VERBS
from dispatch_tui.core.verbs.calls.merging import as_offered
from dispatch_tui.desk.open_calls import NEARBY_MILES, PHONE_DIGITS
from dispatch_tui.desk.reply import Reply
from dispatch_tui.desk.view import DeskView
from dispatch_tui.policy.profile import Profile

if TYPE_CHECKING:
    from dispatch_tui.places.gazetteer import Place

SAME_PLACE_S = 2 * 3600
NEARBY_S = 30 * 60
NEARBY_MILEPOSTS = 1.0  # callers on a highway are far less sure where they are

# Words in the names of call types that say nothing of what happened.
_GENERAL = re.compile(
    "and|with|for|the|progress|report|person|vehicle|traffic|stop|down|found|check|officer|police|property|violation"
    "|emergency|involved|other|use|out|road|child|missing|damaged|threat|driver|hit|car|violence"
)


class TakesCommands(Protocol):
    """The part of a desk that a merge needs."""

    def submit(self, order: Command) -> Reply: ...


class Duplicate(NamedTuple):
    """An open call that is probably the same incident as another, and how far away it is."""

    call: Call
    miles: float | None  # None: at the same place


class Offered(NamedTuple):
    """A call as it stood when a merge was offered."""

    number: str
    type: str
    location: str

    @classmethod
    def of(cls, call: Call) -> "Offered":
        return cls(call.number, call.type, call.location)


def located(desk: DeskView, location: str) -> "Place | None":
    return desk.places.locate(location) if location and (desk.board.street_files or desk.board.place_edits) else None


def likely_duplicate(desk: DeskView, call: Call) -> Duplicate | None:
    """The same place before a nearby one, and then the earliest."""
    found = []
    nowhere, here = names_no_place(call.location), located(desk, call.location)
    others = desk.open_calls.at(desk.board, call.location, call.phone)
    others += desk.open_calls.around(desk.board, desk.places, here) if here else []
    for other in {each.number: each for each in others}.values():
        apart_s = abs(call.received - other.received)
        if other.number == call.number or other.state == "cleared" or apart_s > SAME_PLACE_S:
            continue
        one_phone = bool(call.phone and other.phone) and _same_phone(call, other)
        one_place = same_place(other.location, call.location)
        if not (one_phone or one_place or here) or not _alike(desk.profile, call, other):
            continue
        if nowhere or names_no_place(other.location):
            found += [Duplicate(other, None)] * one_phone
        elif len({door_of(call.location), door_of(other.location)} - {""}) > 1 and not one_phone:
            continue  # a merge would leave one of the two doors with nobody sent to it
        elif one_place:
            found.append(Duplicate(other, None))
        elif here and (there := located(desk, other.location)):
            from dispatch_tui.places.geometry import miles

            reach = NEARBY_MILEPOSTS if here.kind == there.kind == "milepost" else NEARBY_MILES
            if here == there:
                found.append(Duplicate(other, None))
            elif apart_s <= NEARBY_S and (apart := miles(here, there)) is not None and apart <= reach:
                found.append(Duplicate(other, apart))
    return min(found, key=lambda each: (each.miles is not None, each.call.received, each.call.number), default=None)


def _same_phone(one: Call, other: Call) -> bool:
    """One may have been typed without its area code."""
    short, long = sorted((re.sub(r"\D", "", call.phone) for call in (one, other)), key=len)
    return len(short) >= PHONE_DIGITS and long.endswith(short)


def _alike(profile: Profile, one: Call, other: Call) -> bool:
    if one.type not in profile.types or "COVER" in (one.type, other.type):
        return False
    a, b = profile.call_type(one.type), profile.call_type(other.type)
    if one.plate and other.plate:
        return tidy_plate(one.plate) == tidy_plate(other.plate)
    if a.stop and b.stop:  # two officers at one spot have two cars stopped
        return False
    if one.type == other.type or _subjects(a.name) & _subjects(b.name):
        return True
    return a.timer == b.timer == "high_risk" or ("road" in a.tags and "road" in b.tags)


@lru_cache(maxsize=512)
def _subjects(name: str) -> frozenset[str]:
    return frozenset(word for word in re.findall(r"[^\W\d]{3,}", name.lower()) if not _GENERAL.fullmatch(word))


def merge_order(profile: Profile, one: Call, other: Call) -> tuple[Call, Call]:
    """The duplicate, then the call to keep. A merge keeps that one's type, and with it the timer and duties."""

    def claim(call: Call) -> tuple[bool, int, int, int, str]:
        kind = profile.call_type(call.type)
        return not kind.stop, profile.rank(kind.priority), -len(kind.tags), call.received, call.number

    keep, extra = sorted((one, other), key=claim)
    return extra, keep


def merge(desk: TakesCommands, extra: Offered, keep: Offered) -> Reply:
    """DUP checks the pair inside its write, so that no other console can come between."""
    values = {"call": extra.number, "into": keep.number, "offered": as_offered(extra[1:], keep[1:])}
    return desk.submit(Command(VERBS["DUP"], values))
