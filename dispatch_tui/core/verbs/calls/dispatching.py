"""Sending units: dispatch, backup, stacking and pre-emption (C7, C9, M7, B4)."""

from collections.abc import Collection

from dispatch_tui.core import assignments
from dispatch_tui.core.board import Call, Note, Owed, Unit
from dispatch_tui.core.commands import CALL, UNIT, UNITS, Command, Field, Refusal, optional
from dispatch_tui.core.danger import is_stop
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.entries import Entry
from dispatch_tui.core.registry import verb, verbs_where, with_note
from dispatch_tui.core.safety.backup import backup_sent
from dispatch_tui.core.safety.escalation import needs_urgent_help
from dispatch_tui.core.safety.help import helpers
from dispatch_tui.core.safety.timers import contact, tighten
from dispatch_tui.core.safety.whereabouts import finds, places_to_look, same_spot
from dispatch_tui.core.times import clock
from dispatch_tui.core.traits import DESK_WORK, DIRECTION, REQUEST, UNIT_REPORT
from dispatch_tui.core.words import say, sending_words

# A unit that someone else sent this lately may not have been on the screen when the command was begun.
JUST_SENT_S = 30
_ENTRIES_SEARCHED = 30


@verb(
    "DP",
    "Dispatch",
    "Dispatch units to a call",
    UNITS,
    CALL,
    traits=REQUEST.but(held="follow-up", effect="sends units"),
)
def dispatch(draft: Draft, command: Command) -> str:
    units, call = draft.units(command["units"]), draft.call(command["call"])
    _warn_of_others(draft, units, call, verbs_where(lambda traits: traits.effect == "sends units"))
    if call.kept_for and all(unit.id != call.kept_for for unit in units):
        draft.warnings.append(f"{call.tag} was being kept for {call.kept_for}.")
    if call.state == "cleared":
        draft.warnings.append(f"{call.tag} had been cleared, and is now under way again.")
    for other in (draft.board.units[name] for name in call.units):
        in_trouble = other.emergency or (needs_urgent_help(draft, other) and other not in units)
        if in_trouble and not finds(draft, call.location, other):
            what = f"{other.id} {'has an emergency' if other.emergency else 'is not answering'}"
            draft.warnings.append(f"{what} at {draft.last_known(other)}. BK {units[0].id} {other.id} sends help there.")
    names = _send_all(draft, units, call)
    draft.words = sending_words(draft, "send", call=call, units=names)
    return f"{names} dispatched to {call.tag} {call.type}, {call.location}."


@verb(
    "BK",
    "Dispatch",
    "Send units as backup to a unit",
    UNITS,
    UNIT,
    traits=REQUEST.but(held="follow-up", effect="sends units"),
)
def back_up(draft: Draft, command: Command) -> str:
    units, officer = draft.units(command["units"]), draft.unit(command["unit"])
    if any(unit is officer for unit in units):
        raise Refusal(f"{officer.id} cannot back itself up. Type BK, the unit to send, then {officer.id}.")
    where = draft.last_known(officer)
    hows = {owed.how for owed in officer.owed if owed.kind == "backup" and owed.due <= draft.now}
    how = "urgent" if officer.emergency else next((how for how in ("urgent", "silent") if how in hows), "routine")
    words = sending_words(draft, f"backup_{how}", officer, urgent=how == "urgent")
    for unit in units if how == "urgent" else ():
        _take_off_lesser_call(draft, unit, officer)
    if officer.call is None:
        call = assignments.open_call(draft, "COVER", officer.location or places_to_look(draft, officer)[0])
        call.gist, call.notes = officer.said, _why_cover(draft, officer)
        call.beat = officer.beat
        call.quiet = "the location of an earlier call" if officer.location_quiet else ""
        assignments.join(draft, officer, call)
        assignments.update_assignment(call, officer, arrived=draft.now)
        assignments.set_status(draft, officer, "AR")
        officer.arrival_order = 0
        tighten(draft, officer, draft.now)
        draft.settle(officer)
    call = draft.current_call(officer)
    _warn_of_others(draft, units, call, ("BK",))
    site = places_to_look(draft, officer)[0]
    site = "" if same_spot(site, call.location) else site
    names = _send_all(draft, units, call, site)
    draft.words = f"{names}: {words}"
    return f"{names} backing up {officer.id} on {call.tag}, {where}."


