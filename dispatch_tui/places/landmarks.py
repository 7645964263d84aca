"""Finds a landmark by the start of any of its words, or in spite of a slip in one."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable
from itertools import islice, takewhile

from dispatch_tui.core.reference.addresses import street_name, street_words
from dispatch_tui.places.geometry import Place
from dispatch_tui.places.spelling import LEFT_OUT, UNFINISHED, misspelt

_JOINING = {"AND", "AT", "OF", "ON", "THE"}


def _words(text: str) -> list[str]:
    return [word for word in street_name(street_words(text)).split() if word not in _JOINING]


class Landmarks:
    """The known landmarks, searchable by the words of their names."""

    def __init__(self, places: Iterable[Place]) -> None:
        self._places = list(places)
        self._lengths = []
        self._with_word: dict[str, list[int]] = defaultdict(list)
        for n, place in enumerate(self._places):
            words = _words(place.name)
            self._lengths.append(len(words))
            for word in words:
                self._with_word[word].append(n)
        self._vocabulary = sorted(self._with_word)

    def like(self, text: str) -> list[tuple[float, Place]]:
        """Those with something like every word typed, and what each costs."""
        words = _words(text) if self._places else []
        totals: dict[int, float] | None = None
        for word in words:
            costs = self._costs(word)
            totals = costs if totals is None else {n: cost + costs[n] for n, cost in totals.items() if n in costs}
        found = sorted((cost + LEFT_OUT * abs(self._lengths[n] - len(words)), n) for n, cost in (totals or {}).items())
        return [(cost + LEFT_OUT, self._places[n]) for cost, n in found[:20]]

    def _costs(self, word: str) -> dict[int, float]:
        following = islice(self._vocabulary, bisect_left(self._vocabulary, word), None)
        begun = takewhile(lambda each: each.startswith(word), following)
        like = [(each, 0 if each == word else UNFINISHED) for each in begun]
        like += misspelt(word, self._vocabulary) if len(word) > 3 and not word.isdigit() else []
        return {n: cost for each, cost in sorted(like, key=lambda pair: -pair[1]) for n in self._with_word[each]}
