"""The writer for scripts and other programs, which can wait and must be told the truth at once."""

import time
from collections.abc import Callable
from contextlib import suppress

from msgspec import structs

from dispatch_tui.core.commands import Command
from dispatch_tui.desk.hearing import UNHEARD, console_is_open
from dispatch_tui.desk.offline.held import may_hold, new_ticket
from dispatch_tui.desk.reply import Reply
from dispatch_tui.desk.state import DeskState
from dispatch_tui.desk.writers.writer import Taken, Writer
from dispatch_tui.journal import CommitUnknown, JournalError

ASKING_S, BETWEEN_S = 8.0, 0.2
FIRST_WAIT_S = 0.3


class DirectWriter(Writer):
    """Records a command or fails, after waiting for any lock. Safety traffic is left for the consoles instead."""

    may_block = True
    stays_open = False

    def __init__(self, state: DeskState) -> None:
        super().__init__(state)
        self.pause: Callable[[float], object] = time.sleep

    def before_command(self) -> None:
        self.state.take_news()
        self.keep_up()

    def keep_up(self) -> None:
        """Record what is waiting, if that needs no wait."""
        self.state.take_waiting()
        self.finish()

    def finish(self) -> None:
        if self.state.held and not self.state.journal.connection.in_transaction:
            with self.state.journal.hardly_waiting(0), suppress(JournalError):
                self._record_held()

    def take(self, order: Command, record: Callable[[Command], Reply]) -> Taken:
        state = self.state
        self._ticket = new_ticket()
        try:
            if state.seat.scripted or not (state.waiting and may_hold(order)):
                return Taken(record(order))
            reply, held = self._record_or_hold(order, record)
        finally:
            self._ticket = ""
        if order.verb.traits.declares_emergency and not console_is_open(state.journal, state.clock(), held):
            data = reply.data | {"heard": False}
            reply = structs.replace(reply, message=f"{reply.message} {UNHEARD}", warned=True, data=data)
        return Taken(reply, held)

    def _record_or_hold(self, order: Command, record: Callable[[Command], Reply]) -> Taken:
        """The consoles get it before the long wait for a lock, not after."""
        journal, ticket, moved = self.state.journal, self._ticket, False
        try:
            with journal.hardly_waiting(FIRST_WAIT_S):
                return Taken(record(order))
        except JournalError as error:
            cause = error
        with suppress(JournalError):
            moved = journal.has_moved()
        if moved:  # for good, so that nothing would ever record it
            raise cause
        locked = cause.code == "SQLITE_BUSY"
        try:
            with journal.reading():
                reply = self.hold(order, ticket, cause)
        except JournalError:
            if not locked:
                raise
            return Taken(record(order))
        with suppress(JournalError):
            if locked:
                self._record_held()
                with journal.reading():
                    if entry := self.state.records.ticketed(ticket):
                        return Taken(structs.replace(reply, message=entry.message, entry=entry, delayed=""))
        message = f"{reply.message} It is kept on this machine, and is recorded as soon as it can be. {cause}"
        return Taken(structs.replace(reply, message=message, data={"recorded": "held"}), held_for_fault=True)

    def explain(self, error: JournalError) -> str:
        return str(error)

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
