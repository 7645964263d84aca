"""An officer asks for, or waves off, another unit or a supervisor (B3, M5, C7)."""

from msgspec import structs

from dispatch_tui.core.assignments import back_to_work, locate, remember_words, safety_unit, update_assignment
from dispatch_tui.core.board import Call, Owed, Unit
from dispatch_tui.core.commands import TARGET, UNIT, Command, Refusal, nearest, option, optional, remark
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.duties.owed import drop_for_call, without
from dispatch_tui.core.duties.sources import duties_of_call
from dispatch_tui.core.registry import verb, with_note
from dispatch_tui.core.safety.escalation import EMERGENCY, LADDER, UNANSWERED_HIT, settled
from dispatch_tui.core.safety.timers import contact, restore_checks
from dispatch_tui.core.safety.whereabouts import finds, heading, same_spot
from dispatch_tui.core.situation import Situation
from dispatch_tui.core.traits import CALL_FOR_HELP, DESK_WORK
from dispatch_tui.core.verbs.units.emergency import confirm
from dispatch_tui.policy.profile import CoverReason

_NOT_WAIVED = (LADDER, EMERGENCY, UNANSWERED_HIT)


@verb(
    "COVER",
    "Dispatch",
    "The officer reports something that needs a second unit",
    UNIT,
    optional("reason", "cover"),
    remark(),
    option("loc", "place"),
    traits=CALL_FOR_HELP.but(emergency="may confirm", held="never", voids_code4=True),
)
def cover(draft: Draft, command: Command) -> str:
    reason = _reason(draft, command["reason"])
    unit = safety_unit(draft, command["unit"]) if reason.emergency else draft.unit(command["unit"])
    call = draft.call_of(unit)
    unit.danger = "cover"
    locate(draft, unit, command["loc"])
    back_to_work(draft, unit)
    restore_checks(draft, call)
    details = "; ".join(filter(None, (command["reason"] and reason.name, command["note"])))
    remember_words(unit, details)
    if reason.supervisor_response:
        rule = draft.profile.supervisor_request.cite
        unit.owed += (Owed(kind="supervisor-response", source=EMERGENCY, due=draft.now, rule=rule, reason=reason.name),)
    if reason.emergency:
        return confirm(draft, unit, details, reason.cite)
    contact(draft, unit)
    how, rule = reason.backup, reason.cite
    sent = _with_or_on_the_way(draft, unit) if reason.only_alone else ()
    unit.owed += (
        Owed(kind="backup", source="cover", due=draft.now, rule=rule, how=how, reason=reason.name, sent=sent),
    )
    message = with_note(f"{unit.id} reports {reason.name}", command["note"])
    draft.note(call, message)
    return message


def _reason(draft: Draft, typed: str) -> CoverReason:
    if not typed:
        rule = draft.profile.cover_request
        return CoverReason(name="a need for a second unit", only_alone=True, rule=rule.rule, stated_by=rule.stated_by)
    if typed.lower() not in draft.profile.cover:
        raise Refusal(
            f"There is no cover reason {typed}. {nearest(typed, draft.profile.cover)} For an emergency, use HELP."
        )
    return draft.profile.cover[typed.lower()]


def _with_or_on_the_way(draft: Draft, officer: Unit) -> tuple[str, ...]:
    call = draft.call_of(officer)
    others = [draft.board.units[name] for name in call.units if name != officer.id] if call else []

    def place(other: Unit) -> str:
        return (heading(draft, other) or "") if other.status in ("DP", "ER") else other.location

    there = [other for other in others if other.status not in ("TR", "TA") and finds(draft, place(other), officer)]
    for other in there:
        if call and not same_spot(place(other), call.destination_of(other.id)):  # it followed the officer there
            update_assignment(draft.edit_call(call.number), other, destination=place(other))
    return tuple(other.id for other in there)


@verb(
    "SUPV",
    "Dispatch",
    "Request a supervisor for a unit or a call",
    TARGET,
    remark(),
    traits=DESK_WORK.but(taken_as="caution", careless_if_unsaid=True),
)
def supervisor_wanted(draft: Draft, command: Command) -> str:
    target = draft.target(command["target"])
    call = draft.current_call(target) if isinstance(target, Unit) else target
    rule = draft.profile.supervisor_request.cite
    call.owed += (Owed(kind="supervisor-response", source="request", due=draft.now, rule=rule),)
    message = with_note(f"Supervisor requested on {call.tag}", command["note"])
    draft.note(call, message)
    return message


@verb(
    "WAIVE",
    "Dispatch",
    "Log that backup or a supervisor's response is not wanted",
    TARGET,
    remark(),
    option("by", help="who decided, if not the officer"),
    option("only", "choice", ("backup", "supervisor")),
    traits=DESK_WORK.but(contact="sometimes"),
)
def waive(draft: Draft, command: Command) -> str:
    target, only = draft.target(command["target"]), command["only"]
    if isinstance(target, Unit):
        name, units, call = target.id, [target], draft.edit_call(target.call) if target.call else None
    else:
        name, units, call = target.tag, [draft.edit_unit(each) for each in target.units], target
    waived = []
    if only != "supervisor" and _waive_backup(draft, units, call):
        waived.append("Backup")
    # An officer who says "no backup needed" has not thereby sent the supervisor away.
    with_supervisor = only == "supervisor" or (not only and (isinstance(target, Call) or not waived))
    if call and with_supervisor and settle_for_call(draft, call, "supervisor-response"):
        waived.append("Supervisor's response")
    if isinstance(target, Unit) and not command["by"]:
        contact(draft, target)
    by = f" by {command['by']}" if command["by"] else ""
    message = with_note(f"{' and '.join(waived).capitalize() or 'Backup'} waived for {name}{by}", command["note"])
    draft.note(call, message)
    return message


def _waive_backup(draft: Draft, units: list[Unit], call: Call | None) -> bool:
    waived = False
    present = Situation(draft.board, draft.recorded)  # at= is no way round a silence since
    for unit in units:
        sources = {owed.source for owed in settled(present, unit).owed if owed.kind == "backup"}
        if unit.emergency or sources.intersection(_NOT_WAIVED) or (sources and present.silent(unit)):
            why = "has an emergency" if unit.emergency else "did not answer"
            raise Refusal(f"{unit.id} {why}, so its backup cannot be waived. BK sends one; FREE calls one off.")
        kept = without(draft, unit.owed, "backup")
        waived |= kept != unit.owed
        unit.owed = kept
        if unit.hit and not unit.hit.silent and not any(owed.source == "hit" for owed in kept):
            unit.hit = structs.replace(unit.hit, urgent=False)
    return (call is not None and settle_for_call(draft, call, "backup")) or waived


def settle_for_call(draft: Draft, call: Call, kind: str) -> bool:
    """The call owes no more duties of this kind. True if it did."""
    was_owed = any(duty.kind == kind for duty in duties_of_call(draft, call))
    drop_for_call(draft, call, kind)
    return was_owed
