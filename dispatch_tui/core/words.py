"""The words to say: a profile's phrase, filled in."""

import re
from collections.abc import Iterator

from dispatch_tui.core.board import Bolo, Call, IncidentCommand, Unit
from dispatch_tui.core.car_words import car_sentence
from dispatch_tui.core.danger import type_words
from dispatch_tui.core.reference.premises import bare_note, notes_at
from dispatch_tui.core.rows.premises import Premise
from dispatch_tui.core.safety.escalation import needs_urgent_help
from dispatch_tui.core.situation import Situation
from dispatch_tui.core.times import local

LONGEST_GIST = 240

_BLANK = re.compile(r"\{(\w+)\}")


def fill(phrase: str, blanks: dict[str, str]) -> str:
    # One pass, so that braces in a user's text stay text.
    return _BLANK.sub(lambda found: blanks.get(found[1], ""), phrase).strip()


def in_plain_language(situation: Situation) -> bool:
    return situation.board.room.plain or bool(situation.board.room.patch)


def say(
    situation: Situation,
    name: str,
    unit: Unit | None = None,
    call: Call | None = None,
    *,
    urgent: bool = False,
    **more: str,
) -> str:
    return speak(situation, situation.profile.phrase(name), unit, call, urgent=urgent, **more)


def speak(
    situation: Situation,
    phrase: str,
    unit: Unit | None = None,
    call: Call | None = None,
    *,
    urgent: bool = False,
    **more: str,
) -> str:
    """What is not for broadcast is left out, unless an officer needs `urgent` help there (B5)."""
    if situation.wordless:
        return ""
    profile = situation.profile
    if in_plain_language(situation) and profile.plain:
        codes = "|".join(map(re.escape, sorted(profile.plain, key=len, reverse=True)))
        phrase = re.sub(rf"(?<![\w-])({codes})(?![\w-])", lambda code: profile.plain[code[1]], phrase)
    call = call or (situation.call_of(unit) if unit else None)
    blanks = {
        "agency": profile.spoken_name,
        # Other agencies are listening under a patch, and do not know who "Dispatch" is (M10).
        "center": profile.spoken_name if situation.board.room.patch else profile.center,
        "time": local(situation.now, profile.tz).strftime("%H%M"),
    }
    if call:
        blanks |= call_blanks(situation, call)
    if unit:
        blanks |= {"unit": unit.id, "location": situation.last_known(unit)}
    blanks |= more
    if "call_sign" in more:  # names a unit, while the location stays the call's
        blanks["unit"] = more["call_sign"]
    if not urgent and _off_the_air(unit, call):
        blanks |= dict.fromkeys(("details", "plate", "phone", "reason"), "")
        blanks |= {"location": profile.say["withheld"], "type": "a call"}
    return fill(phrase, blanks)


def _off_the_air(unit: Unit | None, call: Call | None) -> bool:
    return bool((call and call.quiet) or (unit and unit.location_quiet))


def sending_words(
    situation: Situation,
    name: str,
    unit: Unit | None = None,
    call: Call | None = None,
    *,
    urgent: bool = False,
    **more: str,
) -> str:
    """A phrase that sends somebody to a call or to `unit`, and then what they need to know."""
    return briefed(situation, say(situation, name, unit, call, urgent=urgent, **more), unit, call, urgent)


def briefed(situation: Situation, words: str, unit: Unit | None, call: Call | None, urgent: bool = False) -> str:
    """The words, the cross streets, the officer's own words (G5), their car, the weapon, hazards and gist (G6)."""
    call = call or (situation.call_of(unit) if unit else None)
    if not words or (not urgent and _off_the_air(unit, call)):
        return words
    places = [call.location if call else "", *((unit.location, unit.bound_for) if unit else ())]
    return sentences(
        words,
        _bearings(situation, unit, call),
        unit.said if unit else "",
        *(_trouble_on(situation, call) if call and not unit else ()),
        hit_advice(situation, unit, unit.warned_of) if unit and unit.warned_of else "",
        _doubt_about_address(situation, unit, call),
        car_sentence(situation, unit) if unit else "",
        say(situation, "weapon") if call and call.weapon else "",
        *(hazard_words(situation, hazard) for hazard in hazards_at(situation, *places)),
        gist_of(situation, call) if call else "",
    )


