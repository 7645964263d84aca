"""A unit with no call that stops somewhere. It is on a break, or else out of its car at work and in need of a timer."""

from collections.abc import Sequence

from dispatch_tui.core.board import Unit
from dispatch_tui.language.loose.call_types import type_names
from dispatch_tui.language.loose.fields import calls_at
from dispatch_tui.language.loose.place_words import LONGEST_PLACE, split_place, without_lead
from dispatch_tui.language.loose.reading import Asked, Scene
from dispatch_tui.language.loose.vocabulary import plain

Words = list[str]


def place_among(scene: Scene, words: Sequence[str]) -> tuple[str, Words]:
    """The first place anywhere in the words, and the other words."""
    marked = [n for n, word in enumerate(words) if plain(word) in ("at", "@") or word[0].isdigit()]
    for start in dict.fromkeys([*marked[:1], *range(min(len(words), LONGEST_PLACE))]):
        place, rest = split_place(scene, words[start:])
        # In "main and 5th" or "main at 5th" the place began earlier.
        if place and not (start and _is_in_a_corner(scene, words, start)):
            return without_lead(place), [*words[:start], *rest.split()]
    return "", list(words)


def _is_in_a_corner(scene: Scene, words: Sequence[str], start: int) -> bool:
    return plain(words[start - 1]) in ("and", "&") or plain(words[start - 1]) in scene.words.streets


def is_own_place(scene: Scene, place: str) -> bool:
    return bool(scene.words.own_places.intersection(plain(place).split()))


def is_at_work(scene: Scene, place: str, words: Sequence[str]) -> bool:
    """The reason given for going out of service sounds like police work."""
    found = scene.words.breaks.within(words)
    others = [*words[: found[0]], *words[found[0] + found[1] :]] if found else words
    if is_own_place(scene, place):
        return False
    with_somebody = not found and any(plain(word) in ("with", "w", "w/") for word in words)
    return bool(with_somebody or type_names(scene).within(others) or (place and not found))


def needs_a_timer(scene: Scene, unit: Unit, place: str, words: Sequence[str]) -> Asked:
    why = f"If {unit.id} is out of the car{f' at {place}' if place else ''}, it needs a timer."
    remark = f"; {' '.join(words)}" if words else ""
    if place and len(tags := calls_at(scene, place)) == 1:
        return Asked(why, f"AR {unit.id} {tags[0]}{remark}")
    named = type_names(scene).within(words)
    code = named[2] if named and not scene.profile.types[named[2]].stop else "TROUBLE"
    return Asked(why, f"ONVIEW {unit.id} {code} {place or unit.location}".strip() + remark)
