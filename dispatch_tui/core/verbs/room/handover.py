"""One operator hands over and the next acknowledges (F12). No unit, call or timer is touched."""

from dispatch_tui.core.board import Board
from dispatch_tui.core.commands import Command, Refusal, option, optional, remark
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.registry import verb, with_note
from dispatch_tui.core.rows.handover import Handover
from dispatch_tui.core.traits import DESK_WORK

# A room's consoles change hands one by one. Handovers this close together are one change of shift.
SHIFT_CHANGE_S = 3600
ACKNOWLEDGED_KEPT = 20


def waiting(board: Board) -> list[Handover]:
    """Not yet acknowledged, oldest first."""
    return sorted((each for each in board.handovers.values() if each.acknowledged is None), key=_number)


def acknowledged(board: Board) -> list[Handover]:
    return sorted((each for each in board.handovers.values() if each.acknowledged is not None), key=_number)


def _number(handover: Handover) -> int:
    return handover.number


def same_operator(one: str, other: str) -> bool:
    return one.casefold() == other.casefold()


def waiting_for(board: Board, operator: str) -> Handover | None:
    """The one that names this operator, or else the oldest that names nobody, or else the oldest."""
    others = [each for each in waiting(board) if not same_operator(each.operator, operator)]
    return min(others, key=lambda each: (not same_operator(each.to, operator), bool(each.to)), default=None)


@verb(
    "HANDOVER",
    "Shift",
    "Hand over to the next operator",
    optional("to", "word", help="the next operator's id"),
    remark(help="what the briefing does not show"),
    option("withdraw", "yes", help="you are staying on after all"),
    traits=DESK_WORK.but(in_shift_log=True),
)
def hand_over(draft: Draft, command: Command) -> str:
    own = next((each for each in waiting(draft.board) if same_operator(each.operator, draft.operator)), None)
    if command["withdraw"]:
        if own is None:
            raise Refusal(f"{draft.operator} has no handover waiting. To hand over, leave out withdraw=.")
        draft.put("handovers", str(own.number), None)
        return with_note(f"{draft.operator}'s handover withdrawn", command["note"])
    if same_operator(command["to"], draft.operator):
        raise Refusal(f"You are {draft.operator}. Name the next operator, or leave the name out.")
    if own is None:
        own = Handover(number=draft.seq, at=draft.now, operator=draft.operator, since=_shift_began(draft))
        draft.put("handovers", str(own.number), own)
    handover: Handover = draft.edit("handovers", str(own.number))
    handover.to = command["to"] or handover.to
    handover.note = "; ".join(filter(None, (handover.note, command["note"])))
    return with_note(f"{draft.operator} hands over to {handover.to or 'the next operator'}", command["note"])


def _shift_began(draft: Draft) -> int:
    earlier = [
        each.number
        for each in acknowledged(draft.board)
        if same_operator(each.acknowledged_by, draft.operator) or draft.now - each.at > SHIFT_CHANGE_S
    ]
    return max(earlier, default=0)


@verb(
    "RELIEVE",
    "Shift",
    "Acknowledge a handover, having read the briefing",
    optional("operator", "word", help="who is going off"),
    remark(),
    option("by", "word", help="who takes over, if not the operator entering this"),
    traits=DESK_WORK.but(in_shift_log=True),
)
def relieve(draft: Draft, command: Command) -> str:
    relief, named, every = command["by"] or draft.operator, command["operator"], waiting(draft.board)
    if not every:
        raise Refusal("No handover is waiting. The operator going off types HANDOVER.")
    if named:
        found = next((each for each in every if same_operator(each.operator, named)), None)
    else:
        found = waiting_for(draft.board, relief) or every[0]
    if found is None:
        raise Refusal(f"{named} has not handed over. Waiting: {', '.join(each.operator for each in every)}.")
    if same_operator(found.operator, relief):
        raise Refusal(f"This is {relief}'s own handover. The next operator types OPERATOR and their id first.")
    if draft.now < found.at:
        raise Refusal(f"{found.operator} handed over after that time. Check at=, or leave it out.")
    if found.to and not same_operator(found.to, relief):
        draft.warnings.append(f"It was meant for {found.to}.")
    for old in acknowledged(draft.board)[:-ACKNOWLEDGED_KEPT]:
        draft.put("handovers", str(old.number), None)
    handover: Handover = draft.edit("handovers", str(found.number))
    handover.acknowledged, handover.acknowledged_by = draft.now, relief
    return with_note(f"{relief} acknowledges {found.operator}'s handover", command["note"])
