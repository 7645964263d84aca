"""Short drills for the ear: plates, addresses and ten-codes."""

import re
import string
from collections.abc import Callable, Iterator
from itertools import count
from random import Random

from msgspec import Struct

from dispatch_tui.core.commands import Refusal
from dispatch_tui.core.registry import VERBS
from dispatch_tui.policy.profile import Profile
from dispatch_tui.training.field import town
from dispatch_tui.training.likeness import same_place, same_plate

_CHOICES = 4


class Item(Struct, frozen=True):
    """One thing to hear and to type."""

    words: str
    answer: str
    is_right: Callable[[str], bool]
    choices: tuple[str, ...] = ()  # to be answered by number


def plates(profile: Profile, dice: Random) -> Iterator[Item]:
    """Every letter comes up before any comes again."""
    letters = (letter for _ in count() for letter in dice.sample(string.ascii_uppercase, 26))
    while True:
        plate = f"{next(letters)}{next(letters)}{next(letters)}{dice.randrange(100, 10000)}"
        yield _plate(f"{dice.choice(profile.plate_states[:51] or ('',))} {plate}".strip())


def _plate(plate: str) -> Item:
    return Item(f"Plate {plate}", plate, lambda typed: same_plate(plate, typed))


def addresses(profile: Profile, dice: Random) -> Iterator[Item]:
    while True:
        street, other = dice.sample(town.town().streets, 2)
        house = f"{dice.randrange(10, 10 ** dice.randint(2, 4))} {dice.choice(('', 'N ', 'S ', 'E ', 'W '))}{street}"
        highway = f"Hwy {dice.randrange(2, 100)} {dice.choice('NSEW')}B MM {dice.randrange(1, 300)}"
        yield _address(dice.choice((house, house, house, f"{street} and {other}", highway)))


def _address(place: str) -> Item:
    return Item(place, place, lambda typed: same_place(place, typed))


def codes(profile: Profile, dice: Random) -> Iterator[Item]:
    """Raises `Refusal` for a profile with too few."""
    verbs = {code: line.split()[0].upper() for code, line in profile.aliases.items()}
    known = {code: VERBS[verb].summary for code, verb in verbs.items() if verb in VERBS} | dict(profile.plain)
    meanings = {code: words.lower() for code, words in known.items() if re.fullmatch(r"1[01]-[0-9]+", code)}

    def others(code: str) -> list[str]:
        """Two codes for one command would both be right."""
        alike = {meanings[each] for each in meanings if verbs.get(each, each) == verbs.get(code, code)}
        return sorted(set(meanings.values()) - alike)

    if not meanings or not all(map(others, meanings)):
        raise Refusal(f"{profile.name} has too few ten-codes for a drill. They are in its [aliases] and [plain].")
    while True:
        for code in dice.sample(sorted(meanings), len(meanings)):
            choices = [meanings[code], *dice.sample(others(code), min(_CHOICES - 1, len(others(code))))]
            dice.shuffle(choices)
            yield _code(code, meanings[code], tuple(choices))


def _code(code: str, meaning: str, choices: tuple[str, ...]) -> Item:
    right = (str(choices.index(meaning) + 1), meaning)
    return Item(code, f"{code}, {meaning}", lambda typed: typed.strip().lower() in right, choices)


DRILLS = {"plates": plates, "addresses": addresses, "codes": codes}
