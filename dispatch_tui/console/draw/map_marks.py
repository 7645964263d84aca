"""The units and calls that a map marks, and how each looks."""

from enum import IntEnum
from typing import NamedTuple

from msgspec import Struct

from dispatch_tui.console.lines import Ink
from dispatch_tui.console.offers import recommender
from dispatch_tui.console.station import Station
from dispatch_tui.console.view import View
from dispatch_tui.core.board import Unit
from dispatch_tui.core.car_words import FAR_MILES
from dispatch_tui.core.cars import is_fresh
from dispatch_tui.places.geometry import Point, miles
from dispatch_tui.places.recommend_spots import Spots

NAMES_IN_A_LABEL = 3


class Kind(IntEnum):
    """What a marker stands for. The earliest kind has first claim on a cell and on room for its label."""

    EMERGENCY = 0
    SILENT = 1
    HOLDING = 2
    FREE = 3
    BUSY = 4
    CALL = 5


LOOKS: dict[Kind, tuple[str, Ink]] = {
    Kind.EMERGENCY: ("█", "banner"),
    Kind.SILENT: ("?", "alarm"),
    Kind.HOLDING: ("▲", "warn"),
    Kind.FREE: ("○", "good"),
    Kind.BUSY: ("●", "busy"),
    Kind.CALL: ("+", "text"),
}


class MapMarker(NamedTuple):
    kind: Kind
    name: str
    point: Point
    old: bool = False  # placed by a car that has stopped reporting

    @property
    def label(self) -> str:
        return f"{self.name}(old)" if self.old else self.name


class Marks(Struct):
    """The map's markers for one view, and the units and calls that have no known place."""

    view: View | None = None
    placed: tuple[MapMarker, ...] = ()
    unplaced: tuple[tuple[Kind, str], ...] = ()


def marks(station: Station) -> Marks:
    """Kept for as long as the view is."""
    kept, view = station.memory(Marks), station.view
    if kept.view is not view:
        spots = recommender(station).spots
        found = [(_kind(view, unit), unit.id, spots.of_unit(unit).point) for unit in view.units]
        for call in view.calls:
            if call.state != "cleared":
                kind = Kind.HOLDING if call.state == "holding" else Kind.CALL
                found.append((kind, call.tag, spots.of_call(call).point))
        old = _allow_for_cars(view, spots, found)
        found.sort(key=lambda each: each[0])
        # Feet and degrees cannot share a map, so the commoner has it.
        systems = [point.planar for _, _, point in found if point]
        planar = sum(systems) * 2 > len(systems)
        kept.placed = tuple(
            MapMarker(kind, name, at, name in old) for kind, name, at in found if at and at.planar == planar
        )
        kept.unplaced = tuple((kind, name) for kind, name, at in found if not (at and at.planar == planar))
        kept.view = view
    return kept


def _allow_for_cars(view: View, spots: Spots, found: list[tuple[Kind, str, Point | None]]) -> set[str]:
    """An officer in danger is marked where help would go, and a car that is far from there gets its own marker.

    `found` begins with the view's units. Returns the names of the markers whose positions are old.
    """
    old = set()
    for at, unit in enumerate(view.units):
        if not (fix := spots.car_of(unit)):
            continue
        kind, name, car = found[at]
        if kind <= Kind.SILENT and (officer := spots.of_unit_in_need(unit).point) != car:
            found[at], name = (kind, name, officer), f"{name}'s car"
            found += [(Kind.BUSY, name, car)] if (miles(officer, car) or 0) >= FAR_MILES else []
        if not is_fresh(fix, view.now):
            old.add(name)
    return old


def has_map(station: Station) -> bool:
    board = station.view.board
    placeable = board.street_files or board.place_edits or any(unit.gps for unit in station.view.units)
    if placeable or any(call.latitude is not None for call in board.calls.values()):
        with station.carrying_on():
            return bool(marks(station).placed)
    return False


def _kind(view: View, unit: Unit) -> Kind:
    if unit.emergency:
        return Kind.EMERGENCY
    return Kind.SILENT if view.silent(unit) else Kind.FREE if unit.status == "AV" else Kind.BUSY


def label_of(kind: Kind, names: list[str]) -> str:
    more = len(names) - NAMES_IN_A_LABEL
    text = ",".join(names[:NAMES_IN_A_LABEL]) + (f"+{more}" if more > 0 else "")
    return {Kind.EMERGENCY: f"!! {text} EMERGENCY !!", Kind.SILENT: f"{text} SILENT"}.get(kind, text)
