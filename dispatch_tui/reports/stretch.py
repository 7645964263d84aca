"""Finds the stretch of entries that a report must read, so that it costs what it covers and not the whole journal.

A stretch begins from a stored board, and is widened until nothing outside it can change the answer.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from msgspec import structs

from dispatch_tui.core.board import Board
from dispatch_tui.core.clock_steps import CLOCK, Step
from dispatch_tui.core.entries import Change, Entry, apply
from dispatch_tui.desk import Desk
from dispatch_tui.reports.audit import Audit, AuditedDuty

DAY_S = 24 * 3600
LOOK_EVERY = 50  # entries, for whether the duties that outlast a stretch have ended
FIRST_STEP_BACK = 100  # entries. Each further step is twice as long


class Stretch(NamedTuple):
    """The entries that follow the one numbered `after`, as far as the one numbered `last`."""

    after: int
    last: int


def stretch_of(desk: Desk, since: int, until: int) -> Stretch:
    """All that happened between two times, whenever it was typed, with an entry from before and one from after."""
    near_since, near_until = since - DAY_S, until + DAY_S
    for entry in desk.records.every_entry_of(CLOCK.name):  # a step can carry a timer into the period
        moved = Step.of(entry).moved
        early, late = sorted((entry.recorded - moved, entry.recorded))
        if moved and early < near_until and late >= near_since:
            since, until = min(since, early, near_since), max(until, late + 1, near_until)
    before, last = desk.records.bounds(since, until)
    return Stretch(max(before - 1, 0), last + 1)


def stretch_on_board(desk: Desk, number: str, entries: list[Entry]) -> Stretch:
    """While a call was open, given the entries about it."""
    changing = [entry.seq for entry in entries if any(_moves_on_board(change, number) for change in entry.changes)]
    if not changing:
        return Stretch(desk.board.seq, desk.board.seq)
    return Stretch(max(changing[0] - 2, 0), desk.board.seq if number in desk.board.calls else changing[-1] + 1)


def _moves_on_board(change: Change, number: str) -> bool:
    return (change.table, change.key) == ("calls", number) and not _files_closed_call(change)


def _files_closed_call(change: Change) -> bool:
    return change.table == "calls" and change.whole and (change.after or {}).get("state") == "closed"


def steps(desk: Desk, after: int = 0) -> Iterator[tuple[Board, Entry, Board]]:
    """Each entry that follows that one, up to the desk's board, between the boards before and after it."""
    board = desk.records.board_at(after)
    for entry in desk.records.entries_after(after):
        if entry.seq > desk.board.seq:
            return
        # An import files thousands of closed calls that never touch the board.
        changes = tuple(each for each in entry.changes if each.key in board.calls or not _files_closed_call(each))
        entry = entry if len(changes) == len(entry.changes) else structs.replace(entry, changes=changes)
        following = apply(board, entry)
        yield board, entry, following
        board = following


class Undoings:
    """Every UNDO. A stretch must not begin or end between one and the entry that it struck out."""

    def __init__(self, desk: Desk) -> None:
        self._pairs = desk.records.undoings()

    def spans(self, seq: int) -> bool:
        return any(struck <= seq < undo for struck, undo in self._pairs)

    def starts(self, after: int) -> Iterator[int]:
        """Where a stretch could begin: there, and then further and further back, to the start of the journal."""
        step = FIRST_STEP_BACK
        while True:
            while struck := [struck for struck, undo in self._pairs if struck <= after < undo]:
                after = min(struck) - 1
            yield after
            if not after:
                return
            after, step = max(after - step, 0), step * 2


def audited(desk: Desk, stretch: Stretch, wanted: Callable[[AuditedDuty], bool], now: int) -> list[AuditedDuty]:
    """The wanted duties of a stretch, each from when it came due to its end, as an audit of every entry gives them."""
    undoings, found = Undoings(desk), []
    for after in undoings.starts(min(stretch.after, max(desk.board.seq - 1, 0))):
        audit, began, look_at = Audit(), None, stretch.last
        for before, entry, following in steps(desk, after):
            audit.feed(before, entry, following)
            began = entry.recorded if began is None else began
            if entry.seq >= look_at:
                look_at = entry.seq + LOOK_EVERY
                if not undoings.spans(entry.seq) and not audit.follow_only(wanted, entry.recorded):
                    break
        found = list(filter(wanted, audit.outcomes(now)))
        # One that was already due at the first entry has a history further back.
        if began is None or all(each.due > began for each in found):
            break
    return found
