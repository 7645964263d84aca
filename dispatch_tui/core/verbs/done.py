"""Duties that are met by telling someone."""

from dispatch_tui.core.board import Call, Room, Unit
from dispatch_tui.core.commands import Command, Field, Refusal, nearest, optional, remark
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.duties import every_duty
from dispatch_tui.core.duties.duty import KINDS, Duty, one_each
from dispatch_tui.core.reference.tows import REVIEW
from dispatch_tui.core.registry import verb, with_note
from dispatch_tui.core.safety.backup import is_due
from dispatch_tui.core.traits import DIRECTION
from dispatch_tui.core.verbs.units.cover import settle_for_call

# Each of these has a command of its own, and saying it is done would not make it so.
_MET_BY = {
    "acknowledge": "ACK",
    "backup": "BK, the unit to send and the unit in need; or DONE mutual-aid",
    "clear-to-copy": "GO",
    "advise": "COPY",
    "check": "OK or NA",
    "dispatch": "DP",
    "supervisor-response": "DP with a supervisor's unit, or WAIVE",
    "command": "IC",
    "inquiry": "HIT or NOHIT",
    "callback": "CALLBACK",
    "roll-answer": "OK or NA",
    "disposition": "DISP",
}


@verb(
    "DONE",
    "Checks",
    "Someone was told, as a duty asked",
    Field("kind", "word", choices=tuple(kind for kind in KINDS if kind not in _MET_BY)),
    optional("target", "target"),
    remark(),
    traits=DIRECTION,
)
def done(draft: Draft, command: Command) -> str:
    kind = command["kind"].lower()
    if kind in _MET_BY:
        raise Refusal(f"DONE does not meet {kind}. Use {_MET_BY[kind]}.")
    if kind not in KINDS:
        raise Refusal(f"There is no duty {kind}. {nearest(kind, command.verb.fields[0].choices)}")
    target = draft.target(command["target"]) if command["target"] else None
    owed = _owed(draft, "backup" if kind == "mutual-aid" else kind, target)
    shown = one_each(owed)[0]
    # One word to the supervisor covers every reason for it; each agency is a phone call of its own.
    for duty in owed if kind in ("supervisor", "mutual-aid") else [shown]:
        _meet(draft, duty)
    what = f"Mutual aid requested for {shown.target}" if kind == "mutual-aid" else f"Done: {shown.text}"
    message = with_note(what, command["note"])
    draft.note(draft.board.calls.get(shown.call or ""), message)
    return message


def _owed(draft: Draft, kind: str, target: Unit | Call | None) -> list[Duty]:
    due = [duty for duty in every_duty(draft) if duty.kind == kind and duty.due <= draft.now]
    # A review is met by its own command, so that DONE notify for a call cannot tick one off unseen.
    reviews, due = [duty for duty in due if duty.source == REVIEW], [duty for duty in due if duty.source != REVIEW]
    if reviews and not due:
        raise Refusal(f"DONE does not meet a review. Use {reviews[0].command}")
    if isinstance(target, Unit):
        exact = [duty for duty in due if duty.unit == target.id]
        loose = [duty for duty in due if target.call and duty.call == target.call and not duty.unit]
    elif target:
        exact = [duty for duty in due if duty.call == target.number and not duty.unit]
        loose = [duty for duty in due if duty.call == target.number]
    else:
        exact, loose = [duty for duty in due if not duty.target], due
    if exact or len({duty.target for duty in loose}) == 1:
        return exact or loose
    if due:
        targets = " or ".join(dict.fromkeys(duty.target or "nobody in particular" for duty in due))
        raise Refusal(f"{kind.capitalize()} is owed for {targets}. Name which.")
    raise Refusal(f"No {kind} is owed now. NOTE logs anything else.")


def _meet(draft: Draft, duty: Duty) -> None:
    if duty.kind == "backup" and duty.unit:
        unit = draft.unit(duty.unit)
        unit.owed = tuple(owed for owed in unit.owed if not is_due(owed, draft.now))
    elif duty.kind == "backup" and duty.call:
        settle_for_call(draft, draft.call(duty.call), "backup")
    elif duty.source == "bolo":
        draft.edit("bolos", duty.ref).broadcast = True
    elif duty.source == "reminder" and duty.unit:
        draft.unit(duty.unit).reminded = True
    elif duty.source in ("rule", "match") and duty.call:
        draft.call(duty.call).done += tuple(duty.ref.split("\n"))
    else:
        holder: Unit | Call | Room = draft.target(duty.unit or duty.call or "") if duty.target else draft.room
        holder.owed = tuple(
            owed for owed in holder.owed if (owed.kind, owed.source) != (duty.kind, duty.source) or owed.due > draft.now
        )
