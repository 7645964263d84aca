"""Works out from the junctions of a road file its intersections, and each road's cross streets."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import combinations, product
from typing import NamedTuple

from dispatch_tui.core.reference.addresses import read_street
from dispatch_tui.places.geometry import Place, Point
from dispatch_tui.places.roads.lines import apart, squeeze
from dispatch_tui.places.roads.model import XY, Road, RoadClass

# The two halves of a divided road, or a jog, cross a street within this distance and make one intersection.
ONE_CORNER_MILES = 0.06
_MOST_ROADS_TO_A_CROSS_STREET = 40
_ROUTE = re.compile(
    r"(?:(I|Interstate|US|SR|State|[A-Z]{2})[ -]*)?(Hwy|Highway|Rte|Rt|Route)?[ -]*(\d{1,4}[A-Z]?)( [A-Z]+)?", re.I
)

_Touch = tuple[XY, int, int]  # a junction, and two roads there


class Meeting(NamedTuple):
    """An intersection, with every pair of street keys by which it can be asked for."""

    place: Place
    pairs: set[tuple[str, str]]


@lru_cache(maxsize=32768)
def names_of(name: str, aliases: tuple[str, ...]) -> dict[str, str]:
    """By street key, all that a road answers to. "US 22" is also Route 22 and Hwy 22, but stays written as it was."""
    names: dict[str, str] = {}
    for written in filter(None, (name, *aliases)):
        names.setdefault(read_street(written).key, written)
        if (route := _ROUTE.fullmatch(written)) and (route[1] or route[2]):
            system = (route[1] or "Route").upper()
            for spoken in (system, f"{system} Hwy", "Route", "Hwy", *(() if system[0] in "IU" else ("SR",))):
                names.setdefault(read_street(f"{spoken} {route[3]}").key, written)
    return names


class Junctions:
    """Which roads meet at each junction."""

    def __init__(self, roads: Sequence[Road]) -> None:
        self.roads = roads
        self.names = [names_of(road.name, road.aliases) for road in roads]
        self.keys = [next(iter(names), "") for names in self.names]
        self.at: dict[int, list[int]] = defaultdict(list)
        for n, road in enumerate(roads):
            self.at[road.start].append(n)
            self.at[road.end].append(n)

    def _differ(self, one: int, other: int) -> bool:
        a, b = self.keys[one], self.keys[other]
        return bool(a and b) and a not in self.names[other] and b not in self.names[one]

    def cross_street(self, n: int, junction: int) -> str:
        """The first other street that road `n` comes to, going on through that end of it."""
        first, roads = n, self.roads
        for _ in range(_MOST_ROADS_TO_A_CROSS_STREET):
            others = [each for each in self.at[junction] if each != n]
            crossing = [m for m in others if self._differ(first, m) or (self.keys[m] and not self.keys[first])]
            if crossing:
                return roads[min(crossing, key=lambda m: roads[m].kind)].name
            n = next((m for m in others if self.keys[m] == self.keys[first]), first)
            if n == first:
                break
            junction = roads[n].end if roads[n].start == junction else roads[n].start
        return ""

    def meetings(self) -> Iterator[Meeting]:
        for touches in self._touches():
            yield from self._corners(touches)

    def count_meetings(self) -> int:
        return sum(len(_grouped(touches)) for touches in self._touches())

    def _touches(self) -> Iterable[list[_Touch]]:
        """For each pair of streets, the junctions that they share."""
        found: dict[tuple[str, str], list[_Touch]] = defaultdict(list)
        for junction, here in self.at.items():
            road = self.roads[here[0]]
            spot = road.line[0] if road.start == junction else road.line[-1]
            kinds = {(self.keys[n], self.roads[n].aliases): n for n in here}
            for one, other in combinations(sorted(kinds.values(), key=self.keys.__getitem__), 2):
                if self._differ(one, other):
                    found[self.keys[one], self.keys[other]].append((spot, one, other))
        return found.values()

    def _corners(self, touches: list[_Touch]) -> Iterator[Meeting]:
        groups = _grouped(touches)
        roads = sorted((self.roads[n] for n in touches[0][1:]), key=lambda road: min(road.kind, RoadClass.LOCAL))
        names = roads[0].name, roads[1].name
        for group, which in zip(groups, _told_apart([group[0][0] for group in groups]), strict=True):
            pairs = {pair for _, a, b in group for pair in product(self.names[a], self.names[b]) if pair[0] != pair[1]}
            name = f"{names[0]} & {names[1]}{which}"
            yield Meeting(Place(name, "intersection", point=Point(*group[0][0]), cross_streets=names), pairs)


def _grouped(touches: list[_Touch]) -> list[list[_Touch]]:
    groups: list[list[_Touch]] = []
    for touch in touches:
        near = [group for group in groups if any(apart(touch[0], each[0]) <= ONE_CORNER_MILES for each in group)]
        groups = [group for group in groups if group not in near]
        groups.append([*(each for group in near for each in group), touch])
    return groups


def _told_apart(spots: list[XY]) -> list[str]:
    """What follows the name of each place where the same two streets meet, such as ", north"."""
    if len(spots) == 1:
        return [""]
    xs, ys = zip(*spots, strict=True)
    wide = (max(xs) - min(xs)) * squeeze(ys[0]) > max(ys) - min(ys)
    first, last = ("west", "east") if wide else ("south", "north")
    words = {2: [first, last], 3: [first, "middle", last]}.get(len(spots))
    words = words or [f"{n} from the {first}" for n in range(1, len(spots) + 1)]
    order = sorted(spots, key=lambda spot: spot[0 if wide else 1])
    return [f", {words[order.index(spot)]}" for spot in spots]
