"""Builds and reads the look-up index of one street file. It is only a cache: the places are in the journal."""

import os
import sqlite3
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import msgspec

from dispatch_tui.core.reference.addresses import Street, read_address, read_street
from dispatch_tui.places.corners import StreetPoint, trace
from dispatch_tui.places.geometry import Place, Point
from dispatch_tui.places.roads import tables
from dispatch_tui.places.roads.driving import Network
from dispatch_tui.places.roads.junctions import Junctions
from dispatch_tui.places.roads.model import Geography
from dispatch_tui.system import sqlite_uri

# Raise it when these tables, or the keys that `core.addresses` gives, change: an older index is then remade.
VERSION = 4
# Small enough that attaching one never keeps a console waiting.
PLACES_PER_ATTACHMENT = 20_000

_MOST_MEETINGS = 400

_TABLES = """
CREATE TABLE places (key, street, cross, number, name, kind, beat, x, y, planar, note, town);
CREATE TABLE towns (street, town, PRIMARY KEY (street, town)) WITHOUT ROWID;
CREATE TABLE streets (direction, name, suffix, written, size, key PRIMARY KEY, trace, is_road);
CREATE TABLE meetings (street, other, place, PRIMARY KEY (street, other, place)) WITHOUT ROWID;
"""
_INDEXES = f"""
CREATE INDEX by_key ON places (key);
CREATE INDEX by_street ON places (street, kind, number);
CREATE INDEX by_number ON places (kind, number);
CREATE INDEX by_position ON places (y, x);
PRAGMA user_version = {VERSION};
"""


class _Stored(NamedTuple):
    """A place as the journal keeps it. Files that were imported by an earlier release have no towns."""

    name: str
    kind: str
    beat: str
    x: float | None
    y: float | None
    planar: bool
    note: str
    town: str = ""


class Listed(NamedTuple):
    """A place as an index lists it, with the keys by which it is found."""

    key: str
    street: str  # the keys of its street, and of the one that crosses it
    cross: str
    number: float  # of the house or the mile
    place: Place


class Known(NamedTuple):
    """A street that an index has places on."""

    street: Street
    written: str
    size: int  # how many places and blocks are on it
    is_road: bool = False  # its centreline is loaded


class Contents(NamedTuple):
    """All that is indexed of one street file."""

    places: Iterable[Place]
    geography: Geography = Geography()
    progress: Callable[[float], None] = lambda share: None


def pack(places: Sequence[Place]) -> list[bytes]:
    starts = range(0, len(places), PLACES_PER_ATTACHMENT)
    return [msgspec.json.encode([*map(_packed, places[at : at + PLACES_PER_ATTACHMENT])]) for at in starts]


def _packed(place: Place) -> tuple[Any, ...]:
    """An empty town is left off, so a file with no towns is still recognised as one that is already loaded."""
    return _stored(place)[: None if place.town else -1]


def unpack(attachments: Iterable[bytes]) -> Iterator[Place]:
    for body in attachments:
        for stored in msgspec.json.decode(body, type=list[_Stored]):
            yield _place(*stored)


def _stored(place: Place) -> _Stored:
    point = place.point
    x, y, planar = (point.x, point.y, point.planar) if point else (None, None, False)
    return _Stored(place.name, place.kind, place.beat, x, y, planar, place.note, place.town)


def _place(
    name: str, kind: str, beat: str, x: float | None, y: float | None, planar: bool, note: str, town: str
) -> Place:
    return Place(name, kind, beat, None if x is None or y is None else Point(x, y, bool(planar)), note, town=town)


