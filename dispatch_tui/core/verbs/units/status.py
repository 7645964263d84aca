"""What a unit reports on its way through a call (M3, M4, W9)."""

import re

from dispatch_tui.core import assignments
from dispatch_tui.core.assignments import locate, set_status, update_assignment
from dispatch_tui.core.board import Call, Unit
from dispatch_tui.core.commands import UNIT, UNITS, Command, Field, Refusal, option, optional, remark
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.overtaken import overtaken, refuse_if_overtaken, refuse_if_sent_since
from dispatch_tui.core.registry import verb, with_note
from dispatch_tui.core.safety.timers import contact, restore_checks
from dispatch_tui.core.traits import FOLLOW_UP, UNIT_REPORT
from dispatch_tui.core.words import say, sending_words

_PROGRESS = UNIT_REPORT.but(stale="at the unit's next traffic", careless_if_unsaid=True)


@verb("ER", "Status", "En route", UNITS, remark(), traits=_PROGRESS.but(held="follow-up"))
def en_route(draft: Draft, command: Command) -> str:
    lines = []
    for unit in draft.units(command["units"]):
        call = draft.current_call(unit)
        job = call.assignment(unit.id)
        if job and job.en_route is None:
            update_assignment(call, unit, en_route=draft.now)
        if not overtaken(draft, unit):
            set_status(draft, unit, "ER")
            unit.bound_for = ""
        contact(draft, unit)
        lines.append(f"{unit.id} en route to {call.tag}.")
    return _with_remark(draft, command, lines)


def _with_remark(draft: Draft, command: Command, lines: list[str]) -> str:
    for number in dict.fromkeys(unit.call for unit in draft.units(command["units"])):
        draft.note(draft.board.calls.get(number or ""), command["note"])
    return " ".join([*lines, command["note"]]).strip()


@verb(
    "AR",
    "Status",
    "Arrived on scene; for a free unit, name the call too",
    UNITS,
    optional("call", "call"),
    remark(),
    traits=_PROGRESS.but(held="follow-up"),
)
def arrived(draft: Draft, command: Command) -> str:
    lines = []
    for unit in draft.units(command["units"]):
        call = _call_arrived_at(draft, unit, command["call"])
        if overtaken(draft, unit):
            update_assignment(call, unit, arrived=draft.now)
        else:
            assignments.arrive(draft, unit, call)
        contact(draft, unit)
        lines.append(f"{unit.id} on scene of {call.tag}.")
    return _with_remark(draft, command, lines)


def _call_arrived_at(draft: Draft, unit: Unit, named: str) -> Call:
    """A free unit that turns up at a call is sent to it there and then."""
    call = draft.call(named) if named else draft.current_call(unit)
    if unit.call is None:
        refuse_if_overtaken(draft, unit)
        assignments.send(draft, unit, call)
        draft.words = sending_words(draft, "send", call=call, units=unit.id)
    elif unit.call != call.number:
        raise Refusal(f"{unit.id} is on {draft.board.tag(unit.call)}. FREE {unit.id} takes it off that first.")
    return call


def _reporting(draft: Draft, command: Command) -> Unit:
    unit = draft.unit(command["unit"])
    refuse_if_overtaken(draft, unit)
    return unit


@verb(
    "CL",
    "Status",
    "Changed location",
    UNIT,
    Field("location", "place"),
    traits=FOLLOW_UP.but(effect="moves unit", voids_code4=True, careless_if_unsaid=True),
)
def change_location(draft: Draft, command: Command) -> str:
    unit = _reporting(draft, command)
    if unit.call:
        _move_on(draft, unit)
        set_status(draft, unit, "CL")
    locate(draft, unit, command["location"])
    contact(draft, unit)
    return f"{unit.id} now at {command['location']}."


@verb(
    "TR",
    "Status",
    "Transporting",
    UNIT,
    Field("destination", "place"),
    remark(),
    option("miles", "word", help="the odometer at the start"),
    traits=_PROGRESS.but(effect="moves unit", voids_code4=True),
)
def transporting(draft: Draft, command: Command) -> str:
    unit = _reporting(draft, command)
    call = _move_on(draft, unit)
    miles = _odometer(command["miles"])
    if miles or unit.status != "TR":
        update_assignment(call, unit, miles_out=miles, miles_in="", miles_doubted="")
    if miles:
        draft.words = say(draft, "starting_mileage", unit, details=miles)
    if unit.status != "TR":
        # One that never said it had arrived may have set out from either place.
        unreached = unit.status in ("DP", "ER") or not unit.location
        starts = (unit.location, call.destination_of(unit.id) if unreached else "")
        unit.left_from = " or ".join(dict.fromkeys(filter(None, starts)))
    set_status(draft, unit, "TR")
    # Even a late entry gives the destination. Any newer place is a point on the way, and is in `left_from`.
    unit.location, unit.located_at = command["destination"], max(unit.located_at, draft.now)
    unit.location_quiet, unit.bound_for = False, ""
    contact(draft, unit)
    message = with_note(
        f"{unit.id} transporting to {command['destination']}{miles and f', mileage {miles}'}", command["note"]
    )
    draft.note(call, message)
    return message


def _move_on(draft: Draft, unit: Unit) -> Call:
    call = draft.current_call(unit)
    if unit.status in ("DP", "ER"):
        # It is working the call somewhere, but that is not yet backup reaching the officer it was sent to.
        job = call.assignment(unit.id)
        if job and job.arrived is None and len(call.units) == 1:
            assignments.reach(draft, unit, call)
    restore_checks(draft, call)
    return call


