"""Works out which units to send (M8, C7, F9, M5)."""

import math
from collections.abc import Container, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain, islice
from operator import attrgetter
from typing import TYPE_CHECKING

from msgspec import Struct

from dispatch_tui.core.board import Call, Unit
from dispatch_tui.core.danger import rules_of_call
from dispatch_tui.core.duties import Duty, Rank
from dispatch_tui.core.duties.duty import FREE_UNIT
from dispatch_tui.core.rows.fixes import Fix
from dispatch_tui.core.safety.timers import off_air
from dispatch_tui.core.situation import Situation
from dispatch_tui.places.geometry import miles, scale
from dispatch_tui.places.recommend_spots import Spots, Whereabouts
from dispatch_tui.places.travel import Drive, Effort, straight_seconds

if TYPE_CHECKING:
    from dispatch_tui.places.gazetteer import Gazetteer
    from dispatch_tui.places.roads.driving import Destination
    from dispatch_tui.places.roads.model import XY

# How far off a unit with no position is taken to be from a place in its own beat.
ACROSS_A_BEAT_MILES = 3.0
DUTIES_LOOKED_AHEAD = 20  # more than any screen shows
CHOICES_KEPT = 500
CARS_RANKED_EVERY_S = 5  # so that the unit offered does not flicker between two cars as they drive

_RANKED_BY = attrgetter("id", "role", "traits", "beat", "location", "call", "gps")


class Need(Struct, frozen=True):
    """What a call or a unit needs sent to it: how many units, of what kind, and where."""

    target: Unit | Call
    spot: Whereabouts
    closest: bool  # or else the beat's own
    units: int = 1  # still to be sent
    supervisor: bool = False  # one is owed as well
    traits: tuple[str, ...] = ()


class Offer(Struct, frozen=True):
    """A unit that could meet a need, with the facts by which it is ranked."""

    unit: Unit
    need: Need
    miles: float | None  # in a straight line
    age_s: int | None  # of its position
    own_beat: bool
    drawback: str  # why it comes after all the others
    drive: Drive | None = None  # by road, where there is one to go by
    fix: Fix | None = None  # of its car, if that is what placed it

    @property
    def seconds(self) -> float:
        """By which it is ranked."""
        return self.drive.seconds if self.drive else math.inf if self.miles is None else straight_seconds(self.miles)


class Recommendation(Struct, frozen=True):
    """The units to send for a need, and the next best."""

    need: Need
    send: list[Offer]
    others: list[Offer]  # the next best

    @property
    def offers(self) -> list[Offer]:
        return self.send + self.others


def sends_a_unit(duty: Duty) -> bool:
    return FREE_UNIT in duty.command


