"""How much the board may hold. The limits stop a runaway program; no real center comes near them.

Only a verb whose traits name a limit is counted, so a stop, an emergency or an officer's report is never refused.
"""

from dispatch_tui.core.board import Board, Call
from dispatch_tui.core.commands import Command, Refusal
from dispatch_tui.core.draft import Draft

MAX_ON_DUTY = 5_000
MAX_LINE_UP = 20_000
MAX_OPEN_CALLS = 5_000
MAX_NOTES = 5_000
MAX_BOLOS = 2_000


def check_counts(draft: Draft, command: Command) -> None:
    """Raises `Refusal` if the command takes a count up, and past its limit."""
    old, new = draft.before, draft.board
    match command.verb.traits.counted_against:  # a table with fewer rows than its limit needs no counting
        case "units" if len(new.units) > min(MAX_ON_DUTY, MAX_LINE_UP):
            on_duty = [sum(unit.on_duty for unit in board.units.values()) for board in (old, new)]
            _within(on_duty, MAX_ON_DUTY, "units on duty", "Take some off duty with OFF first.")
            line_up = [sum(unit.in_line_up for unit in board.units.values()) for board in (old, new)]
            _within(line_up, MAX_LINE_UP, "units in the line-up", "Remove some with UNROSTER first.")
        case "calls" if len(new.calls) > MAX_OPEN_CALLS and not _life_at_risk(draft):
            calls = [sum(call.on_board for call in board.calls.values()) for board in (old, new)]
            _within(calls, MAX_OPEN_CALLS, "open calls", "CLOSE or CANCEL some first.")
        case "notes":
            for number in draft.touched("calls"):
                call = new.calls[number]
                if not any(new.units[name].emergency for name in call.units):
                    notes = [len(call.notes) - 1, len(call.notes)]
                    _within(notes, MAX_NOTES, f"notes on {call.tag}", "Continue in a NEW call, or in the SHIFTLOG.")
        case "bolos" if len(new.bolos) > MAX_BOLOS:
            live = [sum(bolo.expires > draft.recorded for bolo in board.bolos.values()) for board in (old, new)]
            _within(live, MAX_BOLOS, "live BOLOs", "Cancel some with UNBOLO first.")


def _life_at_risk(draft: Draft) -> bool:
    return any(life_at_risk(draft.board, draft.board.calls[number]) for number in draft.touched("calls"))


def life_at_risk(board: Board, call: Call) -> bool:
    """Such a call is never refused: not for a limit, nor because the database cannot be written."""
    priority = board.profile.priorities.get(call.priority)
    return call.weapon or bool(priority and priority.urgent)


def _within(counts: list[int], limit: int, what: str, fix: str) -> None:
    before, after = counts
    if after > max(before, limit):
        raise Refusal(f"That would make {after:,} {what}, and the limit is {limit:,}. {fix}")
