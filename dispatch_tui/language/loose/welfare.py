"""The last look at a unit's line, whatever it was read as: is an officer hurt, and is anything lost in its remark?"""

from msgspec import structs

from dispatch_tui.core.commands import Command, Refusal, command, find_pin
from dispatch_tui.core.danger import is_stop
from dispatch_tui.core.registry import VERBS
from dispatch_tui.language.loose.corrections import likely_correction, not_changed
from dispatch_tui.language.loose.doubts import no_emergency_for, other_traffic, unit_in_danger
from dispatch_tui.language.loose.injuries import Injury, asks_for_an_ambulance, injury_in
from dispatch_tui.language.loose.lowering import in_need, lowers_protection
from dispatch_tui.language.loose.off_the_road import place_among
from dispatch_tui.language.loose.opening import leading_units, may_be_call_sign, names_units, said_by_unit, verb_at
from dispatch_tui.language.loose.place_words import is_suffix, split_place
from dispatch_tui.language.loose.reading import Asked, Reading, Scene
from dispatch_tui.language.loose.traffic import as_its_own_word
from dispatch_tui.language.loose.vocabulary import plain

# These say where the officer is or what they face, and so still hold when the officer is hurt.
_STILL_TRUE = ("AR", "ER", "DP", "BK", "TS", "SS", "ONVIEW", "COVER", "HIT", "NA", "CLICK")
# The remark of one of these may say that the call is at another address.
_AT_THE_CALL = ("AR", "ER", "OK", "CODE4", "COVER", "NOTE")
_FREE_TEXT = ("note", "text", "reason", "location")


def with_welfare(scene: Scene, text: str, reading: Reading) -> Reading:
    """Raises `Asked`. A line in the strict form is never changed or refused, and only gains a warning."""
    if not reading.loose and len(text.split()) <= 2:  # a verb and its unit say no more, and need no vocabulary
        return reading
    call_sign, said = _speaker(scene, text)
    if not call_sign or not any(names_units(order.verb) and order.verb.name in VERBS for order in reading.orders):
        return reading
    injury = injury_in(scene, call_sign, said)
    if injury and not injury.call_sign and any(_is_no_report(scene, order) for order in reading.orders):
        injury = None
    who = injury.who if injury else ""
    raised = _has_emergency(scene, call_sign) or any(map(_declares_an_emergency, reading.orders))
    as_typed = not reading.loose or reading.orders[0].verb.verbatim
    ambulance = asks_for_an_ambulance(scene, said)
    kept = tuple(order for order in reading.orders if order.verb.name in _STILL_TRUE)
    reassures = len(kept) < len(reading.orders) and not any(map(_declares_an_emergency, reading.orders))

    if not as_typed and (reassures or not raised) and _is_the_officer(scene, call_sign, injury, said):
        return _help(scene, call_sign, said, kept)
    disposed = any(order["codes"] for order in reading.orders)
    if not as_typed and reassures and not disposed and who in ("unsure", "unnamed", "distress") and not raised:
        raise _who_is_hurt(call_sign, said)
    if ambulance:
        reading = _warned(reading, _call_an_ambulance(call_sign))
    unclear = who in ("officer", "unsure", "unnamed") or (who == "distress" and not _is_at_a_scene(reading))
    if not raised and (unclear or (ambulance and who != "other" and who != "unit" and not _names_anyone(scene, said))):
        warning = f"No emergency was raised. If the officer is hurt or in trouble, type HELP {call_sign}."
        reading = _warned(reading, warning, _help_offer(call_sign, said))
    free_text = " ".join(order[name] for order in reading.orders[-1:] for name in _FREE_TEXT)
    if other := _other_in_danger(scene, call_sign, injury, free_text):
        reading = _warned(reading, no_emergency_for(other), f"HELP {other}")
    elif not reading.orders[0].verb.verbatim:
        reading = _with_other_traffic(scene, call_sign, said, reading)
    return _with_a_correction(scene, call_sign, said, reading)


