"""What a desk asks of its writer, and how both writers record a command or hold it."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import ClassVar, NamedTuple

from msgspec import structs

from dispatch_tui.core.commands import Command
from dispatch_tui.core.decide import Outcome, decide
from dispatch_tui.core.entries import Entry, replay
from dispatch_tui.core.registry import Decision
from dispatch_tui.desk.offline.held import NOT_RECORDED_YET, NOT_SENT_YET, HeldCommand, may_hold, must_hold, new_ticket
from dispatch_tui.desk.offline.overlay import Overlay
from dispatch_tui.desk.offline.turns import one_turn
from dispatch_tui.desk.reply import Reply
from dispatch_tui.desk.state import DeskState
from dispatch_tui.journal import CommitUnknown, JournalError, LinkDown

BATCH = 100  # held commands in one write, for which the rest of the room waits


class Taken(NamedTuple):
    """A command that a writer has recorded or is holding."""

    reply: Reply
    held_for_fault: bool = False  # held because the database failed, and not because the link is down


class Writer(ABC):
    """Decides commands and appends them to the journal. Subclasses say what happens when that fails."""

    may_block: ClassVar[bool]  # whether its user can wait for slow work, such as remaking a street index
    stays_open: ClassVar[bool]  # whether it keeps an outbox, and can hold a command in memory alone

    def __init__(self, state: DeskState) -> None:
        self.state = state
        self._ticket = ""  # of the command being submitted

    @abstractmethod
    def before_command(self) -> None:
        """Bring the board up to date for a command that is about to be read."""

    @abstractmethod
    def keep_up(self) -> None:
        """Do whatever is due between commands."""

    @abstractmethod
    def finish(self) -> None:
        """Do whatever is left before the desk closes."""

    @abstractmethod
    def explain(self, error: JournalError) -> str:
        """Word a failure for this writer's user."""

    def _before_write(self) -> None:
        """What is held goes in first. Raises `JournalError`."""
        self.state.take_waiting()
        try:
            self._record_held()
        except CommitUnknown as error:  # the doubt is about what was held, not about the next command
            raise LinkDown(error.brief or "The link to the server broke.") from None

    @abstractmethod
    def _written(self) -> None:
        """Note that a write went in."""

    @abstractmethod
    def _recover(self, error: JournalError, ticket: str, decided: bool) -> bool:
        """Say whether a write that failed went in after all, or raise if there is no telling."""

    @abstractmethod
    def take(self, order: Command, record: Callable[[Command], Reply]) -> Taken:
        """Put a submitted command through `record`, under one ticket however often it is tried, or else hold it."""

    def record(self, order: Command, decision: Decision | None = None, ticket: str = "") -> Reply:
        """Decide and append. Raises `Refusal` or `JournalError`."""
        state = self.state
        ticket = ticket or ((self._ticket or new_ticket()) if state.journal.shared else "")
        outcome: Outcome | None = None
        try:
            self._before_write()
            state.check_clock()
            with state.journal.writing():
                state.take_news()
                state.permit(order)
                order = state.with_real_numbers(order)
                outcome = decide(state.board, order, state.now(), state.seat, state.records, decision, state.cars)
                entry = structs.replace(outcome.entry, ticket=ticket)
                board = state.journal.append(state.board, entry)
        except JournalError as error:
            if not (self._recover(error, ticket, decided=outcome is not None) and outcome):
                if decision:  # which may have used up what it was loading
                    raise JournalError("The link broke before the server recorded it. Try again.") from None
                return self.record(order)
        else:
            self._written()
            state.advance(board, [entry])
        return Reply(True, entry.message, outcome.words, outcome.warned, entry=entry, prompts=outcome.prompts)

    def hold(self, order: Command, ticket: str = "", cause: JournalError | None = None) -> Reply:
        """Put a command on this desk's board now, and record it when that can be done. Raises `Refusal`.

        Unless it is safety traffic or is safely in the outbox, the `cause` is raised instead. So it is if no disk
        takes it and this desk may not stay open.
        """
        state, outbox = self.state, self.state.outbox if self.stays_open else None
        state.permit(order)
        overlay = state.overlay or state.new_overlay(state.confirmed)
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
        if cause and not saved:
            if not (may_hold(order) and must_hold(outcome.entry, state.board, state.held)):
                raise cause
            # What follows from a command that is only in memory would make no sense to another desk.
            stands_alone = order.verb.traits.raises_alarm or all(map(state.on_disk, state.held))
            if not ((stands_alone and state.waiting and state.waiting.save(held)) or self.stays_open):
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

    def _record_held(self) -> None:
        """Record the held commands, once each, in order, and before anything typed later. Raises `JournalError`.

        Of a long backlog it records only one turn's worth.
        """
        state = self.state
        if not state.held:
            return
        if state.outbox:
            state.check_clock()
        in_turns = state.long_backlog
        if in_turns and state.next_overlay:  # which would then lack what was sent
            return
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
                    overlay = Overlay(after, journal.connection, cars=state.cars)
                    now = max(state.now(), 0 if after.scripted_since else after.at)
                    for held in one_turn(state.held) if in_turns else state.held[:BATCH]:
                        recorded.append((held, journal.history.ticketed(held.ticket) or overlay.again(held, now)))
                    for entry in overlay.records.entries.values():
                        after = journal.append(after, entry)
                board = after
                taken += [*news, *overlay.records.entries.values()]
                state.release(recorded)
                if in_turns:
                    break
        finally:
            if board is not state.confirmed:
                state.advance(board, taken)
