"""A call for service, from taking it to closing it (M1, M2, C10, F8, B5)."""

from msgspec import structs

from dispatch_tui.core import assignments
from dispatch_tui.core.board import CANCELLED, Assignment, Call, Unit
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
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.plates import bolos_matching
from dispatch_tui.core.registry import verb, with_note
from dispatch_tui.core.safety.timers import retime
from dispatch_tui.core.traits import DESK_WORK, DIRECTION, REQUEST
from dispatch_tui.core.verbs.reference.premises import warn_of_hazards
from dispatch_tui.core.verbs.units.stops import owe_inquiry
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
    "A call for service",
    Field("type", "type"),
    Field("location", "place"),
    remark("text", "what the caller says"),
    option("caller"),
    option("phone"),
    option("p", "priority", help="if not the type's own"),
    option("weapon", "yes"),
    option("dropped", "yes", help="the caller was cut off"),
    option("plate", "word"),
    option("beat", "word"),
    option("quiet", help="why it is not for broadcast"),
    traits=DESK_WORK.but(
        effect="opens call", counted_against="calls", news=("call",), weighty=True, careless_if_unsaid=True
    ),
)
def new_call(draft: Draft, command: Command) -> str:
    call = assignments.open_call(draft, known_type(draft, command["type"]), command["location"])
    draft.note(call, command["text"])
    if command["p"]:
        call.priority = known_priority(draft, command["p"])
    _take_details(draft, call, command)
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
    option("type", "type"),
    option("loc", "place"),
    option("caller"),
    option("phone"),
    option("weapon", "yes"),
    option("dropped", "yes", help="the caller was cut off"),
    option("plate", "word"),
    option("beat", "word"),
    option("quiet", help="why it is not for broadcast"),
    traits=DESK_WORK.but(effect="revises"),
)
def edit_call(draft: Draft, command: Command) -> str:
    call = draft.call(command["call"])
    given = ", ".join(f"{name} {value}" for name, value in command.values.items() if value and name != "call")
    if not given:
        raise Refusal(f"Say what changes: EDIT {call.tag}; loc= or type=, caller=, phone=, plate=.")
    if command["type"]:
        call.type = known_type(draft, command["type"])
        call.priority = min(call.priority, draft.profile.types[call.type].priority, key=draft.profile.rank)
        retime(draft, call)
    if command["loc"]:
        for unit in map(draft.edit_unit, call.units):
            if unit.location == call.location:
                assignments.locate(draft, unit, command["loc"], bool(call.quiet))
        draft.note(call, f"Location was {call.location}")
        call.location, call.latitude, call.longitude = command["loc"], None, None
        warn_of_hazards(draft, call.location)
    _take_details(draft, call, command)
    if command["plate"] and call.units and draft.profile.call_type(call.type).stop:
        owe_inquiry(draft, call, call.units[0])
    return f"{call.tag} changed: {given}."


def _take_details(draft: Draft, call: Call, command: Command) -> None:
    profile = draft.profile
    call.caller = command["caller"] or call.caller
    call.phone = command["phone"] or call.phone
    call.beat = command["beat"].upper() or call.beat
    call.plate = command["plate"].upper() or call.plate
    if command["weapon"]:
        call.weapon = True
        call.priority = min(call.priority, profile.weapon_priority or call.priority, key=profile.rank)
    # The number and the news that the line dropped may come in either order.
    newly_dropped = bool(command["dropped"]) or (call.type in profile.callback.types and not call.dropped)
    call.dropped |= newly_dropped
    if call.phone and (newly_dropped or (call.dropped and command["phone"])):
        call.callbacks_left = profile.callback.attempts
    if "quiet" in command.values:
        _keep_off_the_air(draft, call, command["quiet"])
    for bolo in bolos_matching(draft, call) if command["plate"] else ():
        draft.warnings.append(f"MATCHES BOLO {bolo.number}.")


