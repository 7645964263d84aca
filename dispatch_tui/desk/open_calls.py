"""Finds the open calls that could be at a place or from a phone, without looking at every one."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from itertools import compress, islice, product
from operator import is_not
from typing import TYPE_CHECKING

from dispatch_tui.core.board import Board, Call
from dispatch_tui.core.reference.premises import spots

if TYPE_CHECKING:
    from dispatch_tui.places.gazetteer import Gazetteer, Place
    from dispatch_tui.places.geometry import Point

PHONE_DIGITS = 7  # one may have been typed without its area code
NEARBY_MILES = 0.15  # and the side of a square on the map
FILED_AT_A_TIME = 8
_MOST_SQUARES_ACROSS = 20  # they grow narrow towards the poles

KeysOf = Callable[[Call], Iterable[Hashable]]


class _Filing:
    """The numbers of the open calls, each under its keys. Only a call that has changed is filed again."""

    def __init__(self, keys_of: KeysOf) -> None:
        self._keys_of = keys_of
        self._calls: dict[str, Call] = {}
        self._unfiled: set[str] = set()
        self._keys: dict[str, set[Hashable]] = {}
        self._numbers: dict[Hashable, set[str]] = defaultdict(set)

    def under(self, calls: dict[str, Call], keys: Iterable[Hashable]) -> list[Call]:
        """With any that are yet to be filed. Reading every address at once would hold up a key."""
        if calls is not self._calls:
            self._follow(calls)
        for number in list(islice(self._unfiled, FILED_AT_A_TIME)):
            self._keys[number] = set(self._keys_of(calls[number]))
            self._unfiled.remove(number)
            for key in self._keys[number]:
                self._numbers[key].add(number)
        return [calls[number] for number in self._unfiled.union(*(self._numbers.get(key, ()) for key in keys))]

    def _follow(self, calls: dict[str, Call]) -> None:
        for number in _changed(self._calls, calls):
            self._forget(number)
            self._unfiled.add(number)
        if len(self._keys) + len(self._unfiled) > len(calls):
            for number in self._calls.keys() - calls.keys():
                self._forget(number)
        self._calls = calls

    def _forget(self, number: str) -> None:
        self._unfiled.discard(number)
        for key in self._keys.pop(number, ()):
            self._numbers[key].discard(number)
            if not self._numbers[key]:
                del self._numbers[key]


def _changed(old: dict[str, Call], new: dict[str, Call]) -> list[str]:
    """A row is never changed in place, so its identity tells. This runs no Python for the rows that are the same."""
    rows = list(new.values())
    if rows[: len(old)] == list(old.values()):  # calls were only added, which is quicker still to see
        return [call.number for call in rows[len(old) :]]
    return list(compress(new, map(is_not, new.values(), map(old.get, new))))


class OpenCalls:
    """Each answer has every call that fits, and may have others."""

    def __init__(self) -> None:
        self._by_wording = _Filing(lambda call: _worded(call.location, call.phone))
        self._by_position: tuple[Gazetteer, _Filing] | None = None

    def at(self, board: Board, location: str, phone: str = "") -> list[Call]:
        """At the same place as it is typed, or from the same phone."""
        return self._by_wording.under(board.calls, _worded(location, phone))

    def around(self, board: Board, places: "Gazetteer", here: "Place") -> list[Call]:
        """At that place in the street file, or nearby. For a milepost, at any other too."""
        if not self._by_position or self._by_position[0] is not places:
            self._by_position = places, _Filing(lambda call: _placed(places.locate(call.location)))
        return self._by_position[1].under(board.calls, [*_placed(here), *_squares_around(here.point)])


def _worded(location: str, phone: str) -> list[Hashable]:
    digits = re.sub(r"\D", "", phone)[-PHONE_DIGITS:]
    return [*(spot[:2] for spot in spots(location)), *([digits] if digits else [])]


def _placed(place: "Place | None") -> list[Hashable]:
    if place is None:
        return []
    return [
        place,
        *(["milepost"] if place.kind == "milepost" else []),
        *([_square(place.point)] if place.point else []),
    ]


def _square(point: "Point") -> tuple[int, int]:
    from dispatch_tui.places.geometry import scale

    _, up = scale(point)
    return math.floor(point.x * up / NEARBY_MILES), math.floor(point.y * up / NEARBY_MILES)


def _squares_around(point: "Point | None") -> Iterable[tuple[int, int]]:
    from dispatch_tui.places.geometry import scale

    if point is None:
        return ()
    (x, y), (across, up) = _square(point), scale(point)
    reach = min(int(up / abs(across) * 1.01) + 1, _MOST_SQUARES_ACROSS)
    return product(range(x - reach, x + reach + 1), range(y - 1, y + 2))
