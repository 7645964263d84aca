"""A second outage, soon after a stand-down: what was handed back may be newer than anything the main CAD gave out."""

from collections.abc import Mapping, Sequence

from msgspec import Struct, structs

from dispatch_tui.core.board import Call
from dispatch_tui.core.outage.outages import outages
from dispatch_tui.core.rows.calls import HANDED_BACK
from dispatch_tui.core.times import dated
from dispatch_tui.desk import Desk
from dispatch_tui.exchange.importers.calls.units import call_in_brief, status_by_times
from dispatch_tui.exchange.pipeline.doubts import Doubt, some_calls

HANDED_BACK_WITHIN_S = 24 * 3600


class Since(Struct, frozen=True):
    """The open calls of an export, brought up to the last stand-down."""

    calls: list[Call]
    unit_status: dict[str, Mapping[str, str]]
    ours: frozenset[str] = frozenset()  # the numbers of those that are as they were handed back
    doubts: list[Doubt] = []


def with_handed_back(
    desk: Desk, listed: Sequence[Call], statuses: Mapping[str, Mapping[str, str]], numbers: Sequence[str], as_of: int
) -> Since:
    """`listed` are the export's open calls, `numbers` are of its closed ones too, and `as_of` is its time."""

    now, unit_status = desk.now(), dict(statuses)
    lately = max(as_of, now - HANDED_BACK_WITHIN_S)
    worked = [
        call
        for outage in outages(desk.board)
        if outage.ended is not None and now - outage.ended <= 2 * HANDED_BACK_WITHIN_S
        for call in desk.records.outage_calls(outage.number)
        if not call.on_board and (call.closed or 0) >= lately
    ]
    rest, ours, closed, last = list(listed), [], [], 0
    for call in worked:
        names = {name.upper() for name in (call.handed_back, call.external_id) if name}
        theirs = next((each for each in rest if (each.external_id or each.number).upper() in names), None)
        if call.outcome != HANDED_BACK:
            closed += [theirs.number] if theirs else []
        elif theirs or names.isdisjoint(numbers):  # otherwise the export has it as closed
            rest = [each for each in rest if each is not theirs]
            ours.append(again := _as_handed_back(call, theirs))
            there = (job for job in again.assignments if job.unit and job.left is None)
            unit_status[again.number] = {job.unit: status_by_times(job.en_route, job.arrived) for job in there}
            if theirs:
                said = statuses.get(theirs.number, {})
                unit_status[again.number] = {
                    unit: status if status != "DP" else said.get(unit, status)
                    for unit, status in unit_status[again.number].items()
                }
            last = max(last, call.closed or 0)
    texts = []
    if ours:
        zone = desk.profile.tz
        briefs = [call_in_brief(call.handed_back, call.type, call.location, unit_status[call.number]) for call in ours]
        texts.append(
            f"This list has nothing after {dated(as_of, zone, now)}, and you stood down at {dated(last, zone, now)}. "
            f"What you handed back is added as it stood then: {some_calls(briefs)}. "
            "Ask by radio what has changed, and who else is on duty."
        )
    if closed:
        texts.append(f"Still open in this list, but closed here since: {some_calls(closed)}.")
    doubts = [Doubt(text, in_reply=True) for text in texts]
    return Since([*ours, *rest], unit_status, frozenset(call.number for call in ours), doubts)


def _as_handed_back(call: Call, theirs: Call | None) -> Call:
    """With the units that the stand-down took off it, and any unit or note that only the main CAD had."""
    jobs = [
        structs.replace(job, left=None, untimed=False, freed=False) if job.untimed and job.left == call.closed else job
        for job in call.assignments
    ]
    notes = call.notes
    if theirs:
        known, said = {job.unit for job in jobs}, {note.text for note in notes}
        jobs += [job for job in theirs.assignments if job.unit and job.unit not in known]
        notes += tuple(note for note in theirs.notes if note.text not in said)
    return structs.replace(call, assignments=tuple(jobs), notes=notes, external_id=call.handed_back)
