"""Finding a line's verb and its units, in either order and in the radio's words (T1, T2, T8)."""

import re
from collections.abc import Sequence
from typing import Literal, NamedTuple

from dispatch_tui.core.commands import Verb
from dispatch_tui.core.draft import is_call_sign
from dispatch_tui.language.loose.place_words import is_suffix, split_place
from dispatch_tui.language.loose.reading import Scene
from dispatch_tui.language.loose.vocabulary import KEEPS_WORDS, Meaning, plain

_JOINS = ("and", "&", "+", ",", "/")
_OF_A_STREET = re.compile(r"[0-9]+(st|nd|rd|th)|(i|us|sr|hwy|rt|cr|mm)-?[0-9]+", re.IGNORECASE)


class Opening(NamedTuple):
    """A line's verb, and the words that are left for its fields."""

    verb: Verb
    given: list[str]  # what the phrase itself says, as "shots fired" gives COVER its reason
    words: list[str]
    units: list[str] = []  # those that came before the verb
    said: Literal["verb", "phrase", "emergency", "short"] = "verb"
    phrase: str = ""  # the verb or phrase as it was typed, in small letters

    @property
    def loose(self) -> bool:
        return bool(self.units) or self.said != "verb"


def names_units(verb: Verb) -> bool:
    """Its first field can be a call sign."""
    kinds = [each.kind for each in verb.slot("word")]
    return kinds[:1] in (["unit"], ["units"], ["target"]) or verb.traits.takes_unit_for_call


def may_be_call_sign(scene: Scene, word: str) -> bool:
    """For one that is not on the board: it has a digit, and is no command or street (T8)."""
    taken = word.upper() in scene.language.verbs or plain(word) in scene.words.radio.meanings
    return is_call_sign(word) and any(map(str.isdigit, word)) and not (taken or _OF_A_STREET.fullmatch(word))


def leading_units(scene: Scene, words: Sequence[str]) -> tuple[list[str], list[str]]:
    """The call signs on the board that the words begin with, and the words after them."""
    units: list[str] = []
    place = 0
    while place < len(words):
        start = place + (bool(units) and words[place].lower() in _JOINS)
        word = words[start] if start < len(words) else ""
        named = [scene.unit(word)] if scene.unit(word) else [scene.unit(n) for n in re.split("[,/&+]", word) if n]
        if not (named and all(named)) or (units and _begins_otherwise(scene, words[start:])):
            break
        units += [unit.id for unit in named if unit]
        place = start + 1
    return list(dict.fromkeys(units)), list(words[place:])


def _begins_otherwise(scene: Scene, words: Sequence[str]) -> bool:
    """The number is a house's, or a count, as in "215 kiln rd" and "2 in custody"."""
    phrase = scene.words.radio.first(words)
    place = split_place(scene, words)[0].split() if words[0].isdigit() and words[1:] else []
    return bool(phrase) or (
        bool(place[1:]) and not scene.words.radio.first(words[1:]) and words[1].upper() not in scene.language.verbs
    )


def verb_at(scene: Scene, words: Sequence[str], after_unit: bool = False) -> Opening | None:
    """The longest phrase that the words begin with wins, and otherwise a verb."""
    verbs = scene.language.verbs
    if not words:
        return None
    verb = verbs.get(words[0].upper().rstrip(",:!.") if after_unit else words[0].upper())
    # A strict command for a unit on the board needs no vocabulary, and no phrase can take its call sign.
    plainly_strict = (
        verb and not after_unit and (not words[1:] or scene.unit(words[1].split(",")[0]) or words[1][0] == "#")
    )
    for count, meaning in () if plainly_strict else scene.words.radio.starting(words):
        if (count > 1 or not verb) and (opening := _from_phrase(scene, words, count, meaning)):
            return opening
    return Opening(verb, [], list(words[1:]), phrase=verb.name.lower()) if verb else None


def _from_phrase(scene: Scene, words: Sequence[str], count: int, meaning: Meaning) -> Opening | None:
    name, *given = meaning.command.split()
    verb = scene.language.verbs.get(name.upper())
    if verb is None:
        return None
    if given == [KEEPS_WORDS]:
        given = list(words[:count])
    is_alias = count == 1 and words[0].upper() in scene.language.aliases
    return Opening(
        verb,
        given,
        list(words[count:]),
        said="verb" if is_alias else meaning.kind,
        phrase=" ".join(words[:count]).lower(),
    )


def unit_first(scene: Scene, words: Sequence[str]) -> Opening | None:
    """A line such as "214 is on scene", or "show 214 en route"."""
    skipped = scene.words.before_unit.first(words) if words and not scene.unit(words[0]) else None
    units, rest = leading_units(scene, words[skipped[0] :] if skipped else words)
    stranger = not units and bool(words) and may_be_call_sign(scene, words[0])
    if stranger:
        units, rest = [words[0].upper()], list(words[1:])
    opening = said_by_unit(scene, rest) if units else None
    if opening is None or not names_units(opening.verb):
        return None
    traits = opening.verb.traits
    urgent = traits.may_declare_emergency or traits.effect == "opens stop" or opening.verb.name == "ON"
    if stranger and (
        not urgent or opening.said == "short" or (opening.said != "verb" and any(map(is_suffix, words[2:3])))
    ):
        return None
    return opening._replace(units=units)


def said_by_unit(scene: Scene, words: Sequence[str]) -> Opening | None:
    """The phrase that a unit's words begin with, past any "is" or "show me"."""
    while words:
        if not plain(words[0]):  # a dash or a colon
            words = words[1:]
        elif opening := verb_at(scene, words, after_unit=True):
            filler = scene.words.after_unit.first(words)
            further = said_by_unit(scene, words[filler[0] :]) if filler and opening.said in ("short", "verb") else None
            return further or opening
        elif filler := scene.words.after_unit.first(words):
            words = words[filler[0] :]
        else:
            break
    return None
