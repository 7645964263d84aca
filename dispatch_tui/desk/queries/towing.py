"""WRECKERS and TOWS read the wrecker rotation and the tow log (F10)."""

from collections.abc import Iterable
from typing import Any

from msgspec import structs

from dispatch_tui.core.board import Board, call_tag
from dispatch_tui.core.commands import Command, optional
from dispatch_tui.core.draft import find_call
from dispatch_tui.core.reference.lookup import has_words, searchable, words_of
from dispatch_tui.core.reference.rotation import NO_LIST, rotation_name, rotation_title, rotations, zone_of_beat
from dispatch_tui.core.reference.tows import missing, review_due, steps_left, tow_facts, tow_words, tows_in
from dispatch_tui.core.registry import verbs_where
from dispatch_tui.core.rows.towing import Tow, Wrecker
from dispatch_tui.core.times import Zone, iso, to_the_minute
from dispatch_tui.core.traits import SEARCH
from dispatch_tui.desk.desk import FILLERS, Desk, desk_verb
from dispatch_tui.desk.duplicates import located
from dispatch_tui.desk.reply import Reply

TOWS_LISTED = 50


def with_zone(desk: Desk, order: Command) -> Command:
    """The street file knows where the vehicle is. A stop's own beat is only its unit's."""
    board = desk.board
    if order["zone"] or order["owner"] or not board.wreckers:
        return order
    call = find_call(desk.situation(), desk.records, order["call"])
    offered_before = any(tow.call == call.number and not (tow.company or tow.cancelled) for tow in board.tows.values())
    if offered_before or (call.beat and not desk.profile.call_type(call.type).stop):
        return order
    place = located(desk, call.location)
    zone = zone_of_beat(board, place.beat) if place else ""
    return structs.replace(order, values=order.values | {"zone": zone}) if zone else order


FILLERS["TOW"] = with_zone


def tow_log(desk: Desk, since: int = 0) -> list[Tow]:
    """The tows from this time on, and any earlier ones still on the board, oldest first."""
    verbs = verbs_where(lambda traits: traits.effect == "edits tow")
    tows = tows_in(desk.records.entries_of(verbs, since)) | desk.board.tows
    return sorted(tows.values(), key=lambda tow: (tow.at, tow.key))


def tows_like(tows: Iterable[tuple[Tow, str]], typed: str) -> list[Tow]:
    """Each tow comes with its `tow_words`. A call's # finds that call's alone."""
    if typed.strip().startswith("#"):
        return [tow for tow, _ in tows if call_tag(tow.call) == typed.strip()]
    wanted = words_of(typed)
    return [tow for tow, searched in tows if has_words(searched, wanted)]


def rotations_like(board: Board, typed: str) -> dict[tuple[str, str], list[Wrecker]]:
    """Whole rotations, so that a company is never seen out of its turn."""

    def fits(name: str, each: Wrecker) -> bool:
        # A zone or class may be one letter, which any name would hold.
        wanted = [word for word in words_of(typed) if word not in words_of(name)]
        return all(word[1:] for word in wanted) and has_words(searchable(each.company, each.equipment), wanted)

    every = rotations(board).items()
    return {pair: turns for pair, turns in every if any(fits(rotation_name(*pair), each) for each in turns)}


@desk_verb(
    "WRECKERS",
    "Towing",
    "Show which wrecker is next in the rotation",
    optional("words", help="a zone, class or company"),
)
def list_wreckers(desk: Desk, command: Command) -> Reply:
    found, lines, listed = rotations_like(desk.board, command["words"]), [], []
    for (zone, tow_class), turns in found.items():
        lines.append(rotation_title(zone, tow_class))
        lines += [f"  {n}. {w.company}  {w.phone}  {w.equipment}".rstrip() for n, w in enumerate(turns, 1)]
        companies = [{"company": w.company, "phone": w.phone, "equipment": w.equipment} for w in turns]
        listed.append({"zone": zone, "class": tow_class, "companies": companies})
    message = f"Wrecker rotations, the next company first: {len(found)}." if desk.board.wreckers else NO_LIST
    return Reply(True, message, lines=tuple(lines), data={"rotations": listed})


@desk_verb(
    "TOWS",
    "Towing",
    "Show the tow log",
    optional("words", help="a call, plate, VIN, company or any word"),
    traits=SEARCH,
)
def list_tows(desk: Desk, command: Command) -> Reply:
    zone, lines = desk.profile.tz, []
    found = tows_like(((tow, tow_words(tow)) for tow in tow_log(desk)), command["words"])
    shown = found[::-1][:TOWS_LISTED]
    for tow in shown:
        lines.append(f"{to_the_minute(tow.at, zone)}  case {tow.case}")
        lines += [f"  {label:<10}{text}" for label, text in tow_facts(tow, zone)]
    more = f" These are the latest {len(shown)}; dispatch print tows has all." if len(found) > len(shown) else ""
    data = {"tows": [_tow_json(tow, zone) for tow in shown]}
    return Reply(True, f"Tows: {len(found)}.{more}", lines=tuple(lines), data=data)


def _tow_json(tow: Tow, zone: Zone) -> dict[str, Any]:
    due = review_due(tow)
    return {
        "call": tow.call,
        "vehicle": tow.vehicle,
        "case": tow.case,
        "at": iso(tow.at, zone),
        "location": tow.location,
        "company": tow.company or None,
        "zone": tow.zone,
        "class": tow.tow_class,
        "owner": tow.by_owner,
        "abandoned": tow.abandoned,
        **tow.details,
        "missing": missing(tow),
        "remarks": list(tow.remarks),
        "refusals": [{"at": iso(no.at, zone), "company": no.company, "reason": no.reason} for no in tow.refusals],
        "steps_left": steps_left(tow),
        "review": None if due is None else iso(due, zone),
        "cancelled": tow.cancelled or None,
    }
