"""Finds the known streets that a typed one could be. A cost is about one for each slip of a finger."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice, takewhile
from typing import Any

from dispatch_tui.core.reference.addresses import DIRECTIONS, SUFFIXES, Street, street_name, street_words

LEFT_OUT = 0.1  # a direction or a suffix
SMALL_SLIP = 0.4  # in a direction, a suffix, an ordinal's ending, or a space
UNFINISHED = 0.7
WRONG_SUFFIX = 0.8
PART_OF_NAME = 0.95
WRONG_DIRECTION = 1.2
# Up to this, nothing was guessed: words were only left out.
SURE = 2 * LEFT_OUT + 0.01

_MOST_NAMES = 200
_Words = tuple[str, ...]


class Speller:
    """Matches a typed street name against the known streets, allowing for slips."""

    def __init__(self, streets: Iterable[Street]) -> None:
        self._named: dict[str, list[Street]] = defaultdict(list)
        self._with_word: dict[str, set[str]] = defaultdict(set)
        for street in streets:
            name, words = street.name.replace(" ", ""), street.name.split()
            self._named[name].append(street)
            for n in range(len(words) if words[1:] else 0):
                self._with_word[words[n]].add(name)
                self._with_word["".join(words[n : n + 2])].add(name)
        self._names = sorted(self._named)
        self._spelt = [name for name in self._names if not name.isdigit()]

    def costs(self, text: str, guess: bool = True) -> dict[str, float]:
        """By street key, cheapest first. Unless `guess`, only those that it surely could be."""
        words = street_words(text)[:12]
        found: dict[str, float] = {}
        if guess and len(words) == 1 and words[0] in DIRECTIONS:
            every = (street for streets in self._named.values() for street in streets)
            found = {street.key: UNFINISHED for street in every if street.direction == DIRECTIONS[words[0]]}
        for typed, cost in _readings(words, guess):
            for name, slips in self._like(typed, guess):
                for street in self._named[name]:
                    total = cost + slips + _differs(typed.direction, street.direction, WRONG_DIRECTION)
                    total += _differs(typed.suffix, street.suffix, WRONG_SUFFIX)
                    if total < found.get(key := street.key, 4 if guess else SURE):
                        found[key] = total
        return dict(sorted(found.items(), key=lambda pair: pair[1]))

    def _like(self, typed: Street, guess: bool) -> Iterator[tuple[str, float]]:
        name = typed.name.replace(" ", "")
        if name in self._named:
            yield name, 0
        if not guess:
            return
        following = islice(self._names, bisect_left(self._names, name), None)
        for longer in islice(takewhile(lambda each: each.startswith(name), following), _MOST_NAMES):
            yield longer, UNFINISHED + 0.5 * bool(typed.suffix) + 0.5 * name.isdigit()
        for whole in self._with_word.get(name, ()):
            yield whole, PART_OF_NAME
        if len(name) > 1 and not name.isdigit():
            yield from misspelt(name, self._spelt)


def misspelt(typed: str, names: Iterable[str]) -> list[tuple[str, float]]:
    from rapidfuzz.distance import OSA
    from rapidfuzz.process import extract

    allowed = 1 if len(typed) < 5 else 2 if len(typed) < 9 else 3
    distance: Any = OSA.distance  # its published type does not fit `extract`'s
    found = extract(typed, names, scorer=distance, score_cutoff=allowed, limit=12)
    digits = [*filter(str.isdigit, typed)]  # Hwy 12 is no misspelling of Hwy 13
    return [(name, slips) for name, slips, _ in found if [*filter(str.isdigit, name)] == digits]


def _differs(typed: str, known: str, wrong: float) -> float:
    return 0 if typed == known else wrong if typed and known else wrong / 2 if typed else LEFT_OUT


def _readings(words: _Words, guess: bool) -> Iterator[tuple[Street, float]]:
    """Every way to part the words into direction, name and suffix: "W North" and "North Ave" share no pattern."""
    for first, rest, cost in _directions(words, guess) if words else ():
        ends = [("", rest)] + ([(DIRECTIONS[rest[-1]], rest[:-1])] if rest[1:] and rest[-1] in DIRECTIONS else [])
        for last, middle in ends:
            for suffix, name, more in _suffixes(middle, guess):
                yield Street(first + last, street_name(name), suffix), cost + more
                if guess and len(name) == 2 and name[0].isdigit() and _is_ending(name[1]):
                    yield Street(first + last, name[0], suffix), cost + more + SMALL_SLIP


def _is_ending(word: str) -> bool:
    return len(word) < 4 and bool(set(word) & set("STNDRH"))


def _directions(words: _Words, guess: bool) -> Iterator[tuple[str, _Words, float]]:
    yield "", words, 0
    word = words[0]
    if words[1:] and word in DIRECTIONS:
        yield DIRECTIONS[word], words[1:], 0
    elif guess:
        yield from ((meant, words[1:], SMALL_SLIP) for meant in _meant(word, DIRECTIONS) if words[1:])
        if word[0] in DIRECTIONS and len(word) > 3:
            yield word[0], (word[1:], *words[1:]), SMALL_SLIP


def _suffixes(words: _Words, guess: bool) -> Iterator[tuple[str, _Words, float]]:
    yield "", words, 0
    word = words[-1]
    if words[1:] and word in SUFFIXES:
        yield SUFFIXES[word], words[:-1], 0
    elif guess:
        yield from ((meant, words[:-1], SMALL_SLIP) for meant in _meant(word, SUFFIXES) if words[1:])
        for size in (2, 3, 4, 6):  # run together with the name
            if len(word) > size + 2 and word[-size:] in SUFFIXES:
                yield SUFFIXES[word[-size:]], (*words[:-1], word[:-size]), SMALL_SLIP


def _meant(word: str, table: Mapping[str, str]) -> list[str]:
    """What a word that is unfinished, or has one slip, stands for."""
    from rapidfuzz.distance import OSA

    near = (
        meant
        for spelt, meant in table.items()
        if spelt.startswith(word) or sorted(spelt) == sorted(word) or (len(spelt) > 3 and OSA.distance(word, spelt) < 2)
    )
    return list(dict.fromkeys(near))