def _with_other_traffic(scene: Scene, call_sign: str, said: str, reading: Reading) -> Reading:
    """In "214 ok 216 no answer", 216's part is only a remark until it is entered by itself."""
    entered = {call_sign}.union(
        *(
            order[each.name].upper().split(",")
            for order in reading.orders
            for each in order.verb.fields
            if each.kind in ("unit", "units")
        )
    )
    for unit, opening, line in other_traffic(scene, said.replace(";", " ").split()):
        if unit.id not in entered:
            warning = f'Nothing was entered for {unit.id}. If "{line[:60]}" is its own traffic, enter it by itself.'
            # An offer may be taken without a look, and this may be the first unit's word for the second.
            risky = in_need(scene, unit) and lowers_protection(scene, opening.verb, unit)
            reading = _warned(reading, warning, "" if risky else line)
    return reading


def _with_a_correction(scene: Scene, call_sign: str, said: str, reading: Reading) -> Reading:
    call = scene.call_of(call_sign)
    if not call or any(order.verb.name not in _AT_THE_CALL or order["location"] for order in reading.orders):
        return reading
    edit = likely_correction(scene, call, said.replace(";", " ").split())
    return _warned(reading, not_changed(edit), edit) if edit else reading


def read_injury(scene: Scene, text: str, refusal: Refusal | None) -> Reading | None:
    """For a line that is no command. None if it says nothing of an officer's being hurt. Raises `Asked`."""
    call_sign, said = _speaker(scene, text)
    if not call_sign:
        return None
    injury = injury_in(scene, call_sign, said)
    opening = verb_at(scene, text.split())
    if opening and opening.said == "verb" and opening.verb.traits.effect == "sends units":
        return None  # the words are the dispatcher's, about where the unit is being sent
    if _is_the_officer(scene, call_sign, injury, said):
        return _help(scene, call_sign, said, ())
    if not scene.unit(call_sign):
        return None
    if other := _other_in_danger(scene, call_sign, injury, said):
        raise Asked(f"That may be a call for help for {other}. Nothing was entered.", _help_offer(other, said))
    if injury and injury.who in ("officer", "unsure", "unnamed", "distress"):
        raise _who_is_hurt(call_sign, said)
    if isinstance(refusal, Asked) and asks_for_an_ambulance(scene, said):
        raise Asked(f"{_call_an_ambulance(call_sign)} {refusal.why}", refusal.offer)
    return None


def _speaker(scene: Scene, text: str) -> tuple[str, str]:
    """The unit whose line this is, and its words. Any PIN is left out of them."""
    words = (text.replace(pin[0], "") if (pin := find_pin(text)) else text).replace(";", " ; ").split()
    if any(each.kind == "secret" for n in range(3) if (o := verb_at(scene, words[n:])) for each in o.verb.fields):
        words = [word for word in words if not word.isdigit() or scene.unit(word)]  # a bare number may be the PIN
    opening = None if not words or scene.unit(words[0]) else verb_at(scene, words)
    if opening and not (names_units(opening.verb) or opening.said != "verb" or opening.verb.name == "SHOW"):
        return "", ""
    for place in range(len(words)):
        units = leading_units(scene, words[place : place + 1])[0]
        if units and not (place and not opening and split_place(scene, words[place:])[0].split()[1:]):
            lead = [] if opening and opening.said == "verb" and place == 1 else words[:place]
            return units[0], " ".join([*lead, *words[place + 1 :]]).replace(" ;", ";").strip("; ")
    if words and may_be_call_sign(scene, words[0]) and not opening and not any(map(is_suffix, words[1:4])):
        return words[0].upper(), " ".join(words[1:])
    return "", ""


def _is_no_report(scene: Scene, order: Command) -> bool:
    """Its words are about where the unit is being sent, or are a name, or say what somebody is wanted for."""
    sends = order.verb.traits.effect == "sends units" and (not order["call"] or scene.open_call(order["call"]))
    wanted_for = order.verb.name == "HIT" and set(order["flags"].upper().split(",")) <= scene.profile.hit_flags.keys()
    return bool(sends) or wanted_for or order.verb.name in ("PERSON", "VEHICLE")


