"""Writes and reads the part of a street index that holds roads and outlines."""

import sqlite3
from collections.abc import Callable, Iterator
from functools import cached_property, lru_cache
from itertools import chain
from typing import Any, NamedTuple

import msgspec

from dispatch_tui.places.roads.graph import Graph
from dispatch_tui.places.roads.junctions import Junctions
from dispatch_tui.places.roads.lines import Foot, foot, length, squares_near, squares_under
from dispatch_tui.places.roads.model import XY, Geography, Outline, Road
from dispatch_tui.places.roads.strokes import DETAILS, STREAM, WATER, Stroke, outline_strokes, road_strokes, stroke_row

TABLES = """
CREATE TABLE roads (id INTEGER PRIMARY KEY, body, start_cross, end_cross);
CREATE TABLE ranges (street, low, high, road, on_left);
CREATE TABLE squares (square, road, PRIMARY KEY (square, road)) WITHOUT ROWID;
CREATE TABLE graph (part);
CREATE TABLE beats (body);
CREATE TABLE strokes (layer, south, north, west, east, miles, name, detail0, detail1, detail2, detail3);
"""
INDEXES = """
CREATE INDEX by_range ON ranges (street, low);
CREATE INDEX by_extent ON strokes (layer, south, north, west, east, miles);
"""
_IN_VIEW = "layer = ? AND south <= ? AND north >= ? AND west <= ? AND east >= ?"
_ROAD, _LINE = msgspec.msgpack.Decoder(Road), msgspec.msgpack.Decoder(list[XY])


class Block(NamedTuple):
    """A road, with its number in its file and the cross street beyond each end."""

    id: int
    road: Road
    cross_streets: tuple[str, ...]


class Box(NamedTuple):
    """A rectangle of longitudes and latitudes."""

    west: float
    south: float
    east: float
    north: float


def fill(
    connection: sqlite3.Connection, geography: Geography, junctions: Junctions, progress: Callable[[float], None]
) -> None:
    roads, encode, cross = geography.roads, msgspec.msgpack.encode, junctions.cross_street
    rows = ((n, encode(road), cross(n, road.start), cross(n, road.end)) for n, road in enumerate(roads))
    connection.executemany("INSERT INTO roads VALUES (?, ?, ?, ?)", rows)
    connection.executemany("INSERT INTO ranges VALUES (?, ?, ?, ?, ?)", _ranges(junctions))
    progress(0.3)
    squares = sorted((square, n) for n, road in enumerate(roads) for square in squares_under(road.line))
    connection.executemany("INSERT INTO squares VALUES (?, ?)", squares)
    progress(0.5)
    if roads:
        graph = Graph.of(roads, [length(road.line) for road in roads])
        connection.executemany("INSERT INTO graph VALUES (?)", zip(graph.packed()))
    beats = (encode(outline) for outline in geography.outlines if outline.kind == "beat")
    connection.executemany("INSERT INTO beats VALUES (?)", zip(beats))
    progress(0.7)
    strokes = chain(road_strokes(junctions), outline_strokes(geography.outlines))
    connection.executemany("INSERT INTO strokes VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", map(stroke_row, strokes))


def _ranges(junctions: Junctions) -> Iterator[tuple[Any, ...]]:
    for n, road in enumerate(junctions.roads):
        for on_left, numbers in ((True, road.left), (False, road.right)):
            if numbers:
                yield from ((street, min(numbers), max(numbers), n, on_left) for street in junctions.names[n])


class RoadTables:
    """The roads and outlines of one street file. Reading a damaged index raises `sqlite3.Error` or `ValueError`."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection
        self.block = lru_cache(maxsize=8192)(self._block)

    def _block(self, number: int) -> Block:
        query = "SELECT body, start_cross, end_cross FROM roads WHERE id = ?"
        [(body, *crosses)] = self._connection.execute(query, (number,))
        return Block(number, _ROAD.decode(body), tuple(dict.fromkeys(filter(None, crosses))))

    @cached_property
    def has_roads(self) -> bool:
        return bool(self._connection.execute("SELECT 1 FROM roads LIMIT 1").fetchall())

    @cached_property
    def graph(self) -> Graph:
        return Graph.unpacked([part for (part,) in self._connection.execute("SELECT part FROM graph ORDER BY rowid")])

    @cached_property
    def beats(self) -> list[Outline]:
        rows = self._connection.execute("SELECT body FROM beats")
        return [msgspec.msgpack.decode(body, type=Outline) for (body,) in rows]

    @cached_property
    def extent(self) -> Box | None:
        query = "SELECT min(west), min(south), max(east), max(north) FROM strokes WHERE layer NOT IN (?, ?)"
        edges = self._connection.execute(query, (WATER, STREAM)).fetchone()
        return None if edges[0] is None else Box(*edges)

    def sides(self, street: str, low: int, high: int) -> list[tuple[Block, bool]]:
        """Each side of a block that has some of these house numbers, and whether it is the left."""
        query = "SELECT road, on_left FROM ranges WHERE street = ? AND low <= ? AND high >= ?"
        rows = self._connection.execute(query, (street, high, low)).fetchall()
        return [(self.block(road), bool(on_left)) for road, on_left in rows]

    def nearest(
        self, x: float, y: float, reach_miles: float, weight: Callable[[Road], float]
    ) -> tuple[Block, Foot] | None:
        """A road's distance counts `weight` times over, and one whose weight is nought is passed by."""
        best: tuple[float, Block, Foot] | None = None
        seen: set[int] = set()
        miles, query = min(0.02, reach_miles), "SELECT road FROM squares WHERE square >= ? AND square < ?"
        while self.has_roads:
            rows = squares_near(x, y, miles)
            found = {n for row in rows for (n,) in self._connection.execute(query, (row.start, row.stop))}
            for block in map(self.block, sorted(found - seen)):
                if times := weight(block.road):
                    spot = foot(block.road.line, x, y)
                    if spot.miles_off <= reach_miles and (best is None or spot.miles_off * times < best[0]):
                        best = spot.miles_off * times, block, spot
            if (best and best[0] <= miles) or miles >= reach_miles:
                break
            seen, miles = found, min(best[0] if best else miles * 3, reach_miles)
        return best[1:] if best else None

    def miles_within(self, layer: int, box: Box) -> float:
        """About how much of a layer is in view. A line that is partly in view counts in proportion."""
        across = "(min(east, ?4) - max(west, ?5) + 1e-6) / (east - west + 1e-6)"
        up = "(min(north, ?2) - max(south, ?3) + 1e-6) / (north - south + 1e-6)"
        where = "layer = ?1 AND south <= ?2 AND north >= ?3 AND west <= ?4 AND east >= ?5"
        query = f"SELECT total(miles * min({across}, {up})) FROM strokes WHERE {where}"
        return float(self._connection.execute(query, _in_view(layer, box)).fetchone()[0])

    def strokes(self, layer: int, box: Box, finest_miles: float) -> list[Stroke]:
        """Those in view, with no more detail than can be seen."""
        detail = max(n for n, miles in enumerate(DETAILS) if miles <= finest_miles)
        query = f"SELECT name, detail{detail} FROM strokes WHERE {_IN_VIEW}"
        rows = self._connection.execute(query, _in_view(layer, box))
        return [Stroke(layer, name, _LINE.decode(line)) for name, line in rows]


def _in_view(layer: int, box: Box) -> tuple[float, ...]:
    return int(layer), box.north, box.south, box.east, box.west
