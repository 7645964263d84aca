"""Watches the machine's clock for steps, by comparing it with one that cannot step.

Until a step back is in the journal the desk goes on by the old time, so timers run true even while
nothing can be written. This is for one machine; a shared journal has `room_clock`.
"""

import math
import time
from collections.abc import Callable
from contextlib import suppress

from dispatch_tui.core.clock_steps import BEHIND, CLOCK, MEASURED, SCRIPT, Step
from dispatch_tui.core.decide import decide
from dispatch_tui.core.entries import Entry
from dispatch_tui.desk.offline.held import moved_in_time
from dispatch_tui.desk.state import DeskState
from dispatch_tui.journal import JournalError
from dispatch_tui.system import time_asleep

SMALLEST_STEP_S = 2
RETRY_S = 15  # a write that fails may first have waited for a lock, with the screen waiting too
CORRECTED_WITHIN_S = 24 * 3600


class Timekeeper:
    """Tells the time for a desk on one machine, and journals each step of that machine's clock."""

    def __init__(
        self,
        state: DeskState,
        monotonic: Callable[[], float] = time.monotonic,
        asleep: Callable[[], float] = time_asleep,
    ) -> None:
        self.state, self.monotonic, self.asleep = state, monotonic, asleep
        wall = state.clock()
        self._offset = max(wall, self._last_entry()) - monotonic()
        self._found_behind = self._last_entry() - wall >= SMALLEST_STEP_S
        self._slept = asleep()
        self._retry_at = float("-inf")
        self._opening = True
        state.listeners.append(self._follow)

    def now(self) -> float:
        wall, steady = self.state.clock(), self._steady()
        if wall - steady >= SMALLEST_STEP_S:
            wall -= self._correction(round(wall - steady))  # the board has yet to be moved forward
        return max(wall, steady, self._last_entry())

    def check(self) -> None:
        """Journal a step, if there has been one. It needs no operator's leave, and never raises."""
        state = self.state
        if state.held or state.trouble:  # what is held bears the old time, so it goes in first
            return
        if state.journal.connection.in_transaction or self.monotonic() < self._retry_at:
            return
        try:
            if self._step():
                self._record()
            self._opening = False
        except JournalError:
            self._retry_at = self.monotonic() + RETRY_S

    def _record(self) -> None:
        state = self.state
        with state.journal.writing():
            state.take_news()
            step = self._step()
            if step is None:  # another console was first
                return
            entry = decide(
                state.board, step.command, int(state.clock()), state.seat, state.records, step.decision
            ).entry
            board = state.journal.append(state.board, entry)
        state.advance(board, [entry])

    def _steady(self) -> float:
        """What the clock would show had it not stepped since the last step that was journalled."""
        return self.monotonic() + self._offset

    def _last_entry(self) -> int:
        """A script's lines give their own times, which say nothing of the clock."""
        return 0 if self.state.confirmed.scripted_since else self.state.confirmed.at

    def _step(self) -> Step | None:
        wall, steady, board = self.state.clock(), self._steady(), self.state.board
        expected = max(steady, self._last_entry())
        if expected - wall >= SMALLEST_STEP_S:
            # Rounded up, the last entry would still be ahead, and an answer to it would be refused as too early.
            back = math.floor(wall - expected) if self._found_behind else round(wall - expected)
            return Step(BEHIND if self._found_behind else MEASURED, back, back)
        if wall - steady >= SMALLEST_STEP_S:
            forward = round(wall - steady)
            return Step(MEASURED, forward, self._correction(forward))
        # Only on opening, so that a console never moves the board under a script that is still running.
        if self._opening and board.scripted_since and board.at > wall:
            return Step(SCRIPT, int(wall) - board.at, int(wall) - board.at)
        return None

    def _correction(self, forward: int) -> int:
        """How much of a step forward only undoes steps back. Counting that as time would raise every alarm."""
        steady = self._steady()
        # After a sleep the time really has passed, and an entry made at the new time must not be moved on again.
        if self.asleep() - self._slept >= SMALLEST_STEP_S or self._last_entry() - steady >= SMALLEST_STEP_S:
            return 0
        owed, measured = 0, True
        with suppress(JournalError), self.state.journal.reading():
            for entry in reversed(list(self.state.records.every_entry_of(CLOCK.name))):
                step = Step.of(entry)
                if step.seconds > 0 or step.cause == SCRIPT or steady + owed - entry.recorded > CORRECTED_WITHIN_S:
                    break
                owed, measured = owed - step.moved, measured and step.cause == MEASURED
                # A clock set by hand is a little out. One found behind was behind by at least that much.
                slack = max(SMALLEST_STEP_S, min(60, owed // 20))
                if forward >= owed - slack and (forward <= owed + slack or not measured):
                    return min(forward, owed)
        return 0

    def _follow(self, entry: Entry) -> None:
        """Take up as much of a journalled step as this desk saw: none, if it was opened afterwards."""
        if entry.verb != CLOCK.name or (step := Step.of(entry)).cause == SCRIPT:
            return
        seen = self.state.clock() - self._steady()
        if abs(seen - step.seconds) >= 1:  # or it is the same step, rounded
            seen = min(max(seen, min(step.seconds, 0)), max(step.seconds, 0))
        self._offset += seen
        self._found_behind, self._slept = False, self.asleep()
        if self.state.held and step.moved:
            moved = min(max(round(seen), min(step.moved, 0)), max(step.moved, 0))
            self.state.replace_held(moved_in_time(self.state.held, moved))
