"""Backup that was sent, that arrived, and that turned away (C7)."""

from collections.abc import Callable, Collection

from msgspec import structs

from dispatch_tui.core.board import Call, Owed, Unit
from dispatch_tui.core.draft import Draft


def is_due(owed: Owed, now: int) -> bool:
    return owed.kind == "backup" and not owed.sent and owed.due <= now


def backup_sent(draft: Draft, call: Call, sent: Unit, passed_over: Collection[str] = ()) -> bool:
    """`sent` is on its way to this call, or there, for all on it but `passed_over`. True if that met a duty."""
    there = sent.status not in ("DP", "ER")
    met = False
    holders: list[Unit | Call] = [
        call,
        *(draft.edit_unit(name) for name in call.units if name not in (sent.id, *passed_over)),
    ]
    for holder in holders:
        kept = []
        for owed in holder.owed:
            if owed.kind != "backup" or owed.due > draft.now or owed.unit == sent.id or sent.id in owed.sent:
                kept.append(owed)
                continue
            met = met or not owed.sent
            if not there:
                kept.append(structs.replace(owed, sent=(*owed.sent, sent.id)))
        holder.owed = tuple(kept)
    return met


def backup_arrived(draft: Draft, unit: Unit) -> None:
    _revise(draft, unit, lambda owed: None)


def backup_turned_away(draft: Draft, unit: Unit) -> None:
    def without(owed: Owed) -> Owed:
        sent = tuple(name for name in owed.sent if name != unit.id)
        return structs.replace(owed, sent=sent, due=owed.due if sent else draft.now)

    _revise(draft, unit, without)


def recheck_sent(draft: Draft, holder: Unit | Call) -> None:
    """UNDO has brought duties back, and those sent for them may have arrived or turned away since."""
    number = holder.call if isinstance(holder, Unit) else holder.number
    call = draft.board.calls.get(number or "")

    def rechecked(owed: Owed) -> Owed | None:
        jobs = [job for name in owed.sent if call and (job := call.assignment(name))]
        if any(draft.board.units[job.unit].status not in ("DP", "ER") and job.arrived is not None for job in jobs):
            return None
        return structs.replace(owed, sent=tuple(job.unit for job in jobs))

    holder.owed = tuple(filter(None, map(rechecked, holder.owed)))


def _revise(draft: Draft, unit: Unit, revise: Callable[[Owed], Owed | None]) -> None:
    # The unit it was sent to may have moved to another call since, so every list is looked at.
    for table in ("units", "calls"):
        for key, row in list(draft.board.table(table).items()):
            if row.owed and any(unit.id in owed.sent for owed in row.owed):
                holder = draft.edit(table, key)
                revised = (revise(owed) if unit.id in owed.sent else owed for owed in holder.owed)
                holder.owed = tuple(filter(None, revised))