def _why_cover(draft: Draft, officer: Unit) -> tuple[Note, ...]:
    """What the officer said before there was a call to note it on."""
    if emergency := officer.emergency:
        what = "NEEDS HELP" if emergency.confirmed else "raised an EMERGENCY"
        text = with_note(f"{officer.id} {what}, {draft.last_known(officer)}", emergency.details or officer.said)
        return (Note(at=emergency.at, by=emergency.acknowledged_by or draft.operator, text=text),)
    return (Note(at=draft.now, by=draft.operator, text=f"{officer.id} said: {officer.said}"),) if officer.said else ()


def _take_off_lesser_call(draft: Draft, unit: Unit, officer: Unit) -> None:
    """For urgent backup (C7). A unit that is left on its call is refused in the usual way."""
    call, profile = draft.call_of(unit), draft.profile
    if call is None or call.number == officer.call:
        return
    in_danger = any(draft.board.units[name].emergency for name in call.units) or any(
        unit in helpers(draft, other, owed)
        for other in draft.board.units.values()
        for owed in other.owed
        if owed.how == "urgent" and other.id != officer.id
    )
    less_urgent = profile.rank(call.priority) > profile.rank(profile.call_type("COVER").priority)
    # It went to this officer's own stop or cover call, which the officer has since left.
    left_behind = call.assignments[0].unit == officer.id and (is_stop(profile, call) or call.type == "COVER")
    if not in_danger and (left_behind or (less_urgent and not is_stop(profile, call))):
        draft.warnings.append(_taken_off(unit, assignments.release(draft, unit)))


def _taken_off(unit: Unit, call: Call) -> str:
    state = {"holding": " It is back in the queue.", "cleared": " It needs a disposition."}
    return f"{unit.id} taken off {call.tag}.{state.get(call.state, '')}"


def _sending(draft: Draft, unit: Unit) -> Entry | None:
    """The entry that put the unit on its call."""
    for entry in reversed(draft.records.entries_about(unit.id, _ENTRIES_SEARCHED)):
        for change in entry.changes:
            if (change.table, change.key) == ("units", unit.id) and "call" in (after := change.after or {}):
                return entry if after["call"] == unit.call else None
    return None


def _by_whom(draft: Draft, unit: Unit) -> str:
    entry = _sending(draft, unit)
    return f" ({entry.verb} by {entry.operator} at {clock(entry.at, draft.profile.tz)})" if entry else ""


def _warn_of_others(draft: Draft, units: list[Unit], call: Call, verbs: Collection[str]) -> None:
    """Two dispatchers may each have answered the same call."""
    for name in call.units:
        other = draft.board.units.get(name)
        if other is None or any(unit.id == name for unit in units) or not (entry := _sending(draft, other)):
            continue
        if entry.verb in verbs and entry.operator != draft.operator and draft.now - entry.recorded <= JUST_SENT_S:
            at = clock(entry.at, draft.profile.tz)
            draft.warnings.append(f"{entry.operator} also sent {name} to {call.tag}, at {at}.")


def _must_travel(unit: Unit, call: Call, destination: str) -> bool:
    """For a unit that is on the call already. No `destination` is the call's own scene."""
    if unit.status in ("DP", "ER"):
        return not same_spot(call.destination_of(unit.id), destination or call.location)
    if unit.status in ("TR", "TA"):
        return True
    return not same_spot(unit.location, destination) if destination else assignments.away_from_scene(unit, call)


