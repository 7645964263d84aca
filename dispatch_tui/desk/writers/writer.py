"""What a desk asks of its writer, and the one write that both writers make."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import ClassVar, NamedTuple

from msgspec import structs

from dispatch_tui.core.commands import Command
from dispatch_tui.core.decide import Outcome, decide
from dispatch_tui.core.registry import Decision
from dispatch_tui.desk.offline.held import new_ticket
from dispatch_tui.desk.reply import Reply
from dispatch_tui.desk.state import DeskState
from dispatch_tui.journal import JournalError


class Taken(NamedTuple):
    """A command that a writer has recorded or is holding."""

    reply: Reply
    held_for_fault: bool = False  # held because the database failed, and not because the link is down


class Writer(ABC):
    """Decides commands and appends them to the journal. Subclasses say what happens when that fails."""

    may_block: ClassVar[bool]  # whether its user can wait for slow work, such as remaking a street index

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

    @abstractmethod
    def _before_write(self) -> None:
        """Do whatever must come before a write. Raises `JournalError`."""

    @abstractmethod
    def _written(self) -> None:
        """Note that a write went in."""

    @abstractmethod
    def _recover(self, error: JournalError, ticket: str, decided: bool) -> bool:
        """Say whether a write that failed went in after all, or raise if there is no telling."""

    def take(self, order: Command, record: Callable[[Command], Reply]) -> Taken:
        """Put a submitted command through `record`, under one ticket however often it is tried."""
        self._ticket = new_ticket()
        try:
            return Taken(record(order))
        finally:
            self._ticket = ""

    def record(self, order: Command, decision: Decision | None = None) -> Reply:
        """Decide and append. Raises `Refusal` or `JournalError`."""
        state = self.state
        ticket = (self._ticket or new_ticket()) if state.journal.shared else ""
        outcome: Outcome | None = None
        try:
            self._before_write()
            state.check_clock()
            with state.journal.writing():
                state.take_news()
                state.permit(order)
                order = state.with_real_numbers(order)
                outcome = decide(state.board, order, state.now(), state.seat, state.records, decision)
                entry = structs.replace(outcome.entry, ticket=ticket)
                board = state.journal.append(state.board, entry)
        except JournalError as error:
            if not (self._recover(error, ticket, decided=outcome is not None) and outcome):
                if decision:  # which may have used up what it was loading
                    raise JournalError("The link broke before the server took it. Try again.") from None
                return self.record(order)
        else:
            self._written()
            state.advance(board, [entry])
        return Reply(True, entry.message, outcome.words, outcome.warned, entry=entry, prompts=outcome.prompts)
