"""Ending a call, and bringing it back (C10, W9, M4)."""

from msgspec import structs

from dispatch_tui.core import assignments
from dispatch_tui.core.board import CANCELLED, Call
from dispatch_tui.core.commands import (
    CALL,
    Command,
    Field,
    Refusal,
    optional,
    remark,
)
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.registry import verb, with_note
from dispatch_tui.core.safety.rising_danger import set_aside_past_units
from dispatch_tui.core.traits import DESK_WORK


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
        examples = assignments.codes_offered(draft.profile)
        raise Refusal(
            f"{call.tag} needs a code: CLOSE {call.tag} and {examples}. To cancel it, type CANCEL {call.tag}."
        )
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
        raise Refusal(
            f"{call.tag} needs a call-back first. Log CALLBACK {call.tag} na, or CALLBACK {call.tag} reached."
        )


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
    set_aside_past_units(call)
    rules = draft.profile.calls
    call.done = tuple(name for name in call.done if name not in rules or rules[name].owes != "backup")
    call.state, call.closed, call.outcome = "holding", None, ""
    return f"{call.tag} {call.type} reopened, {call.location}."