class Index:
    """The SQLite look-up index of one street file."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection
        self.roads = tables.RoadTables(connection)
        self.network = Network(self.roads)

    @classmethod
    def in_memory(cls, contents: Contents) -> "Index":
        connection = sqlite3.connect(":memory:", check_same_thread=False)
        _fill(connection, contents)
        return cls(connection)

    @classmethod
    def opened(cls, path: Path) -> "Index | None":
        """None if it is missing, unreadable or of another version."""
        try:
            connection = sqlite3.connect(sqlite_uri(path, "mode=ro&immutable=1"), uri=True, check_same_thread=False)
        except sqlite3.Error:
            return None
        try:
            if connection.execute("PRAGMA user_version").fetchone()[0] == VERSION:
                return cls(connection)
        except sqlite3.Error:
            pass
        connection.close()
        return None

    def listed(self, where: str, *values: Any) -> list[Listed]:
        rows = self._connection.execute(f"SELECT * FROM places WHERE {where}", values)
        return [Listed(row[0], row[1], row[2], row[3], _place(*row[4:])) for row in rows]

    def meetings(self, streets: Collection[str], others: Collection[str] | None) -> list[Listed]:
        """Where any of `streets` meets any of `others`, or any street at all. Each has the keys it was found by."""
        query = "SELECT key, m.street, other, number, name, kind, beat, x, y, planar, note, town FROM meetings m"
        query += f" JOIN places ON places.rowid = place WHERE m.street IN ({', '.join('?' * len(streets))})"
        query += "" if others is None else f" AND +other IN ({', '.join('?' * len(others))})"
        rows = self._connection.execute(f"{query} LIMIT {_MOST_MEETINGS}", (*streets, *(others or ())))
        return [Listed(row[0], row[1], row[2], row[3], _place(*row[4:])) for row in rows]

    def streets(self) -> list[Known]:
        rows = self._connection.execute("SELECT direction, name, suffix, written, size, is_road FROM streets")
        return [Known(Street(*row[:3]), *row[3:]) for row in rows]

    def towns(self, streets: Collection[str] = ()) -> list[str]:
        """Those that any of these streets is in, or all of them. A postal code is no town."""
        where = f" WHERE street IN ({', '.join('?' * len(streets))})" if streets else ""
        rows = self._connection.execute(f"SELECT DISTINCT town FROM towns{where}", (*streets,))
        return [town for (town,) in rows if any(map(str.isalpha, town))]

    def trace(self, street: str) -> list[StreetPoint]:
        row = self._connection.execute("SELECT trace FROM streets WHERE key = ?", (street,)).fetchone()
        return msgspec.json.decode(row[0], type=list[StreetPoint]) if row else []

    def close(self) -> None:
        self._connection.close()


def write_index(path: Path, contents: Contents) -> None:
    """It appears whole or not at all, and only its owner can read it. Raises `OSError` or `sqlite3.Error`."""
    import tempfile

    handle, part = tempfile.mkstemp(dir=path.parent, prefix=f"{path.name}.")
    try:
        os.close(handle)
        connection = sqlite3.connect(part)
        try:
            connection.execute("PRAGMA journal_mode = OFF")
            _fill(connection, contents)
        finally:
            connection.close()
        os.replace(part, path)
    finally:
        Path(part).unlink(missing_ok=True)


def _fill(connection: sqlite3.Connection, contents: Contents) -> None:
    contents.progress(0)
    junctions = Junctions(contents.geography.roads)
    written, sizes = _road_names(junctions)
    roads = set(sizes)
    houses: dict[str, list[tuple[int, Point]]] = defaultdict(list)
    meetings: set[tuple[str, str, int]] = set()
    named_roads = zip(junctions.roads, junctions.names, strict=True)
    towns = {(street, town) for road, names in named_roads for street in names for town in road.towns if town}

    def known(text: str) -> str:
        street = read_street(text)
        written.setdefault(street, text)
        sizes[key := street.key] += 1
        return key

    def rows() -> Iterator[tuple[Any, ...]]:
        listed, n = set(), 0
        for n, place in enumerate(contents.places, 1):
            address = read_address(place.name)
            street = cross = ""
            if place.kind != "landmark":
                street, cross = known(address.street), known(address.cross) if address.cross else ""
            # A correction, or a file from an earlier release, has a town only in its name.
            if town := place.town or (place.name.partition(", ")[2] if place.kind == "address" else ""):
                towns.update(((street, town), (cross, town)))
            if place.kind == "address" and place.point:
                houses[street].append((address.number, place.point))
            if place.kind == "intersection":
                meetings.add((street, cross, n))
                listed.add(address.key)
            number = address.number if address.mile is None else address.mile
            yield address.key, street, cross, number, *_stored(place)
        for place, pairs in junctions.meetings():
            street, cross = sorted(read_street(name).key for name in place.cross_streets)
            if (key := f"{street} & {cross}") not in listed:
                n += 1
                meetings.update((*pair, n) for pair in pairs)
                yield key, street, cross, 0, *_stored(place)

    connection.executescript(_TABLES + tables.TABLES)
    connection.executemany("INSERT INTO places VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", rows())
    connection.executemany("INSERT INTO towns VALUES (?, ?)", towns)
    contents.progress(0.3)
    both_ways = sorted(meetings | {(other, street, n) for street, other, n in meetings})
    connection.executemany("INSERT INTO meetings VALUES (?, ?, ?)", both_ways)
    connection.executemany(
        "INSERT OR IGNORE INTO streets VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
        (
            (*street, text, sizes[key := street.key], key, msgspec.json.encode(trace(houses[key])), key in roads)
            for street, text in written.items()
        ),
    )
    tables.fill(connection, contents.geography, junctions, lambda share: contents.progress(0.4 + share / 2))
    connection.executescript(tables.INDEXES + _INDEXES)
    contents.progress(1)


def _road_names(junctions: Junctions) -> tuple[dict[Street, str], dict[str, int]]:
    """How each street is written, and its count of blocks. An alias of just one road is written as that road."""
    sizes: dict[str, int] = defaultdict(int)
    meanings: dict[Street, dict[str, str]] = defaultdict(dict)
    for own, names in zip(junctions.keys, junctions.names, strict=True):
        for key, name in names.items():
            sizes[key] += 1
            street = read_street(name)
            meanings[street if street.key == key else read_street(key)].setdefault(own, name)
    main = {own: road.name for road, own in zip(junctions.roads, junctions.keys, strict=True)}
    written = {}
    for street, roads in meanings.items():
        own, name = next(iter(roads.items()))
        written[street] = roads.get(street.key) or (main[own] if len(roads) == 1 else name)
    return written, sizes
