"""Finds the rows of a word index that match a search, newest first. Typed text is only ever quoted words."""

import re
import sqlite3
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from functools import cache, partial
from itertools import islice, product

from msgspec import Struct

from dispatch_tui.core.reference.addresses import address_key
from dispatch_tui.journal.derived import ID_MASK, INDEXED_STARTS, place_in_time
from dispatch_tui.journal.words import (
    EVERY,
    joined,
    place_word,
    plate_word,
    short_numbers,
    sound_word,
    unit_word,
    words_in,
)

SHORTEST_NUMBER_START = 5  # fewer digits match whole, so that 214 does not find 2140
MOST_SPELT_OUT = 24
MOST_JOINED = 4
MOST_LOOK_ALIKES = 256
LONGEST_WITH_STATE = 10
_LOOK_ALIKE = {"o": "o0", "0": "o0", "i": "i1", "1": "i1"}


class Query(Struct, frozen=True):
    """The terms of a search. A match has all of them."""

    text: str = ""
    unit: str = ""
    plate: str = ""
    place: str = ""  # an address key
    since: int = -(2**62)
    until: int = 2**62  # not included
    calls: bool = True
    entries: bool = True


def matches(
    connection: sqlite3.Connection, index: str, query: Query, last_id: int = ID_MASK
) -> Generator[int, None, None]:
    """Rowids. Close this when done with it."""
    rows = connection.execute(
        f"SELECT rowid FROM {index} WHERE {index} MATCH ? AND rowid >= ? AND rowid <= ? AND rowid & {ID_MASK} <= ? "
        "ORDER BY rowid DESC",
        (
            _expression(connection, index, query),
            *(place_in_time(query.since), place_in_time(query.until - 1, ID_MASK), last_id),
        ),
    )
    with closing(rows):
        yield from (rowid for (rowid,) in rows)


def _expression(connection: sqlite3.Connection, index: str, query: Query) -> str:
    exact = short_numbers(query.text)
    exact += [unit_word(query.unit)] if query.unit else []
    exact += [place_word(query.place)] if query.place else []
    needed = [_quoted(word) for word in exact]
    needed += [_any(_quoted(plate_word(each)) for each in _look_alikes(joined(query.plate)))] if query.plate else []
    text = re.sub(r"#[0-9]+\b", " ", query.text)
    if words := words_in(text):
        starting = cache(partial(_starting, connection, index))
        ways = [
            _all(_any([starting(word), *_respaced(words, place), *_misheard(word)]) for place, word in enumerate(words))
        ]
        if (address := words_in(address_key(text))) and len(words) > 1 and {*address} != {*words}:
            ways.append(_all(map(_quoted, address)))
        needed.append(_any(ways))
    return _all(needed or [_quoted(EVERY)])


def _misheard(word: str) -> Iterator[str]:
    """The name of a person on a call may be spelt another way, and a plate may have O for 0."""
    if word.isalpha():
        yield _quoted(sound_word(word))
    elif not word.isdigit():
        yield from (_quoted(plate_word(each)) for each in _look_alikes(word))


def _look_alikes(plate: str) -> list[str]:
    choices = [_LOOK_ALIKE.get(each, each) for each in plate] if len(plate) <= LONGEST_WITH_STATE else [[plate]]
    return [plate, *map("".join, islice(product(*choices), MOST_LOOK_ALIKES))]


def _respaced(words: list[str], place: int) -> Iterator[str]:
    """A plate, phone or call number may be on record with other spaces and dashes than were typed."""
    for first in range(max(place - MOST_JOINED + 1, 0), place + 1):
        for last in range(max(place, first + 1), min(first + MOST_JOINED, len(words))):
            yield _quoted("".join(words[first : last + 1]))
    word = words[place]
    if phone := re.fullmatch(r"([0-9]{3})?([0-9]{3})([0-9]{4})", word):
        yield _all(map(_quoted, filter(None, phone.groups())))
    elif len(word) >= 5 and len(runs := re.findall(r"[0-9]+|[^0-9]+", word)) in (2, 3):
        yield _all(map(_quoted, runs))


def _starting(connection: sqlite3.Connection, index: str, start: str) -> str:
    """For `start*` FTS5 first gathers every match in the whole history, so the words are spelt out instead."""
    if len(start) < (SHORTEST_NUMBER_START if start.isdecimal() else INDEXED_STARTS[0]):
        return _quoted(start)
    if len(start) not in INDEXED_STARTS:
        words = [start]
        while len(words) <= MOST_SPELT_OUT:
            following = f"SELECT term FROM {index}_listed WHERE term >= ? LIMIT 1"
            found = connection.execute(following, (words[-1] + "!",)).fetchall()  # ! sorts before any letter or digit
            if not found or not found[0][0].startswith(start):
                return _any(map(_quoted, words))
            words.append(found[0][0])
    return _quoted(start) + "*"


def _quoted(word: str) -> str:
    return '"' + word.replace('"', '""') + '"'


def _all(parts: Iterable[str]) -> str:
    return f"({' AND '.join(dict.fromkeys(parts))})"


def _any(parts: Iterable[str]) -> str:
    return f"({' OR '.join(dict.fromkeys(parts))})"