class Recommender:
    """Recommends units for the board at one moment. Nothing is worked out until it is asked for."""

    def __init__(
        self, situation: Situation, places: "Gazetteer | None", duties: Sequence[Duty], most_steps: float = math.inf
    ) -> None:
        """`duties` are most pressing first. After searching `most_steps` junctions it goes by the straight line."""
        self.effort = Effort(most_steps)
        self.situation = situation
        self.spots = Spots(situation, places)
        self.duties_to_send = [duty for duty in duties if FREE_UNIT in duty.command and duty.due <= situation.now]
        self._unserved = iter(self.duties_to_send)
        self._offers: dict[tuple[str, str, str], Offer | None] = {}
        self._taken: dict[str, Duty] = {}
        self._chosen: dict[object, str] = {}  # by what was asked: a call sign, or empty for nobody

    @property
    def by_road(self) -> bool:
        """Whether any roads are loaded."""
        return bool(self.spots.places and self.spots.places.listing.has_roads)

    def follow(self, earlier: "Recommender") -> None:
        """Keep its choices, if nothing that ranks a free unit has changed since."""
        was, now = earlier.situation.available, self.situation.available
        same_units = len(was) == len(now) and (was is now or all(map(_ranks_alike, was, now)))
        if self.situation.now // CARS_RANKED_EVERY_S != earlier.situation.now // CARS_RANKED_EVERY_S:
            same_units = same_units and not any(unit.gps for unit in now)
        if same_units and earlier.spots.places is self.spots.places and len(earlier._chosen) < CHOICES_KEPT:
            self._chosen = earlier._chosen

    # What is needed

    def need(self, target: Unit | Call, traits: tuple[str, ...] = ()) -> Need:
        number = target.call if isinstance(target, Unit) else target.number
        owed = self._owed_by_call.get(number or "", set())
        supervisor = "supervisor-response" in owed
        if isinstance(target, Unit):
            return Need(target, self.spots.of_unit_in_need(target), True, 1, supervisor, traits)
        profile = self.situation.profile
        priority = profile.priorities.get(target.priority)
        closest = "backup" in owed or bool(priority and priority.urgent)
        rules = rules_of_call(profile, target).items()
        crews = [rule.units for name, rule in rules if rule.when == "short-handed" and name not in target.done]
        if target.handled:
            crews = []  # a unit has cleared, so the call is winding down (F9)
        least = 1 if target.state == "holding" or "backup" in owed else 0
        units = max(max(crews, default=0) - len(target.units), least)
        return Need(target, self.spots.of_call(target), closest, units, supervisor, traits)

    @cached_property
    def _owed_by_call(self) -> dict[str, set[str]]:
        kinds: dict[str, set[str]] = {}
        for duty in self.duties_to_send:
            if duty.call:
                kinds.setdefault(duty.call, set()).add(duty.kind)
        return kinds

    def target_of(self, duty: Duty) -> Unit | Call:
        board = self.situation.board
        return board.units[duty.unit] if duty.unit else board.calls[duty.call or ""]

    # Who is best

    @cached_property
    def _free(self) -> list[Unit]:
        """In the order that settles a tie: supervisors last, and longest free first."""
        return sorted(self.situation.available, key=attrgetter("supervisor"))

    @cached_property
    def _free_spots(self) -> list[Whereabouts]:
        return [self.spots.of_unit(unit) for unit in self._free]

    @cached_property
    def _beats(self) -> set[str]:
        """Those that a free unit belongs to or is in."""
        return {spot.beat for spot in self._free_spots} | {unit.beat.upper() for unit in self._free}

    def _gaps(self, spot: Whereabouts) -> list[float]:
        """Miles to each free unit; infinite where there is no telling."""
        if (to := spot.point) is None:
            return [math.inf] * len(self._free)
        (across, up), x, y, planar = scale(to), to.x, to.y, to.planar
        return [
            math.hypot((at.x - x) * across, (at.y - y) * up)
            if at and at.planar == planar
            else (ACROSS_A_BEAT_MILES if beat and beat == spot.beat else math.inf)
            for at, beat in self._free_spots
        ]

    def ranked(self, need: Need, supervisors: bool = False, but: Container[str] = ()) -> Iterator[Offer]:
        """Best first, and lazily. With `supervisors`, only those."""
        free, gaps, beat = self._free, self._gaps(need.spot), need.spot.beat
        spots = self._free_spots if beat or need.spot.point else [Whereabouts()] * len(free)
        # What every unit lacks counts against none, so that the first can be given without weighing the rest.
        anyone_near = (need.closest and min(gaps, default=math.inf) < math.inf) or (beat and beat in self._beats)
        # A supervisor is kept back unless every second counts. One that is owed anyway is sent as well, not instead.
        any_role = need.closest and (isinstance(need.target, Unit) or not need.supervisor)

        def own_beat(n: int) -> bool:
            return bool(beat) and _own_beat(free[n], spots[n], need)

        def standing(n: int) -> tuple[bool, ...]:
            """What it lacks, the gravest first."""
            return (
                bool(_drawback(free[n])),
                bool(need.traits) and not all(trait in free[n].traits for trait in need.traits),
                not supervisors and free[n].supervisor and not (any_role and gaps[n] < math.inf),
                bool(anyone_near) and not ((need.closest and gaps[n] < math.inf) or own_beat(n)),
            )

        goal = self._destination(need)
        tiers: dict[tuple[bool, ...], list[int]] = {}
        for n in sorted(range(len(free)), key=gaps.__getitem__) if need.spot.point else range(len(free)):
            if free[n].id not in but and (free[n].supervisor or not supervisors) and free[n] is not need.target:
                if any(lacks := standing(n)) or goal:
                    tiers.setdefault(lacks, []).append(n)
                else:  # by straight line, nothing can come before it
                    yield self._offer_of(free[n], spots[n], need)
        for _, tier in sorted(tiers.items()):
            order: Iterable[int] = tier
            if goal:
                placed = [(n, gaps[n], spots[n].point) for n in tier if gaps[n] < math.inf]
                order = chain(goal.quickest_first(placed, self.effort), tier[len(placed) :])
            yield from (self._offer_of(free[n], spots[n], need) for n in order)

    def _offer_of(self, unit: Unit, spot: Whereabouts, need: Need) -> Offer:
        fix = self.spots.car_of(unit)
        age = max(self.situation.now - (fix.at if fix else unit.located_at), 0) if fix or unit.location else None
        goal = self._destination(need)
        drive = goal.drive(spot.point, self.effort) if goal and spot.point else None
        gap = miles(spot.point, need.spot.point)
        return Offer(unit, need, gap, age, _own_beat(unit, spot, need), _drawback(unit), drive, fix)

    def _destination(self, need: Need) -> "Destination | None":
        return self.spots.places.destination(need.spot.point) if self.spots.places else None

    def route(self, offer: Offer) -> "list[XY]":
        """Empty where there is no road to go by."""
        goal, start = self._destination(offer.need), self.spots.of_unit(offer.unit).point
        return goal.route(start, self.effort) if goal and start else []

    def recommend(self, need: Need, listed: int) -> Recommendation:
        """Those to send, then the next best, up to `listed` in all."""
        best = list(islice(self.ranked(need), max(listed, need.units)))
        send = best[: need.units]
        if need.supervisor and not any(offer.unit.supervisor for offer in send):
            send += islice(self.ranked(need, supervisors=True), 1)
        if need.closest and not need.traits and all(offer.miles is not None for offer in send):
            send.sort(key=lambda offer: (bool(offer.drawback), offer.seconds))
        sent = {offer.unit.id for offer in send}
        others = [offer for offer in best if offer.unit.id not in sent]
        return Recommendation(need, send, others[: max(listed - len(send), 0)])

    # One unit for each duty

    def offer(self, duty: Duty) -> Offer | None:
        """The more pressing duty chooses first, and no unit is offered twice."""
        if not sends_a_unit(duty) or duty.due > self.situation.now:
            return None
        while duty.key not in self._offers and (ahead := next(self._unserved, None)):
            self._offers[ahead.key] = offer = self._choose(ahead)
            if offer:
                self._taken[offer.unit.id] = ahead
        return self._offers.get(duty.key)

    def _choose(self, duty: Duty) -> Offer | None:
        if len(self._taken) == len(self.situation.available):
            return None
        need = self.need(self.target_of(duty))
        supervisors = duty.kind == "supervisor-response"
        asked = duty.unit, need.spot, need.closest, need.supervisor, supervisors, frozenset(self._taken)
        if asked not in self._chosen:
            best = next(self.ranked(need, supervisors, self._taken), None)
            if self.effort.ran_out:  # the search goes on next time, and may find a better
                return best
            self._chosen[asked] = best.unit.id if best else ""
        unit = self.situation.board.units.get(self._chosen[asked])
        return self._offer_of(unit, self.spots.of_unit(unit), need) if unit else None

    def duty_of(self, target: Unit | Call) -> Duty | None:
        """Its most pressing duty that sends a unit."""
        return next((duty for duty in self.duties_to_send if self.target_of(duty) is target), None)

    def wanted_elsewhere(self, target: Unit | Call) -> dict[str, Duty]:
        """The units offered to duties that come ahead of this unit's or call's."""
        own = self.duty_of(target)
        least = Rank.DANGER if isinstance(target, Unit) else Rank.URGENT_CALL
        ahead = (
            self.duties_to_send[: self.duties_to_send.index(own)]
            if own
            else [d for d in self.duties_to_send if d.rank <= least]
        )
        return {offer.unit.id: duty for duty in ahead[:DUTIES_LOOKED_AHEAD] if (offer := self.offer(duty))}


def _drawback(unit: Unit) -> str:
    return "off the air" if off_air(unit) else ""


def _own_beat(unit: Unit, spot: Whereabouts, need: Need) -> bool:
    return bool(need.spot.beat) and (spot.beat if need.closest else unit.beat.upper() or spot.beat) == need.spot.beat


def _ranks_alike(one: Unit, other: Unit) -> bool:
    return one is other or (_RANKED_BY(one) == _RANKED_BY(other) and _drawback(one) == _drawback(other))
