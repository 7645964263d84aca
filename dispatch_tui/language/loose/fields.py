"""Filling a verb's fields from words that were typed with little or no punctuation (T3)."""

import re
from collections.abc import Callable, Sequence

from dispatch_tui.core.commands import Field, Verb
from dispatch_tui.core.safety.whereabouts import same_spot
from dispatch_tui.language.loose.call_types import read_call, type_at_start
from dispatch_tui.language.loose.hits import split_flags
from dispatch_tui.language.loose.opening import leading_units, may_be_call_sign
from dispatch_tui.language.loose.place_words import is_suffix, split_place
from dispatch_tui.language.loose.reading import Asked, Scene
from dispatch_tui.language.loose.vocabulary import Phrases, plain

Words = list[str]
Taken = tuple[str, Words]  # a field's value, and the words that are left

_BEFORE_A_CALL = ("to", "on", "at", "for", "call", "into", "of", "with", "the", "#")
_LENGTH = re.compile(r"(?:for |in )?([0-9]{1,4}) ?(?:(h|hrs?|hours?)|m|mins?|minutes?)?(?: |$)")


def fill_fields(scene: Scene, verb: Verb, words: Words, given: dict[str, str]) -> tuple[dict[str, str], Words]:
    """The verb's word fields but for those `given` by name, and the words that none of them took."""
    values: dict[str, str] = {}
    fields = [each for each in verb.slot("word") if each.name not in given]
    kinds = [each.kind for each in fields]
    if kinds == ["unit", "type", "place"] and (call := read_call(scene, words[1:])):
        return {"unit": words[0]} | call, []
    if kinds == ["type", "place"] and (call := read_call(scene, words)):
        return call, []
    if kinds in (["units", "call"], ["unit", "call"]) and words[1:] and words[0].startswith("#"):
        words = [*(each for each in words[1:] if each.lower() != "to"), words[0]]
    for each in fields:
        if words:
            take = _TAKERS.get(each.kind, _all if each.takes_many_words else _one)
            values[each.name], words = take(scene, verb, each, words)
    return values, words


def _all(scene: Scene, verb: Verb, field: Field, words: Words) -> Taken:
    return " ".join(words), []


def _one(scene: Scene, verb: Verb, field: Field, words: Words) -> Taken:
    if field.name == "miles" and not words[0][0].isdigit():
        return "", words
    if field.choices and not (plain(words[0]) in field.choices and not words[1:]):
        synonyms = {phrase: choice for phrase, choice in scene.words.choices.items() if choice in field.choices}
        if found := Phrases(synonyms).first(words):
            return found[1], words[found[0] :]
    return words[0], words[1:]


def _past_fillers(scene: Scene, words: Words) -> Words:
    """In "backup for 214" the unit is 214."""
    rest = words
    while rest[1:] and not scene.unit(rest[0].split(",")[0]) and scene.words.before_unit.first(rest[:1]):
        rest = rest[1:]
    return rest if scene.unit(rest[0].split(",")[0]) else words


def _unit(scene: Scene, verb: Verb, field: Field, words: Words) -> Taken:
    words = _past_fillers(scene, words)
    unit = scene.unit(words[0])
    return unit.id if unit and unit.id != words[0].upper() else words[0], words[1:]


def _units(scene: Scene, verb: Verb, field: Field, words: Words) -> Taken:
    words = _past_fillers(scene, words)
    count = 1
    while count < len(words) and (words[count - 1].endswith(",") or words[count].startswith(",")):
        if (
            words[count - 1].endswith(",")
            and scene.unit(words[0].split(",")[0])
            and not _could_be_unit(scene, words[count])
        ):
            break  # "214, nfr"
        count += 1
    listed, rest = " ".join(words[:count]), words[count:]
    if verb.name != "ON":
        listed = re.sub(r"[^,\s]+", lambda name: _unit(scene, verb, field, [name[0]])[0], listed)
    if not rest:
        return listed, rest
    # A longer number may be a badge or a PIN.
    alike = all(scene.unit(word) or len(word) <= max(len(words[0]), 3) for word in rest)
    if verb.name == "ON" and alike and all(_could_be_unit(scene, word) for word in (words[0], *rest)):
        return ",".join([listed, *rest]), []
    more, after = leading_units(scene, [words[count - 1].split(",")[-1] or words[0], *rest])
    later = [each.kind for each in verb.slot("word")[1:] if each.required]
    if more[1:] and not after and later[:1] in (["unit"], ["call"]):
        more, after = more[:-1], rest[-1:]  # the last is for the next field
    return (",".join([listed.rstrip(","), *more[1:]]), after) if more[1:] else (listed.rstrip(","), rest)


