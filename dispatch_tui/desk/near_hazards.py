"""Finds the hazards at addresses that a location may be a slip for, such as 7 Madeup Ct for `7 madup ct`."""

import math
from collections.abc import Iterator
from functools import lru_cache

from dispatch_tui.core.reference.addresses import (
    Street,
    may_precede_house,
    name_and_address,
    read_address,
    read_street,
    street_words,
)
from dispatch_tui.core.reference.premises import hazards_to_compare, notes_at, wordings
from dispatch_tui.core.rows.premises import Premise
from dispatch_tui.desk.view import DeskView

_LONGEST_NAME = 5  # words in a street's name, with its direction and suffix
_SHORTEST_NAME = 3  # letters: fewer are like too many streets
_SUGGESTIONS = 3


def near_hazards(desk: DeskView, location: str) -> list[Premise]:
    """For a location that the street file, if there is one, does not vouch for. It may repeat sure matches."""
    board, now = desk.board, desk.now()
    # Only a street file can show that 100 S Sample St is no address, and so may be meant for 100 N Sample St.
    listed = any(not file.of_beats for file in board.street_files.values())
    found = [row for row in hazards_to_compare(board, now, location) if _is_like(location, row.address, listed)]
    if listed:
        found += (row for row in notes_at(board, now, _suggested(desk, location)) if row.hazard)
    return found


def _suggested(desk: DeskView, location: str) -> Iterator[str]:
    """The landmarks that it is like, and the houses with its digits in another order. A neighbour is neither."""
    digits = sorted(read_address(location).house)
    for place in desk.places.suggest(location, _SUGGESTIONS):
        if place.kind == "landmark":
            yield from filter(None, (place.name, place.note))
        elif digits and sorted(read_address(place.name).house) == digits:
            yield place.name


@lru_cache(maxsize=8192)
def _is_like(location: str, filed: str, any_direction: bool) -> bool:
    words = street_words(location)[:40]
    for address in map(read_address, wordings(filed)):
        street = read_street(address.street)
        if address.house:
            houses = (n for n, word in enumerate(words) if word == str(address.number))
            after = (words[n + 1 :] for n in houses if may_precede_house(words[:n]))
            like = any(_begins_with(rest, street, any_direction) for rest in after)
        elif address.cross:
            typed = read_address(location)
            sides = street_words(typed.street)[-_LONGEST_NAME:], street_words(typed.cross or "")
            both = street, read_street(address.cross)
            like = any(
                _holds(sides[0], one, any_direction) and _begins_with(sides[1], other, any_direction)
                for one, other in (both, both[::-1])
            )
        else:
            like = address.mile is None and _same_name(name_and_address(location)[0] or location, address.text)
        if like:
            return True
    # Filed under a name and an address, and asked for by the name alone.
    return _same_name(location, name_and_address(filed)[0])


def _holds(words: tuple[str, ...], street: Street, any_direction: bool) -> bool:
    """A business's name may come before the street."""
    return any(_is_street(words[n:], street, any_direction) for n in range(len(words)))


def _begins_with(words: tuple[str, ...], street: Street, any_direction: bool) -> bool:
    """A door, a town or a business's name may come after the street."""
    return any(_is_street(words[:n], street, any_direction) for n in range(1, min(len(words), _LONGEST_NAME) + 1))


def _is_street(words: tuple[str, ...], street: Street, any_direction: bool) -> bool:
    from dispatch_tui.places.spelling import Speller

    text = " ".join(words)
    typed = read_street(text)
    if typed.direction and street.direction and typed.direction != street.direction and not any_direction:
        return False
    if typed.name != street.name and (len(typed.name) < _SHORTEST_NAME or _digits(typed.name) != _digits(street.name)):
        return False
    return Speller([street]).costs(text).get(street.key, math.inf) < _slips_allowed(street.name) + 1


def _same_name(typed: str, filed: str) -> bool:
    from rapidfuzz.distance import OSA

    one, other = ("".join(street_words(each)) for each in (typed, filed))
    alike = _digits(one) == _digits(other) and OSA.distance(one, other) <= _slips_allowed(other)
    return alike and len(other) >= _SHORTEST_NAME


def _digits(name: str) -> str:
    """Hwy 12 is no misspelling of Hwy 13."""
    return "".join(filter(str.isdigit, name))


def _slips_allowed(name: str) -> int:
    """Two slips turn Pine into Lime, so only a longer name is allowed them."""
    return 1 if len(name) < 7 else 2
