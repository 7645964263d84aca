"""Keeping the list of who was sent as backup true (C7). `help.py` reads it."""

from msgspec import structs

from dispatch_tui.core.board import Call, Owed, Unit
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.safety.help import due_since, is_fit, lasts, still_on_the_job
from dispatch_tui.core.safety.whereabouts import finds, has_got_there, heading, places_to_look, same_spot
from dispatch_tui.core.situation import Situation


def backup_sent(draft: Draft, call: Call, sent: Unit) -> bool:
    """Count `sent` for each backup that is owed where it is going. True if one was due."""
    place = call.destination_of(sent.id)
    others = (draft.board.units[name] for name in call.units if name != sent.id)
    holders: list[Unit | Call] = [call, *(draft.edit_unit(unit.id) for unit in others if finds(draft, place, unit))]
    was_due = False
    for holder in holders:
        kept = []
        for owed in holder.owed:
            if owed.kind == "backup" and owed.due <= draft.now and sent.id not in (owed.unit, *owed.sent):
                was_due = was_due or due_since(draft, holder, owed) is not None
                owed = structs.replace(owed, sent=(*owed.sent, sent.id))
            kept.append(owed)
        holder.owed = tuple(kept)
    return was_due


def other_agency_asked(draft: Draft, unit: Unit) -> None:
    """That meets every backup that is due. One for an officer in danger is owed again if they turn up elsewhere."""
    kept = []
    for owed in unit.owed:
        if owed.kind != "backup" or owed.due > draft.now:
            kept.append(owed)
        elif lasts(owed):
            kept.append(structs.replace(owed, aided_at=places_to_look(draft, unit)[0]))
    unit.owed = tuple(kept)


def review_backup(draft: Draft) -> None:
    """After any command: strike out help that has left or is going to the wrong place, and backup that has arrived."""
    if not (draft.touched("units") or draft.touched("calls")):
        return
    for table in ("units", "calls"):
        holders = [(key, row) for key, row in draft.board.table(table).items() if row.owed]
        for key, row in holders:
            reviewed = tuple(filter(None, (_reviewed(draft, row, owed) for owed in row.owed)))
            if reviewed != row.owed:
                holder = draft.edit(table, key)  # editing may bring more onto its list
                holder.owed = tuple(filter(None, (_reviewed(draft, holder, owed) for owed in holder.owed)))


def warn_of_backup_left_behind(draft: Draft) -> None:
    """After any command: a hit's backup or a cover unit still counts when the officer moves, but must be told."""
    for name in draft.touched("units") if draft.undoes is None else ():
        was, officer = draft.before.units.get(name), draft.board.units.get(name)
        if not (was and officer) or was.location == officer.location:
            continue
        for sent in dict.fromkeys(sent for owed in officer.owed if not lasts(owed) for sent in owed.sent):
            helper = draft.board.units[sent]
            place = heading(draft, helper)
            if place and helper.status in ("DP", "ER") and not finds(draft, place, officer):
                draft.warnings.append(f"{sent} is still on the way to {place}. BK {sent} {name} redirects it.")


def _reviewed(draft: Draft, holder: Unit | Call, owed: Owed) -> Owed | None:
    if not owed.sent and owed.aided_at is None:
        return owed
    helpers = [
        unit for name in owed.sent if (unit := draft.board.units.get(name)) and _stays(draft, holder, owed, unit)
    ]
    # An officer who is still on the way has yet to meet whoever is there, and they may leave first.
    travelling = isinstance(holder, Unit) and holder.status in ("DP", "ER")
    if not (lasts(owed) or travelling) and any(has_got_there(draft, unit) and is_fit(draft, unit) for unit in helpers):
        return None
    aided = owed.aided_at is not None and isinstance(holder, Unit) and finds(draft, owed.aided_at, holder)
    sent, aided_at = tuple(unit.id for unit in helpers), owed.aided_at if aided else None
    if (sent, aided_at) == (owed.sent, owed.aided_at):
        return owed
    revised = structs.replace(owed, sent=sent, aided_at=aided_at)
    if due_since(draft, holder, revised) is None:
        return revised
    return structs.replace(revised, due=max(owed.due, _due_before(draft, holder, owed) or draft.now))


def _stays(draft: Draft, holder: Unit | Call, owed: Owed, helper: Unit) -> bool:
    was = draft.before.units.get(helper.id)
    left = draft.board.calls.get(was.call or "") if was and was.call != helper.call and draft.undoes is None else None
    theirs = holder.call if isinstance(holder, Unit) else holder.number
    # It went straight from one call to another, as to a stop of its own or a stacked call.
    turned_away = left is not None and left.merged_into != helper.call and helper.call != theirs
    if turned_away or (lasts(owed) and _readdressed(draft, helper)):
        return False
    return still_on_the_job(draft, holder, owed, helper)


def _readdressed(draft: Draft, helper: Unit) -> bool:
    """Its call's address changed while it was on its way, so it is still driving to the old one."""
    was = draft.before.units.get(helper.id)
    if was is None or was.status not in ("DP", "ER") or helper.id in draft.about or draft.undoes is not None:
        return False
    before, after = heading(Situation(draft.before, draft.now), was), heading(draft, helper)
    return before is not None and after is not None and not same_spot(before, after)


def _due_before(draft: Draft, holder: Unit | Call, owed: Owed) -> int | None:
    """Since when it had been due already, because the help that now leaves had gone silent."""
    was = draft.before.units.get(holder.id) if isinstance(holder, Unit) else draft.before.calls.get(holder.number)
    return due_since(Situation(draft.before, draft.now), was, owed) if was and owed in was.owed else None
