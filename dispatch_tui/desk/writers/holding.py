"""The writer for a console, which must neither freeze nor refuse safety traffic."""

from collections.abc import Callable
from contextlib import suppress

from dispatch_tui.core.commands import Command
from dispatch_tui.core.entries import Entry, replay
from dispatch_tui.desk.offline.held import NOT_RECORDED_YET, NOT_SENT_YET, HeldCommand, may_hold, must_hold, new_ticket
from dispatch_tui.desk.offline.overlay import Overlay
from dispatch_tui.desk.reply import Reply
from dispatch_tui.desk.state import DeskState
from dispatch_tui.desk.writers.writer import Taken, Writer
from dispatch_tui.journal import CommitUnknown, JournalError, LinkDown

# How long a console waits for another program's lock: at first, and once it knows of trouble.
CONSOLE_WAIT_S, RETRY_WAIT_S = 0.5, 0.02
BATCH = 100  # held commands in one write, for which the rest of the room waits


class HoldingWriter(Writer):
    """Holds what cannot be recorded, and records it later: safety traffic, or with the link down, everything.

    It hardly waits for a lock.
    """

    may_block = False

    def __init__(self, state: DeskState) -> None:
        super().__init__(state)
        self._tried: int | None = None

    def before_command(self) -> None:
        with suppress(JournalError):  # the command may yet be held
            self._take_left_behind()
            self.state.take_news()

    def keep_up(self) -> None:
        """Try the journal when the console starts, and once a second during trouble."""
        state, journal = self.state, self.state.journal
        self._take_left_behind()
        stuck = state.trouble or state.held
        cut_off = not stuck and (not journal.link_up or journal.out_of_place() or journal.has_moved())
        due = self._tried is None or cut_off or (stuck and self._tried != state.now())
        if due and not journal.connection.in_transaction:
            self._try_again()

    def finish(self) -> None:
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

    def hold(self, order: Command, ticket: str = "", cause: JournalError | None = None) -> Reply:
        """Put a command on this desk's board now, and record it when that can be done. Raises `Refusal`.

        Unless it is safety traffic or is safely in the outbox, the `cause` is raised instead.
        """
        state, outbox = self.state, self.state.outbox
        state.permit(order)
        overlay = state.overlay or Overlay(state.confirmed, state.journal.connection, provisional=bool(outbox))
        overlay.records.through(state.journal.connection)
        order = state.with_real_numbers(order)
        serial = outbox.last_serial + 1 if outbox else 0
        held, outcome = overlay.first(HeldCommand(order, state.now(), state.seat, ticket or new_ticket(), serial))
        saved = False
        if outbox and isinstance(cause, LinkDown):
            try:
                outbox.save([*state.held, held])
                saved = True
            except JournalError as error:
                cause = cause if isinstance(cause, CommitUnknown) else error
        if cause and not (saved or (may_hold(order) and must_hold(outcome.entry, state.board, state.held))):
            raise cause
        if outbox and held.serial:
            outbox.last_serial = held.serial
        state.held.append(held)
        overlay.add(outcome.entry)
        state.overlay, state.board = overlay, overlay.board
        message = f"{NOT_SENT_YET if saved else NOT_RECORDED_YET} {outcome.entry.message}"
        return Reply(
            True,
            message,
            outcome.words,
            True,
            entry=outcome.entry,
            prompts=outcome.prompts,
            delayed="unsent" if saved else "held",
        )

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
            self._note(None)
        except JournalError as error:
            self._note(error)

    def _before_write(self) -> None:
        self._note(self.state.trouble)  # sets how long to wait
        try:
            self._record_held()
        except CommitUnknown as error:  # the doubt is about what was held, not about the next command
            raise LinkDown(error.brief or "The link to the server broke.") from None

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
        """Hold the commands that an ended console left in its outbox."""
        state = self.state
        if state.only_shows and not state.journal.link_up:
            return
        if state.outbox and (found := state.outbox.left_behind(state.now(), state.journal.link_up)):
            state.replace_held(state.held + found)

    def _record_held(self) -> None:
        """Record the held commands, once each, in order, and before anything typed later. Raises `JournalError`."""
        state = self.state
        if not state.held:
            return
        if state.outbox:
            state.check_clock()
        journal, board = state.journal, state.confirmed
        taken: list[Entry] = []
        try:
            while state.held:
                recorded = []
                with journal.writing():
                    if not (journal.shared or taken):  # a step of the clock among the news moves what is held
                        state.take_news()
                        board = state.confirmed
                    news = journal.news(board)
                    after = replay(board, news)
                    overlay = Overlay(after, journal.connection)
                    now = max(state.now(), 0 if after.scripted_since else after.at)
                    for held in state.held[:BATCH]:
                        recorded.append((held, journal.history.ticketed(held.ticket) or overlay.again(held, now)))
                    for entry in overlay.records.entries.values():
                        after = journal.append(after, entry)
                board = after
                taken += [*news, *overlay.records.entries.values()]
                state.release(recorded)
        finally:
            if board is not state.confirmed:
                state.advance(board, taken)
