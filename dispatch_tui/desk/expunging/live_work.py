"""Warns of the work still going on that an order would take words from."""

from collections.abc import Iterator

from dispatch_tui.core.board import Board
from dispatch_tui.desk.expunging.finding import Findings


def live_work(board: Board, now: int, found: Findings) -> Iterator[str]:
    touched = found.rows
    for call in (each for each in board.calls.values() if ("calls", each.number) in touched):
        units = f", with {', '.join(call.units)} on it" * bool(call.units)
        yield f"{call.tag} is still open{units}. Whoever works it will no longer see these words."
    for unit in board.units.values():
        if unit.hit and (("units", unit.id) in touched or ("calls", unit.call) in touched):
            yield f"{unit.id} has not copied a hit, which may no longer say whom it is for. Give it first."
    for key, bolo in board.bolos.items():
        if ("bolos", key) in touched and now < bolo.expires:
            yield f"BOLO {key} is live, and would stay so without these words. UNBOLO {key} cancels it."
    for key, premise in board.premises.items():
        if ("premises", key) in touched | found.kept_addresses and premise.live(now):
            kind = "hazard" if premise.hazard else "note"
            yield (
                f"Address note {key} keeps its address, {premise.address}, so calls there still show the {kind}. "
                f"UNPREMISE {key} removes it."
            )
