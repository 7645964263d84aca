"""The words to say: a profile's phrase, filled in."""

import re

from dispatch_tui.core.board import Bolo, Call, IncidentCommand, Unit
from dispatch_tui.core.situation import Situation
from dispatch_tui.core.times import local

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
    return speak(situation, situation.profile.say[name], unit, call, urgent=urgent, **more)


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
    profile = situation.profile
    if in_plain_language(situation) and profile.plain:
        codes = "|".join(map(re.escape, sorted(profile.plain, key=len, reverse=True)))
        phrase = re.sub(rf"(?<![\w-])({codes})(?![\w-])", lambda code: profile.plain[code[1]], phrase)
    call = call or (situation.call_of(unit) if unit else None)
    blanks = {
        "agency": profile.agency,
        # Other agencies are listening under a patch, and do not know who "Dispatch" is (M10).
        "center": profile.agency if situation.board.room.patch else profile.center,
        "time": local(situation.now, profile.tz).strftime("%H%M"),
    }
    if call:
        blanks |= call_blanks(situation, call)
    if unit:
        blanks |= {"unit": unit.id, "location": situation.last_known(unit)}
    blanks |= more
    if "call_sign" in more:  # names a unit, while the location stays the call's
        blanks["unit"] = more["call_sign"]
    if not urgent and ((call and call.quiet) or (unit and unit.location_quiet)):
        blanks |= dict.fromkeys(("details", "plate", "phone", "reason"), "")
        blanks |= {"location": profile.say["withheld"], "type": "a call"}
    return fill(phrase, blanks)


def call_blanks(situation: Situation, call: Call) -> dict[str, str]:
    return {
        "call": call.tag,
        "type": situation.profile.call_type(call.type).name,
        "priority": call.priority,
        "location": call.location,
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
