"""Keys, forms, scripts and other programs all come through here."""

import os
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Self

from msgspec import structs

from dispatch_tui.core.board import Board
from dispatch_tui.core.commands import Command, Field, Refusal, Verb, command, plain_text
from dispatch_tui.core.decide import Outcome, Seat, decide
from dispatch_tui.core.entries import Entry, replay
from dispatch_tui.core.procedure import PROFILE, adopting
from dispatch_tui.core.registry import VERBS, Decision
from dispatch_tui.core.situation import Situation
from dispatch_tui.core.times import local
from dispatch_tui.core.traits import READS_ONLY
from dispatch_tui.desk.clock import Timekeeper
from dispatch_tui.desk.offline.held import HELD, UNSENT, Held, may_wait, must_wait, new_ticket
from dispatch_tui.desk.offline.kept import Unsent
from dispatch_tui.desk.offline.overlay import Overlay
from dispatch_tui.desk.offline.recording import confirm_by_ticket, send_waiting
from dispatch_tui.desk.records import Records
from dispatch_tui.desk.reply import Reply
from dispatch_tui.desk.room_clock import RoomClock, server_time
from dispatch_tui.journal import CommitUnknown, JournalError, LinkDown, open_journal
from dispatch_tui.language.grammar import Language, misspelt_options
from dispatch_tui.policy.bundled import DEFAULT_PROFILE
from dispatch_tui.policy.mistake import Mistake, raise_any
from dispatch_tui.policy.profile import Profile

if TYPE_CHECKING:
    from dispatch_tui.places.gazetteer import Gazetteer
    from dispatch_tui.places.index_cache import IndexCache

Clock = Callable[[], float]

# How long a console waits for another program's lock: at first, and once it knows of trouble.
CONSOLE_WAIT_S, RETRY_WAIT_S = 0.5, 0.02


# A verb that needs more than the board: the history, a file, an index.
Errand = Callable[["Desk", Command], Reply]
ERRANDS: dict[str, tuple[Verb, Errand]] = {}
# By verb: fills in what was left out of a command and is known only off the board, before it is decided.
FILLERS: dict[str, Callable[["Desk", Command], Command]] = {}


def errand(name: str, group: str, summary: str, *fields: Field) -> Callable[[Errand], Errand]:
    def register(run: Errand) -> Errand:
        ERRANDS[name] = Verb(name, group, summary, READS_ONLY, fields), run
        return run

    return register


def all_verbs() -> dict[str, Verb]:
    return VERBS | {name: verb for name, (verb, _) in ERRANDS.items()}


def read_profile(name_or_file: str) -> Profile:
    """Raises `Mistake`. Imported late: a database that has its profile needs no TOML reader."""
    from dispatch_tui.policy.loader import load_profile

    profile = load_profile(name_or_file)
    language = Language(all_verbs(), profile.aliases)
    faults = [*language.alias_faults(), *language.key_faults(profile.keys)]
    raise_any([Mistake(profile.origin, key, fix) for key, fix in faults])
    return profile


