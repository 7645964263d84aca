"""Reads the street files and the console's corrections as one list."""

import sqlite3
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, lru_cache
from typing import Any, TypeVar

from dispatch_tui.core.reference.addresses import listing_key
from dispatch_tui.core.rows.places import PlaceEdit
from dispatch_tui.places.corners import StreetPoint
from dispatch_tui.places.geometry import Place, Point
from dispatch_tui.places.index import Index, Known, Listed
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
        self._own = [Index.in_memory(added)] if added else []
        self._indexes = [*self._own, *files]
        self.trace = lru_cache(maxsize=256)(self._trace)

    def where(self, condition: str, *values: Any) -> list[Listed]:
        """A correction hides what the files say of its place, and a newer file what an older one says."""
        found: list[Listed] = []
        for rows in self._each(lambda index: index.listed(condition, *values)):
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
        every = sorted((known for some in self._each(Index.streets) for known in some), key=lambda known: known.size)
        return {known.street.key: known for known in every}

    @cached_property
    def speller(self) -> Speller:
        return Speller(known.street for known in self.streets.values())

    @cached_property
    def landmarks(self) -> list[Listed]:
        return self.where("kind = 'landmark'")

    @cached_property
    def crossings(self) -> dict[str, dict[str, Listed]]:
        """By one street's key, then the other's."""
        found: dict[str, dict[str, Listed]] = {}
        for row in self.where("kind = 'intersection'"):
            found.setdefault(row.street, {})[row.cross] = found.setdefault(row.cross, {})[row.street] = row
        return found

    def was_removed(self, key: str) -> bool:
        return key in self._removed

    def _trace(self, street: str) -> list[StreetPoint]:
        return [mark for marks in self._each(lambda index: index.trace(street)) for mark in marks]

    def _each(self, read: Callable[[Index], list[T]]) -> list[list[T]]:
        """A damaged index must not cost a keystroke: it is passed over, and noted so that it is remade."""
        answers = []
        for index in self._indexes:
            try:
                answers.append(read(index))
            except (sqlite3.Error, ValueError):
                self.damaged.add(index)
        return answers

    def close(self) -> None:
        for index in self._own:
            index.close()
