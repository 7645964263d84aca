"""Finds the beat that a position is in."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

from dispatch_tui.places.roads.model import XY, Outline

_BAND_DEGREES = 0.002


class BeatArea:
    """One polygon of a beat, with its edges filed by latitude."""

    def __init__(self, outline: Outline) -> None:
        self.name, self._rings = outline.name, outline.lines
        xs, ys = zip(*(spot for ring in self._rings for spot in ring), strict=True)
        self.west, self.south, self.east, self.north = min(xs), min(ys), max(xs), max(ys)

    @cached_property
    def _bands(self) -> dict[int, list[tuple[XY, XY]]]:
        bands = defaultdict(list)
        for ring in self._rings:
            for a, b in pairwise([*ring, ring[0]]):
                for band in range(int(min(a[1], b[1]) // _BAND_DEGREES), int(max(a[1], b[1]) // _BAND_DEGREES) + 1):
                    bands[band].append((a, b))
        return bands

    def _crossings(self, y: float) -> list[float]:
        edges = self._bands.get(int(y // _BAND_DEGREES), ())
        return [ax + (bx - ax) * (y - ay) / (by - ay) for (ax, ay), (bx, by) in edges if (ay > y) != (by > y)]

    def holds(self, x: float, y: float) -> bool:
        in_box = self.west <= x <= self.east and self.south <= y <= self.north
        return in_box and sum(crossing > x for crossing in self._crossings(y)) % 2 == 1

    @cached_property
    def middle(self) -> XY:
        """A position well inside it, whatever its shape."""
        y = (self.south + self.north) / 2
        xs = sorted(self._crossings(y)) or [self.west, self.east]
        west, east = max(zip(xs[::2], xs[1::2], strict=False), key=lambda pair: pair[1] - pair[0])
        return (west + east) / 2, y


def beat_at(areas: Sequence[BeatArea], x: float, y: float) -> str:
    """Where beats overlap, the smallest has it. A street on the outer edge is looked for a little to each side."""
    step = 0.0002
    for dx, dy in ((0, 0), (step, 0), (-step, 0), (0, step), (0, -step)):
        if found := [area for area in areas if area.holds(x + dx, y + dy)]:
            return min(found, key=lambda area: (area.east - area.west) * (area.north - area.south)).name
    return ""
