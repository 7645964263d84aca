"""Defines places and points, and measures the straight-line distance between them."""

import math

from msgspec import Struct

from dispatch_tui.core.rows.fixes import Fix

FEET_PER_MILE = 5280
MILES_PER_DEGREE = 69.09


class Point(Struct, frozen=True):
    """A position, as longitude and latitude; or, if planar, as feet east and north, whatever unit the file used."""

    x: float
    y: float
    planar: bool = False


class Place(Struct, frozen=True):
    """A named location, such as an address or a landmark, with its beat and position where they are known."""

    name: str
    kind: str = "address"  # or intersection, milepost, landmark, block, street
    beat: str = ""
    point: Point | None = None
    note: str = ""  # a landmark's address, or how a place that is not listed was worked out
    cross_streets: tuple[str, ...] = ()  # at the ends of its block; for an intersection, the two that meet
    town: str = ""  # if its file gives one


def scale(near: Point) -> tuple[float, float]:
    """Miles to one unit of x, and to one of y."""
    if near.planar:
        return 1 / FEET_PER_MILE, 1 / FEET_PER_MILE
    return MILES_PER_DEGREE * math.cos(math.radians(near.y)), MILES_PER_DEGREE


def miles(a: Point | Place | None, b: Point | Place | None) -> float | None:
    """None if either has no coordinates, or one is planar and the other is not."""
    a, b = (each.point if isinstance(each, Place) else each for each in (a, b))
    if a is None or b is None or a.planar != b.planar:
        return None
    across, up = scale(between(a, b, 0.5))
    return math.hypot((a.x - b.x) * across, (a.y - b.y) * up)


def between(a: Point, b: Point, share: float) -> Point:
    return Point(a.x + (b.x - a.x) * share, a.y + (b.y - a.y) * share, a.planar)


def point_of(fix: Fix) -> Point:
    return Point(fix.longitude, fix.latitude)
