"""Where a timer stands on its ladder (C2 to C4). One mechanism serves every agency."""

from collections.abc import Callable, Iterator
from typing import Protocol

from msgspec import Struct

from dispatch_tui.core.board import Watch
from dispatch_tui.policy.profile import Attempt, Ladder


class Rung(Struct, frozen=True):
    attempt: Attempt
    due: int
    missed: int  # when it was missed, or will be if nothing is logged
    called: int | None  # the no-answer that was logged for it


class Climb(Struct, frozen=True):
    rungs: list[Rung]  # the ladder's own attempts, those still to come too; not the repeats
    next_due: int  # the oldest attempt with no no-answer logged
    how: str
    missed: int  # attempts missed so far, repeats included
    called: bool  # anyone has logged a no-answer


class Clock(Protocol):
    """The time, as a `Situation` answers for it."""

    def has_come(self, at: int) -> bool: ...

    def periods_since(self, start: int, period: int) -> int: ...


def rungs_of(watch: Watch, ladder: Ladder, grace: Callable[[int], int]) -> Iterator[Rung]:
    """`grace` gives the seconds allowed for an attempt that comes due at a given time."""
    calls = watch.no_answers
    due, index = max(watch.due, min((watch.turn_at, *calls[:1]))), 0
    for attempt in ladder.attempts:
        while index < len(calls) and calls[index] < due:
            index += 1
        called = calls[index] if index < len(calls) else None
        lapses = due + grace(due)
        missed = lapses if called is None else min(called, lapses)
        yield Rung(attempt, due, missed, called)
        # The no-answer that brings the next attempt due cannot also answer it.
        if ladder.back_to_back and called is not None and called < lapses:
            index += 1
        due = missed + ladder.gap if ladder.back_to_back else due + ladder.spacing


def climb(watch: Watch, ladder: Ladder, grace: Callable[[int], int], clock: Clock) -> Climb:
    rungs, calls = list(rungs_of(watch, ladder, grace)), watch.no_answers
    last = rungs[-1]
    next_due = next((rung.due for rung in rungs if rung.called is None), None)
    if next_due is None:
        next_due = last.due + ladder.repeat * ((calls[-1] - last.due) // ladder.repeat + 1)
    shown = next((rung for rung in reversed(rungs) if rung.due <= next_due or clock.has_come(rung.due)), last)

    count = sum(clock.has_come(rung.missed) for rung in rungs)
    if (repeats := clock.periods_since(last.due, ladder.repeat)) > 0:
        newest = last.due + repeats * ladder.repeat
        count += repeats - (next_due <= newest and not clock.has_come(newest + grace(newest)))
    return Climb(rungs, next_due if calls else watch.due, shown.attempt.how, count, bool(calls))
