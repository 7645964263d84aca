"""Whether the words around a phrase deny it, put it off, or make it somebody else's."""

import re
from collections.abc import Iterator, Sequence

from dispatch_tui.core.board import Unit
from dispatch_tui.language.loose.call_types import type_at_start
from dispatch_tui.language.loose.fields import split_codes
from dispatch_tui.language.loose.opening import Opening, names_units, said_by_unit, verb_at
from dispatch_tui.language.loose.place_words import is_suffix, split_place
from dispatch_tui.language.loose.reading import Scene
from dispatch_tui.language.loose.vocabulary import plain

# Verbs that are no ordinary word, and so can be told inside a remark.
UNMISTAKABLE = ("OK", "CODE4", "ER", "AR", "TA", "TR", "TS", "SS", "CLR", "AV")
_ALSO_PLAIN_AFTER_A_UNIT = ("NA", "CL", "OS", "DP", "BK", "PA", "HIT", "NOHIT", "ONVIEW", "OFFAIR")
_CLOSING = ("CODE4", "CLR", "AV")
_LETTER = re.compile(r"[^\W0-9]|[.,;]")
_IN_A_WHILE = re.compile(r"\b(in [0-9]+|eta)\b")
# All that may follow "no answer", if it is the officer who did not answer and not a door or a phone.
_OF_THE_RADIO = re.compile(
    r"(again|twice|still|x? ?[0-9] ?x?|on (the )?(radio|air)|(on )?\w+ (attempt|try)|to .*check| )*"
)


def is_taken_back(scene: Scene, words: Sequence[str]) -> bool:
    """The words straight after a phrase say that it is not happening: "pursuit is over", "code 4 negative"."""
    vocabulary = scene.words
    if words and plain(words[0]) in ("is", "has", "been", ""):
        return is_taken_back(scene, words[1:])
    whole = plain(" ".join(words))
    alone = whole in vocabulary.negations.meanings or whole in vocabulary.takes_back_alone.meanings
    return alone or bool(vocabulary.takes_back.first(words)) or bool(vocabulary.past.within(words))


def is_in_doubt(scene: Scene, opening: Opening, words: Sequence[str]) -> bool:
    """Whether these words after the unit leave it unsure that the line reports the event."""
    verb, traits = opening.verb, opening.verb.traits
    if not words:
        return False
    if opening.loose and any("?" in word for word in words):
        return True
    if opening.loose and is_suffix(words[0]) and not words[1:2] and not traits.raises_alarm and verb.name != "OS":
        return True  # the phrase may be the street's name, as in "transport dr"
    if opening.said == "short" and not _goes_on_as_expected(scene, opening, words):
        return True
    if traits.takes_unit_for_call and opening.units and opening.said == "verb":
        return plain(words[0]) != "for"  # "214 tow on scene" must not call a wrecker
    if verb.name == "NA":
        return not _OF_THE_RADIO.fullmatch(plain(" ".join(words)))
    free_text = any(each.takes_many_words and (each.required or each.expected) for each in verb.slot("word"))
    if traits.raises_alarm or free_text or verb.name == "OK":
        return opening.loose and (is_taken_back(scene, words) or (verb.name == "OK" and _is_hearsay(scene, words)))
    put_off = (
        verb.name != "ER"
        and all(each.kind != "number" for each in verb.fields)
        and _IN_A_WHILE.search(plain(" ".join(words)))
    )
    return is_taken_back(scene, words) or bool(put_off or scene.words.doubts.within(words))


def _is_hearsay(scene: Scene, words: Sequence[str]) -> bool:
    """In "214 ok per 215" it is not 214 that was heard (G3)."""
    return plain(words[0]) in ("per", "says", "according")


def may_not_be_heard(scene: Scene, opening: Opening, call_sign: str, said: str) -> bool:
    """The line would count as a silent unit's answer, and has hearsay or doubt in it. An alarm is always taken."""
    traits, unit = opening.verb.traits, scene.unit(call_sign)
    if not opening.loose or traits.contact == "never" or traits.raises_alarm or traits.may_declare_emergency:
        return False
    if not (unit and scene.situation.silent(unit)):
        return False
    return "?" in said or bool(scene.words.second_hand.within(said.replace(";", " ").split()))


