"""Works out where calls and units are, as far as is known."""

from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, NamedTuple

from dispatch_tui.core.board import Call, Unit
from dispatch_tui.core.cars import FRESH_S, is_fresh
from dispatch_tui.core.rows.fixes import Fix
from dispatch_tui.core.situation import Situation
from dispatch_tui.places.geometry import Point, between, point_of

if TYPE_CHECKING:
    from dispatch_tui.places.gazetteer import Gazetteer


class Whereabouts(NamedTuple):
    """The position and beat of a call or a unit, where they are known."""

    point: Point | None = None
    beat: str = ""


@lru_cache(maxsize=512)
def _in_beat(beat: str) -> Whereabouts:
    return Whereabouts(None, beat.upper())


@lru_cache(maxsize=4096)
def _beat_at(places: "Gazetteer", point: Point) -> str:
    return places.surroundings.beat_at(point).upper()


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
        """Where its car is, if that is known, or else where its officer last said. And the beat that is in."""
        if fix := self.car_of(unit):
            point = point_of(fix)
            return Whereabouts(point, (_beat_at(self.places, point) if self.places else "") or unit.beat.upper())
        return self.by_its_word(unit)

    @cached_property
    def _planar(self) -> bool:
        """Degrees cannot be measured against such a street file."""
        return any(file.units not in ("", "degrees") for file in self.situation.board.street_files.values())

    def car_of(self, unit: Unit) -> Fix | None:
        """The fix that the unit is placed by: a fresh one, or an old one that its officer has said nothing since."""
        fix = self.situation.car_of(unit) if unit.gps and not self._planar else None
        outdated = fix and not is_fresh(fix, self.situation.now) and unit.location and unit.located_at > fix.at
        return None if outdated else fix

    def by_its_word(self, unit: Unit) -> Whereabouts:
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
        """A car is not the officer, so one who is at a scene, or has just said where, is looked for there."""
        on_the_move = unit.status in ("AV", "PA", "DP", "ER", "TR")
        alarm_at = unit.emergency.at if unit.emergency else self.situation.now
        # A place given before the unit came free is that of the call that it has left.
        left = unit.status in ("AV", "PA") and unit.located_at < unit.status_at
        just_said = unit.location and unit.status != "TR" and not left and unit.located_at >= alarm_at - FRESH_S
        said = self._said_to_be(unit)
        by_car = self.car_of(unit) and (said.point is None or (on_the_move and not just_said))
        return self.of_unit(unit) if by_car else said

    def _said_to_be(self, unit: Unit) -> Whereabouts:
        """A unit that has never given a place is looked for at its call."""
        call = self.situation.call_of(unit)
        if call and not unit.location:
            point, beat = self.of_call(call)
            return Whereabouts(point, beat or unit.beat.upper())
        return self.by_its_word(unit)