@verb(
    "TA",
    "Status",
    "Transport arrived",
    UNIT,
    optional("miles", "word", help="the odometer at the end"),
    remark(),
    traits=_PROGRESS,
)
def transport_arrived(draft: Draft, command: Command) -> str:
    unit = _reporting(draft, command)
    if unit.status not in ("TR", "TA"):
        raise Refusal(f"{unit.id} is not transporting. Log TR {unit.id} and the destination first.")
    set_status(draft, unit, "TA")
    unit.interval_s, unit.danger = None, ""
    contact(draft, unit)
    call = draft.current_call(unit)
    miles = _ending_mileage(draft, unit, call, _odometer(command["miles"]))
    message = with_note(f"{unit.id} arrived at {unit.location}{miles}", command["note"])
    draft.note(call, message if miles or command["note"] else "")
    return message


def _odometer(typed: str) -> str:
    miles = typed.replace(",", "")
    if miles and not re.fullmatch(r"[0-9]{1,7}(\.[0-9])?", miles):
        raise Refusal(f"{typed} is not a mileage. Type the odometer's figure, such as 45210 or 210.5.")
    return miles


def _ending_mileage(draft: Draft, unit: Unit, call: Call, miles: str) -> str:
    """The arrival stands whatever the figure. One below the start is kept only if it is typed twice."""
    job = call.assignment(unit.id)
    if not (job and miles):
        if job and job.miles_out and not job.miles_in:
            draft.warnings.append(f"Ask for the ending mileage, and type TA {unit.id} and the figure.")
        return ""
    driven = float(miles) - float(job.miles_out or miles)
    if driven < 0 and miles != job.miles_doubted:
        update_assignment(call, unit, miles_doubted=miles)
        again = f"Ask again, and type TA {unit.id} and the figure. If it is the same, it will be kept."
        draft.warnings.append(f"MILEAGE NOT KEPT: {miles} is below the starting {job.miles_out}. {again}")
        return ""
    update_assignment(call, unit, miles_in=miles, miles_doubted="")
    draft.words = say(draft, "ending_mileage", unit, details=miles)
    return f", mileage {miles}" + (f" ({driven:g} mi)" if job.miles_out and driven >= 0 else "")


@verb(
    "CLR",
    "Status",
    "Clear from the call",
    UNITS,
    optional("codes", "codes"),
    remark(),
    traits=FOLLOW_UP.but(news=("clear",)),
)
def clear(draft: Draft, command: Command) -> str:
    units = draft.units(command["units"])
    for unit in units:
        assignments.refuse_in_emergency(unit, "it cannot clear")
        refuse_if_overtaken(draft, unit)
        if unit.call is None:
            raise Refusal(f"{unit.id} is not on a call. DISP #call adds a code; AV {unit.id} makes it available.")
    for number in dict.fromkeys(unit.call for unit in units if unit.call):
        call = draft.edit_call(number)
        assignments.add_dispositions(draft, call, command["codes"])
        draft.note(call, command["note"])
    cleared = " ".join(_clear(draft, unit, command["codes"]) for unit in units)
    return f"{cleared} {command['note']}".strip()


def _clear(draft: Draft, unit: Unit, codes: str) -> str:
    call = draft.current_call(unit)
    refuse_if_sent_since(draft, unit, call)
    if call.units == [unit.id] and not call.dispositions and not draft.profile.clearing.may_wait:
        examples = assignments.codes_offered(draft.profile)
        raise Refusal(f"{call.tag} needs a disposition. Type CLR {unit.id} and a code: {examples}.")
    if codes and not call.reporting:
        call.reporting = unit.id
    assignments.leave(draft, unit, freed=False)
    assignments.stand_down(unit)
    contact(draft, unit)
    owed = "disposition due" if not call.dispositions else "call-back due"
    state = {"closed": f", closed {','.join(call.dispositions)}", "cleared": f", {owed}"}.get(call.state, "")
    return f"{unit.id} clear of {call.tag}{state}.{assignments.take_stacked(draft, unit)}"


@verb(
    "AV",
    "Status",
    "Available; on a call, the same as CLR",
    UNIT,
    optional("location", "place"),
    remark(),
    traits=UNIT_REPORT.but(news=("clear",)),
)
def available(draft: Draft, command: Command) -> str:
    unit = _reporting(draft, command)
    assignments.refuse_in_emergency(unit, "it cannot be made available")
    locate(draft, unit, command["location"])
    if unit.call:
        draft.note(draft.call_of(unit), command["note"])
        return f"{_clear(draft, unit, '')} {command['note']}".strip()
    set_status(draft, unit, "AV")
    assignments.stand_down(unit)
    unit.interval_s = None
    contact(draft, unit)
    return f"{unit.id} available.{assignments.take_stacked(draft, unit)} {command['note']}".strip()


@verb("PA", "Status", "Pending available", UNIT, traits=UNIT_REPORT)
def pending_available(draft: Draft, command: Command) -> str:
    unit = _reporting(draft, command)
    if call := draft.call_of(unit):
        assignments.keep_the_trail(unit, call)
    set_status(draft, unit, "PA")
    contact(draft, unit)
    return f"{unit.id} pending available."