class Desk:
    def __init__(
        self,
        path: Path | None = None,
        profile: str | Profile | None = None,
        operator: str = "script",
        console: str = "script",
        clock: Clock = time.time,
    ) -> None:
        """No `path` keeps everything in memory. A database that has a profile keeps it.

        Raises `JournalError` for the database and `Mistake` for the profile.
        """
        self.seat = Seat(plain_text(operator), plain_text(console))
        self.clock = clock
        self.listeners: list[Callable[[Entry], None]] = []
        self.permit: Callable[[Command], None] = lambda order: None  # raises `Refusal` for what may not be done
        # A console is not patient. It has a lost street index remade in the background, hardly waits for a
        # lock, and holds what cannot be recorded: safety traffic, or with the link down, everything.
        self.patient = True
        self.only_shows = False  # a wall, which leaves unsent commands for a console that can act on them
        self.waiting: list[Held] = []
        self.pause: Callable[[float], object] = time.sleep
        self._overlay: Overlay | None = None
        self.trouble: JournalError | None = None  # why a console cannot record, for as long as it lasts
        self._ticket = ""  # of the command being submitted
        self._tried: int | None = None
        self._index_cache: IndexCache | None = None
        if isinstance(profile, str) and not (path and os.path.exists(path)):
            profile = read_profile(profile)  # first, so that a mistake in it leaves no empty database
        self.journal = open_journal(path)
        self.unsent = Unsent(path) if path and self.journal.shared else None
        try:
            self._records = self.journal.connection, Records(self.journal.connection)
            self.confirmed: Board = self.journal.load()
            self.board: Board = self.confirmed  # with whatever is waiting laid over it
            self.timekeeper: Timekeeper | RoomClock | None = None
            if clock is time.time:  # only the machine's clock steps
                self.timekeeper = (
                    RoomClock(self, partial(server_time, self.journal)) if self.unsent else Timekeeper(self)
                )
            if not self.board.procedures:
                self._begin(profile or DEFAULT_PROFILE)
        except BaseException:
            self.journal.close(untouched=True)
            raise

    def _begin(self, wanted: str | Profile) -> None:
        profile = read_profile(wanted) if isinstance(wanted, str) else wanted
        with suppress(Refusal):  # another process began the journal at the same moment
            self.record(command(PROFILE, {"name": profile.name}), adopting(profile, first=True))

    def another(self) -> Callable[[], "Desk"]:
        """Opens a second desk on the same journal, as the same operator: for another thread to call."""
        return partial(Desk, self.journal.path, None, self.seat.operator, self.seat.console, self.clock)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        if self.waiting:
            self._try_again()
        for line in self.unrecorded():
            import logging

            logging.getLogger("dispatch_tui").error("NOT RECORDED: %s", line)
        self.waiting = []
        if self.unsent:
            self.unsent.outbox.close()
        if self._index_cache:
            self._index_cache.close()
        self.journal.close()

    def unrecorded(self) -> list[str]:
        """What is waiting in memory alone, as it could be typed again."""
        return [
            held.order.text + ("" if held.order["at"] else f"; at={local(held.at, self.profile.tz):%H:%M:%S}")
            for held in self.waiting
            if not (self.unsent and held.ticket in self.unsent.kept)
        ]

    @property
    def offline(self) -> bool:
        return isinstance(self.trouble, LinkDown)

    def held_entries(self) -> list[Entry]:
        """What the waiting commands do to this desk's board."""
        return list(self._overlay.records.entries.values()) if self._overlay else []

    @property
    def records(self) -> Records:
        if self._overlay:
            return self._overlay.records.through(self.journal.connection)
        if self._records[0] is not self.journal.connection:  # opened again after a fault
            self._records = self.journal.connection, Records(self.journal.connection)
        return self._records[1]

    @property
    def profile(self) -> Profile:
        return self.board.profile

    @property
    def language(self) -> Language:
        return Language(all_verbs(), self.profile.aliases)

    @property
    def places(self) -> "Gazetteer":
        """Follows the board, so a file imported at another console is picked up."""
        if self._index_cache is None:
            from dispatch_tui.places.index_cache import IndexCache

            self._index_cache = IndexCache(self.journal)
        return self._index_cache.gazetteer(self.board, wait=self.patient)

    def now(self) -> int:
        if self.timekeeper:
            return int(self.timekeeper.now())
        follows_the_room = self.unsent and not (self.seat.scripted or self.confirmed.scripted_since)
        return max(int(self.clock()), self.confirmed.at if follows_the_room else 0)

    def situation(self) -> Situation:
        return Situation(self.board, self.now())

    def catch_up(self) -> bool:
        """Take in what other consoles have recorded. True if there was anything."""
        before = self.confirmed
        self._take_up()
        stuck = self.trouble or self.waiting
        cut_off = not (stuck or self.patient) and (not self.journal.link_up or self.journal.has_moved())
        due = self._tried is None or cut_off or (stuck and self._tried != self.now())
        if due and not self.patient and not self.journal.connection.in_transaction:
            self._try_again()
        self._take_news()
        if self.timekeeper:
            self.timekeeper.check()
        return self.confirmed is not before

    def _take_news(self) -> None:
        if entries := self.journal.news(self.confirmed):
            self._take(replay(self.confirmed, entries), entries)

    def _take_up(self) -> None:
        if self.only_shows and not self.journal.link_up:
            return
        if self.unsent and not self.patient and (found := self.unsent.left_behind(self.now(), self.journal.link_up)):
            self.waiting += found
            self._take(self.confirmed, [])

    def _try_again(self) -> None:
        """Once a second during trouble, and when a console starts."""
        self._tried = self.now()
        self._note(self.trouble)
        try:
            if self.waiting:
                send_waiting(self)
            else:
                self.journal.probe()
            self._note(None)
        except JournalError as error:
            self._note(error)

    def _note(self, trouble: JournalError | None) -> None:
        if not self.patient:
            self.trouble = trouble
            self.journal.wait_at_most(RETRY_WAIT_S if trouble else CONSOLE_WAIT_S)

    def submit(self, order: str | Command) -> Reply:
        """When the reply is `ok`, the command is on disk, or held and marked so. Otherwise nothing has changed."""
        from dispatch_tui.desk.context import enriched  # which imports this module

        try:
            try:
                self._take_up()
                self._take_news()
            except JournalError:
                if self.patient:  # a console may yet hold the command
                    raise
            if isinstance(order, str) and order.strip() == "?":
                usages = (f"  {verb.usage}  ({verb.summary})" for _, verb in sorted(all_verbs().items()))
                return Reply(True, "The commands:", lines=tuple(usages))
            parsed = self.language.parse(order) if isinstance(order, str) else order
            parsed = self.unsent.with_real_numbers(parsed) if self.unsent else parsed
            with self.journal.reading():
                if parsed.verb.name in ERRANDS:
                    self.permit(parsed)
                    return ERRANDS[parsed.verb.name][1](self, parsed)
                if parsed.verb.name in FILLERS:
                    parsed = FILLERS[parsed.verb.name](self, parsed)
            self._ticket = ticket = new_ticket()
            try:
                reply = self.record(parsed)
            except JournalError as error:
                if self.patient or not (isinstance(error, LinkDown) or may_wait(parsed)):
                    raise
                with self.journal.reading():
                    reply = self.hold(parsed, ticket, error)
                if not isinstance(error, LinkDown):
                    return structs.replace(enriched(self, reply), entry=None)
            finally:
                self._ticket = ""
            for warning in misspelt_options(parsed):
                reply = structs.replace(reply, message=f"{reply.message} {warning}", warned=True)
            return enriched(self, reply)
        except Refusal as refusal:
            return Reply(False, str(refusal).strip())
        except CommitUnknown as error:
            return Reply(False, f"NOT CONFIRMED. {error}", data={"recorded": "unknown"})
        except JournalError as error:
            return Reply(False, f"NOT RECORDED. {error if self.patient else error.brief or error}")

    def record(self, order: Command, decision: Decision | None = None) -> Reply:
        """Decide and append. Raises `Refusal` or `JournalError`."""
        self._note(self.trouble)  # sets how long to wait
        ticket = (self._ticket or new_ticket()) if self.journal.shared else ""
        outcome: Outcome | None = None
        try:
            self._send_first()
            if self.timekeeper:
                self.timekeeper.check()
            with self.journal.writing():
                self._take_news()
                self.permit(order)
                order = self.unsent.with_real_numbers(order) if self.unsent else order
                outcome = decide(self.board, order, self.now(), self.seat, self.records, decision)
                entry = structs.replace(outcome.entry, ticket=ticket)
                board = self.journal.append(self.board, entry)
        except JournalError as error:
            self._note(error)
            if not (self.patient and outcome and isinstance(error, CommitUnknown)):
                raise
            if not confirm_by_ticket(self, ticket, error):
                if decision:  # which may have used up what it was loading
                    raise JournalError("The link broke before the server took it. Try again.") from None
                return self.record(order)
        else:
            self._note(None)
            self._take(board, [entry])
        return Reply(True, entry.message, outcome.words, outcome.warned, entry=entry)

    def _send_first(self) -> None:
        try:
            send_waiting(self)
        except CommitUnknown as error:  # the doubt is about what was waiting, not about the next command
            down = LinkDown(error.brief or "The link to the server broke.")
            raise down from None

    def hold(self, order: Command, ticket: str = "", cause: JournalError | None = None) -> Reply:
        """Put it on this desk's board now, and record it when that can be done. Raises `Refusal`.

        Unless it is safety traffic or is safely in the outbox, the `cause` is raised instead.
        """
        self.permit(order)
        unsent = self.unsent
        overlay = self._overlay or Overlay(self.confirmed, self.journal.connection, provisional=bool(unsent))
        overlay.records.through(self.journal.connection)
        order = unsent.with_real_numbers(order) if unsent else order
        serial = unsent.last_serial + 1 if unsent else 0
        held, outcome = overlay.first(Held(order, self.now(), self.seat, ticket or new_ticket(), serial))
        kept = False
        if unsent and isinstance(cause, LinkDown):
            try:
                unsent.keep([*self.waiting, held])
                kept = True
            except JournalError as error:
                cause = cause if isinstance(cause, CommitUnknown) else error
        if cause and not (kept or (may_wait(order) and must_wait(outcome.entry, self.board, self.waiting))):
            raise cause
        if unsent and held.serial:
            unsent.last_serial = held.serial
        self.waiting.append(held)
        overlay.add(outcome.entry)
        self._overlay, self.board = overlay, overlay.board
        message = f"{UNSENT if kept else HELD} {outcome.entry.message}"
        return Reply(True, message, outcome.words, True, entry=outcome.entry)

    def _take(self, board: Board, entries: list[Entry]) -> None:
        overlay = None
        if self.waiting:
            with self.journal.reading():
                overlay = self._laid_over(board)
        self.confirmed, self._overlay, self.board = board, overlay, overlay.board if overlay else board
        for entry in entries:
            for listener in self.listeners:
                listener(entry)

    def _laid_over(self, board: Board) -> Overlay | None:
        """Without whatever turns out to be recorded already."""
        found = ((held, self.journal.history.ticketed(held.ticket)) for held in self.waiting)
        self._sent([(held, entry) for held, entry in found if entry and entry.seq <= board.seq])
        if not self.waiting:
            return None
        overlay, now = Overlay(board, self.journal.connection, provisional=bool(self.unsent)), self.now()
        for held in self.waiting:
            overlay.again(held, now)
        return overlay

    def _sent(self, sent: list[tuple[Held, Entry]]) -> None:
        tickets = {held.ticket for held, _ in sent}
        self.waiting = [held for held in self.waiting if held.ticket not in tickets]
        if self.unsent and sent:
            self.unsent.arrived(sent, self.now())
