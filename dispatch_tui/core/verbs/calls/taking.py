"""Taking a call for service, and correcting it (M1, M2, F8, B5)."""

import re

from dispatch_tui.core import assignments
from dispatch_tui.core.board import Call, Note, Unit
from dispatch_tui.core.commands import (
    CALL,
    TARGET,
    Command,
    Field,
    Refusal,
    nearest,
    option,
    optional,
    remark,
)
from dispatch_tui.core.danger import is_stop, rules_of_call
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.plates import matches
from dispatch_tui.core.readdressing import readdress
from dispatch_tui.core.registry import verb, with_note
from dispatch_tui.core.times import clock
from dispatch_tui.core.traits import DESK_WORK, DIRECTION, REQUEST
from dispatch_tui.core.verbs.reference.premises import warn_of_hazards
from dispatch_tui.core.verbs.units.stops import owe_inquiry
from dispatch_tui.core.words import LONGEST_GIST, gist_of, sentences
from dispatch_tui.policy.profile import Profile

RECORD_ONLY = "record only"


def types_like(profile: Profile, typed: str) -> list[str]:
    """Call types whose code or name has these words in it, best first."""
    typed = typed.strip().upper()
    words = typed.split()
    found = [code for code, kind in profile.types.items() if all(w in f"{code} {kind.name.upper()}" for w in words)]

    def closeness(code: str) -> tuple[bool, ...]:
        name = f" {profile.types[code].name.upper()}"
        return code != typed, not code.startswith(typed), f" {typed}" not in name

    return sorted(found, key=closeness)


def known_type(draft: Draft, typed: str) -> str:
    if typed.upper() in draft.profile.types:
        return typed.upper()
    like = types_like(draft.profile, typed)[:3]
    hint = f"Did you mean {' or '.join(like)}?" if like else nearest(typed, draft.profile.types)
    raise Refusal(f"There is no call type {typed}. {hint or 'Tab lists them.'}")


def known_priority(draft: Draft, typed: str) -> str:
    known = draft.profile.priorities
    for priority in (typed.upper(), typed.upper().removeprefix("P")):
        if priority in known:
            return priority
    raise Refusal(f"There is no priority {typed} here. Use {', '.join(known)}.")


@verb(
    "NEW",
    "Calls",
    "Enter a call for service",
    Field("type", "type"),
    Field("location", "place"),
    remark("text", "what the caller says"),
    option("caller"),
    option("phone"),
    option("p", "priority", help="if not the usual one for the type"),
    option("weapon", "yes"),
    option("dropped", "yes", help="the caller was cut off"),
    option("plate", "word"),
    option("beat", "word"),
    option("quiet", help="why it is not for broadcast"),
    traits=DESK_WORK.but(
        held="follow-up",
        effect="opens call",
        counted_against="calls",
        news=("call",),
        weighty=True,
        careless_if_unsaid=True,
    ),
)
def new_call(draft: Draft, command: Command) -> str:
    call = assignments.open_call(draft, known_type(draft, command["type"]), command["location"])
    draft.note(call, command["text"])
    call.gist = command["text"]
    if command["p"]:
        call.priority = known_priority(draft, command["p"])
    take_details(draft, call, command)
    _close_if_record_only(draft, call)
    warn_of_hazards(draft, call.location)
    case = f", case {call.case}" if call.case else ""
    closed = " Recorded and closed." if call.state == "closed" else ""
    return f"{call.tag} {call.type} priority {call.priority}, {call.location}{case}.{closed}"