def _trouble_on(situation: Situation, call: Call) -> Iterator[str]:
    """Whoever is sent to a call is told of an officer on it who needs help, and where that officer is now."""
    for officer in filter(None, map(situation.board.units.get, call.units)):
        if needs_urgent_help(situation, officer):
            yield say(situation, "backup_urgent", officer, urgent=True)
            yield officer.said


def hit_advice(situation: Situation, unit: Unit, flags: tuple[str, ...], about: str = "") -> str:
    """Only for an officer who is clear to copy (W4)."""
    known, plain = situation.profile.hit_flags, in_plain_language(situation)
    words = [(known[flag].plain if plain else known[flag].say) if flag in known else flag for flag in flags]
    return say(situation, "advise", unit, flags=", ".join([*words, *filter(None, [about and f"on {about}"])]))


def _bearings(situation: Situation, unit: Unit | None, call: Call | None) -> str:
    """None for a unit on the move, which is no longer between those streets."""
    if unit is None:
        return situation.bearings(call.location, given_beat(situation, call)) if call else ""
    return situation.bearings(unit.location, "") if situation.last_known(unit) == unit.location else ""


def given_beat(situation: Situation, call: Call) -> str:
    """The beat that was typed for a call. A stop or a cover is filed under its unit's beat, wherever it is."""
    return "" if call.type == "COVER" or situation.profile.call_type(call.type).stop else call.beat


def _doubt_about_address(situation: Situation, unit: Unit | None, call: Call | None) -> str:
    """An officer who has not been told of a corrected address may be at the old one (G5)."""
    if not (unit and call) or (address := call.known_address(unit.id)) in ("", call.destination_of(unit.id)):
        return ""
    return say(situation, "first_address", location=address)


def sentences(*parts: str) -> str:
    *first, last = dict.fromkeys(filter(None, parts)) or [""]
    return " ".join([*(part if part[-1] in ".?!" else f"{part}." for part in first), last])


def hazards_at(situation: Situation, *places: str) -> list[Premise]:
    return [row for row in notes_at(situation.board, situation.now, filter(None, places)) if row.hazard]


def hazard_words(situation: Situation, hazard: Premise) -> str:
    return say(situation, "hazard", location=hazard.address, details=bare_note(hazard))


def gist_of(situation: Situation, call: Call) -> str:
    """Short enough to say on the air. A call stored by the first release has its caller's words as its first note."""
    text = call.gist or ""
    if situation.profile.call_type(call.type).stop:
        text = text or ", ".join(filter(None, (plate_of(call), call.description)))
    elif call.gist is None and call.notes and call.type != "COVER":
        first = call.notes[0]
        text = first.text if first.at == call.received and not (call.quiet or first.private or first.struck) else ""
    return text if len(text) <= LONGEST_GIST else f"{text[:LONGEST_GIST].rpartition(' ')[0]}, and more in the notes"


def call_blanks(situation: Situation, call: Call) -> dict[str, str]:
    return {
        "call": call.tag,
        "type": type_words(situation.profile, call),
        "priority": call.priority,
        "location": call.location or "location unknown",
        "plate": plate_of(call),
        "phone": call.phone,
        "units": ", ".join(call.units or dict.fromkeys(job.unit for job in call.assignments if job.unit)),
    }


def plate_of(call: Call) -> str:
    return " ".join(filter(None, (call.plate_state, call.plate, call.plate_type)))


def bolo_summary(bolo: Bolo) -> str:
    plates = [f"plate {plate}" for plate in bolo.plates]
    return ", ".join([bolo.text, *plates, *(f"{name} {value}" for name, value in bolo.details.items())])


def bolo_words(situation: Situation, bolo: Bolo) -> str:
    return situation.profile.say["bolo_confidential"] if bolo.confidential else bolo_summary(bolo)


def command_details(command: IncidentCommand) -> str:
    places = {
        "Command post": command.post,
        "Staging": command.staging,
        "Entry route": command.route,
        "Perimeter": command.perimeter,
    }
    return " ".join(f"{name}: {place}." for name, place in places.items() if place)
