"""What one line about a unit comes to: its phrases in order, and any call for help among its words."""

from dispatch_tui.core.commands import Refusal, Verb, command
from dispatch_tui.core.registry import VERBS
from dispatch_tui.language.loose.by_status import steps_for
from dispatch_tui.language.loose.doubts import (
    UNMISTAKABLE,
    closing_phrase,
    emergency_among,
    is_in_doubt,
    is_taken_back,
    may_not_be_heard,
)
from dispatch_tui.language.loose.fields import FOR_THE_UNITS, split_codes
from dispatch_tui.language.loose.lowering import carries_on, in_need, not_taken, says_more
from dispatch_tui.language.loose.opening import Opening, leading_units, said_by_unit
from dispatch_tui.language.loose.options import read_parts
from dispatch_tui.language.loose.orders import strict_orders
from dispatch_tui.language.loose.place_words import before_other_traffic, is_place
from dispatch_tui.language.loose.reading import Asked, Reading, Scene
from dispatch_tui.language.loose.vocabulary import plain

Words = list[str]

_ENDS_THE_CALL = ("CLR", "AV", "OS", "OFF")
# These may be followed by another phrase in the same breath: "on scene, code 4".
_GOES_ON = ("OK", "CODE4", "ER", "AR", "TA", "CLR", "AV")


def read_traffic(scene: Scene, opening: Opening, tail: str) -> Reading:
    """`tail` is the rest of the line from its first ; or option. Raises `Refusal`."""
    verb = opening.verb
    if ";" in opening.words:  # a remark that was found before the phrase
        cut = opening.words.index(";")
        remark, needy = (
            opening.words[cut + 1 :],
            [n for n in opening.units if (u := scene.unit(n)) and in_need(scene, u)],
        )
        if not opening.words[:cut] and _says_more(scene, opening, needy, remark):
            raise not_taken(opening._replace(phrase=" ".join(remark)), ",".join(opening.units), [opening.phrase])
        opening, tail = opening._replace(words=opening.words[:cut]), f"; {' '.join(opening.words[cut + 1 :])}{tail}"
    if verb.traits.emergency == "ends" and not opening.units and carries_on(scene, opening.words):
        raise Asked(f"That may not end an emergency. If it does, type {verb.name} and then the unit.")
    units, words = (opening.units, opening.words) if opening.units else _units_after_verb(scene, opening)
    if not (units and all(map(scene.unit, units))):
        return _as_it_stands(scene, verb, [*units, *opening.given, *words], tail)
    if len(units) > 1 and not _takes_several(verb):
        return joined(*(read_traffic(scene, _for_one(scene, opening, name, words), tail) for name in units))
    following = _following(scene, opening, words)
    if following and not _says_more(scene, following._replace(units=units), units, following.words):
        return _in_turn(scene, opening._replace(words=[]), units, following, tail)
    alarm = None if verb.traits.raises_alarm else emergency_among(scene, words)
    if alarm:
        return _in_turn(scene, opening._replace(words=[]), units, alarm, tail)
    if verb.name in ("OK", "AR", "CODE4") and (closing := closing_phrase(scene, [*opening.given, *words])):
        return _in_turn(scene, opening._replace(words=[], given=[]), units, closing, tail)
    return _one_phrase(scene, opening, units, words, tail)


def joined(*readings: Reading) -> Reading:
    orders = [order for each in readings for order in each.orders]
    return Reading(tuple(orders), tuple(dict.fromkeys(warning for each in readings for warning in each.warnings)))


def as_its_own_word(reading: Reading, call_sign: str) -> Reading:
    """Safety traffic that was found among other words is taken, with a warning that says so."""
    return joined(reading, Reading((), (f"This was taken as {call_sign}'s own call for help.",)))


def _takes_several(verb: Verb) -> bool:
    return verb.slot("word")[0].kind == "units"


def _units_after_verb(scene: Scene, opening: Opening) -> tuple[Words, Words]:
    verb, words = opening.verb, opening.words
    while opening.loose and words[1:] and not scene.unit(words[0]) and scene.words.before_unit.first(words[:1]):
        words = words[1:]
    units, rest = leading_units(scene, words)
    later = verb.slot("word")[1:]
    if not units:
        return words[:1] if opening.given else [], words[1:] if opening.given else opening.words
    if _takes_several(verb) and not any(each.kind in ("unit", "call") and each.required for each in later):
        return (units, rest) if not (rest and rest[0].startswith(",")) and verb.name != "ON" else ([], opening.words)
    in_one_word = leading_units(scene, words[:1])[0]
    only_units = not rest and verb.traits.contact == "always" and not verb.traits.raises_alarm
    if (only_units or (verb.name == "NA" and not rest)) and not any(each.required for each in later):
        return units, rest
    if _takes_several(verb) and (len(units) > 1 or len(in_one_word) != 1):
        return [], opening.words  # which of them is the last field's is for `fill_fields` to say
    return (in_one_word, words[1:]) if len(in_one_word) == 1 else ([], opening.words)


def _for_one(scene: Scene, opening: Opening, name: str, words: Words) -> Opening:
    unit, traits = scene.unit(name), opening.verb.traits
    if (
        traits.effect == "opens stop"
        or (traits.raises_alarm and opening.verb.name != "NA")
        or traits.takes_unit_for_call
    ):
        raise Asked(
            f"{opening.verb.name} is for one unit.", f"{opening.verb.name} {name} {' '.join([*opening.given, *words])}"
        )
    if unit and traits.contact == "always" and scene.situation.silent(unit):
        raise Asked(f"{name} has missed a check, so log its own answer by itself.", f"{opening.verb.name} {name}")
    return opening._replace(units=[name], words=words)


