"""Duties that a verb wrote down as `Owed`, on the list of a unit, a call or the room."""

from dispatch_tui.core.board import Call, Owed, Room, Unit
from dispatch_tui.core.danger import rules_of_call
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.duties.duty import Duty, kind_named


def plain_duty(owed: Owed, unit: Unit | None = None, call: Call | None = None) -> Duty:
    """The duty for an item that its list has no words of its own for, so that none goes unseen."""
    kind = kind_named(owed.kind)
    target = unit.id if unit else call.tag if call else ""
    return Duty(
        kind=kind.name,
        unit=unit.id if unit else None,
        call=unit.call if unit else call.number if call else None,
        due=owed.due,
        text=kind.text.format(kind=kind.name.capitalize(), target=target).strip(),
        detail=owed.reason,
        rule=owed.rule,
        command=f"{kind.met_by[0] if kind.instead_of_done and kind.met_by else f'DONE {kind.name}'} {target}".strip(),
        source=owed.source,
    )


def strike_off(draft: Draft, duty: Duty) -> None:
    """Take the duty off the list that holds it."""
    holder: Unit | Call | Room = draft.target(duty.unit or duty.call or "") if duty.target else draft.room
    holder.owed = tuple(
        owed for owed in holder.owed if (owed.kind, owed.source) != (duty.kind, duty.source) or owed.due > draft.now
    )


def without(draft: Draft, owing: tuple[Owed, ...], kind: str) -> tuple[Owed, ...]:
    """The list less its items of this kind. A late entry leaves what has arisen since."""
    return tuple(owed for owed in owing if owed.kind != kind or (draft.backdated and draft.now < owed.due))


def drop_for_call(draft: Draft, call: Call, kind: str) -> None:
    """The call owes no more duties of this kind, by its list or by the profile's rules."""
    rules = rules_of_call(draft.profile, call)
    call.done += tuple(name for name, rule in rules.items() if rule.owes == kind and name not in call.done)
    call.owed = without(draft, call.owed, kind)


def check_kinds(draft: Draft) -> None:
    """Raise `UndefinedKind` before a duty that nothing could show or meet is recorded."""
    for table in ("units", "calls", "rooms"):
        for key in draft.touched(table):
            row = draft.board.table(table).get(key)
            for owed in row.owed if row else ():
                kind_named(owed.kind)