@verb(
    "EDIT",
    "Calls",
    "Correct or add to a call's details",
    CALL,
    remark(),
    option("type", "type"),
    option("loc", "place"),
    option("caller"),
    option("phone"),
    option("weapon", "yes"),
    option("dropped", "yes", help="the caller was cut off"),
    option("plate", "word"),
    option("beat", "word"),
    option("quiet", help="why it is not for broadcast"),
    traits=DESK_WORK.but(held="follow-up", effect="revises"),
)
def edit_call(draft: Draft, command: Command) -> str:
    call = draft.call(command["call"])
    given = ", ".join(f"{name} {value}" for name, value in command.values.items() if value and name != "call")
    if call.weapon and command.values.get("weapon") == "":
        stays = f"A weapon stays on {call.tag} once it is reported. UNDO takes back a mistake; NOTE adds what is known."
        if command.values.keys() <= {"call", "weapon", "at"}:
            raise Refusal(stays)
        draft.warnings.append(stays)
    if not given or command.values.keys() - {"at"} == {"call", "note"}:
        raise Refusal(f"Say what to change: EDIT {call.tag}; loc= or type=, caller=, phone=, plate=.")
    if command.values.keys() == {"call", "at"}:
        return _correct_received(draft, call)
    if command["type"]:
        call.earlier_types, call.type = call.types, known_type(draft, command["type"])
        call.priority = min(call.priority, draft.profile.types[call.type].priority, key=draft.profile.rank)
    if command["loc"]:
        draft.note(call, call.location and f"Location was {call.location}")
        readdress(draft, call, command["loc"])
        call.latitude = call.longitude = None
        warn_of_hazards(draft, call.location)
    draft.note(call, command["note"])
    take_details(draft, call, command)
    if command["plate"] and call.units and is_stop(draft.profile, call):
        owe_inquiry(draft, call, call.units[0])
    return f"{call.tag} changed: {given}."


def _correct_received(draft: Draft, call: Call) -> str:
    zone = draft.profile.tz
    if call.dispatched is not None and call.dispatched < draft.now:
        sent = clock(call.dispatched, zone)
        raise Refusal(f"A unit was sent to {call.tag} at {sent}, so it was received before that. Check at=.")
    was, call.received = call.received, draft.now
    draft.note(call, f"Time received was {clock(was, zone)}")
    return f"{call.tag} was received at {clock(call.received, zone)}, not {clock(was, zone)}."


def _can_be_rung(phone: str) -> bool:
    """A phone with no service shows a number that begins 911, and nobody answers that (F8)."""
    digits = re.sub("[^0-9]", "", phone)
    return bool(digits) and not re.match("1?911", digits)


def take_details(draft: Draft, call: Call, command: Command) -> None:
    profile = draft.profile
    call.caller = command["caller"] or call.caller
    call.phone = command["phone"] or call.phone
    call.beat = command["beat"].upper() or call.beat
    call.plate = command["plate"].upper() or call.plate
    if command["weapon"]:
        call.weapon = True
        raised = profile.weapon_priority or ("" if command["p"] else profile.weapon.priority)
        call.priority = min(call.priority, raised if raised in profile.priorities else call.priority, key=profile.rank)
    # The number and the news that the line dropped may come in either order.
    newly_dropped = bool(command["dropped"]) or (call.type in profile.callback.types and not call.dropped)
    call.dropped |= newly_dropped
    if call.phone and (newly_dropped or (call.dropped and command["phone"])):
        call.callbacks_left = profile.callback.attempts if _can_be_rung(call.phone) else 0
        if not call.callbacks_left:
            draft.warnings.append(f"{call.phone} cannot be called, so no call-back is due.")
    if "quiet" in command.values:
        _keep_off_the_air(draft, call, command["quiet"])
    warn_of_new_matches(draft, call)


def warn_of_new_matches(draft: Draft, call: Call) -> None:
    was = draft.before.calls.get(call.number)
    known = matches(draft, was) if was else []
    draft.warnings += [match.warning for match in matches(draft, call) if match not in known]


