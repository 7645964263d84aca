"""Putting calls that are already under way on the board: from the main CAD's export, or from paper."""

import copy
from collections.abc import Mapping, Sequence

from msgspec import Struct, structs

from dispatch_tui.core.assignments import locate, set_status
from dispatch_tui.core.board import Assignment, Call, Status, Unit
from dispatch_tui.core.call_signs import known_as
from dispatch_tui.core.commands import Command, Refusal, optional
from dispatch_tui.core.draft import Draft, Records, is_call_sign
from dispatch_tui.core.duties.sources import duties_of_call
from dispatch_tui.core.numbers import short_tag
from dispatch_tui.core.outage.outages import enlist, running
from dispatch_tui.core.registry import Decision, recorded_verb
from dispatch_tui.core.safety.timers import ask_now, tighten
from dispatch_tui.core.situation import Situation
from dispatch_tui.core.traits import DESK_WORK

TAKEOVER = recorded_verb(
    "TAKEOVER", "Outage", "Take over the main CAD's open calls", optional("file"), traits=DESK_WORK
)
# One dispatcher cannot raise fifty units at once. Each is allowed this long for every unit ahead of it, and itself.
TURN_S = 20
CLASHES_SHOWN = 4
IN_EMERGENCY = "EMERGENCY?"  # in place of DP, ER or AR, for a unit whose exported status says so

_STATUSES: dict[str, Status] = {"DP": "DP", "ER": "ER", "AR": "AR"}


class Boarding(Struct):
    """What came of putting calls on the board."""

    units: list[Unit] = []
    clashes: list[str] = []
    first: list[str] = []  # the units that were exported as in an emergency


def last_activity(call: Call) -> int:
    times = (at for job in call.assignments for at in (job.dispatched, job.en_route, job.arrived, job.left))
    return max([call.received, *filter(None, times)])


def counterpart(situation: Situation, records: Records, call: Call) -> tuple[str, Call | None]:
    """The number an exported call has here, and the call if it is here already."""
    number = call.number
    while known := situation.board.calls.get(number) or records.closed_call(number):
        if known.received == call.received or (
            known.origin in ("import", "takeover") and known.external_id == call.external_id
        ):
            break
        number = f"CAD-{number}"  # a different call has that number
    return number, known


def already_taken(situation: Situation, records: Records, call: Call) -> bool:
    _, known = counterpart(situation, records, call)
    outage = running(situation.board)
    return known is not None and (known.on_board or (outage is not None and known.outage == outage.number))


def taking_over(
    calls: Sequence[Call], unit_status: Mapping[str, Mapping[str, str]], doubts: Sequence[str] = ()
) -> Decision:
    """`doubts` are about calls or units that may be missing. They go in the entry, so that the log keeps them."""

    def take_over(draft: Draft, command: Command) -> str:
        outage = running(draft.board)
        if outage is None:
            raise Refusal("No outage is under way. OUTAGE starts one.")
        boarding, taken = Boarding(), []
        # Newest first, so that a unit listed on two calls is put on the later one.
        for exported in sorted(calls, key=last_activity, reverse=True):
            if not already_taken(draft, draft.records, exported):
                call = _adopt(draft, exported)
                enlist(call, outage)
                put_on_board(draft, call, unit_status.get(exported.number, {}), boarding)
                waive_the_past(draft, call, outage.began)
                taken.append(call)
        if not taken:
            raise Refusal("Those calls have been taken over already. Nothing was added.")
        ask_for_checks(draft, boarding)
        if unnamed := sum(call.state == "active" and not call.units for call in taken):
            draft.warnings.append(
                f"No timer runs on {unnamed} whose units the export does not name. Add the units with DP."
            )
        draft.warnings += doubts
        checks = f" and {counted(len(boarding.units), 'unit')}, each due a check now" if boarding.units else ""
        return f"Took over {counted(len(taken), 'call')}{checks}."

    return take_over


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _adopt(draft: Draft, exported: Call) -> Call:
    number, known = counterpart(draft, draft.records, exported)
    call = copy.copy(exported)
    call.number, call.external_id = number, exported.external_id or exported.number
    call.origin, call.state, call.closed, call.outcome = "takeover", "holding", None, ""
    call.short = short_tag(draft, number)
    call.owed = tuple(structs.replace(owed, due=draft.now) for owed in call.owed)
    if known:
        call.notes = known.notes + tuple(note for note in call.notes if note not in known.notes)
        call.case = call.case or known.case
    draft.put("calls", number, call, original=known)
    return call