def _keep_off_the_air(draft: Draft, call: Call, reason: str) -> None:
    if reason.lower() in ("yes", "y", "true", "no", "n", "false"):
        raise Refusal("A call that is not for broadcast needs the reason: quiet=unlisted address, say.")
    for rule in draft.profile.rules_for(call.type, call.priority).values():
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
    traits=DESK_WORK.but(effect="revises"),
)
def change_priority(draft: Draft, command: Command) -> str:
    call = draft.call(command["call"])
    call.priority = known_priority(draft, command["priority"])
    _close_if_record_only(draft, call)
    return f"{call.tag} is now priority {call.priority}{', recorded and closed' if call.closed else ''}."


@verb(
    "NOTE",
    "Calls",
    "A remark on a unit or call",
    TARGET,
    Field("text"),
    traits=REQUEST.but(counted_against="notes"),
    verbatim=True,
)
def note(draft: Draft, command: Command) -> str:
    target = draft.target(command["target"], closed_too=True)
    if isinstance(target, Unit):
        draft.note(draft.call_of(target), command["text"])
        return f"Note on {target.id}: {command['text']}"
    draft.note(target, command["text"])
    return f"Note on {target.tag}: {command['text']}"


@verb(
    "DISP",
    "Calls",
    "Add dispositions to a call",
    CALL,
    Field("codes", "codes"),
    remark(),
    traits=DESK_WORK.but(news=("disposition",), careless_if_unsaid=True),
)
def disposition(draft: Draft, command: Command) -> str:
    call = draft.call(command["call"], closed_too=True)
    assignments.add_dispositions(draft, call, command["codes"])
    draft.note(call, command["note"])
    assignments.close_if_finished(draft, call)
    closed = "" if call.on_board else ", closed"
    return with_note(f"{call.tag} disposition {','.join(call.dispositions)}{closed}", command["note"])


@verb(
    "CLOSE",
    "Calls",
    "Close a call and free its units",
    CALL,
    optional("codes", "codes"),
    remark(),
    traits=DESK_WORK.but(effect="ends call", news=("clear", "disposition")),
)
def close(draft: Draft, command: Command) -> str:
    call = draft.call(command["call"])
    _refuse_to_end(draft, call)
    assignments.add_dispositions(draft, call, command["codes"])
    if not call.dispositions:
        examples = ", ".join(list(draft.profile.dispositions)[:4])
        raise Refusal(f"{call.tag} needs a code: CLOSE {call.tag} and one of {examples}. Or CANCEL {call.tag}.")
    draft.note(call, command["note"])
    return with_note(f"{call.tag} closed {','.join(call.dispositions)}", command["note"]) + _end(draft, call)


@verb(
    "CANCEL",
    "Calls",
    "Cancel a call and free its units",
    CALL,
    remark("reason"),
    traits=DESK_WORK.but(effect="ends call"),
)
def cancel(draft: Draft, command: Command) -> str:
    call = draft.call(command["call"])
    _refuse_to_end(draft, call)
    call.outcome = CANCELLED
    draft.note(call, command["reason"] and f"Cancelled: {command['reason']}")
    return with_note(f"{call.tag} cancelled", command["reason"]) + _end(draft, call)


def _refuse_to_end(draft: Draft, call: Call) -> None:
    for name in call.units:
        assignments.refuse_in_emergency(draft.board.units[name], f"{call.tag} stays open")
    if call.callbacks_left:
        raise Refusal(f"{call.tag} owes a call-back first. Log CALLBACK {call.tag} na, or reached.")


def _end(draft: Draft, call: Call) -> str:
    units = [draft.edit_unit(name) for name in call.units]
    for unit in units:
        assignments.release(draft, unit)
    assignments.close(draft, call)
    freed = f" {', '.join(unit.id for unit in units)} freed." if units else ""
    return freed + "".join(assignments.take_stacked(draft, unit) for unit in units)


