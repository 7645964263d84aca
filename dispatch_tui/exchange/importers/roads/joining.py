"""Finds where the lines of a file really meet, and cuts them there into roads with numbered junctions.

Lines meet where they share a vertex, or where one ends on another. Lines that only cross are an overpass.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from itertools import accumulate, pairwise

from msgspec import Struct, structs

from dispatch_tui.places.geometry import FEET_PER_MILE
from dispatch_tui.places.roads.lines import apart, foot, squares_near, squares_under
from dispatch_tui.places.roads.model import Numbers, Road, RoadClass

TOUCHING_MILES = 5 / FEET_PER_MILE


class DrawnLine(Struct, gc=False):
    """A road as the file draws it. Vertices that are the same junction have equal keys."""

    road: Road
    keys: list[Hashable]


def joined(lines: list[DrawnLine], by_position: bool) -> list[Road]:
    """`by_position` is for a file that does not itself say which vertices are shared."""
    if by_position:
        _attach_loose_ends(lines)
    uses = Counter(key for line in lines for key in line.keys)
    numbers: dict[Hashable, int] = {}
    roads = []
    for line in lines:
        cuts = [0, *(n for n in range(1, len(line.keys) - 1) if uses[line.keys[n]] > 1), len(line.keys) - 1]
        for (first, last), road in zip(pairwise(cuts), _cut(line.road, cuts), strict=True):
            road.start = numbers.setdefault(line.keys[first], len(numbers))
            road.end = numbers.setdefault(line.keys[last], len(numbers))
            roads.append(road)
    if by_position:
        _lift_motorways(roads, len(numbers))
    return roads


def _attach_loose_ends(lines: list[DrawnLine]) -> None:
    uses = Counter(key for line in lines for key in line.keys)
    loose = [(line, end) for line in lines for end in (0, -1) if uses[line.keys[end]] == 1]
    squares = [[at for row in squares_near(*line.road.line[end], TOUCHING_MILES) for at in row] for line, end in loose]
    under: dict[int, list[DrawnLine]] = {square: [] for near in squares for square in near}
    for line in lines if loose else ():
        for square in squares_under(line.road.line) & under.keys():
            under[square].append(line)
    for (line, end), near in zip(loose, squares, strict=True):
        spot, key = line.road.line[end], line.keys[end]
        others = [other for square in near for other in under[square] if other is not line]
        feet = [(foot(other.road.line, *spot), other) for other in others if _may_touch(line, other, end)]
        found, other = min(feet, key=lambda pair: pair[0].miles_off, default=(None, line))
        if found is None or found.miles_off > TOUCHING_MILES or uses[key] > 1:
            continue
        vertex = min(found.leg, found.leg + 1, key=lambda n: apart(other.road.line[n], spot))
        if apart(other.road.line[vertex], spot) <= TOUCHING_MILES:
            line.keys[end] = other.keys[vertex]
        else:
            other.road.line.insert(found.leg + 1, spot)
            other.keys.insert(found.leg + 1, key)
        uses[line.keys[end]] += 1


def _may_touch(line: DrawnLine, other: DrawnLine, end: int) -> bool:
    """Not if the end is on a level of its own, nor a street that stops at a motorway's fence."""
    fenced = other.road.kind == RoadClass.MOTORWAY and line.road.kind >= RoadClass.LOCAL
    return line.keys[end] == line.road.line[end] and not fenced


def _cut(road: Road, cuts: list[int]) -> Iterator[Road]:
    if len(cuts) == 2:
        yield road
        return
    gone = [0, *accumulate(apart(a, b) for a, b in pairwise(road.line))]
    for first, last in pairwise(cuts):
        shares = gone[first] / (gone[-1] or 1), gone[last] / (gone[-1] or 1)
        left, right = (_part(numbers, *shares) if numbers else None for numbers in (road.left, road.right))
        yield structs.replace(road, line=road.line[first : last + 1], left=left, right=right)


def _part(numbers: Numbers, start: float, end: float) -> Numbers | None:
    """The house numbers that fall between two shares of a road. Each falls in exactly one part."""
    first, last = numbers
    step = (1 if (last - first) % 2 else 2) * (1 if last >= first else -1)
    every = range(first, last + step, step)
    some = every[round(start * len(every)) : round(end * len(every))]
    return (some[0], some[-1]) if some else None


def _lift_motorways(roads: list[Road], junctions: int) -> None:
    """Some files, the Census Bureau's among them, cut both lines at an overpass as if they met there.

    Where a motorway and a street each carry on beyond a junction, the motorway is given a junction of its own.
    """
    at = defaultdict(list)
    for road in roads:
        at[road.start].append(road)
        at[road.end].append(road)
    for junction, here in at.items():
        motorways = [road for road in here if road.kind == RoadClass.MOTORWAY]
        names = Counter(road.name for road in here if road.kind not in (RoadClass.MOTORWAY, RoadClass.RAMP))
        ramps = [road for road in here if road.kind == RoadClass.RAMP]
        if len(motorways) < 2 or len(here) < 4:
            continue
        lifted = motorways
        if not (names.total() >= 2 or (len(ramps) == 2 and len(here) == 4)):
            lifted = [road for road in motorways if road.name == motorways[0].name]  # one motorway over another
        if len(lifted) == 2 or lifted is motorways:
            for road in lifted:
                road.start, road.end = (junctions if end == junction else end for end in (road.start, road.end))
            junctions += 1
