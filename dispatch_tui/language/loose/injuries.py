"""Finding out whether a unit's words say that somebody is hurt, and who."""

import re
from collections.abc import Iterator
from typing import Literal, NamedTuple

from dispatch_tui.language.loose.place_words import is_suffix
from dispatch_tui.language.loose.reading import Scene
from dispatch_tui.language.loose.vocabulary import plain

Words = list[str]
# The likeliest to be the officer comes first. "unnamed" is a harm with no subject, as in "needs ambulance, stabbed".
Who = Literal["officer", "unit", "unsure", "unnamed", "distress", "mentioned", "other"]
_ORDER: tuple[Who, ...] = ("officer", "unit", "unsure", "unnamed", "distress", "mentioned", "other")

_BREAK = "|"  # stands for the end of a clause
_OBJECTS = {"him", "her", "them", "it", "the", "a", "an", "nobody", "no"}
_NEAR = 12  # words on either side that can bear on a harm
_FROM_ASKING = 4  # words, as in "needs backup and an ambulance"


class Injury(NamedTuple):
    who: Who
    call_sign: str = ""  # of the unit that is hurt, if the words leave no doubt which


def _tokens(text: str) -> Words:
    return plain(re.sub(r"[,;!=]|\.(?![0-9])", f" {_BREAK} ", text).replace("?", " ")).split()


def injury_in(scene: Scene, call_sign: str, text: str) -> Injury | None:
    """`text` is what this unit said. None if it says that nobody is hurt, or says nothing of it."""
    found = min(_injuries(scene, call_sign, _tokens(text)), key=lambda each: _ORDER.index(each.who), default=None)
    if found and "?" in text:
        return Injury("unsure") if found.who == "officer" else None
    return found


def asks_for_an_ambulance(scene: Scene, text: str) -> bool:
    words, vocabulary = _tokens(text), scene.words
    for start in range(len(words)):
        if not vocabulary.injury.medical.first(words[start:]):
            continue
        before, after = words[max(start - _FROM_ASKING, 0) : start], words[start + 1 :]
        asked = vocabulary.asking.within(before)
        lead = before[max(asked[0] - 1, 0) :] if asked else before[-1:]
        wanted = asked or after[:1] in (["needed"], ["requested"])
        if wanted and not (vocabulary.negations.within(lead) or _is_called_off(scene, after)):
            return True
    return False


def _is_called_off(scene: Scene, after: Words) -> bool:
    return bool(scene.words.takes_back.first(after)) and after[0] not in scene.words.injury.links


def _injuries(scene: Scene, call_sign: str, words: Words) -> Iterator[Injury]:
    for start in range(len(words)):
        yield from _injuries_at(scene, call_sign, words[max(start - _NEAR, 0) : start], words[start : start + _NEAR])


def _injuries_at(scene: Scene, call_sign: str, before: Words, onward: Words) -> Iterator[Injury]:
    """Those whose harm is at the start of `onward`."""
    known = scene.words.injury
    harm, distress, attack = known.harms.first(onward), known.distress.first(onward), known.attacks.first(onward)
    if attack and _is_on_the_officer(scene, onward[attack[0] :]) and not _is_denied(scene, before):
        victim = onward[attack[0] :]
        named = call_sign if victim[0] in known.speaker else ""
        yield Injury("unsure") if _is_in_doubt(scene, before, victim) else Injury("officer", named)
    own = known.own_harms.first(onward)
    if own and not _is_denied(scene, before):
        injury = _whose(scene, call_sign, before, onward[0], onward[own[0] :])
        describes = onward[0] == "injury" and onward[1:]  # "i have an injury crash"
        if injury.who in ("officer", "unsure", "unit") and not describes:
            yield injury
    bare = not (harm or distress) and onward[0] in known.bare_harms and _stands_alone(scene, onward[1:])
    if not (harm or distress or bare):
        return
    after = onward[(harm or distress or (1,))[0] :]
    if _is_denied(scene, before) or any(map(is_suffix, after[:1])):
        return
    if before[-1:] in (["i"], ["we"]) and _OBJECTS.intersection(after[:1]):
        return  # "i pinned him"
    injury = _whose(scene, call_sign, before, onward[0], after)
    if injury.who == "officer" and _is_in_doubt(scene, before, after):
        yield Injury("unsure")
    elif injury.who in ("unnamed", "mentioned") and (
        scene.words.past.within([*before, *onward]) or _is_called_off(scene, after)
    ):
        return
    elif distress and not harm and injury.who in ("officer", "unnamed"):
        yield Injury("unsure" if injury.who == "officer" else "distress")
    elif not bare or injury.who in ("officer", "unit") or known.medical.first(_past_links(scene, before)[-1:]):
        yield injury