def _as_it_stands(scene: Scene, verb: Verb, words: Words, tail: str) -> Reading:
    return strict_orders(scene, verb, read_parts(scene, verb, " ".join(words) + tail))


def _for_units(scene: Scene, verb: Verb, names: str, rest: str) -> Reading:
    """The units are settled, so a call sign among the other words is never taken for one more."""
    first, parts = verb.slot("word")[0], read_parts(scene, verb, rest)
    if first.kind == "call":
        return strict_orders(scene, verb, parts._replace(words=[names, *parts.words]))
    if verb.traits.effect in ("opens stop", "moves unit") and 0 < (
        end := before_other_traffic(scene, parts.words)
    ) < len(parts.words):
        own = strict_orders(
            scene, verb, parts._replace(words=parts.words[:end], values=parts.values | {first.name: names})
        )
        return joined(own, Reading((command(VERBS["NOTE"], {"target": names, "text": " ".join(parts.words[end:])}),)))
    try:
        return strict_orders(scene, verb, parts._replace(values=parts.values | {first.name: names}))
    except Asked as asked:
        raise Asked(asked.why, asked.offer.replace(FOR_THE_UNITS, names)) from None


def _one_phrase(scene: Scene, opening: Opening, units: Words, words: Words, tail: str) -> Reading:
    verb, names = opening.verb, ",".join(units)
    has_codes = verb.name in ("CLR", "AV") and split_codes(scene, words)[0]
    watched = (
        verb.traits.contact != "never" or verb.traits.raises_alarm or verb.name in ("NOHIT", "OFF") or opening.loose
    )
    if watched and not has_codes and is_in_doubt(scene, opening, words):
        said = " ".join([opening.phrase, *words])
        event = " ".join([verb.name, names, *opening.given])
        likely = verb.traits.may_declare_emergency and not is_taken_back(scene, words)
        kept = f"{' '.join([verb.name, names, *opening.given[: verb.name == 'COVER']])}; {said}"
        offer = kept if likely else f"NOTE {units[0]} {said}"
        raise Asked(f'It is not clear that "{said[:60]}" means {event}.', offer)
    if _says_more(scene, opening, units, words):
        raise not_taken(opening, names, words)
    remark = " ".join(words) + tail.rstrip()
    if silent := next((name for name in units if may_not_be_heard(scene, opening, name, remark)), None):
        why = f"{silent} has missed a check, and that may not be its own answer. If it is, type OK {silent}."
        raise Asked(why, f"NOTE {silent} {opening.phrase} {remark}")
    words = [*opening.given, *words]
    steps = {name: steps_for(scene, opening, unit, words) for name in units if (unit := scene.unit(name))}
    together = all(each == steps[units[0]] for each in steps.values())
    readings = []
    for name, own in {names: steps[units[0]]}.items() if together else steps.items():
        for step, rest in own:
            meant = scene.language.verbs[step]
            for each in [name] if _takes_several(meant) else name.split(","):
                readings.append(_for_units(scene, meant, each, " ".join(rest) + (tail if step == own[-1][0] else "")))
    return joined(*readings)


def _says_more(scene: Scene, opening: Opening, units: Words, words: Words) -> bool:
    return any(says_more(scene, opening, unit, words) for name in units if (unit := scene.unit(name)))


def _following(scene: Scene, opening: Opening, words: Words) -> Opening | None:
    """A second phrase, straight after the first."""
    words = words[1:] if words and plain(words[0]) in ("and", "&", "") else words
    if (
        opening.verb.name not in _GOES_ON
        or opening.given
        or (split_codes(scene, words)[0] and opening.verb.name in _ENDS_THE_CALL)
    ):
        return None
    second = said_by_unit(scene, words)
    if second is None or is_place(scene, " ".join(words)):
        return None
    verb = second.verb
    if second.said == "short":
        return second if not second.words and verb.traits.may_declare_emergency else None
    if second.said == "verb" and verb.name not in UNMISTAKABLE and second.phrase.upper() == verb.name:
        return None
    if verb.name == "OS" and opening.verb.name in ("ER", "AR"):
        return None  # a unit on a call cannot go out of service, so the first phrase must not stand alone
    if verb.name == "OK" and second.given:
        return None  # "one in custody" is the remark
    if verb.name == "NA" and not second.words:
        raise Asked("That says both that the unit was heard and that it was not.")
    asked_for = verb.traits.takes_unit_for_call or (verb.name in ("SUPV", "HIT", "NOHIT") and second.said != "verb")
    return (
        second
        if (verb.traits.contact != "never" or asked_for)
        and not is_in_doubt(scene, second._replace(units=["?"]), second.words)
        else None
    )


def _in_turn(scene: Scene, first: Opening, units: Words, second: Opening, tail: str) -> Reading:
    one, other, names = first.verb.name, second.verb.name, ",".join(units)
    if one == "OK" and other in _ENDS_THE_CALL and not first.loose:
        raise Asked(f"That may mean that {names} is fine, or that it has left its call.", f"{other} {names}")
    if one == "OK" and other == "OK":
        return _one_phrase(scene, first, units, second.words, tail)
    in_danger = second.verb.traits.may_declare_emergency
    caller = units[0] if first.units else units[-1]  # in "ar 214 215 needs help" it is 215
    later = read_traffic(scene, second._replace(units=[caller] if in_danger else units), tail)
    if in_danger:
        later = as_its_own_word(later, caller)
    if (
        (one == "OK" and second.verb.traits.contact != "never")
        or one == other
        or {one, other} == {"CLR", "AV"}
        or (in_danger and one not in ("AR", "ER", "TA"))
    ):
        return later
    try:
        return joined(_one_phrase(scene, first, units, [], ""), later)
    except Refusal:
        if in_danger:
            return later
        raise
