"""Keeps what was worked out for each row of a table, until something that was read for it changes.

Rows and tables never change in place, so one that is the same object is unchanged.
"""

import math
from collections import defaultdict, deque
from collections.abc import Callable, Mapping
from typing import Any, Generic, TypeVar, cast

from dispatch_tui.console.keeping.reading import BY_ROW, Question, Read, Reading
from dispatch_tui.core.board import Board
from dispatch_tui.core.entries import ROW_TYPES
from dispatch_tui.core.situation import Situation

Found = TypeVar("Found")

# Several findings ask about the same two tables in turn.
_latest: deque[tuple[object, object, set[str]]] = deque(maxlen=4)


def changed_keys(old: Mapping[str, object], new: Mapping[str, object]) -> set[str]:
    """Of the rows that were added, replaced or removed."""
    if old is new:
        return set()
    for before, after, changed in _latest:
        if before is old and after is new:
            return changed
    was = old.get
    changed = {key for key, row in new.items() if was(key) is not row}
    some_left = len(old) > len(new) - sum(key not in old for key in changed)
    _latest.append((old, new, changed := changed | (old.keys() - new.keys()) if some_left else changed))
    return changed


class Findings(Generic[Found]):
    """Follows one board and one profile forwards in time."""

    def __init__(self, work: Callable[[Reading, Any], Found]) -> None:
        """`work` is given a row, and must read everything else through its `Reading`."""
        self._work = work
        self._board = Board()
        self._rows: Mapping[str, object] = {}
        self._until: dict[str, float] = {}
        self._soonest = math.inf  # no later than the first of those
        self._reads: dict[str, set[Read]] = {}
        self._answers: dict[Question, Any] = {}  # each is asked again once, however many rows asked it
        self._readers: defaultdict[Read, set[str]] = defaultdict(set)
        self._facts: dict[Callable[[Situation], Any], Any] = {}

    def follow(self, situation: Situation, rows: Mapping[str, object]) -> dict[str, Found | None]:
        """What is found for each row that had to be worked out again; None for a row that has gone."""
        stale = changed_keys(self._rows, rows) | self._lapsed(situation.now)
        stale |= self._read_what_changed(situation.board) | self._answered_otherwise(situation)
        self._board, self._rows = situation.board, rows
        reading, found = Reading(situation), dict[str, Found | None]()
        for key in stale:
            reading.begin()
            found[key] = self._work(reading, rows[key]) if key in rows else None
            self._note(key, reading, situation)
            if key not in rows:
                del self._until[key]
        return found

    def _lapsed(self, now: int) -> set[str]:
        if now < self._soonest:
            return set()
        self._soonest = min((until for until in self._until.values() if until > now), default=math.inf)
        return {key for key, until in self._until.items() if until <= now}

    def _read_what_changed(self, board: Board) -> set[str]:
        changed: list[Read] = []
        for name in ROW_TYPES if self._readers and board is not self._board else ():
            old, new = self._board.table(name), board.table(name)
            if old is not new:
                changed += [name, *((name, key) for key in (changed_keys(old, new) if name in BY_ROW else ()))]
        return {key for read in changed for key in self._readers.get(read, ())}

    def _answered_otherwise(self, situation: Situation) -> set[str]:
        stale = set()
        for about, before in self._facts.items():
            self._facts[about] = facts = about(situation)
            for (subject, question, given), answer in (
                self._answers.items() if facts is not before and facts != before else ()
            ):
                if subject is about and question(facts, given) != answer:
                    stale |= self._readers[subject, question, given]
        return stale

    def _note(self, key: str, reading: Reading, situation: Situation) -> None:
        self._until[key], self._soonest = reading.until, min(self._soonest, reading.until)
        reads, before = reading.reads, self._reads.pop(key, set())
        if reads:
            self._reads[key] = reads
        self._answers |= reading.answers
        for about, _, _ in reading.answers:
            if about not in self._facts:
                self._facts[about] = about(situation)
        for read in before - reads:
            self._readers[read].remove(key)
            if not self._readers[read]:
                del self._readers[read]
                self._answers.pop(cast(Question, read), None)
        for read in reads - before:
            self._readers[read].add(key)
