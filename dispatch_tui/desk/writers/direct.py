"""The writer for scripts and other programs, which can wait and must be told the truth at once."""

import time
from collections.abc import Callable
from contextlib import suppress

from dispatch_tui.desk.state import DeskState
from dispatch_tui.desk.writers.writer import Writer
from dispatch_tui.journal import CommitUnknown, JournalError

ASKING_S, BETWEEN_S = 8.0, 0.2


class DirectWriter(Writer):
    """Records a command or fails. It waits for locks, and holds nothing."""

    may_block = True

    def __init__(self, state: DeskState) -> None:
        super().__init__(state)
        self.pause: Callable[[float], object] = time.sleep

    def before_command(self) -> None:
        self.state.take_news()

    def keep_up(self) -> None:
        """Nothing is held, so nothing falls due."""

    def finish(self) -> None:
        """Nothing is held, so nothing is left."""

    def explain(self, error: JournalError) -> str:
        return str(error)

    def _before_write(self) -> None:
        """Nothing is held, so nothing goes first."""

    def _written(self) -> None:
        """No trouble is remembered, so none is cleared."""

    def _recover(self, error: JournalError, ticket: str, decided: bool) -> bool:
        """Ask by its ticket whether a commit that was cut off went in. Raises `error` if no answer comes in time."""
        if not (decided and isinstance(error, CommitUnknown)):
            raise error
        state, until = self.state, time.monotonic() + ASKING_S
        for _ in range(round(ASKING_S / BETWEEN_S)):
            # Only under the lock is a missing ticket proof: until then the commit could still arrive.
            with suppress(JournalError), state.journal.writing():
                state.take_news()
                return state.records.ticketed(ticket) is not None
            if time.monotonic() > until:
                break
            self.pause(BETWEEN_S)
        raise error