def other_traffic(scene: Scene, words: Sequence[str]) -> Iterator[tuple[Unit, Opening, str]]:
    """Each unit that these words name with traffic of its own: the unit, what it says, and its part of the line."""
    for start in range(len(words)):
        unit = scene.unit(words[start])
        said = said_by_unit(scene, words[start + 1 :]) if unit else None
        if not (unit and said) or said.said == "short" or not names_units(said.verb):
            continue
        name = said.verb.name
        ordinary_word = said.phrase.upper() == name and name not in (*UNMISTAKABLE, *_ALSO_PLAIN_AFTER_A_UNIT)
        talked_about = scene.words.before_unit.first(words[max(start - 1, 0) : start])
        no_news = (name == unit.status and not said.words) or (name in ("OK", "DP", "BK") and said.given)
        about_the_speaker = plain("".join(said.words[:1])) in ("me", "us")
        if not (ordinary_word or talked_about or no_news or about_the_speaker or split_place(scene, words[start:])[0]):
            yield unit, said, " ".join(words[start:])


def _goes_on_as_expected(scene: Scene, opening: Opening, words: Sequence[str]) -> bool:
    if opening.verb.traits.effect == "sends units":
        # What follows must be a call, or the command is refused. Nothing may follow "217 too".
        return opening.phrase not in scene.words.same_call.meanings
    if opening.verb.name == "CL" and opening.units and (unit := scene.unit(opening.units[0])) and unit.status == "TR":
        return True  # it may be the transport's destination, by a short name
    if opening.verb.name in ("AV", "AR") and (
        split_codes(scene, words)[0] or scene.unit(words[0]) or words[0][0] == "#"
    ):
        return True
    if opening.verb.name == "AR" and type_at_start(
        scene, [w for w in words if w.lower() not in ("a", "an", "on", "the")], exact=True
    ):
        return True
    following = said_by_unit(scene, words)
    first = plain(words[0])
    directed = first in scene.words.near_places and opening.verb.traits.may_declare_emergency and first != "in"
    return bool(split_place(scene, words)[0] or directed or (following and following.said not in ("short", "verb")))


def emergency_among(scene: Scene, words: Sequence[str]) -> Opening | None:
    """An officer's call for help or for cover somewhere in the words, with all of them kept as what was said."""
    found = scene.words.danger_within(words)
    if found is None or any("?" in word for word in words):
        return None
    start, count = found
    before, vocabulary = words[:start], scene.words
    near = before[-3:] if "," not in "".join(before[-1:]) else []
    talked_about = bool(before) and plain(before[-1]) in ("the", "to", "of", "for", "ref", "re", "on", "about", "any")
    doubted = (
        vocabulary.negations.within(near)
        or vocabulary.hearsay.within(before)
        or vocabulary.doubts.within([word for word in before if plain(word) != "but"])
    )
    other_unit = any(scene.unit(word) for word in before) and not split_place(scene, before)[0]
    if (
        talked_about
        or doubted
        or other_unit
        or vocabulary.past.within(before)
        or is_taken_back(scene, words[start + count :])
    ):
        return None
    opening = verb_at(scene, words[start:], after_unit=True)
    return opening and opening._replace(
        given=opening.given[:1] if opening.verb.name == "COVER" else [], words=list(words)
    )


def closing_phrase(scene: Scene, words: Sequence[str]) -> Opening | None:
    """A status that ends a remark, as in "made contact, 10-8 nfr". The remark becomes its words."""
    vocabulary = scene.words
    for start in range(1, len(words)):
        found = verb_at(scene, words[start:], after_unit=True)
        if not found or found.verb.name not in _CLOSING or found.said == "short":
            continue
        codes, rest = split_codes(scene, found.words)
        # "Clear" and "available" are ordinary words, unless a code follows.
        unmistakable = codes or any(map(str.isdigit, found.phrase)) or len(found.phrase.split()) > 1
        before = words[:start]
        doubted = (
            vocabulary.negations.within(before[-2:])
            or vocabulary.doubts.within(before)
            or vocabulary.future.within(before)
        )
        about_another = any(map(scene.unit, before)) or plain(before[-1]) in ("is", "are", "was", "be", "to", "not")
        if rest or not unmistakable or doubted or about_another or any("?" in word for word in words):
            return None
        return found._replace(words=[*found.words, ";", *before], said="phrase")
    return None


def unit_in_danger(scene: Scene, words: Sequence[str]) -> str:
    """A unit with no emergency that these words name, straight before a call for help or for cover."""
    for place, word in enumerate(words):
        # It may have been typed straight on from a word, as in "bike215".
        unit = scene.unit(word) or next(
            filter(None, (scene.unit(word[cut.end() :]) for cut in _LETTER.finditer(word))), None
        )
        said = said_by_unit(scene, words[place + 1 :]) if unit and not unit.emergency else None
        if unit and said and (said.said == "emergency" or said.verb.traits.may_declare_emergency):
            return unit.id
        if unit and not unit.emergency and plain(" ".join(words[place + 1 :])) in scene.words.cries.meanings:
            return unit.id
    return ""


def no_emergency_for(call_sign: str) -> str:
    return f"No emergency was raised for {call_sign}. If that unit is calling for help, type HELP {call_sign}."
