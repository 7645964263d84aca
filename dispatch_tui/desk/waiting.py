"""Commands that wait to be recorded, and the board as it will be once they are.

Only the commands are kept. What they do is decided afresh over each confirmed board, so whatever
other consoles record meanwhile is never overwritten.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from msgspec import structs

from dispatch_tui.core.board import Board
from dispatch_tui.core.commands import Command, Field, Refusal, Verb
from dispatch_tui.core.decide import Seat, decide
from dispatch_tui.core.draft import Draft, Records
from dispatch_tui.core.entries import Entry, apply
from dispatch_tui.core.registry import Decision

HELD = "NOT RECORDED yet:"
OVERTAKEN = Verb("OVERTAKEN", "Record", "A held command that no longer applied", (Field("command"),))

_SAFETY = {"EMER", "HELP", "ACK", "TS", "SS", "HIT"}
# Without these, a held stop or an emergency could be neither answered nor ended. None takes a call's
# number, which may change before it is recorded.
_FOLLOW_UPS = {"OK", "CODE4", "NA", "FALSE", "SAFE", "BK", "ER", "AR", "CL", "CLR", "NOHIT", "GO", "COPY"}


@dataclass(frozen=True)
class Held:
    order: Command
    at: int
    seat: Seat
    decision: Decision | None = None
    about: tuple[str, ...] = ()


def may_wait(order: Command) -> bool:
    return order.verb.name in _SAFETY | _FOLLOW_UPS


def must_wait(entry: Entry, board: Board, waiting: Iterable[Held]) -> bool:
    """Safety traffic, and what follows from it for the same unit."""
    watched = {name for held in waiting for name in held.about}
    watched |= {unit.id for unit in board.units.values() if unit.emergency}
    return entry.verb in _SAFETY or not watched.isdisjoint(entry.about)


def decided(board: Board, waiting: Iterable[Held], now: int, records: Records) -> Iterator[Entry]:
    """An entry for each, in order, at its own time and under its own operator."""
    for held in waiting:
        try:
            entry = decide(board, held.order, held.at, held.seat, records, held.decision).entry
        except Refusal as refusal:
            entry = _overtaken(board, held, refusal, records)
        entry = structs.replace(entry, recorded=max(now, entry.recorded))
        yield entry
        board = apply(board, entry)


def _overtaken(board: Board, held: Held, why: Refusal, records: Records) -> Entry:
    """What the dispatcher typed still belongs in the record."""

    def note(draft: Draft, order: Command) -> str:
        draft.undoable = False
        return f"Held, and not carried out: {order['command']}. {why}"

    entry = decide(board, Command(OVERTAKEN, {"command": held.order.text}), held.at, held.seat, records, note).entry
    return structs.replace(entry, about=tuple(name for name in held.about if name in board.units))