def _could_be_unit(scene: Scene, word: str) -> bool:
    signs = list(filter(None, word.split(",")))
    return all(scene.unit(each) or (may_be_call_sign(scene, each) and each[0] != "0") for each in signs)


def _call(scene: Scene, verb: Verb, field: Field, words: Words) -> Taken:
    given = words
    while words[1:] and words[0].lower() in _BEFORE_A_CALL:
        words = words[1:]
    if not field.required and not words[0].startswith("#") and words[0].upper() not in scene.board.calls:
        return "", given
    if verb.traits.effect == "sends units" and (tag := call_described(scene, words)):
        return tag, []
    word, rest = words[0].rstrip(",:"), words[1:]
    if word.startswith("#") or word.upper() in scene.board.calls:
        return word, rest
    if (
        verb.name == "EDIT"
        and rest[:1]
        and rest[0][0].isdigit()
        and (edited := scene.open_call(word))
        and not scene.unit(word)
    ):
        return edited.tag, rest  # two numbers running are a call and then a house
    place, after = split_place(scene, words) if rest else ("", "")
    if place and (calls_at(scene, place) or scene.open_call(word) or scene.unit(word)):
        return call_at(scene, place), after.split()
    unit, call = scene.unit(word), scene.open_call(word)
    if unit and call and unit.call != call.number:
        raise Asked(f"{word} is both a unit and a call. Write a call with its #.", _with(verb, field, call.tag))
    if unit and not call:
        own = scene.situation.call_of(unit)
        if own and verb.traits.takes_unit_for_call:
            return own.tag, rest
        raise _not_a_call(verb, field, unit.id, own.tag if own else "")
    if unit and call and not verb.traits.takes_unit_for_call:
        raise Asked(f"{word} is both a unit and a call. Write a call with its #.", _with(verb, field, call.tag))
    by_serial = word.isdigit() and len(word) < 5 and verb.traits.news == ("call",)  # REOPEN is of a closed one
    return call.tag if call else f"#{word}" if by_serial else word, rest


FOR_THE_UNITS = "{units}"  # in an offer, stands for the units that the line named


def _with(verb: Verb, field: Field, value: str) -> str:
    first = verb.slot("word")[0]
    return f"{verb.name} {value}" if first is field else f"{verb.name} {FOR_THE_UNITS} {value}"


def _not_a_call(verb: Verb, field: Field, call_sign: str, tag: str) -> Asked:
    if verb.traits.effect == "sends units":
        return Asked(f"{call_sign} is a unit, and not a call.", f"BK {FOR_THE_UNITS} {call_sign}")
    if not tag:
        return Asked(f"{call_sign} is a unit that is on no call. {verb.name} needs a call, such as #7.")
    by_verb = {"CANCEL": f"FREE {call_sign}", "CLOSE": f"CLR {call_sign}"}
    return Asked(f"{call_sign} is a unit, and its call is {tag}.", by_verb.get(verb.name) or _with(verb, field, tag))


def calls_at(scene: Scene, place: str) -> list[str]:
    live = (call for call in scene.board.calls.values() if call.state != "cleared")
    return [call.tag for call in live if same_spot(call.location, place)]


def call_described(scene: Scene, words: Words) -> str:
    """The one call that is "the alarm", "birch" or "the domestic on oak". "It" is the one last entered."""
    said = plain(" ".join(words))
    if said in scene.words.same_call.meanings or said.removesuffix(" too") in scene.words.same_call.meanings:
        call = scene.open_call(scene.last_call())
        return call.tag if call and call.state != "cleared" else ""
    left = [word for word in said.split() if word not in (*_BEFORE_A_CALL, "that", "too", "also")]
    if not left or left[0][0] in "#0123456789" or scene.unit(left[0]):
        return ""
    count, code = type_at_start(scene, left, exact=True) or (0, "")
    live = (call for call in scene.board.calls.values() if call.state != "cleared")
    found = [
        call.tag
        for call in live
        if (not code or code in call.types)
        and set(left[count:]) <= set(plain(call.location).split())
        and not all(map(is_suffix, left))
    ]
    return found[0] if len(found) == 1 else ""