def _send_all(draft: Draft, units: list[Unit], call: Call, destination: str = "") -> str:
    for unit in units:
        assignments.refuse_in_emergency(unit, "it cannot be sent")
        if draft.silent(unit):
            draft.warnings.append(f"{unit.id} has missed a check and is still unaccounted for.")
        if unit.call == call.number and not _must_travel(unit, call, destination):
            assignments.update_assignment(call, unit, destination=destination)
            if not backup_sent(draft, call, unit):
                draft.warnings.append(f"{unit.id} was already on {call.tag}{_by_whom(draft, unit)}.")
            continue
        if unit.call != call.number and (busy := draft.call_of(unit)):
            raise Refusal(
                f"{unit.id} is on {busy.tag}{_by_whom(draft, unit)}. "
                f"FREE {unit.id} takes it off; STACK {unit.id} {call.tag} queues this call."
            )
        if unit.status == "OS":
            raise Refusal(f"{unit.id} is out of service ({unit.reason}). Make it available with AV {unit.id} first.")
        assignments.send(draft, unit, call, destination)
    return ", ".join(unit.id for unit in units)


@verb("STACK", "Dispatch", "Queue a call behind a unit's current one", UNIT, CALL, traits=REQUEST.but(effect="revises"))
def stack(draft: Draft, command: Command) -> str:
    unit, call = draft.unit(command["unit"]), draft.call(command["call"])
    if call.state != "holding":
        raise Refusal(f"{call.tag} is not holding, so it cannot be stacked. DP sends another unit to it.")
    if unit.status == "AV":
        raise Refusal(f"{unit.id} is free now. Type DP {unit.id} {call.tag}")
    call.stacked_for = unit.id
    return f"{call.tag} stacked for {unit.id}."


@verb("FREE", "Dispatch", "Take a unit off its call", UNIT, traits=REQUEST.but(effect="recalls unit"))
def free(draft: Draft, command: Command) -> str:
    unit = draft.unit(command["unit"])
    assignments.refuse_in_emergency(unit, "it stays on its call")
    return _taken_off(unit, assignments.release(draft, unit))


@verb(
    "ADVISED",
    "Dispatch",
    "Log that a unit was told of a holding call",
    UNIT,
    CALL,
    traits=DESK_WORK.but(contact="always", taken_as="act"),
)
def advised(draft: Draft, command: Command) -> str:
    unit, call = draft.unit(command["unit"]), draft.call(command["call"])
    if unit.id not in call.advised:
        call.advised += (unit.id,)
    contact(draft, unit)
    return f"{unit.id} advised of {call.tag}."


@verb(
    "MODE",
    "Dispatch",
    "Set a unit's response mode, or log that its lights or siren failed",
    UNIT,
    Field("mode", "choice", choices=("code", "normal", "failed")),
    optional("from", "place"),
    traits=UNIT_REPORT.but(taken_as="caution"),
)
def response_mode(draft: Draft, command: Command) -> str:
    unit, mode = draft.unit(command["unit"]), command["mode"]
    call = draft.current_call(unit)
    assignments.update_assignment(call, unit, mode=mode)
    if command["from"]:
        assignments.update_assignment(call, unit, mode_from=command["from"])
        assignments.report_place(draft, unit, command["from"])
    contact(draft, unit)
    if mode != "failed":
        origin = f" from {command['from']}" if command["from"] else ""
        return f"{unit.id} responding {mode} to {call.tag}{origin}."
    rule, reason = draft.profile.failed_equipment.cite, f"{unit.id}'s lights or siren failed"
    owed = Owed(kind="backup", source="failed", due=draft.now, rule=rule, how="routine", reason=reason, unit=unit.id)
    call.owed += (owed,)
    return f"{reason}; it is out of code on {call.tag}."


@verb("SLOW", "Dispatch", "Take every unit on a call out of code", CALL, traits=DIRECTION)
def slow(draft: Draft, command: Command) -> str:
    call = draft.call(command["call"])
    for job in call.assignments:
        if job.unit and job.left is None and job.mode != "failed":
            assignments.update_assignment(call, draft.board.units[job.unit], mode="normal")
    draft.words = say(draft, "slow", call=call)
    return f"All units on {call.tag} out of code."
