"""Joins roads into the long lines that a map draws, each kept in several degrees of detail."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import msgspec

from dispatch_tui.places.roads.junctions import Junctions
from dispatch_tui.places.roads.lines import length, squeeze, thinned
from dispatch_tui.places.roads.model import XY, Outline, RoadClass

# Layers, after those of the road classes.
WATER, STREAM, BEAT = 10, 11, 12
# The least distance between vertices, in miles, at each degree of detail.
DETAILS = (0.0, 0.025, 0.1, 0.4)
_MOST_VERTICES = 64


class Stroke(NamedTuple):
    """A line to draw. Its layer is a road class, WATER, STREAM or BEAT."""

    layer: int
    name: str
    line: list[XY]


def road_strokes(junctions: Junctions) -> Iterator[Stroke]:
    roads, used = junctions.roads, set[int]()
    for n, road in enumerate(roads):
        if n in used:
            continue
        used.add(n)
        line = list(road.line)
        for junction in (road.end, road.start):
            while len(line) < _MOST_VERTICES:
                ways = (m for m in junctions.at[junction] if m not in used)
                m = next((m for m in ways if roads[m].kind == road.kind and roads[m].name == road.name), None)
                if m is None:
                    break
                forwards = roads[m].start == junction
                more = roads[m].line if forwards else roads[m].line[::-1]
                if _doubles_back(line[-2], line[-1], more[1]):
                    break
                used.add(m)
                line += more[1:]
                junction = roads[m].end if forwards else roads[m].start
            line.reverse()
        numbered = road.kind == RoadClass.MOTORWAY and [each for each in road.aliases if each[-1].isdigit()]
        yield Stroke(road.kind, numbered[0] if numbered else road.name, line)


def _doubles_back(a: XY, b: XY, c: XY) -> bool:
    return (b[0] - a[0]) * (c[0] - b[0]) * squeeze(b[1]) ** 2 + (b[1] - a[1]) * (c[1] - b[1]) < 0


def outline_strokes(outlines: Sequence[Outline]) -> Iterator[Stroke]:
    for outline in outlines:
        layer = {"beat": BEAT, "water": WATER}.get(outline.kind, STREAM)
        for line in outline.lines:
            for first, last in pairwise([*range(0, len(line) - 1, _MOST_VERTICES), len(line) - 1]):
                yield Stroke(layer, "" if layer == BEAT else outline.name, line[first : last + 1])


def stroke_row(stroke: Stroke) -> tuple[Any, ...]:
    xs, ys = zip(*stroke.line, strict=True)
    details = (msgspec.msgpack.encode(thinned(stroke.line, miles) if miles else stroke.line) for miles in DETAILS)
    return stroke.layer, min(ys), max(ys), min(xs), max(xs), length(stroke.line), stroke.name, *details
