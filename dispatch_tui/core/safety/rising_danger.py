"""What a call loses and gains when it turns out to be more dangerous (G4, M5, M6)."""

from msgspec import structs

from dispatch_tui.core.board import Call
from dispatch_tui.core.danger import more_dangerous, scene_timers
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.safety.timers import retime


def answer_danger(draft: Draft) -> None:
    """After any command: what was settled for a call's lesser facts no longer counts, and its timers shorten."""
    for number in draft.touched("calls") if draft.undoes is None else ():
        was, call = draft.before.calls.get(number), draft.board.calls.get(number)
        if not (was and call and call.on_board):
            continue
        if (was.types, was.weapon) == (call.types, call.weapon):
            if scene_timers(draft.profile, was) != scene_timers(draft.profile, call):  # by its new priority
                retime(draft, call)
            continue
        call.earlier_types = tuple(code for code in dict.fromkeys((*was.types, *call.types)) if code != call.type)
        if more_dangerous(draft.profile, call, was):
            call.danger_rose, call.code4, call.advised = draft.now, False, ()
            call.done = tuple(name for name in call.done if name not in draft.profile.calls or name not in was.done)
            call.done += _settled_by_merged_calls(draft, call)
            set_aside_past_units(call)
            shortest = min(draft.profile.timer(name).after for name in scene_timers(draft.profile, call))
            for unit in map(draft.edit_unit, call.units):
                unit.interval_s = unit.interval_s if (unit.interval_s or 0) <= shortest else None
        retime(draft, call)


def _settled_by_merged_calls(draft: Draft, call: Call) -> tuple[str, ...]:
    """The ambulance that was called for a shooting has still been called when that is merged into a noise call."""
    merged = (draft.board.calls.get(number) for number in draft.touched("calls"))
    as_bad = [each for each in merged if each and each.merged_into == call.number]
    return tuple(name for each in as_bad if not more_dangerous(draft.profile, call, each) for name in each.done)


def set_aside_past_units(call: Call) -> None:
    """Units that have come and gone did not deal with what the call is now (F9)."""
    call.assignments = tuple(
        job if job.left is None else structs.replace(job, earlier=True) for job in call.assignments
    )


def track_calls_for_help(draft: Draft) -> None:
    """After any command: note on each call since when an officer on it has needed help, which its rules read."""
    rows = [rows.get(name) for name in draft.touched("units") for rows in (draft.before.units, draft.board.units)]
    for call in {call.number: call for unit in rows if unit and (call := draft.call_of(unit))}.values():
        units = [draft.board.units[name] for name in call.units]
        needed = any(unit.emergency and unit.emergency.confirmed for unit in units)
        if needed != bool(call.help_at):
            draft.edit_call(call.number).help_at = draft.now if needed else 0
        for unit in units:
            # A supervisor wanted for a unit with no call is sent to the call that its backup opens.
            if wanted := tuple(owed for owed in unit.owed if owed.kind == "supervisor-response"):
                draft.edit_call(call.number).owed += wanted
                unit = draft.edit_unit(unit.id)
                unit.owed = tuple(owed for owed in unit.owed if owed not in wanted)
