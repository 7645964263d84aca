"""Whose turn it is among the wreckers (F10). Each zone and class has a rotation of its own."""

import re
from collections.abc import Iterable

from dispatch_tui.core.board import Board, natural
from dispatch_tui.core.commands import Refusal
from dispatch_tui.core.reference.lookup import name_key
from dispatch_tui.core.rows.towing import Wrecker

NO_LIST = "There is no wrecker list. Add a company with WRECKER, or load a list with dispatch import wreckers."

_EVERY = ("all", "any", "every", "*")
_LABEL = re.compile(r"^(zones?|class(es)?)\b[\s:#-]*(?=\w)", re.IGNORECASE)


def bare(name: str) -> str:
    """ "Zone 2" and "2" are one zone."""
    return _LABEL.sub("", " ".join(name.split()))


def area_key(name: str) -> str:
    return re.sub(r"^0+(?=[0-9])", "", name_key(bare(name)))


def several(text: str) -> list[str]:
    """The zones or classes in "A, B", "A/B" or "A B". One empty name stands for all of them."""
    names: list[str] = []
    for part in re.split(r"[,;/|&+]|\band\b", bare(text), flags=re.IGNORECASE):
        words = bare(part).split()
        names += words if all(len(word) == 1 for word in words) else [bare(part)]
    if any(name.casefold().split()[0] in _EVERY for name in names):
        return [""]
    return list({area_key(name): name for name in names if name != "-"}.values()) or [""]


def key_of(wrecker: Wrecker) -> str:
    return "|".join((name_key(wrecker.company), area_key(wrecker.zone), area_key(wrecker.tow_class)))


def _distinct(names: Iterable[str]) -> list[str]:
    return sorted({area_key(name): name for name in reversed(list(names)) if name}.values(), key=natural)


def _covers(served: str, wanted: str) -> bool:
    return not served or area_key(served) == area_key(wanted)


def zones(board: Board) -> list[str]:
    return _distinct(each.zone for each in board.wreckers.values())


def classes(board: Board, zone: str) -> list[str]:
    return _distinct(each.tow_class for each in board.wreckers.values() if _covers(each.zone, zone))


def rotation(board: Board, zone: str, tow_class: str) -> list[Wrecker]:
    """The next to be called comes first."""
    serving = (w for w in board.wreckers.values() if _covers(w.zone, zone) and _covers(w.tow_class, tow_class))
    return sorted(serving, key=lambda each: (each.turn, each.place))


def rotations(board: Board) -> dict[tuple[str, str], list[Wrecker]]:
    pairs = ((zone, each) for zone in zones(board) or [""] for each in classes(board, zone) or [""])
    return {pair: listed for pair in pairs if (listed := rotation(board, *pair))}


def rotation_name(zone: str, tow_class: str) -> str:
    return ", ".join(filter(None, (zone and f"zone {zone}", tow_class and f"class {tow_class}")))


def rotation_title(zone: str, tow_class: str) -> str:
    name = rotation_name(zone, tow_class) or "every zone and class"
    return name[0].upper() + name[1:]


def zone_of_beat(board: Board, beat: str) -> str:
    return next((zone for zone in zones(board) if beat and _covers(zone, beat)), "")


def choose_rotation(board: Board, zone: str, tow_class: str, beat: str) -> tuple[str, str]:
    """As the list spells them. Raises `Refusal`, listing the choices."""
    if not board.wreckers:
        raise Refusal(f"{NO_LIST} For a company of the owner's choice, add owner=.")
    zone = _chosen("zone", zone or zone_of_beat(board, beat), zones(board), "")
    return zone, _chosen("class", tow_class, classes(board, zone), zone and f" in zone {zone}")


def _chosen(what: str, typed: str, known: list[str], where: str) -> str:
    if not known:
        return bare(typed)
    found = [name for name in known if not typed or _covers(name, typed)]
    if len(found) == 1:
        return found[0]
    problem = f"No wrecker serves {what} {bare(typed)}{where}." if typed else f"Which {what}{where}?"
    raise Refusal(f"{problem} Add {what}= and one of: {', '.join(known)}.")
