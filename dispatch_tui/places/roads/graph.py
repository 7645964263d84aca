"""The roads as a directed graph in flat arrays, which load at once however large the county."""

import heapq
import math
from array import array
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import Any, NamedTuple

from dispatch_tui.places.roads.model import Road

_SEEDS_TRIED = 8


class Links(NamedTuple):
    """For each junction, the roads that leave it, or else those that arrive. Its own begin at `first[junction]`."""

    first: "array[int]"
    junction: "array[int]"  # at the road's other end
    road: "array[int]"
    seconds: "array[float]"

    @classmethod
    def of(cls, links: list[tuple[int, int, int, float]], junctions: int) -> "Links":
        links.sort()
        counts = [0] * (junctions + 1)
        for link in links:
            counts[link[0] + 1] += 1
        ends, roads = array("i", [link[1] for link in links]), array("i", [link[2] for link in links])
        return cls(array("i", accumulate(counts)), ends, roads, array("d", [link[3] for link in links]))

    def reach(self, seeds: Iterable[int]) -> set[int]:
        found = set(seeds)
        waiting = list(found)
        while waiting:
            here = waiting.pop()
            for other in self.junction[self.first[here] : self.first[here + 1]]:
                if other not in found:
                    found.add(other)
                    waiting.append(other)
        return found


class Graph(NamedTuple):
    """The core is the main body of junctions that can all be driven between."""

    leaving: Links
    arriving: Links
    reaches_core: bytes  # a flag for each junction
    reached_from_core: bytes
    miles: "array[float]"  # of each road

    @classmethod
    def of(cls, roads: Sequence[Road], miles: Sequence[float]) -> "Graph":
        count = 1 + max(max(road.start, road.end) for road in roads)
        links = []
        for n, road in enumerate(roads):
            if mph := road.mph:
                if road.one_way >= 0:
                    links.append((road.start, road.end, n, miles[n] / mph * 3600))
                if road.one_way <= 0:
                    links.append((road.end, road.start, n, miles[n] / mph * 3600))
        leaving, arriving = Links.of(links, count), Links.of([(b, a, n, s) for a, b, n, s in links], count)
        best: tuple[int, set[int], set[int]] = 0, set(), set()
        for seed in range(0, count, max(count // _SEEDS_TRIED, 1)):
            if best[0] * 2 <= count:
                inward, outward = arriving.reach([seed]), leaving.reach([seed])
                best = max(best, (len(inward & outward), inward, outward), key=lambda each: each[0])
        inwards, outwards = (bytes(n in found for n in range(count)) for found in best[1:])
        return cls(leaving, arriving, inwards, outwards, array("d", miles))

    def packed(self) -> list[bytes]:
        parts: tuple[Any, ...] = (*self.leaving, *self.arriving, *self[2:])
        return [bytes(part) for part in parts]

    @classmethod
    def unpacked(cls, parts: Sequence[bytes]) -> "Graph":
        def links(at: int) -> Links:
            first, junction, road = (array("i", part) for part in parts[at : at + 3])
            return Links(first, junction, road, array("d", parts[at + 3]))

        return cls(links(0), links(4), parts[8], parts[9], array("d", parts[10]))


class Search:
    """Dijkstra's search backwards from a destination. It goes only as far as it is asked to, and can go on later."""

    def __init__(self, arriving: Links, seeds: dict[int, float]) -> None:
        self._links = arriving
        self.seconds = dict(seeds)  # by junction; final where it is no more than `frontier`
        self._next: dict[int, tuple[int, int]] = {}  # the junction and the link by which to go on
        self._heap = sorted((seconds, junction) for junction, seconds in seeds.items())

    @property
    def frontier(self) -> float:
        return self._heap[0][0] if self._heap else math.inf

    def extend(self, horizon_s: float, most_steps: float = math.inf) -> int:
        """Settles every junction within the horizon, if the steps allow. Returns how many it took."""
        heap, best, onward, steps = self._heap, self.seconds, self._next, 0
        first, others, _, costs = self._links
        pop, push, known, never = heapq.heappop, heapq.heappush, best.get, math.inf
        while heap and heap[0][0] <= horizon_s and steps < most_steps:
            seconds, here = pop(heap)
            if seconds <= best[here]:
                steps += 1
                for link in range(first[here], first[here + 1]):
                    other, total = others[link], seconds + costs[link]
                    if total < known(other, never):
                        best[other], onward[other] = total, (here, link)
                        push(heap, (total, other))
        return steps

    def way_from(self, junction: int) -> list[tuple[int, int]]:
        """Each road to take, and the junction that it leads to."""
        way = []
        while junction in self._next:
            junction, link = self._next[junction]
            way.append((self._links.road[link], junction))
        return way
