"""Reads the street files and the console's corrections as one list."""

import sqlite3
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cached_property, lru_cache
from typing import Any, TypeVar

import msgspec

from dispatch_tui.core.reference.addresses import listing_key
from dispatch_tui.core.rows.places import PlaceEdit
from dispatch_tui.places.corners import StreetPoint
from dispatch_tui.places.geometry import Place, Point
from dispatch_tui.places.index import Contents, Index, Known, Listed
from dispatch_tui.places.roads.tables import RoadTables
from dispatch_tui.places.spelling import Speller

T = TypeVar("T")


def place_of(edit: PlaceEdit) -> Place:
    return Place(edit.name, edit.kind, edit.beat, Point(*edit.point, edit.planar) if edit.point else None, edit.address)


def _identity(row: Listed) -> str:
    return listing_key(row.place.name) if "," in row.place.name else row.key


class Listing:
    """Every known place: those in the street indexes, with the console's corrections applied."""

    def __init__(self, files: Sequence[Index], edits: Mapping[str, PlaceEdit]) -> None:
        """`files` are newest first."""
        self.damaged: set[Index] = set()
        self._removed = {key for key, edit in edits.items() if edit.removed}
        added = [place_of(edit) for edit in edits.values() if not edit.removed]
        self._own_beats = {edit.name for edit in edits.values() if edit.beat}
        self._own = [Index.in_memory(Contents(added))] if added else []
        self._indexes = [*self._own, *files]
        self.trace = lru_cache(maxsize=256)(self._trace)

    def where(self, condition: str, *values: Any) -> list[Listed]:
        """A correction hides what the files say of its place, and a newer file what an older one says."""
        return self._merged(lambda index: index.listed(condition, *values))

    def meetings(self, streets: Collection[str], others: Collection[str] | None) -> list[Listed]:
        """Where any of `streets` meets any of `others`, or with None any street at all."""
        return self._merged(lambda index: index.meetings(streets, others))

    def _merged(self, read: Callable[[Index], list[Listed]]) -> list[Listed]:
        found: list[Listed] = []
        for rows in self.each(read):
            hidden = {_identity(row) for row in found}
            found += (row for row in rows if (key := _identity(row)) not in hidden and key not in self._removed)
        return found

    def either_side(self, street: str, kind: str, number: float, reach: float) -> list[Listed]:
        """The houses or mileposts within `reach` of a number, nearest first."""
        near = self.where(
            "street = ? AND kind = ? AND number BETWEEN ? AND ?", street, kind, number - reach, number + reach
        )
        return sorted(near, key=lambda row: abs(row.number - number))

    @cached_property
    def streets(self) -> dict[str, Known]:
        every = sorted(
            (known for some in self.each(Index.streets) for known in some),
            key=lambda known: (known.is_road, known.size),
        )
        return {known.street.key: known for known in every}

    @cached_property
    def speller(self) -> Speller:
        return Speller(known.street for known in self.streets.values())

    @cached_property
    def landmarks(self) -> list[Listed]:
        return self.where("kind = 'landmark'")

    def from_roads(self, read: Callable[[RoadTables], list[T]]) -> list[T]:
        """What every file's roads and outlines answer, the newest file's first."""
        return [answer for answers in self.each(lambda index: read(index.roads)) for answer in answers]

    @cached_property
    def has_roads(self) -> bool:
        return any(self.from_roads(lambda tables: [tables.has_roads]))

    @cached_property
    def has_geography(self) -> bool:
        return self.has_roads or bool(self.from_roads(lambda tables: tables.beats))

    def is_road(self, street: str) -> bool:
        return street in self.streets and self.streets[street].is_road

    def has_own_beat(self, place: Place) -> bool:
        """Its beat was given at a console."""
        return place.name in self._own_beats

    def was_removed(self, key: str) -> bool:
        return key in self._removed

    def _trace(self, street: str) -> list[StreetPoint]:
        return [mark for marks in self.each(lambda index: index.trace(street)) for mark in marks]

    def each(self, read: Callable[[Index], list[T]]) -> list[list[T]]:
        """A damaged index must not cost a keystroke: it is passed over, and noted so that it is remade."""
        answers = []
        for index in self._indexes:
            try:
                answers.append(read(index))
            except (sqlite3.Error, ValueError, msgspec.DecodeError):
                self.damaged.add(index)
        return answers

    def close(self) -> None:
        for index in self._own:
            index.close()
