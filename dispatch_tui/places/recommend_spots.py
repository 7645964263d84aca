"""Works out where calls and units are, as far as is known."""

from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from dispatch_tui.core.board import Call, Unit
from dispatch_tui.core.situation import Situation
from dispatch_tui.places.geometry import Point, between

if TYPE_CHECKING:
    from dispatch_tui.places.gazetteer import Gazetteer


class Whereabouts(NamedTuple):
    """The position and beat of a call or a unit, where they are known."""

    point: Point | None = None
    beat: str = ""


@lru_cache(maxsize=512)
def _in_beat(beat: str) -> Whereabouts:
    return Whereabouts(None, beat.upper())


class Spots:
    """Locates calls and units. Only sure matches count, since a guess could send help the wrong way."""

    def __init__(self, situation: Situation, places: "Gazetteer | None") -> None:
        self.situation = situation
        self.places = places

    def _listed(self, location: str) -> Whereabouts:
        place = self.places.locate(location) if self.places and location else None
        return Whereabouts(place.point, place.beat.upper()) if place else Whereabouts()

    def of_call(self, call: Call) -> Whereabouts:
        point, beat = self._listed(call.location)
        # Degrees cannot be measured against units placed by a planar street file.
        if call.latitude is not None and call.longitude is not None and not (point and point.planar):
            point = Point(call.longitude, call.latitude)
        return Whereabouts(point, call.beat.upper() or beat)

    def of_unit(self, unit: Unit) -> Whereabouts:
        """Its last known place, and the beat that is in."""
        if self.places is None and unit.call is None:
            return _in_beat(unit.beat)
        call = self.situation.call_of(unit)
        point, beat = self._listed(unit.location)
        if call and unit.location == call.location:
            there = self.of_call(call)
            point, beat = there.point, beat or there.beat  # a stop is filed under its unit's beat, wherever it is
        if unit.status == "TR":  # its location is where it is going
            start = self._listed(unit.left_from).point
            point = between(start, point, 0.5) if start and point and start.planar == point.planar else start or point
        return Whereabouts(point, beat or unit.beat.upper())

    def of_unit_in_need(self, unit: Unit) -> Whereabouts:
        """A unit that has never given a place is looked for at its call."""
        call = self.situation.call_of(unit)
        if call and not unit.location:
            point, beat = self.of_call(call)
            return Whereabouts(point, beat or unit.beat.upper())
        return self.of_unit(unit)
