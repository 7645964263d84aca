"""Measures along a line of longitudes and latitudes, and files it under the squares of a grid."""

import math
from itertools import pairwise
from typing import NamedTuple

from dispatch_tui.places.geometry import MILES_PER_DEGREE
from dispatch_tui.places.roads.model import XY, Polyline

SQUARE_DEGREES = 0.002  # about 700 feet
_SQUARES_IN_A_ROW = 1 << 18


class Foot(NamedTuple):
    """The spot on a line that is nearest to a position."""

    miles_off: float
    share: float  # of the line's length, from its start
    on_left: bool
    at: XY
    leg: int  # it lies between this vertex and the next


def squeeze(latitude: float) -> float:
    """How much shorter a degree of longitude is there than one of latitude."""
    return math.cos(math.radians(latitude))


def apart(a: XY, b: XY) -> float:
    """In miles."""
    return math.hypot((a[0] - b[0]) * squeeze(a[1]), a[1] - b[1]) * MILES_PER_DEGREE


def length(line: Polyline) -> float:
    """In miles."""
    across = squeeze(line[0][1])
    return sum(math.hypot((b[0] - a[0]) * across, b[1] - a[1]) for a, b in pairwise(line)) * MILES_PER_DEGREE


def foot(line: Polyline, x: float, y: float) -> Foot:
    across, gone = squeeze(y), 0.0
    best = math.inf, 0.0, False, line[0], 0
    for leg, ((ax, ay), (bx, by)) in enumerate(pairwise(line)):
        dx, dy, px, py = (bx - ax) * across, by - ay, (x - ax) * across, y - ay
        if size := math.hypot(dx, dy):
            part = min(max((px * dx + py * dy) / size / size, 0), 1)
            if (off := math.hypot(px - part * dx, py - part * dy)) < best[0]:
                best = off, gone + part * size, dx * py > dy * px, (ax + (bx - ax) * part, ay + dy * part), leg
            gone += size
    return Foot(best[0] * MILES_PER_DEGREE, best[1] / gone if gone else 0, *best[2:])


def along(line: Polyline, share: float, miles_left: float = 0) -> tuple[XY, int]:
    """The position that far along and that far to the left, and the leg that it is beside."""
    across, remaining = squeeze(line[0][1]), share * length(line) / MILES_PER_DEGREE
    for leg, ((ax, ay), (bx, by)) in enumerate(pairwise(line)):
        dx, dy = (bx - ax) * across, by - ay
        size = math.hypot(dx, dy)
        if size and (remaining <= size or leg == len(line) - 2):
            part, aside = min(remaining / size, 1), miles_left / MILES_PER_DEGREE / size
            return (ax + (dx * part - dy * aside) / across, ay + dy * part + dx * aside), leg
        remaining -= size
    return line[-1], max(len(line) - 2, 0)


def stretch(line: Polyline, first: float, last: float) -> list[XY]:
    """The part between two shares of the length. It runs backwards if `last` is the smaller."""
    if last < first:
        return stretch(line, last, first)[::-1]
    (start, first_leg), (end, last_leg) = along(line, first), along(line, last)
    return [start, *line[first_leg + 1 : last_leg + 1], end]


def thinned(line: Polyline, miles: float) -> list[XY]:
    """Without the vertices that are within `miles` of the one kept before, unless a long leg begins there."""
    across, least = squeeze(line[0][1]), miles / MILES_PER_DEGREE
    kept = [line[0]]
    for (x, y), (next_x, next_y) in pairwise(line[1:]):
        far_enough = math.hypot((x - kept[-1][0]) * across, y - kept[-1][1]) >= least
        if far_enough or math.hypot((next_x - x) * across, next_y - y) >= 2 * least:
            kept.append((x, y))
    return [*kept, line[-1]]


def _rows(west: float, south: float, east: float, north: float) -> list[range]:
    first, last = int((west + 180) / SQUARE_DEGREES), int((east + 180) / SQUARE_DEGREES)
    rows = range(int((south + 90) / SQUARE_DEGREES), int((north + 90) / SQUARE_DEGREES) + 1)
    return [range(row * _SQUARES_IN_A_ROW + first, row * _SQUARES_IN_A_ROW + last + 1) for row in rows]


def squares_near(x: float, y: float, miles: float) -> list[range]:
    """The numbers of the squares within reach of a position, a row at a time."""
    up = miles / MILES_PER_DEGREE
    across = up / max(squeeze(y), 0.05)
    return _rows(x - across, y - up, x + across, y + up)


def squares_under(line: Polyline) -> set[int]:
    """Every square that the line passes through, and a few beside them."""
    xs, ys = zip(*line, strict=True)
    west, south, east, north = min(xs), min(ys), max(xs), max(ys)
    if min(east - west, north - south) <= SQUARE_DEGREES:
        return {square for row in _rows(west, south, east, north) for square in row}
    if len(line) == 2:
        line = line[0], ((west + east) / 2, (south + north) / 2), line[1]
    half = len(line) // 2
    return squares_under(line[: half + 1]) | squares_under(line[half:])