def call_at(scene: Scene, place: str) -> str:
    tags = calls_at(scene, place)
    if len(tags) != 1:
        raise Asked(f"{' and '.join(tags)} are at {place}. Name one." if tags else f"No open call is at {place}.")
    return tags[0]


def _target(scene: Scene, verb: Verb, field: Field, words: Words) -> Taken:
    word, rest = _unit(scene, verb, field, words)
    if word.isdigit() and not scene.unit(word) and (call := scene.open_call(word)) and call.number != word:
        if split_place(scene, words)[0]:
            raise Asked(f"{word} may be a call or a house number. Write a call with its #.")
        return call.tag, rest
    return word, rest


def _number(scene: Scene, verb: Verb, field: Field, words: Words) -> Taken:
    text = " ".join(words)
    if field.name == "minutes" and (found := _LENGTH.match(text.lower())):
        return str(int(found[1]) * 60) if found[2] else found[1], text[found.end() :].split()
    return words[0], words[1:]


def _priority(scene: Scene, verb: Verb, field: Field, words: Words) -> Taken:
    while words[1:] and words[0].lower() in ("to", "priority", "pri", "p"):
        words = words[1:]
    return words[0], words[1:]


def split_codes(scene: Scene, words: Sequence[str]) -> tuple[list[str], Words]:
    """The dispositions that the words begin with, by code or by meaning, and the words after them."""
    known, rest = scene.profile.dispositions, list(words)
    codes: list[str] = []
    while rest:
        listed = [each for each in rest[0].upper().rstrip(".").split(",") if each]
        if all(each in known for each in listed) and not (codes and rest[1:] and _is_a_word(listed)):
            codes, rest = [*codes, *listed], rest[1:]
        elif not codes and (found := scene.words.dispositions.first(rest)) and (found[0] > 1 or not rest[1:]):
            codes, rest = [found[1]], rest[found[0] :]
        else:
            break
    return codes, rest


def _is_a_word(listed: list[str]) -> bool:
    """An agency's code A must not be found in "NFR a neighbor called"."""
    return listed in (["A"], ["I"], ["NO"], ["ON"], ["IN"], ["TO"])


def _codes(scene: Scene, verb: Verb, field: Field, words: Words) -> Taken:
    codes, rest = split_codes(scene, words)
    if not rest:
        return " ".join(words) if all(w.upper().strip(",") in codes or "," in w for w in words) else ",".join(codes), []
    word = rest[0].strip(",")
    # A short word that is not a code may be a slip for one, and must be refused rather than filed as a note.
    like_a_code = len(word) <= 4 and not word.isdigit() and (not word.isalpha() or not (rest[1:] or codes))
    swapped = any(sorted(word.upper()) == sorted(code) for code in scene.profile.dispositions)
    nothing_but = not (codes or rest[1:]) and any(
        plain(word) in name.lower() for name in scene.profile.dispositions.values()
    )
    if like_a_code or swapped or nothing_but or "," in word or (not codes and field.required):
        return " ".join([*codes, word]), rest[1:]
    return ",".join(codes), rest


def _flags(scene: Scene, verb: Verb, field: Field, words: Words) -> Taken:
    known = scene.profile.hit_flags
    letters = [each for word in words for each in word.upper().split(",") if each]
    if all(each in known or set(each) <= known.keys() for each in letters):
        return " ".join(words), []
    flags, rest = split_flags(scene, words)
    return ",".join(flags), rest


def _reason(scene: Scene, verb: Verb, field: Field, words: Words) -> Taken:
    if words[0].lower() in scene.profile.cover and not words[1:]:
        return words[0], []
    start = 1 if words[1:] and words[0].lower() in ("for", "on") else 0
    found = scene.words.reasons.first(words[start:])
    if (
        found
        and scene.words.weapons.within(words[start : start + found[0]])
        and not scene.profile.cover[found[1]].emergency
    ):
        return found[1], words[start:]  # the reason's name does not say which weapon
    return (found[1], words[start + found[0] :]) if found else ("", words)


_TAKERS: dict[str, Callable[[Scene, Verb, Field, Words], Taken]] = {
    "unit": _unit,
    "units": _units,
    "call": _call,
    "target": _target,
    "number": _number,
    "priority": _priority,
    "codes": _codes,
    "flags": _flags,
    "cover": _reason,
}
