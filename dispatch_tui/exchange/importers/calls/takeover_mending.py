"""What a take-over adds to an export's calls, once it knows which units there are."""

import re
from collections.abc import Collection, Sequence

from msgspec import structs

from dispatch_tui.core.board import Assignment, Call, Owed
from dispatch_tui.core.call_signs import known_as
from dispatch_tui.exchange.pipeline.doubts import Doubt, UnreadRow, some_calls

UnitStatus = dict[str, dict[str, str]]

_PAIR = re.compile(r"([A-Z]*\d{2,})-([A-Z]*\d{2,})")
_LEAST_OF_A_STRANGER = 3  # characters. 12-34 is as likely to be one call sign


def with_unread_rows(
    calls: Sequence[Call], statuses: UnitStatus, rows: Sequence[UnreadRow], known: Collection[str]
) -> list[Call]:
    """Each row becomes a call, or joins the one with its number, which is then to be verified. Adds to `statuses`."""
    by_number = {call.number: call for call in calls}
    for row in rows:
        call = by_number.get(row.call.number) or structs.replace(row.call, assignments=(), notes=())
        units = row.units | {unit: "DP" for unit in row.maybe if known_as(unit, known) in known}
        there = {job.unit for job in call.assignments if job.left is None}
        verify = Owed(kind="verify", source="takeover", due=call.received, rule="", reason=row.text)
        by_number[call.number] = structs.replace(
            call,
            assignments=(*call.assignments, *(Assignment(unit=unit) for unit in units if unit not in there)),
            notes=call.notes + row.call.notes,
            owed=(verify,),
        )
        statuses[call.number] = units | statuses.get(call.number, {})
    return list(by_number.values())


def with_pairs_apart(
    calls: Sequence[Call], statuses: UnitStatus, known: Collection[str]
) -> tuple[list[Call], list[Doubt]]:
    """225-226 is two units if both are known here, and is otherwise doubted. Adds to `statuses`."""
    mended, apart, whole = [], [], []
    for call in calls:
        jobs: list[Assignment] = []
        for job in call.assignments:
            pair = _PAIR.fullmatch(job.unit) if job.left is None and job.unit not in known else None
            halves = pair.groups() if pair else ()
            if halves and all(half in known for half in halves):
                apart.append(f"{job.unit} on {call.number}")
                jobs += [structs.replace(job, unit=half) for half in halves]
                had = statuses.get(call.number, {})
                statuses[call.number] = had | dict.fromkeys(halves, had.get(job.unit, ""))
                continue
            if halves and len(halves[0]) == len(halves[1]) >= _LEAST_OF_A_STRANGER:
                whole.append(f"{job.unit} on {call.number}")
            jobs.append(job)
        mended.append(structs.replace(call, assignments=tuple(jobs)))
    doubts = [Doubt(f"Taken as two units, since both are in the line-up: {some_calls(apart)}.")] * bool(apart)
    if whole:
        text = f"One unit or two? Taken as one: {some_calls(whole)}. If it is two, send each with DP."
        doubts.append(Doubt(text, in_reply=True))
    return mended, doubts