def put_on_board(draft: Draft, call: Call, statuses: Mapping[str, str], boarding: Boarding) -> None:
    """Put the call's units on it, but for those that are known to be doing something else."""
    call.assignments = tuple(
        _seat(draft, call, job, statuses.get(job.unit, ""), boarding) if job.unit and job.left is None else job
        for job in call.assignments
    )
    if any(job.left is None for job in call.assignments):
        call.state = "active"
    elif any(not job.freed for job in call.assignments):
        call.state = "cleared"
    else:
        call.state = "holding"


def _seat(draft: Draft, call: Call, job: Assignment, said: str, boarding: Boarding) -> Assignment:
    name = known_as("-".join(job.unit.upper().split()), draft.board.units)
    if not is_call_sign(name):
        _clash(draft, call, boarding, f"{job.unit} on {call.tag} is not a call sign.")
        return structs.replace(job, unit="")
    if (known := draft.board.units.get(name)) and (doing := _busy(draft, known)):
        _clash(draft, call, boarding, f"{name} is {doing}, so it was left off {call.tag}.")
        return structs.replace(job, unit=name, left=draft.now, freed=True, untimed=True)
    unit = draft.any_unit(name)
    status = _STATUSES.get(said) or ("AR" if job.arrived else "ER" if job.en_route else "DP")
    set_status(draft, unit, status)
    unit.call, unit.interval_s = call.number, None
    if status == "AR":
        locate(draft, unit, call.location, bool(call.quiet))
        unit.arrival_order = len(boarding.units) + 1
    boarding.units.append(unit)
    if said == IN_EMERGENCY:
        boarding.first.append(name)
        draft.warnings.append(text := f"The main CAD had {name} in an EMERGENCY on {call.tag}. Radio that unit first.")
        draft.note(call, text)
    return structs.replace(job, unit=name, supervisor=unit.supervisor)


def _busy(draft: Draft, unit: Unit) -> str:
    if unit.emergency:
        return "in an emergency"
    if call := draft.call_of(unit):
        return f"on {call.tag}"
    return "out of service" if unit.status == "OS" else ""


def _clash(draft: Draft, call: Call, boarding: Boarding, text: str) -> None:
    boarding.clashes.append(text)
    draft.note(call, text)


def ask_for_checks(draft: Draft, boarding: Boarding) -> None:
    """Nobody here has heard from these units. Those on the most urgent calls have the first turns."""
    waiting = sum(1 for unit in draft.on_duty() if unit.watch and unit.watch.turn_at > draft.now)
    urgent_first = sorted(
        boarding.units,
        key=lambda unit: (
            unit.id not in boarding.first,
            draft.profile.rank(draft.current_call(unit).priority),
            unit.id,
        ),
    )
    for place, unit in enumerate(urgent_first, waiting + 1):
        overdue = unit.watch is not None and unit.watch.due <= draft.now
        if not overdue:
            unit.watch = None
        tighten(draft, unit, draft.now)
        watch = ask_now(draft, unit)
        if not overdue:
            unit.watch = structs.replace(watch, turn_at=draft.now + place * TURN_S)
    draft.warnings += boarding.clashes[:CLASHES_SHOWN]
    if more := boarding.clashes[CLASHES_SHOWN:]:
        draft.warnings.append(f"{len(more)} more like this are noted on their calls.")


def waive_the_past(draft: Draft, call: Call, before: int) -> None:
    """What the rules asked for before then was asked of whoever had the call. A holding call still needs sending."""
    call.done += tuple(duty.ref for duty in duties_of_call(draft, call) if duty.source == "rule" and duty.due < before)