def _keep_off_the_air(draft: Draft, call: Call, reason: str) -> None:
    if reason.lower() in ("yes", "y", "true", "no", "n", "false"):
        raise Refusal("Give the reason for not broadcasting this call, such as quiet=unlisted address.")
    for rule in rules_of_call(draft.profile, call).values():
        if rule.owes == "broadcast":
            raise Refusal(f"This call must be broadcast ({rule.cite}). Leave quiet= out.")
    call.quiet = reason
    draft.note(call, f"Not for broadcast: {reason}")


def _close_if_record_only(draft: Draft, call: Call) -> None:
    priority = draft.profile.priorities.get(call.priority)
    if priority and priority.record_only and call.state == "holding":
        call.state, call.outcome = "cleared", RECORD_ONLY
        assignments.close_if_finished(draft, call)
    elif call.state == "cleared" and call.outcome == RECORD_ONLY and not (priority and priority.record_only):
        call.state, call.outcome = "holding", ""


@verb(
    "PRI",
    "Calls",
    "Change a call's priority",
    CALL,
    Field("priority", "priority"),
    traits=DESK_WORK.but(held="follow-up", effect="revises"),
)
def change_priority(draft: Draft, command: Command) -> str:
    call = draft.call(command["call"])
    call.priority, call.guessed_priority = known_priority(draft, command["priority"]), ""
    _close_if_record_only(draft, call)
    return f"{call.tag} is now priority {call.priority}{', recorded and closed' if call.closed else ''}."


@verb(
    "NOTE",
    "Calls",
    "Add a note to a unit or call",
    TARGET,
    Field("text"),
    traits=REQUEST.but(held="follow-up", counted_against="notes"),
    verbatim=True,
)
def note(draft: Draft, command: Command) -> str:
    target = draft.target(command["target"], closed_too=True)
    call = draft.call_of(target) if isinstance(target, Unit) else target
    if call and call.state == "holding":  # whoever is sent has yet to hear it
        draft.edit_call(call.number).gist = sentences(gist_of(draft, call), command["text"])[: LONGEST_GIST + 1]
    draft.note(call, command["text"])
    if call and call.on_board:
        warn_of_new_matches(draft, draft.board.calls[call.number])
    return f"Note on {target.id if isinstance(target, Unit) else target.tag}: {command['text']}"


@verb(
    "PRIVATE",
    "Calls",
    "Add a note that is left out of public records",
    TARGET,
    Field("text"),
    traits=REQUEST.but(counted_against="notes"),
    verbatim=True,
)
def private_note(draft: Draft, command: Command) -> str:
    target = draft.target(command["target"], closed_too=True)
    call = draft.current_call(target) if isinstance(target, Unit) else target
    call.notes += (Note(at=draft.now, by=draft.operator, text=command["text"], private=True),)
    return f"Private note on {call.tag}: {command['text']}"


@verb(
    "CALLBACK",
    "Calls",
    "Log one attempt to call back a dropped caller",
    CALL,
    Field("result", "choice", choices=("na", "reached")),
    remark(),
    traits=REQUEST,
)
def callback(draft: Draft, command: Command) -> str:
    call = draft.call(command["call"])
    reached = command["result"] == "reached"
    call.callbacks_left = 0 if reached else max(call.callbacks_left - 1, 0)
    result = "caller reached" if reached else f"no answer, {call.callbacks_left} more to try"
    draft.note(call, with_note(f"Call-back: {result}", command["note"]))
    assignments.close_if_finished(draft, call)
    return with_note(f"{call.tag} call-back: {result}", command["note"])


@verb(
    "CASE",
    "Calls",
    "Draw a case number for a call",
    CALL,
    optional("unit", "unit", help="who reports"),
    traits=DIRECTION.but(takes_unit_for_call=True),
)
def case_number(draft: Draft, command: Command) -> str:
    call = draft.call(command["call"], closed_too=True)
    assignments.draw_case(draft, call)
    if command["unit"]:
        call.reporting = draft.unit(command["unit"]).id
    return f"{call.tag} is case {call.case}{f', reported by {call.reporting}' if call.reporting else ''}."
