"""Gives one time to a room whose machines' clocks differ: the server's, run on by a clock that cannot step.

No machine's own clock is trusted once the server has been heard, so there is no step to journal.
"""

import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from dispatch_tui.desk.clock import SMALLEST_STEP_S
from dispatch_tui.desk.offline.held import moved_in_time
from dispatch_tui.desk.state import DeskState
from dispatch_tui.journal import Journal, JournalError
from dispatch_tui.system import private_file, time_asleep

ASK_EVERY_S = 600


def time_running() -> float:
    return time.monotonic() + time_asleep()


def server_time(journal: Journal) -> float:
    from dispatch_tui.journal.postgres.journal import SharedJournal

    assert isinstance(journal, SharedJournal)
    with journal.server() as server:
        return float(server.ask("SELECT extract(epoch FROM clock_timestamp())")[0][0])


class RoomClock:
    """Tells the time for a desk whose journal is on a server, by asking that server now and then."""

    def __init__(
        self, state: DeskState, server: Callable[[], float], running: Callable[[], float] = time_running
    ) -> None:
        self.state, self.server, self.running = state, server, running
        self._note = Path(f"{state.journal.path}-clock")  # how far this machine's clock was out, for an offline start
        self._offset = state.clock() - running()
        with suppress(OSError, ValueError):
            self._offset += int(self._note.read_text("utf-8"))
        self._opened = int(running() + self._offset)
        self._asked: float | None = None
        self.check()

    def now(self) -> float:
        # Never before the last entry, or a command typed now would count as late.
        board, held = self.state.confirmed, self.state.held
        latest = max(0 if board.scripted_since else board.at, held[-1].at if held and self._asked is None else 0)
        running = self.running()
        self._offset = max(self._offset, latest - running)
        return max(running + self._offset, latest)

    def check(self) -> None:
        """Never raises."""
        state = self.state
        if not state.journal.link_up or (self._asked is not None and self.running() - self._asked < ASK_EVERY_S):
            return
        with suppress(JournalError, OSError):
            out = self.server() - self.running() - self._offset
            first, self._asked = self._asked is None, self.running()
            self._offset += out if first else max(out, 0)
            if first and state.held and abs(out) >= SMALLEST_STEP_S:  # it started offline, on its own clock
                since = sum(held.at < self._opened for held in state.held)
                state.replace_held(state.held[:since] + moved_in_time(state.held[since:], round(out)))
            behind = round(self.running() + self._offset - state.clock())
            private_file(self._note, state.journal.path).write_text(str(behind), "utf-8")