def _past_links(scene: Scene, before: Words) -> Words:
    """The words up to the subject, without the "has been" that follows it."""
    end = len(before)
    while end and before[end - 1] in scene.words.injury.links:
        end -= 1
    return before[:end]


def _is_denied(scene: Scene, before: Words) -> bool:
    """As in "not hurt" and "no officers hurt". In "no im hurt" the "no" answers a question."""
    lead = _past_links(scene, before)
    if lead and lead[-1] in scene.words.injury.officers | {"one"}:
        lead = lead[:-1]
    return bool(scene.words.negations.first(lead[-1:])) or lead[-1:] in (["neither"], ["zero"], ["noone"])


def _is_in_doubt(scene: Scene, before: Words, after: Words) -> bool:
    vocabulary = scene.words
    return bool(
        vocabulary.hearsay.within(before)
        or {"if", "unless", "any", "almost", "nearly"}.intersection(before[-3:])
        or vocabulary.past.within([*before, *after])
        or _is_called_off(scene, after)
    )


def _stands_alone(scene: Scene, after: Words) -> bool:
    """ "Down" and "hit" are harms only where the sentence stops there: "im down at the station" is none."""
    return not after or after[0] in (_BREAK, "bad", "badly", "help") or bool(scene.words.asking.first(after))


def _is_on_the_officer(scene: Scene, after: Words) -> bool:
    """What follows "stabbed" is "me" or "an officer"."""
    known = scene.words.injury
    rest = after[1:] if after[:1] in (["a"], ["an"], ["the"], ["my"]) else after
    return (
        bool(rest)
        and rest[0] in known.officers | {"me", "myself"}
        and rest[1:2] not in (["off"], ["up"], ["back"], ["a"])
    )


def _is_somebody_else(scene: Scene, word: str) -> bool:
    return bool({word, word.removesuffix("s")} & scene.words.injury.others)


def _whose(scene: Scene, call_sign: str, before: Words, harm: str, after: Words) -> Injury:
    """`harm` is the first word of the harm."""
    known, lead = scene.words.injury, _past_links(scene, before)
    subject = lead[-1] if lead else ""
    # In "i have an injured driver" the harm describes what follows it.
    describes = before[-1:] in (["a"], ["an"], ["have"]) and harm not in known.links
    if describes and any(
        _is_somebody_else(scene, word) for word in after[:3] if word != "suspect" or harm.endswith("ed")
    ):
        return Injury("mentioned" if known.speaker.intersection(after) else "other")
    if unit := scene.unit(subject):
        return Injury("officer" if unit.id == call_sign else "unit", unit.id)
    own_body = (
        ("my" in lead[-3:] and subject in known.body)
        or (subject == "my" and harm in known.body)
        or (after[:1] == ["my"] and known.body.intersection(after[1:3]))
    )
    if subject in known.speaker or own_body:
        return Injury("unsure") if describes else Injury("officer", call_sign)
    if subject in known.officers or (lead[-2:-1] == ["and"] and known.officers.intersection(lead[-3:-2])):
        return Injury("officer")
    if _is_somebody_else(scene, subject) or subject in scene.words.vehicles or (subject.isdigit() and len(subject) < 3):
        return Injury("other")
    if after and after[0] in known.officers:
        return Injury("officer")
    # In "stabbed suspect fled" the suspect begins another sentence.
    if after and _is_somebody_else(scene, after[0]) and not (after[1:] and after[0] in ("suspect", "subject", "subj")):
        return Injury("other")
    return Injury("mentioned" if known.others.intersection(lead) else "unnamed")
