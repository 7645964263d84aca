"""Roll call (N5)."""

from dispatch_tui.core.board import Roll
from dispatch_tui.core.commands import Command, Refusal, optional
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.duties.room import roll_duties
from dispatch_tui.core.registry import verb
from dispatch_tui.core.safety.timers import ask_now
from dispatch_tui.core.traits import DIRECTION
from dispatch_tui.core.words import say


@verb(
    "ROLL",
    "Checks",
    "Start, end or abort a roll call",
    optional("step", "choice", ("end", "abort")),
    traits=DIRECTION.but(asks="everyone"),
)
def roll_call(draft: Draft, command: Command) -> str:
    if not command["step"]:
        return _start(draft)
    if draft.room.roll is None:
        raise Refusal("No roll call is under way. ROLL starts one.")
    waiting = [unit.id for unit in draft.roll_waiting()]
    names = ", ".join(waiting)
    if waiting and command["step"] == "end":
        raise Refusal(f"Still unaccounted for: {names}. Log OK for each, or ROLL ABORT.")
    draft.room.roll = None
    for name in waiting:
        ask_now(draft, draft.unit(name))
    if waiting:
        return f"Roll call aborted. Not reached, and now due a check: {names}."
    draft.words = say(draft, "roll_close")
    return "Roll call ended. All units accounted for."


def _start(draft: Draft) -> str:
    room = draft.room
    if room.roll:
        raise Refusal("A roll call is already under way. ROLL END or ROLL ABORT ends it.")
    if not draft.on_duty():
        raise Refusal("No unit is on duty. To add one, type ON and its call sign.")
    room.roll = Roll(number=draft.seq, at=draft.now)
    room.owed = tuple(owed for owed in room.owed if owed.kind != "roll-call")
    draft.words = next(roll_duties(draft)).say
    return f"Roll call started, {len(draft.on_duty())} to answer."