@verb(
    "REOPEN",
    "Calls",
    "Put a closed or cleared call back in the queue",
    CALL,
    traits=DESK_WORK.but(counted_against="calls", news=("call",)),
)
def reopen(draft: Draft, command: Command) -> str:
    call = draft.call(command["call"], closed_too=True)
    if call.state in ("holding", "active"):
        raise Refusal(f"{call.tag} is still open. DP sends a unit to it.")
    # Another system's export may never have said that its units left.
    call.assignments = tuple(
        job if job.left is not None else structs.replace(job, left=call.closed or draft.now, freed=True)
        for job in call.assignments
    )
    call.state, call.closed, call.outcome = "holding", None, ""
    return f"{call.tag} {call.type} reopened, {call.location}."


def as_offered(*calls: tuple[str, str]) -> str:
    """Each call's type and location. The merge key sends this, so that it cannot act on what has changed since."""
    return " into ".join(" ".join(call) for call in calls)


def _check_offer(draft: Draft, command: Command) -> None:
    calls = [draft.board.calls.get(command[name]) for name in ("call", "into")]
    standing = ((call.type, call.location) for call in calls if call and call.state != "cleared")
    if as_offered(*standing) != command["offered"]:
        tags = " or ".join(draft.board.tag(command[name]) for name in ("call", "into"))
        raise Refusal(f"Nothing was merged: {tags} has changed or ended since. DUP merges any two open calls.")


@verb(
    "DUP",
    "Calls",
    "Merge the first call into the second",
    CALL,
    Field("into", "call"),
    traits=DESK_WORK.but(effect="ends call"),
)
def duplicate(draft: Draft, command: Command) -> str:
    if command["offered"]:
        _check_offer(draft, command)
    extra, call = draft.call(command["call"]), draft.call(command["into"])
    if extra is call:
        raise Refusal("Name two different calls: DUP the duplicate, then the call to keep.")
    if extra.callbacks_left and call.callbacks_left and extra.phone != call.phone:
        raise Refusal(f"Both owe a call-back, to different numbers. Log CALLBACK {extra.tag} first.")
    who = ", ".join(filter(None, (extra.type, extra.location, extra.caller, extra.phone)))
    call.notes = tuple(sorted(call.notes + extra.notes, key=lambda note: note.at))
    draft.note(call, f"Merged {extra.tag}: {who}")
    call.priority = min(call.priority, extra.priority, key=draft.profile.rank)
    if extra.callbacks_left:
        draft.note(call, f"First caller's phone: {call.phone}" if call.phone not in ("", extra.phone) else "")
        call.phone, call.callbacks_left, extra.callbacks_left = extra.phone, extra.callbacks_left, 0
    for name in ("caller", "phone", "weapon", "quiet", "plate", "plate_state", "description", "command"):
        setattr(call, name, getattr(call, name) or getattr(extra, name))
    call.owed += extra.owed
    call.advised += tuple(name for name in extra.advised if name not in call.advised)
    if call.state == "holding":
        call.stacked_for = call.stacked_for or extra.stacked_for
    _move_units(draft, extra, call)
    extra.merge_into(call)
    assignments.close(draft, extra)
    return f"{extra.tag} merged into {call.tag}, priority {call.priority}."


def _move_units(draft: Draft, extra: Call, call: Call) -> None:
    moving: list[Assignment] = [job for job in extra.assignments if job.unit and job.left is None]
    for job in moving:
        unit = draft.edit_unit(job.unit)
        assignments.update_assignment(extra, unit, left=draft.now, freed=True)
        call.assignments += (job,)
        call.state, call.stacked_for, call.code4, unit.call = "active", "", False, call.number
    if moving:
        retime(draft, call)
    if call.state == "cleared" and extra.state == "holding":
        call.state, call.outcome = "holding", ""


@verb(
    "CALLBACK",
    "Calls",
    "One attempt to ring a dropped caller",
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
    traits=DIRECTION,
)
def case_number(draft: Draft, command: Command) -> str:
    call = draft.call(command["call"], closed_too=True)
    assignments.draw_case(draft, call)
    if command["unit"]:
        call.reporting = draft.unit(command["unit"]).id
    return f"{call.tag} is case {call.case}{f', reported by {call.reporting}' if call.reporting else ''}."
