"""A situation that notes what is read from it, and so knows how long a result stays true.

It holds nothing that can be read unnoted. The profile is the exception, since a new one ends every result.
"""

import math
from collections.abc import Callable, Hashable, Iterator, Mapping
from typing import Any, cast

from dispatch_tui.core.board import Board, Unit
from dispatch_tui.core.cars import Cars
from dispatch_tui.core.entries import ROW_TYPES
from dispatch_tui.core.situation import Answer, Facts, Given, Situation, free_units
from dispatch_tui.policy.profile import Profile

# A table's name, a table's name and a row's key, or a question.
Read = Hashable
# What it is about, the question, and what that was given.
Question = tuple[Callable[[Situation], Any], Callable[[Any, Any], Any], Any]

BY_ROW = ("units", "calls")  # any other table counts as read whole


class Reading(Situation):
    """Stands in for a situation. `begin` starts the notes afresh."""

    wordless = True

    def __init__(self, real: Situation) -> None:
        self._real, self._now, self._profile = real, real.now, real.profile
        self.board = cast(Board, _NotedBoard(real.board, self))
        self.begin()

    def begin(self) -> None:
        self.reads: set[Read] = set()
        self.answers: dict[Question, Any] = {}
        self.until: float = math.inf  # the first second at which the clock would give another answer

    def keep_nothing(self) -> None:
        """Something was read whose changes cannot be followed."""
        self.until = -math.inf

    @property
    def profile(self) -> Profile:
        return self._profile

    @property
    def now(self) -> int:  # type: ignore[override]
        self.has_come(self._now + 1)
        return self._now

    @property
    def cars(self) -> Cars:  # type: ignore[override]
        self.keep_nothing()
        return self._real.cars

    @property
    def bearings(self) -> Callable[[str, str], str]:  # type: ignore[override]
        self.keep_nothing()
        return self._real.bearings

    @property
    def available(self) -> list[Unit]:
        return self.ask(free_units, _whole, None)

    def has_come(self, at: int) -> bool:
        if self._now < at < self.until:
            self.until = at
        return at <= self._now

    def is_before(self, at: float) -> bool:
        """For a time that may be infinite."""
        return not self.has_come(cast(int, at))

    def periods_since(self, start: int, period: int) -> int:
        periods = self._real.periods_since(start, period)
        self.has_come(start + (periods + 1) * period)
        return periods

    def ask(
        self, about: Callable[[Situation], Facts], question: Callable[[Facts, Given], Answer], given: Given
    ) -> Answer:
        asked = about, question, given
        if asked not in self.answers:
            self.reads.add(asked)
            self.answers[asked] = self._real.ask(about, question, given)
        answer: Answer = self.answers[asked]
        return answer


def _whole(facts: list[Unit], nothing: None) -> list[Unit]:
    return facts


class _NotedRows(Mapping[str, Any]):
    """A table. Looking for one row reads only that key, whether or not the row is there."""

    def __init__(self, name: str, rows: dict[str, Any], reading: Reading) -> None:
        self._name, self._rows, self._reading = name, rows, reading

    def __getitem__(self, key: str) -> Any:
        self._reading.reads.add((self._name, key))
        return self._rows[key]

    def _whole(self) -> dict[str, Any]:
        self._reading.reads.add(self._name)
        return self._rows

    def __iter__(self) -> Iterator[str]:
        return iter(self._whole())

    def __len__(self) -> int:
        return len(self._whole())

    def values(self) -> Any:
        return self._whole().values()


class _NotedBoard:
    def __init__(self, board: Board, reading: Reading) -> None:
        self._board, self._reading = board, reading
        for name in BY_ROW:
            setattr(self, name, _NotedRows(name, board.table(name), reading))

    def __getattr__(self, name: str) -> Any:
        if name in ROW_TYPES:
            self._reading.reads.add(name)
        elif name in Board.__struct_fields__:
            self._reading.keep_nothing()
        else:  # a property or method, which is run on this stand-in so that what it reads is noted
            return getattr(Board, name).__get__(self)
        return getattr(self._board, name)
