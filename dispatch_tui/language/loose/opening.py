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
# "Will be en route" is said as the car pulls away. "Will be clear" is not said of a unit that is clear.
_NOT_IN_ADVANCE = ("AR", "TA", "CLR", "AV", "OFF", "CODE4", "OK", "SAFE")
_OF_A_STREET = re.compile(r"[0-9]+(st|nd|rd|th)|(i|us|sr|hwy|rt|cr|mm)-?[0-9]+", re.IGNORECASE)


class Opening(NamedTuple):
    """A line's verb, and the words that are left for its fields."""

    verb: Verb
    given: list[str]  # what the phrase itself says, as "shots fired" gives COVER its reason
    words: list[str]
    units: list[str] = []  # those that came before the verb
    said: Literal["verb", "phrase", "emergency", "short"] = "verb"
    phrase: str = ""  # the verb or phrase as it was typed, in small letters
    same_call: bool = False  # it said "also", and so means the call that was last entered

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
    if scene.words.radio.first(words):
        return True
    if not (words[0].isdigit() and words[1:]) or verb_at(scene, words[1:], after_unit=True):
        return False
    return bool(split_place(scene, words)[0].split()[1:]) and not scene.words.after_unit.first(words[1:])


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
    for count, meaning in () if plainly_strict else scene.words.phrases_at(words):
        if not after_unit and any(map(scene.unit, words[1:count])):
            continue  # in "send k9 to #3", K9 is the unit
        if (count > 1 or not verb or (after_unit and not names_units(verb))) and (
            opening := _from_phrase(scene, words, count, meaning)
        ):
            return opening
    return Opening(verb, [], list(words[1:]), phrase=verb.name.lower()) if verb else None


def _from_phrase(scene: Scene, words: Sequence[str], count: int, meaning: Meaning) -> Opening | None:
    name, *given = meaning.command.split()
    verb = scene.language.verbs.get(name.upper())
    if verb is None:
        return None
    if given[-1:] == [KEEPS_WORDS]:
        given[-1:] = words[:count]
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
    stranger = not units and bool(words) and may_be_call_sign(scene, words[0]) and not scene.words.radio.first(words)
    if stranger:
        units, rest = [words[0].upper()], list(words[1:])
        more = rest[1:] if rest and rest[0].lower() in _JOINS else []
        if more and may_be_call_sign(scene, more[0]) and (on := said_by_unit(scene, more[1:])) and on.verb.name == "ON":
            return on._replace(units=[], words=[f"{words[0]},{more[0]}".upper(), *on.words])  # "221 and 222 on duty"
    opening = said_by_unit(scene, rest) if units else None
    if opening is None or not names_units(opening.verb):
        return None
    traits = opening.verb.traits
    urgent = traits.takes_strangers or opening.verb.name == "ON"
    if stranger and (
        not urgent or opening.said == "short" or (opening.said != "verb" and any(map(is_suffix, words[2:3])))
    ):
        return None
    return opening._replace(units=units)


def said_by_unit(scene: Scene, words: Sequence[str]) -> Opening | None:
    """The phrase that a unit's words begin with, past any "is" or "show me"."""
    if words and not plain(words[0]):  # a dash or a colon
        return said_by_unit(scene, words[1:])
    opening = verb_at(scene, words, after_unit=True) or _ten_code_cut_short(scene, words)
    filler = scene.words.after_unit.first(words)
    if not filler or (opening and opening.said not in ("short", "verb") and len(opening.phrase.split()) >= filler[0]):
        return opening
    further = said_by_unit(scene, words[filler[0] :])
    if further and scene.words.future.first(words) and further.verb.name in _NOT_IN_ADVANCE:
        return None
    if further and scene.words.same_call.first(words):
        return further._replace(same_call=True)
    return further or opening


def _ten_code_cut_short(scene: Scene, words: Sequence[str]) -> Opening | None:
    """In "214 23" the 23 is 10-23, if it can be no unit, call, house or count."""
    if not (words and words[0].isdigit() and len(words[0]) < 3) or scene.unit(words[0]):
        return None
    opening = verb_at(scene, [f"10-{words[0]}", *words[1:]], after_unit=True)
    if opening is None or opening.verb.traits.raises_alarm:
        return None
    if opening.verb.traits.effect == "opens stop":
        return opening if split_place(scene, words[1:])[0] else None
    if len(words[0]) == 1 and not all(word.upper() in scene.profile.dispositions for word in words[1:]):
        return None
    return None if split_place(scene, words)[0] or (scene.open_call(words[0]) and not words[1:]) else opening
