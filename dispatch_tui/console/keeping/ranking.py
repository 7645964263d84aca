"""A sorted list in which one item can be replaced without sorting the others again."""

from bisect import bisect_left
from collections.abc import Hashable, Mapping
from operator import itemgetter
from typing import Any, Generic, TypeVar

Item = TypeVar("Item")
Key = TypeVar("Key", bound=Hashable)
Place = tuple[Any, ...]


class Ranking(Generic[Key, Item]):
    """No two items may have the same place. A change replaces `items`, so a list once given out stays true."""

    def __init__(self) -> None:
        self.items: list[Item] = []
        self._places: list[Place] = []
        self._placed: dict[Key, tuple[Place, Item]] = {}

    def get(self, key: Key) -> Item | None:
        return self._placed[key][1] if key in self._placed else None

    def update(self, changes: Mapping[Key, tuple[Place, Item] | None]) -> None:
        """None takes an item out."""
        placed = self._placed
        moves = [(key, new) for key, new in changes.items() if new or key in placed]
        if not moves:
            return
        if not placed:
            placed.update((key, new) for key, new in moves if new)
            in_order = sorted(placed.values(), key=itemgetter(0))
            self._places, self.items = [place for place, _ in in_order], [item for _, item in in_order]
            return
        places, items = self._places, list(self.items)
        # All go out before any goes in, since one may be taking another's place.
        for key, _ in moves:
            if old := placed.pop(key, None):
                at = bisect_left(places, old[0])
                del places[at], items[at]
        for key, new in moves:
            if new:
                placed[key] = place, item = new
                places.insert(at := bisect_left(places, place), place)
                items.insert(at, item)
        self.items = items