def _is_the_officer(scene: Scene, call_sign: str, injury: Injury | None, said: str) -> bool:
    if injury is None or (not injury.call_sign and _may_mean_another_unit(scene, call_sign, said)):
        return False
    # On a stop, or after a missed check, an ambulance for a harm with no subject is taken to be for the officer.
    if injury.who == "unnamed" and asks_for_an_ambulance(scene, said) and (unit := scene.unit(call_sign)):
        call = scene.situation.call_of(unit)
        return bool(scene.situation.silent(unit) or (call and is_stop(scene.profile, call)))
    return injury.who == "officer"


def _may_mean_another_unit(scene: Scene, call_sign: str, said: str) -> bool:
    """From backup, "officer hurt" is about the officer that it is going to or has found."""
    words, own = said.replace(";", " ").split(), scene.call_of(call_sign)
    opening = said_by_unit(scene, words)
    beside = (name for name in (own.units if own else ()) if name != call_sign)
    return (
        any(scene.unit(word) and not split_place(scene, words[n:])[0] for n, word in enumerate(words))
        or any(scene.board.units[name].emergency or scene.situation.silent(scene.board.units[name]) for name in beside)
        or bool(opening and opening.verb.name == "ER")
    )


def _has_emergency(scene: Scene, call_sign: str) -> bool:
    unit = scene.unit(call_sign)
    return bool(unit and unit.emergency and unit.emergency.confirmed)


def _declares_an_emergency(order: Command) -> bool:
    return order.verb.traits.declares_emergency


def _is_at_a_scene(reading: Reading) -> bool:
    """Screaming is to be expected where an officer has just arrived."""
    return any(order.verb.name in ("AR", "ER", "DP", "ONVIEW", "HIT") for order in reading.orders)


def _names_anyone(scene: Scene, said: str) -> bool:
    """Somebody else is the patient, as in "needs ems for the driver"."""
    words = plain(said).split()
    return bool(scene.words.injury.others.intersection(words)) and not scene.words.injury.harms.within(words)


def _other_in_danger(scene: Scene, call_sign: str, injury: Injury | None, said: str) -> str:
    other = (injury.call_sign if injury and injury.who == "unit" else "") or unit_in_danger(scene, said.split())
    return other if other != call_sign and not _has_emergency(scene, other) else ""


def _help(scene: Scene, call_sign: str, said: str, first: tuple[Command, ...]) -> Reading:
    words = said.replace(";", " ").split()
    place = "" if any(order["location"] for order in first) else place_among(scene, words)[0]
    # Only an address is sure to be where the officer is, and where it begins. Any other place stays in the note.
    is_address = place[:1].isdigit() or (any(map(is_suffix, place.split())) and f"at {place}" in " ".join(words))
    order = command(VERBS["HELP"], {"unit": call_sign, "location": place if is_address else "", "note": said})
    reading = as_its_own_word(Reading((*first, order)), call_sign)
    reading = _warned(reading, _call_an_ambulance(call_sign)) if asks_for_an_ambulance(scene, said) else reading
    return structs.replace(reading, loose=True)


def _help_offer(call_sign: str, said: str) -> str:
    return f"HELP {call_sign}; {said.replace(';', ',').replace('=', ' ')}"


def _who_is_hurt(call_sign: str, said: str) -> Asked:
    why = f'"{said[:60]}" may mean that {call_sign} is hurt or in trouble. Nothing was entered.'
    return Asked(
        f"{why} If it does not, type the strict command, a semicolon and the words.", _help_offer(call_sign, said)
    )


def _call_an_ambulance(call_sign: str) -> str:
    return f"CALL AN AMBULANCE for {call_sign}: this entry does not send one."


def _warned(reading: Reading, warning: str, offer: str = "") -> Reading:
    warnings = tuple(dict.fromkeys((*reading.warnings, warning)))
    return structs.replace(reading, warnings=warnings, offer=reading.offer or offer)
