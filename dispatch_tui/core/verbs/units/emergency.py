"""The emergency button, and a call for help (C8, W8, F4, F5)."""

from msgspec import structs

from dispatch_tui.core.assignments import remember_words, report_place, safety_unit
from dispatch_tui.core.board import Emergency, Unit, Watch
from dispatch_tui.core.commands import UNIT, Command, Refusal, option, optional, remark
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.registry import verb, with_note
from dispatch_tui.core.safety.escalation import EMERGENCY, escalate_emergency
from dispatch_tui.core.safety.timers import contact, tighten
from dispatch_tui.core.situation import Situation
from dispatch_tui.core.times import clock
from dispatch_tui.core.traits import ALARM, CALL_FOR_HELP, FOLLOW_UP, REQUEST
from dispatch_tui.core.words import say

_LOCATION = optional("location", "place")
_ACKNOWLEDGEMENT = REQUEST.but(
    held="always", emergency="acknowledges", tied_to_call=False, least_role="anyone at a console", asks="the unit"
)
_ALL_CLEAR = FOLLOW_UP.but(emergency="ends", tied_to_call=False, in_shift_log=True, news=("safe",))


def emergencies(situation: Situation) -> list[Unit]:
    """Unacknowledged first, then oldest first."""
    ranked = [
        ((unit.emergency.acknowledged is not None, unit.emergency.at, unit.stamp), unit)
        for unit in situation.board.units.values()
        if unit.emergency
    ]
    return [unit for _, unit in sorted(ranked, key=lambda pair: pair[0])]


@verb(
    "EMER",
    "Emergency",
    "The emergency button was pressed",
    UNIT,
    _LOCATION,
    remark(),
    traits=ALARM.but(emergency="raises", reports_danger=True, in_shift_log=True, news=("danger",)),
)
def button(draft: Draft, command: Command) -> str:
    unit = safety_unit(draft, command["unit"])
    report_place(draft, unit, command["location"])
    remember_words(unit, command["note"])
    if alarm := unit.emergency:
        if alarm.acknowledged is not None and alarm.acknowledged <= draft.now:
            alarm = structs.replace(alarm, acknowledged=None, acknowledged_by="", pressed_again=draft.now)
        unit.emergency = structs.replace(alarm, repeated=max(alarm.repeated, draft.now))
        return with_note(f"EMERGENCY {unit.id} again", command["note"])
    unit.emergency = Emergency(at=draft.now, details=command["note"])
    tighten(draft, unit, draft.now)
    if not draft.board.channel_held:
        draft.warnings.append(f"Channel held{draft.prompt('hold_words')}.{draft.prompt('tell_neighbours')}")
    return with_note(f"EMERGENCY {unit.id}, {draft.last_known(unit)}", command["note"])


@verb(
    "ACK",
    "Emergency",
    "Acknowledge an emergency; the oldest if none is named",
    optional("unit", "unit"),
    traits=_ACKNOWLEDGEMENT,
)
def acknowledge(draft: Draft, command: Command) -> str:
    waiting = [unit.id for unit in emergencies(draft)]
    if not command["unit"] and not waiting:
        raise Refusal("There is no emergency to acknowledge. To raise one, type EMER and the unit.")
    unit = draft.unit(command["unit"] or waiting[0])
    emergency = _open(draft, unit)
    if emergency.acknowledged is not None:
        by, at = emergency.acknowledged_by, clock(emergency.acknowledged, draft.profile.tz)
        raise Refusal(f"{by} has already acknowledged {unit.id}, at {at}. Log HELP, NA, FALSE or SAFE {unit.id}.")
    unit.emergency = structs.replace(emergency, acknowledged=draft.now, acknowledged_by=draft.operator)
    # A late ACK keeps the no-answers that were logged after it, and does not restart a ladder that they were on.
    since_then = tuple(at for at in unit.watch.no_answers if at > draft.now) if unit.watch else ()
    if unit.contact_at <= draft.now and not (since_then and unit.watch and unit.watch.due <= draft.now):
        unit.watch = Watch(timer="emergency", since=emergency.at, due=draft.now, no_answers=since_then)
    draft.words = say(draft, "acknowledge", unit)
    return f"{unit.id}'s emergency acknowledged."


