"""Works out from their addresses where two streets meet, for a file that lists no intersections."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from dispatch_tui.places.geometry import Point, between, miles, scale

# Houses often face only one of two streets, so the other's nearest address can be a block or two away.
REACH_MILES = 0.15
MARK_EVERY_MILES = 0.03
# Streets that run more nearly side by side than this (about 20 degrees) are a block apart, not crossing.
LEAST_SINE = 0.35


class StreetPoint(NamedTuple):
    """A spot on a street."""

    x: float
    y: float
    planar: bool
    number: int
    east: float  # the way the street runs there, as a unit vector; zeros if that is not known
    north: float

    @property
    def point(self) -> Point:
        return Point(self.x, self.y, self.planar)


def trace(houses: Sequence[tuple[int, Point]]) -> list[StreetPoint]:
    """A street's addresses, thinned out. Its course is taken along one side at a time: odd numbers, then even."""
    marks: list[StreetPoint] = []
    for odd in (0, 1):
        side = sorted((house for house in houses if house[0] % 2 == odd), key=lambda house: house[0])
        kept: list[tuple[int, Point]] = []
        for house in side:
            gap = miles(kept[-1][1], house[1]) if kept else None
            if gap is None or gap >= MARK_EVERY_MILES:
                kept.append(house)
        for n, (number, point) in enumerate(kept):
            course = _course(kept[max(n - 2, 0)][1], kept[min(n + 2, len(kept) - 1)][1])
            marks.append(StreetPoint(point.x, point.y, point.planar, number, *course))
    return marks


def _course(start: Point, end: Point) -> tuple[float, float]:
    length = miles(start, end)
    if not length:
        return 0, 0
    across, up = scale(start)
    return round((end.x - start.x) * across / length, 3), round((end.y - start.y) * up / length, 3)


def corner(first: Sequence[StreetPoint], second: Sequence[StreetPoint]) -> tuple[Point, StreetPoint] | None:
    """The corner, and the first street's mark nearest to it. None if they never come close, or only side by side."""
    if not (first and second):
        return None
    across, up = scale(first[0].point)
    squares: dict[tuple[float, float], list[StreetPoint]] = defaultdict(list)
    for mark in second:
        squares[mark.x * across // REACH_MILES, mark.y * up // REACH_MILES].append(mark)
    about = {(x + dx, y + dy) for x, y in squares for dx, dy in product((-1, 0, 1), repeat=2)}
    pairs = []
    for a in first:
        x, y = a.x * across // REACH_MILES, a.y * up // REACH_MILES
        if (x, y) in about:
            near = [b for square in product((x - 1, x, x + 1), (y - 1, y, y + 1)) for b in squares.get(square, ())]
            pairs += [(math.hypot((a.x - b.x) * across, (a.y - b.y) * up), a, b) for b in near if a.planar == b.planar]
    close = sorted((pair for pair in pairs if pair[0] <= REACH_MILES), key=lambda pair: pair[0])
    sines = [
        abs(a.east * b.north - a.north * b.east) for _, a, b in close if (a.east or a.north) and (b.east or b.north)
    ]
    if not close or (sines and sorted(sines)[len(sines) // 2] < LEAST_SINE):
        return None
    _, a, b = close[0]
    if abs(sine := a.east * b.north - a.north * b.east) >= LEAST_SINE:
        along = ((b.x - a.x) * across * b.north - (b.y - a.y) * up * b.east) / sine
        if abs(along) <= REACH_MILES:
            return Point(a.x + a.east * along / across, a.y + a.north * along / up, a.planar), a
    return between(a.point, b.point, 0.5), a
