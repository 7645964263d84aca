"""Taking back an operator's last change. The entry stays in the journal, struck out."""

from msgspec import structs

from dispatch_tui.core.board import Call, Row, Unit
from dispatch_tui.core.commands import Command, Refusal
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.entries import Change, Entry, reverted
from dispatch_tui.core.registry import traits_of, verb
from dispatch_tui.core.traits import REQUEST


@verb("UNDO", "Console", "Take back your last change", traits=REQUEST.but(tied_to_call=False, effect="recalls unit"))
def undo(draft: Draft, command: Command) -> str:
    entry = draft.records.last_change(draft.operator)
    if entry is None:
        raise Refusal(f"{draft.operator} has nothing to undo.")
    for name in entry.about:
        unit = draft.board.units.get(name)
        if unit and unit.emergency and traits_of(entry.verb).declares_emergency:
            raise _emergency_stands(unit)
    if entry.changes and entry.seq < draft.board.tally.clock_moved:
        raise Refusal(f"The clock has been changed since {entry.text}. Correct it with a new entry.")
    for change in entry.changes:
        if change.table != "tallies":
            _revert(draft, entry, change)
    draft.undoes, draft.undoable = entry.seq, False
    draft.about |= dict.fromkeys(entry.about)
    return f"Undone: {entry.text}"


def _revert(draft: Draft, entry: Entry, change: Change) -> None:
    row: Row | None = draft.board.table(change.table).get(change.key)
    if row is None and change.table == "calls":
        row = draft.records.closed_call(change.key)
    if (row.stamp if row else None) != (None if change.after is None else entry.seq):
        name = {"units": change.key, "calls": draft.board.tag(change.key)}.get(change.table, "The board")
        raise Refusal(f"{name} has been changed by someone else since {entry.text}. Correct it with a new entry.")
    earlier = reverted(row, change)
    if isinstance(row, Unit) and row.emergency:
        was = earlier.emergency if isinstance(earlier, Unit) else None
        if was is None or was.confirmed != row.emergency.confirmed:
            raise _emergency_stands(row)
    if earlier is None and isinstance(row, Call):
        earlier = structs.replace(row, state="struck", closed=draft.now, assignments=())
    draft.put(change.table, change.key, earlier, original=row)


def _emergency_stands(unit: Unit) -> Refusal:
    return Refusal(f"An emergency cannot be undone. FALSE {unit.id} or SAFE {unit.id} ends it.")