@verb(
    "HELP",
    "Emergency",
    "An officer needs help: a confirmed emergency",
    UNIT,
    _LOCATION,
    remark(),
    option("reason"),
    option("units", "word", help="how many are wanted"),
    option("route", help="safe way in"),
    traits=CALL_FOR_HELP,
)
def needs_help(draft: Draft, command: Command) -> str:
    unit = safety_unit(draft, command["unit"])
    report_place(draft, unit, command["location"])
    labels = {"note": "", "reason": "", "units": "units wanted: ", "route": "safe route: "}
    details = "; ".join(label + command[name] for name, label in labels.items() if command[name])
    remember_words(unit, details)
    return confirm(draft, unit, details, draft.profile.help.cite)


def confirm(draft: Draft, unit: Unit, details: str, rule: str, covert: bool = False) -> str:
    """A call for help holds the channel afresh, unless it is `covert` and that would tip off a listener."""
    emergency = unit.emergency or Emergency(at=draft.now)
    released = emergency.channel_released and covert
    emergency = structs.replace(emergency, repeated=max(emergency.repeated, draft.now), channel_released=released)
    if emergency.acknowledged is None:
        emergency = structs.replace(emergency, acknowledged=draft.now, acknowledged_by=draft.operator)
    unit.emergency = structs.replace(emergency, confirmed=True, details=details or emergency.details)
    escalate_emergency(unit, draft.now, rule, "officer needs help")
    contact(draft, unit)
    message = with_note(f"{unit.id} NEEDS HELP, {draft.last_known(unit)}", details)
    draft.note(draft.call_of(unit), message)
    draft.warnings.append(draft.prompt("verify_location").lstrip())
    if not (draft.board.channel_held or released):
        draft.warnings.append(f"Channel held.{draft.prompt('tell_neighbours')}")
    draft.words = say(draft, "hold")
    return message


@verb(
    "FALSE",
    "Emergency",
    "End an emergency that was accidental",
    UNIT,
    _LOCATION,
    option("pin", "secret"),
    traits=_ALL_CLEAR,
)
def accidental(draft: Draft, command: Command) -> str:
    unit, rule = draft.unit(command["unit"]), draft.profile.false_alarm
    if _open(draft, unit).confirmed:
        raise Refusal(f"{unit.id}'s emergency is confirmed. Only SAFE {unit.id} ends it, once that is verified.")
    if rule.pin and not (command["location"] and command["pin"]):
        raise Refusal(f"Ask for the location and the PIN ({rule.cite}). Type FALSE {unit.id} location; pin=")
    report_place(draft, unit, command["location"])
    if rule.pin and not (unit.pin_hash and draft.records.matches(unit.pin_hash, command["pin"])):
        message = confirm(draft, unit, "not verified as accidental; do not say so on the air", rule.cite, covert=True)
        # The same answer as for a real accident, so that whoever is listening learns nothing.
        draft.words = say(draft, "false_alarm", unit)
        return message
    _end(draft, unit)
    draft.words = say(draft, "false_alarm", unit)
    return f"{unit.id}'s emergency was accidental{f', at {unit.location}' if unit.location else ''}."


@verb(
    "SAFE",
    "Emergency",
    "End an emergency once the officer is verified safe",
    UNIT,
    _LOCATION,
    remark(),
    traits=_ALL_CLEAR,
)
def safe(draft: Draft, command: Command) -> str:
    unit = draft.unit(command["unit"])
    _open(draft, unit)
    report_place(draft, unit, command["location"])
    _end(draft, unit)
    draft.note(draft.call_of(unit), with_note(f"{unit.id} verified safe", command["note"]))
    if draft.board.room.held_at is None and not emergencies(draft):
        draft.words = say(draft, "resume")
    return with_note(f"{unit.id} is safe; emergency over", command["note"])


def _open(draft: Draft, unit: Unit) -> Emergency:
    if unit.emergency is None:
        raise Refusal(f"{unit.id} has no emergency. OK {unit.id} logs an answer; EMER {unit.id} raises one.")
    if draft.now < unit.emergency.at:
        raise Refusal(f"{unit.id}'s emergency began after that time. Check at=, or leave it out.")
    return unit.emergency


def _end(draft: Draft, unit: Unit) -> None:
    if unit.emergency and unit.emergency.repeated > draft.now:
        raise Refusal(f"{unit.id} has raised the alarm again since that time. Check at=, or leave it out.")
    if unit.watch and any(at > draft.now for at in unit.watch.no_answers):
        raise Refusal(f"{unit.id} has failed to answer since that time. Check at=, or leave it out.")
    unit.emergency, unit.said = None, ""
    unit.owed = tuple(owed for owed in unit.owed if owed.source != EMERGENCY)
    contact(draft, unit)
