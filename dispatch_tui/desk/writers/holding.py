"""The writer for a console, which must neither freeze nor refuse safety traffic."""

from collections.abc import Callable
from contextlib import suppress

from dispatch_tui.core.commands import Command
from dispatch_tui.desk.offline.held import may_hold, new_ticket
from dispatch_tui.desk.reply import Reply
from dispatch_tui.desk.state import DeskState
from dispatch_tui.desk.writers.writer import Taken, Writer
from dispatch_tui.journal import CommitUnknown, JournalError, LinkDown
from dispatch_tui.journal.errors import StillSending

# How long a console waits for another program's lock: at first, and once it knows of trouble.
CONSOLE_WAIT_S, RETRY_WAIT_S = 0.5, 0.02


class HoldingWriter(Writer):
    """Holds what cannot be recorded, and records it later: safety traffic, or with the link down, everything.

    It hardly waits for a lock.
    """

    may_block = False
    stays_open = True

    def __init__(self, state: DeskState) -> None:
        super().__init__(state)
        self._tried: int | None = None

    def before_command(self) -> None:
        with suppress(JournalError):  # the command may yet be held
            self._take_left_behind()
            self.state.take_news()

    def keep_up(self) -> None:
        """Try the journal when the console starts, and once a second during trouble, and every time while sending."""
        state, journal = self.state, self.state.journal
        self._take_left_behind()
        state.takes_turns = bool(state.outbox)  # only now: what a console finds at its start is shown at once
        was_laying = state.next_overlay is not None
        state.lay_some()
        if state.next_overlay:
            return
        stuck = state.trouble or state.held
        cut_off = not stuck and (not journal.link_up or journal.out_of_place() or journal.has_moved())
        due = self._tried is None or cut_off or (stuck and self._tried != state.now())
        if (due or was_laying or state.sending) and not journal.connection.in_transaction:
            self._try_again()

    def finish(self) -> None:
        self.state.takes_turns = False
        if self.state.held:
            self._try_again()

    def explain(self, error: JournalError) -> str:
        return error.brief or str(error)

    def take(self, order: Command, record: Callable[[Command], Reply]) -> Taken:
        self._ticket = ticket = new_ticket()
        try:
            return Taken(record(order))
        except JournalError as error:
            if not (isinstance(error, LinkDown) or may_hold(order)):
                raise
            with self.state.journal.reading():
                return Taken(self.hold(order, ticket, error), held_for_fault=not isinstance(error, LinkDown))
        finally:
            self._ticket = ""

    def _try_again(self) -> None:
        """Record what is held, or else see whether the journal can be written. A failure is noted, not raised."""
        state = self.state
        self._tried = state.now()
        self._note(state.trouble)
        try:
            if state.held:
                self._record_held()
            else:
                state.journal.probe()
            self._note(StillSending() if state.held else None)
        except JournalError as error:
            self._note(error)
            if state.long_backlog and state.overlay and state.overlay.records.after != state.confirmed.seq:
                state.start_laying()

    def _before_write(self) -> None:
        self._note(self.state.trouble)  # sets how long to wait
        if self.state.long_backlog:  # so this command takes its place at the end
            trouble = self.state.trouble or StillSending()
            if isinstance(trouble, CommitUnknown):  # the doubt is about what was held
                trouble = LinkDown(trouble.brief or str(trouble))
            raise trouble.with_traceback(None)
        super()._before_write()

    def _written(self) -> None:
        self._note(None)

    def _recover(self, error: JournalError, ticket: str, decided: bool) -> bool:
        """Never wait to find out: a held command is recognised by its ticket if it did go in."""
        self._note(error)
        raise error

    def _note(self, trouble: JournalError | None) -> None:
        self.state.trouble = trouble
        self.state.journal.wait_at_most(RETRY_WAIT_S if trouble else CONSOLE_WAIT_S)

    def _take_left_behind(self) -> None:
        """Hold the commands that an ended console left in its outbox, and those that other desks left waiting."""
        state = self.state
        if state.outbox and (state.journal.link_up or not state.only_shows):
            state.take_up(state.outbox.left_behind(state.now(), state.journal.link_up))
        state.take_waiting()
