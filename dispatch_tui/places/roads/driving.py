"""Driving times and routes to one destination, worked out only as far as they are needed."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from dispatch_tui.places.geometry import Point
from dispatch_tui.places.roads.graph import Search
from dispatch_tui.places.roads.lines import Foot, stretch
from dispatch_tui.places.roads.model import XY, Road, RoadClass
from dispatch_tui.places.roads.tables import Block, RoadTables
from dispatch_tui.places.travel import Drive, Effort, straight_seconds

FARTHEST_FROM_A_ROAD_MILES = 0.3
OFF_ROAD_MPH = 12
FASTEST_MPH = 90  # an import takes no higher limit
_DESTINATIONS_KEPT = 48


class _OnRoad(NamedTuple):
    block: Block
    foot: Foot

    def seconds_for(self, share: float, miles: float) -> float:
        return (abs(share) * miles / self.block.road.mph + self.foot.miles_off / OFF_ROAD_MPH) * 3600

    def ends(self, miles: float, leaving: bool) -> dict[int, tuple[float, float]]:
        """By junction: the seconds between it and this spot, and its share of the road, which is 0 or 1."""
        road, share = self.block.road, self.foot.share
        way = road.one_way if leaving else -road.one_way
        ends = [(road.end, 1.0)] * (way >= 0 or share > 0.999) + [(road.start, 0.0)] * (way <= 0 or share < 0.001)
        timed = sorted(((self.seconds_for(end - share, miles), end, junction) for junction, end in ends), reverse=True)
        return {junction: (seconds, end) for seconds, end, junction in timed}


class _Way(NamedTuple):
    seconds: float
    start: _OnRoad
    leaves_at: float  # a share of the first road
    between: list[tuple[int, int]]  # whole roads, each with the junction that it leads to
    joins_at: float  # a share of the last road


def _drivable(road: Road) -> float:
    """A house beside a motorway is reached from the street, even if that is farther off."""
    return 0 if not road.mph else 3 if road.kind in (RoadClass.MOTORWAY, RoadClass.RAMP) else 1


class Network:
    """The drivable roads of one file."""

    def __init__(self, tables: RoadTables) -> None:
        self.tables = tables
        self.on_road = lru_cache(maxsize=8192)(self._on_road)
        self.to = lru_cache(maxsize=_DESTINATIONS_KEPT)(self._to)

    def _on_road(self, point: Point) -> _OnRoad | None:
        found = None if point.planar else self.tables.nearest(point.x, point.y, FARTHEST_FROM_A_ROAD_MILES, _drivable)
        return _OnRoad(*found) if found else None

    def _to(self, point: Point) -> "Destination | None":
        goal = self.on_road(point)
        return Destination(self, point, goal) if goal else None


class Destination:
    """A place to drive to, and the search that has spread out from it so far."""

    def __init__(self, network: Network, point: Point, goal: _OnRoad) -> None:
        self._network, self._graph, self._point, self._goal = network, network.tables.graph, point, goal
        self._entries = goal.ends(self._graph.miles[goal.block.id], leaving=False)
        self._search = Search(self._graph.arriving, {at: seconds for at, (seconds, _) in self._entries.items()})
        self._from_core = any(self._graph.reached_from_core[at] for at in self._entries)
        self._starts: dict[Point, _OnRoad | None] = {}
        self._drives: dict[Point, Drive] = {}

    def _start(self, point: Point) -> _OnRoad | None:
        """None if no road leads from there. That is known without searching the whole county."""
        if point not in self._starts:
            start, graph = self._network.on_road(point), self._graph
            if start and self._direct(start) == math.inf:
                exits = start.ends(1, leaving=True)
                if not any(graph.reaches_core[at] for at in exits):
                    start = None if graph.leaving.reach(exits).isdisjoint(self._entries) else start
                elif not self._from_core and graph.arriving.reach(self._entries).isdisjoint(exits):
                    start = None
            if len(self._starts) > 10_000:  # cars that report their positions are never twice in one spot
                self._starts.clear()
                self._drives.clear()
            self._starts[point] = start
        return self._starts[point]

    def _direct(self, start: _OnRoad) -> float:
        """Seconds without leaving the block."""
        goal = self._goal
        share = goal.foot.share - start.foot.share
        if start.block.id != goal.block.id or share * goal.block.road.one_way < -0.001:
            return math.inf
        return start.seconds_for(share, self._graph.miles[goal.block.id]) + goal.seconds_for(0, 0)

    def _best(self, start: _OnRoad) -> tuple[float, int | None, float]:
        """The least seconds found so far, the junction to make for, if any, and its share of the road."""
        best: tuple[float, int | None, float] = self._direct(start), None, self._goal.foot.share
        for at, (seconds, end) in start.ends(self._graph.miles[start.block.id], leaving=True).items():
            if (total := seconds + self._search.seconds.get(at, math.inf)) < best[0]:
                best = total, at, end
        return best

    def _extend(self, horizon_s: float, effort: Effort) -> bool:
        effort.steps -= self._search.extend(horizon_s, effort.steps)
        reached = self._search.frontier > horizon_s
        effort.ran_out |= not reached
        return reached

    def _way(self, point: Point, effort: Effort) -> _Way | None:
        if (start := self._start(point)) is None:
            return None
        while (best := self._best(start))[0] > self._search.frontier:
            if not self._extend(self._search.frontier + 20, effort):
                return None
        seconds, junction, end = best
        if junction is None:
            return _Way(seconds, start, end, [], self._goal.foot.share)
        between = self._search.way_from(junction)
        return _Way(seconds, start, end, between, self._entries[between[-1][1] if between else junction][1])

    def drive(self, point: Point, effort: Effort) -> Drive | None:
        """None if no road leads from there, or the effort ran out."""
        if point == self._point:
            return Drive(0, 0)
        if point not in self._drives and (way := self._way(point, effort)):
            miles = self._graph.miles
            total = sum(miles[road] for road, _ in way.between)
            for end, share in ((way.start, way.leaves_at), (self._goal, way.joins_at)):
                total += miles[end.block.id] * abs(share - end.foot.share) + end.foot.miles_off
            self._drives[point] = Drive(way.seconds, total)
        return self._drives.get(point)

    def route(self, point: Point, effort: Effort) -> list[XY]:
        """The line to follow, from door to door. Empty if there is no way, or no way to go."""
        if point == self._point or (way := self._way(point, effort)) is None:
            return []
        line = [(point.x, point.y), *stretch(way.start.block.road.line, way.start.foot.share, way.leaves_at)]
        for number, junction in way.between:
            road = self._network.tables.block(number).road
            line += road.line if road.end == junction else road.line[::-1]
        line += stretch(self._goal.block.road.line, way.joins_at, self._goal.foot.share)
        return [*line, (self._point.x, self._point.y)]

    def quickest_first(self, starts: Sequence[tuple[int, float, Point | None]], effort: Effort) -> Iterator[int]:
        """Each start is a number, its miles in a straight line and its position; nearest first, and none infinite.

        The search widens a little at a time, so that finding the best of many costs less than timing them all.
        """
        unseen, horizon_s = list(reversed(starts)), 45.0
        waiting: list[tuple[int, float, Point | None]] = []
        while unseen or waiting:
            searched = self._extend(horizon_s, effort)
            while unseen and (not searched or unseen[-1][1] / FASTEST_MPH * 3600 <= horizon_s):
                waiting.append(unseen.pop())
            timed = [(self._seconds(gap, point, searched), n) for n, gap, point in waiting]
            ready = sorted(each for each in timed if each[0] <= horizon_s or not searched)
            waiting = [start for start, each in zip(waiting, timed, strict=True) if searched and each[0] > horizon_s]
            yield from (n for _, n in ready)
            horizon_s *= 1.2

    def _seconds(self, gap: float, point: Point | None, searched: bool) -> float:
        if point == self._point:
            return 0
        start = self._start(point) if point else None
        seconds = self._best(start)[0] if start else math.inf
        if start and (searched or seconds <= self._search.frontier):
            return seconds
        return max(straight_seconds(gap), self._search.frontier if start else 0)
