"""Keeping the wrecker list (F10)."""

from itertools import product

from msgspec import structs

from dispatch_tui.core.commands import Command, Field, Refusal, nearest, option, remark
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.reference.lookup import corrected, name_key, names_like
from dispatch_tui.core.reference.rotation import area_key, key_of, rotation_title, several, zones
from dispatch_tui.core.registry import verb, with_note
from dispatch_tui.core.rows.towing import Wrecker
from dispatch_tui.core.traits import DESK_WORK

_COMPANY = Field("company")
_ZONE, _CLASS = option("zone", help="several joined by commas, or all"), option("class", help="the same")


@verb(
    "WRECKER",
    "Towing",
    "Add a company to the wrecker list, or change it",
    _COMPANY,
    option("phone"),
    _ZONE,
    _CLASS,
    option("equipment"),
    option("rename", help="its new name"),
    option("move", "choice", ("top", "bottom"), "to correct the order"),
    traits=DESK_WORK,
    timeless=True,
)
def wrecker(draft: Draft, command: Command) -> str:
    own = _rows(draft, command["company"])
    if not own and not command["phone"]:
        near = nearest(command["company"], {each.company for each in draft.board.wreckers.values()})
        raise Refusal(f"{command['company']} is not on the list. To add it, give its phone=. {near}")
    like = own[0] if own else Wrecker(company=command["company"])
    for zone, tow_class in _served(draft, command, own):
        place = structs.replace(like, zone=zone, tow_class=tow_class)
        if key_of(place) not in draft.board.wreckers:
            enrol(draft, place)
    for each in _within(_rows(draft, like.company), command) if command["move"] else ():
        first = min(other.turn for other in draft.board.wreckers.values())
        draft.edit("wreckers", key_of(each)).turn = first - 1 if command["move"] == "top" else draft.seq
    name = command["rename"] or like.company
    if name_key(name) != name_key(like.company) and _rows(draft, name):
        raise Refusal(f"{name} is already on the list. Choose another name.")
    for each in _rows(draft, like.company):
        phone, equipment = corrected(each.phone, command["phone"]), corrected(each.equipment, command["equipment"])
        new = structs.replace(each, company=name, phone=phone, equipment=equipment)
        draft.put("wreckers", key_of(each), None)
        draft.put("wreckers", key_of(new), new)
    if draft.board.wreckers == draft.before.wreckers:
        raise Refusal(f"That changes nothing for {name}. Type {command.verb.usage}")
    rows = _rows(draft, name)
    moved = f" Moved to the {command['move']}." if command["move"] else ""
    return f"Wrecker {'changed' if own else 'added'}: {name}, {rows[0].phone}. {_places(rows)}.{moved}"


@verb(
    "UNWRECKER",
    "Towing",
    "Take a company off the wrecker list, or off one zone or class",
    _COMPANY,
    _ZONE,
    _CLASS,
    remark("reason"),
    traits=DESK_WORK,
    timeless=True,
)
def remove_wrecker(draft: Draft, command: Command) -> str:
    companies = {each.company for each in draft.board.wreckers.values()}
    found = names_like(command["company"], companies)
    if len(found) != 1:
        near = f"Type {' or '.join(sorted(found))}." if found else nearest(command["company"], companies)
        raise Refusal(f"There is no wrecker {command['company']}. {near}")
    own = _rows(draft, found[0])
    leaving = _within(own, command)
    if not leaving:
        raise Refusal(f"{found[0]} is not listed for that. It has: {_places(own)}.")
    for each in leaving:
        draft.put("wreckers", key_of(each), None)
    return with_note(f"Wrecker removed: {found[0]}. {_places(leaving)}", command["reason"])


def _rows(draft: Draft, company: str) -> list[Wrecker]:
    return [each for each in draft.board.wreckers.values() if name_key(each.company) == name_key(company)]


def _places(rows: list[Wrecker]) -> str:
    return "; ".join(rotation_title(each.zone, each.tow_class) for each in rows)


def _within(rows: list[Wrecker], command: Command) -> list[Wrecker]:
    def named(served: str, typed: str) -> bool:
        return several(typed) == [""] or area_key(served) in map(area_key, several(typed))

    return [each for each in rows if named(each.zone, command["zone"]) and named(each.tow_class, command["class"])]


def _served(draft: Draft, command: Command, own: list[Wrecker]) -> list[tuple[str, str]]:
    """What is left out is the company's as it stands, or the list's only one."""
    if own and not (command["zone"] or command["class"]):
        return []

    def names(what: str, has: list[str], known: list[str]) -> list[str]:
        if command[what]:
            return several(command[what])
        if not has and len(known) > 1:
            raise Refusal(f"Which {what}? Add {what}= and any of: {', '.join(known)}; or {what}=all.")
        return has or known or [""]

    classes = sorted({each.tow_class.upper() for each in draft.board.wreckers.values()} - {""})
    its_zones = names("zone", [each.zone for each in own], zones(draft.board))
    return list(product(its_zones, names("class", [each.tow_class for each in own], classes)))


def enrol(draft: Draft, wrecker: Wrecker) -> None:
    """At the bottom, below any that this entry has already added."""
    place = len(draft.board.wreckers)
    draft.put("wreckers", key_of(wrecker), structs.replace(wrecker, turn=draft.seq, place=place))
