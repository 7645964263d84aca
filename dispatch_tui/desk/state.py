"""What one desk knows: its journal, its board, the commands it holds, who is seated and what time it is."""

from collections.abc import Callable
from contextlib import suppress
from typing import Protocol

from dispatch_tui.core.board import Board
from dispatch_tui.core.commands import Command
from dispatch_tui.core.decide import Seat
from dispatch_tui.core.entries import Entry, replay
from dispatch_tui.core.registry import traits_of
from dispatch_tui.desk.cars import DeskCars
from dispatch_tui.desk.offline.held import HeldCommand
from dispatch_tui.desk.offline.outbox import HeldOutbox
from dispatch_tui.desk.offline.overlay import Overlay
from dispatch_tui.desk.offline.turns import SHORT_BACKLOG, one_turn
from dispatch_tui.desk.offline.waiting import WaitingCommands
from dispatch_tui.desk.records import Records
from dispatch_tui.journal import Journal, JournalError
from dispatch_tui.journal.errors import StillSending

Clock = Callable[[], float]


class SteadyClock(Protocol):
    """A source of the time that allows for a machine's clock being wrong."""

    def now(self) -> float: ...

    def check(self) -> None:
        """Look for a change in the clock, and deal with it. Never raises."""


class DeskState:
    """The state that a desk shares with its writer and its timekeeper. It keeps the board in step with the journal."""

    def __init__(self, journal: Journal, seat: Seat, clock: Clock, outbox: HeldOutbox | None) -> None:
        self.journal, self.seat, self.clock = journal, seat, clock
        self.outbox = outbox  # only a center on a server has one
        self.waiting = WaitingCommands(journal.path) if journal.path else None
        self.cars = DeskCars(journal)
        self.timekeeper: SteadyClock | None = None
        self.listeners: list[Callable[[Entry], None]] = []
        self.permit: Callable[[Command], None] = lambda order: None  # raises `Refusal` for what may not be done
        self.trace: Callable[[str], None] = lambda words: None  # journals that the record was read or copied
        self.only_shows = False  # a wall, which leaves an outbox for a console that can act on it
        self.trouble: JournalError | None = None  # why a console cannot record, for as long as it lasts
        self.held: list[HeldCommand] = []  # taken, and not yet in the journal
        self.overlay: Overlay | None = None
        self.takes_turns = False  # a console with keys to take, which cannot stop for a long backlog
        self.next_overlay: Overlay | None = None  # being laid a turn at a time, while the old one is still shown
        self._alarm_unseen = False  # it is on the confirmed board, and on neither overlay
        self._records = journal.connection, Records(journal.connection)
        self.confirmed: Board = journal.load()
        self.board: Board = self.confirmed  # with the held commands laid over it

    @property
    def records(self) -> Records:
        if self.overlay:
            return self.overlay.records.through(self.journal.connection)
        if self._records[0] is not self.journal.connection:  # opened again after a fault
            self._records = self.journal.connection, Records(self.journal.connection)
        return self._records[1]

    @property
    def long_backlog(self) -> bool:
        """Whether the held commands are too many to decide again between two keys."""
        return self.takes_turns and len(self.held) > SHORT_BACKLOG

    @property
    def sending(self) -> bool:
        return isinstance(self.trouble, StillSending)

    def now(self) -> int:
        if self.timekeeper:
            return int(self.timekeeper.now())
        follows_the_room = self.outbox and not (self.seat.scripted or self.confirmed.scripted_since)
        return max(int(self.clock()), self.confirmed.at if follows_the_room else 0)

    def check_clock(self) -> None:
        if self.timekeeper:
            self.timekeeper.check()

    def with_real_numbers(self, order: Command) -> Command:
        """Replace any provisional call number whose call has since been recorded."""
        return self.outbox.with_real_numbers(order) if self.outbox else order

    def take_news(self) -> None:
        """Take in what others have recorded."""
        self.cars.look_again()
        if entries := self.journal.news(self.confirmed):
            self.advance(replay(self.confirmed, entries), entries)

    def advance(self, board: Board, entries: list[Entry]) -> None:
        """Make `board` the confirmed one, and tell the listeners of the entries that led to it.

        With a long backlog the desk goes on showing the board that it had, which has every timer that was typed here,
        until the backlog has been sent or laid over the new one. Only another console's alarm interrupts the sending.
        """
        if self.long_backlog:
            shown = self.overlay = self.overlay or self.new_overlay(self.confirmed)
            self.confirmed = board
            news = [entry for entry in entries if entry.ticket not in shown.records.entries]
            self._alarm_unseen |= any(traits_of(entry.verb).raises_alarm for entry in news)
            if not self.next_overlay and (self._alarm_unseen or (news and not self.sending)):
                self.start_laying()
        else:
            overlay = None
            if self.held:
                with self.journal.reading():
                    overlay = self._laid_over(board)
            self.confirmed, self._alarm_unseen = board, False
            self._show(overlay)
        for entry in entries:
            for listener in self.listeners:
                listener(entry)

    def _show(self, overlay: Overlay | None) -> None:
        self.overlay, self.next_overlay, self.board = overlay, None, overlay.board if overlay else self.confirmed
        if self.outbox:
            self.outbox.show_new_numbers(self.now)

    def replace_held(self, held: list[HeldCommand]) -> None:
        """Hold these commands instead, and work the board out again."""
        self.held = held
        self.advance(self.confirmed, [])
        if self.long_backlog:
            self.start_laying()

    def take_up(self, found: list[HeldCommand]) -> None:
        """Hold these too, which another desk took."""
        tickets = {held.ticket for held in self.held}
        if new := [held for held in found if held.ticket not in tickets]:
            if self.long_backlog and self.overlay and len(new) <= SHORT_BACKLOG:  # an alarm must not wait its turn
                with self.journal.reading():
                    for held in new:
                        self.overlay.again(held, self.now())
                self.held, self.board = self.held + new, self.overlay.board
            else:
                self.replace_held(self.held + new)

    def start_laying(self) -> None:
        """Begin to lay a long backlog over the confirmed board. `lay_some` carries on."""
        self.next_overlay, self._alarm_unseen = self.new_overlay(self.confirmed), False

    def lay_some(self) -> None:
        """Take a turn at the next overlay, and show it once it has every held command."""
        if overlay := self.next_overlay:
            overlay.records.through(self.journal.connection)
            with self.journal.reading():
                for held in one_turn(self.held, len(overlay.records.entries)):
                    if not self._release_recorded([held], overlay.records.after):
                        overlay.again(held, self.now())
            if len(overlay.records.entries) == len(self.held):
                self._show(overlay)
                self.advance(self.confirmed, [])  # for what came in meanwhile

    def new_overlay(self, board: Board) -> Overlay:
        return Overlay(board, self.journal.connection, bool(self.outbox), self.cars)

    def take_waiting(self) -> None:
        """Hold what other desks on this machine could not record. A script keeps its own time, so it leaves them."""
        if self.waiting and not self.seat.scripted:
            self.take_up(self.waiting.collect(self.confirmed))

    def on_disk(self, held: HeldCommand) -> bool:
        """Whether a held command would outlive this process."""
        saved = self.outbox and held.ticket in self.outbox.saved
        return bool(saved or (self.waiting and held.ticket in self.waiting.known))

    def release(self, recorded: list[tuple[HeldCommand, Entry]]) -> None:
        """Stop holding commands that are now in the journal."""
        tickets = {held.ticket for held, _ in recorded}
        self.held = [held for held in self.held if held.ticket not in tickets]
        if self.waiting:
            self.waiting.arrived(tickets)
        if self.outbox and recorded:
            self.outbox.arrived(recorded)

    def _release_recorded(self, commands: list[HeldCommand], last: int) -> bool:
        """Release those that turn out to be in the journal, up to that entry. True if there were any."""
        recorded = []
        with suppress(JournalError), self.journal.reading():  # an alarm must show even if the file cannot be read
            found = ((held, self.journal.history.ticketed(held.ticket)) for held in commands)
            recorded = [(held, entry) for held, entry in found if entry and entry.seq <= last]
        if recorded:
            self.release(recorded)
        return bool(recorded)

    def _laid_over(self, board: Board) -> Overlay | None:
        """Lay the held commands over the board, without any that turn out to be recorded already."""
        self._release_recorded(self.held, board.seq)
        if not self.held:
            return None
        overlay, now = self.new_overlay(board), self.now()
        for held in self.held:
            overlay.again(held, now)
        return overlay
