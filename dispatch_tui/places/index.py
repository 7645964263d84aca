"""Builds and reads the look-up index of one street file. It is only a cache: the places are in the journal."""

import os
import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import msgspec

from dispatch_tui.core.reference.addresses import Street, read_address, read_street
from dispatch_tui.places.corners import StreetPoint, trace
from dispatch_tui.places.geometry import Place, Point
from dispatch_tui.system import sqlite_uri

# Raise it when these tables, or the keys that `core.addresses` gives, change: an older index is then remade.
VERSION = 1
# Small enough that attaching one never keeps a console waiting.
PLACES_PER_ATTACHMENT = 20_000

_TABLES = """
CREATE TABLE places (key, street, cross, number, name, kind, beat, x, y, planar, note);
CREATE TABLE streets (direction, name, suffix, written, size, key PRIMARY KEY, trace);
"""
_INDEXES = f"""
CREATE INDEX by_key ON places (key);
CREATE INDEX by_street ON places (street, kind, number);
CREATE INDEX by_number ON places (kind, number);
PRAGMA user_version = {VERSION};
"""

_Stored = tuple[str, str, str, float | None, float | None, bool, str]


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
    size: int  # how many places are on it


def pack(places: Sequence[Place]) -> list[bytes]:
    starts = range(0, len(places), PLACES_PER_ATTACHMENT)
    return [msgspec.json.encode([*map(_stored, places[at : at + PLACES_PER_ATTACHMENT])]) for at in starts]


def unpack(attachments: Iterable[bytes]) -> Iterator[Place]:
    for body in attachments:
        for stored in msgspec.json.decode(body, type=list[_Stored]):
            yield _place(*stored)


def _stored(place: Place) -> _Stored:
    point = place.point
    x, y, planar = (point.x, point.y, point.planar) if point else (None, None, False)
    return place.name, place.kind, place.beat, x, y, planar, place.note


def _place(name: str, kind: str, beat: str, x: float | None, y: float | None, planar: bool, note: str) -> Place:
    return Place(name, kind, beat, None if x is None or y is None else Point(x, y, bool(planar)), note)


class Index:
    """The SQLite look-up index of one street file."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    @classmethod
    def in_memory(cls, places: Iterable[Place]) -> "Index":
        connection = sqlite3.connect(":memory:", check_same_thread=False)
        _fill(connection, places)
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

    def streets(self) -> list[Known]:
        rows = self._connection.execute("SELECT direction, name, suffix, written, size FROM streets")
        return [Known(Street(*row[:3]), row[3], row[4]) for row in rows]

    def trace(self, street: str) -> list[StreetPoint]:
        row = self._connection.execute("SELECT trace FROM streets WHERE key = ?", (street,)).fetchone()
        return msgspec.json.decode(row[0], type=list[StreetPoint]) if row else []

    def close(self) -> None:
        self._connection.close()


def write_index(path: Path, places: Iterable[Place]) -> None:
    """It appears whole or not at all, and only its owner can read it. Raises `OSError` or `sqlite3.Error`."""
    import tempfile

    handle, part = tempfile.mkstemp(dir=path.parent, prefix=f"{path.name}.")
    try:
        os.close(handle)
        connection = sqlite3.connect(part)
        try:
            connection.execute("PRAGMA journal_mode = OFF")
            _fill(connection, places)
        finally:
            connection.close()
        os.replace(part, path)
    finally:
        Path(part).unlink(missing_ok=True)


def _fill(connection: sqlite3.Connection, places: Iterable[Place]) -> None:
    written: dict[Street, str] = {}
    sizes: dict[str, int] = defaultdict(int)
    houses: dict[str, list[tuple[int, Point]]] = defaultdict(list)

    def known(text: str) -> str:
        street = read_street(text)
        written.setdefault(street, text)
        sizes[key := street.key] += 1
        return key

    def rows() -> Iterator[tuple[Any, ...]]:
        for place in places:
            address = read_address(place.name)
            street = cross = ""
            if place.kind != "landmark":
                street, cross = known(address.street), known(address.cross) if address.cross else ""
            if place.kind == "address" and place.point:
                houses[street].append((address.number, place.point))
            number = address.number if address.mile is None else address.mile
            yield address.key, street, cross, number, *_stored(place)

    connection.executescript(_TABLES)
    connection.executemany("INSERT INTO places VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", rows())
    connection.executemany(
        "INSERT OR IGNORE INTO streets VALUES (?, ?, ?, ?, ?, ?, ?)",
        (
            (*street, text, sizes[street.key], street.key, msgspec.json.encode(trace(houses[street.key])))
            for street, text in written.items()
        ),
    )
    connection.executescript(_INDEXES)
