"""The desk, through which keys, forms, scripts and other programs all give their commands."""

import copy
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
from dispatch_tui.core.decide import Seat
from dispatch_tui.core.entries import Entry
from dispatch_tui.core.procedure import PROFILE, adopting
from dispatch_tui.core.registry import VERBS, Decision, check_new_name
from dispatch_tui.core.situation import Situation
from dispatch_tui.core.times import local
from dispatch_tui.core.traits import READS_ONLY, Traits
from dispatch_tui.desk.access import NO_DATABASE_FOR_TOKEN, Guard, NotAdmitted, given_token
from dispatch_tui.desk.bearings import bearings
from dispatch_tui.desk.cars import DeskCars
from dispatch_tui.desk.clock import Timekeeper
from dispatch_tui.desk.context import enriched
from dispatch_tui.desk.offline.held import HeldCommand
from dispatch_tui.desk.offline.outbox import HeldOutbox
from dispatch_tui.desk.open_calls import OpenCalls
from dispatch_tui.desk.records import Records
from dispatch_tui.desk.reply import Reply
from dispatch_tui.desk.room_clock import RoomClock, server_time
from dispatch_tui.desk.state import Clock, DeskState
from dispatch_tui.desk.typed_lines import carry_out, refused, scene_at
from dispatch_tui.desk.writers.direct import DirectWriter
from dispatch_tui.desk.writers.writer import Writer
from dispatch_tui.journal import CommitUnknown, Journal, JournalError, LinkDown, open_journal
from dispatch_tui.journal.errors import failure
from dispatch_tui.journal.location import as_shared
from dispatch_tui.journal.missing import refuse_missing, why_not_new
from dispatch_tui.language.grammar import Language
from dispatch_tui.language.loose.line import read_line
from dispatch_tui.language.loose.reading import Asked, Scene
from dispatch_tui.policy.bundled import DEFAULT_PROFILE, bundled_words
from dispatch_tui.policy.mistake import Mistake, raise_any
from dispatch_tui.policy.profile import Profile

if TYPE_CHECKING:
    from dispatch_tui.places.gazetteer import Gazetteer
    from dispatch_tui.places.index_cache import IndexCache

# A desk verb needs more than the board: the history, an index or a file.
DeskVerb = Callable[["Desk", Command], Reply]
DESK_VERBS: dict[str, tuple[Verb, DeskVerb]] = {}
# By verb: fills in what was left out of a command and is known only off the board, before it is decided.
FILLERS: dict[str, Callable[["Desk", Command], Command]] = {}


def desk_verb(
    name: str, group: str, summary: str, *fields: Field, traits: Traits = READS_ONLY
) -> Callable[[DeskVerb], DeskVerb]:
    """Register the decorated function as a desk verb that only reads."""

    def register(run: DeskVerb) -> DeskVerb:
        check_new_name(name, VERBS, DESK_VERBS)
        DESK_VERBS[name] = Verb(name, group, summary, traits, fields), run
        return run

    return register


def all_verbs() -> dict[str, Verb]:
    return VERBS | {name: verb for name, (verb, _) in DESK_VERBS.items()}


def read_profile(name_or_file: str) -> Profile:
    """Load a profile, and check its aliases and keys against the verbs. Raises `Mistake`."""
    # Imported late: a database that has its profile needs no TOML reader.
    from dispatch_tui.policy.loader import load_profile

    profile = load_profile(name_or_file)
    language = Language(all_verbs(), profile.aliases)
    faults = [*language.alias_faults(), *language.key_faults(profile.keys)]
    faults += language.phrase_faults(profile.vocabulary.phrases)
    raise_any([Mistake(profile.origin, key, fix) for key, fix in faults])
    return profile


class Desk:
    """Takes commands and shows the board. Its writer decides what happens when the journal cannot be written."""

    def __init__(
        self,
        path: Path | None = None,
        profile: str | Profile | None = None,
        operator: str = "script",
        console: str = "script",
        clock: Clock = time.time,
        *,
        token: str | None = None,
        writer: type[Writer] = DirectWriter,
    ) -> None:
        """No `path` keeps everything in memory. A database that has a profile keeps it.

        One that has accounts needs a `token`, or DISPATCH_TOKEN, and the token's name takes the operator's place.
        Raises `JournalError` for the database, which is `NotAdmitted` for the token, and `Mistake` for the profile.
        """
        seat = Seat(plain_text(operator), plain_text(console))
        self._index_cache: IndexCache | None = None
        self.open_calls = OpenCalls()
        self.created = ""  # says so, if this desk began the database
        token = "" if path is None else given_token() if token is None else token
        shared = as_shared(path)
        name = shared.center if shared else path
        if path and token and not (shared or os.path.exists(path) or os.path.exists(f"{path}-wal")):
            refuse_missing(path)  # which is the better explanation
            raise NotAdmitted(NO_DATABASE_FOR_TOKEN.format(name))
        if isinstance(profile, str) and not (path and os.path.exists(path)):
            profile = read_profile(profile)  # first, so that a mistake in it leaves no empty database
        journal = open_journal(path)
        try:
            state = self.state = DeskState(journal, seat, clock, HeldOutbox(path) if path and journal.shared else None)
            state.cars.places = self._places_at_hand
            if clock is time.time:  # only the machine's clock steps
                state.timekeeper = (
                    RoomClock(state, partial(server_time, journal)) if state.outbox else Timekeeper(state)
                )
            self.writer: Writer = DirectWriter(state)  # a journal's first entry can never be held
            if path and not self.board.procedures and (cause := why_not_new(path)):
                state.take_news()  # the console that was seen may have begun it a moment ago
                if not self.board.procedures:
                    raise failure(str(name), cause)
            if not self.board.procedures:
                if token:
                    raise NotAdmitted(NO_DATABASE_FOR_TOKEN.format(name))
                self._begin(profile or DEFAULT_PROFILE, name)
            if path:
                self._admit(token)
            self.use_writer(writer)
        except BaseException:
            journal.close(untouched=True)
            raise

    def _admit(self, token: str) -> None:
        """The guard stays, so that a revoked token or a first account holds at once."""
        guard = Guard(self)
        if guard.shut and not token:
            raise NotAdmitted("This database has accounts, so it needs a token: give token=, or set DISPATCH_TOKEN.")
        try:
            if guard.shut:
                guard.show_token(token)
        except Refusal as refusal:
            raise NotAdmitted(str(refusal)) from None

    def _begin(self, wanted: str | Profile, name: str | Path | None) -> None:
        profile = read_profile(wanted) if isinstance(wanted, str) else wanted
        waiting, self.state.waiting = self.state.waiting, None  # nothing can be decided before there is a procedure
        with suppress(Refusal):  # another process began the journal at the same moment
            self.record(command(PROFILE, {"name": profile.name}), adopting(profile, first=True))
            self.created = f"A new database was created at {name}. It has no accounts." if name else ""
        self.state.waiting = waiting

    def use_writer(self, writer: type[Writer]) -> None:
        """Give an open desk another writer, as a console does when it takes the desk over."""
        if not isinstance(self.writer, writer):
            self.writer = writer(self.state)

    def another(self) -> Callable[[], "Desk"]:
        """Opens a second desk on the same journal, as the same operator: for another thread to call."""
        return partial(UnguardedDesk, self.journal.path, None, self.seat.operator, self.seat.console, self.clock)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self.writer.finish()
        for line in self.unrecorded():
            import logging

            logging.getLogger("dispatch_tui").error("NOT RECORDED: %s", line)
        self.state.held = []
        if self.outbox:
            self.outbox.file.close()
        if self._index_cache:
            self._index_cache.close()
        self.cars.tracks.close()
        self.journal.close()

    # Commands

    def submit(self, order: str | Command) -> Reply:
        """Carry out a command. A line may be typed as loosely as docs/typing.md allows.

        When the reply is `ok`, the command is on disk, or held and marked so. Otherwise nothing has changed.
        """
        return self._answer(order)

    def _answer(self, order: str | Command, caught_up: bool = False) -> Reply:
        try:
            if not caught_up:
                self.writer.before_command()
            if isinstance(order, str):
                return self._submit_line(order)
            parsed = self.state.with_real_numbers(order)
            with self.journal.reading():
                if parsed.verb.name in DESK_VERBS:
                    self.state.permit(parsed)
                    return DESK_VERBS[parsed.verb.name][1](self, parsed)
                if parsed.verb.name in FILLERS:
                    parsed = FILLERS[parsed.verb.name](self, parsed)
            reply, held_for_fault = self.writer.take(parsed, self.record)
            if held_for_fault:
                return structs.replace(enriched(self, reply), entry=None)
            return enriched(self, reply)
        except Refusal as refusal:
            return refused(refusal)
        except CommitUnknown as error:
            return Reply(False, f"NOT CONFIRMED. {error}", data={"recorded": "unknown"})
        except JournalError as error:
            return Reply(False, f"NOT RECORDED. {self.writer.explain(error)}")

    def _submit_line(self, line: str) -> Reply:
        if line.strip() == "?":
            usages = (f"  {verb.usage}  ({verb.summary})" for _, verb in sorted(all_verbs().items()))
            return Reply(True, "The commands:", lines=tuple(usages))
        scene = self.scene()
        try:
            reading = read_line(scene, line)
        except Asked:
            self.state.permit(Command(all_verbs()["BOARD"]))  # the question may tell what is on the board
            raise
        return carry_out(scene, reading, partial(self._answer, caught_up=True))

    def scene(self, language: Language | None = None, situation: Situation | None = None) -> Scene:
        """What a typed line is read against."""
        return scene_at(self, language or self.language, self.seat.operator, situation or self.situation())

    def record(self, order: Command, decision: Decision | None = None) -> Reply:
        """Decide a command and append it, never holding it. Raises `Refusal` or `JournalError`."""
        return self.writer.record(order, decision)

    def catch_up(self) -> bool:
        """Take in what other consoles have recorded. True if there was anything."""
        before = self.confirmed
        self.writer.keep_up()
        self.state.take_news()
        self.state.check_clock()
        return self.confirmed is not before

    # Who is at the desk, and when

    @property
    def seat(self) -> Seat:
        return self.state.seat

    @seat.setter
    def seat(self, seat: Seat) -> None:
        self.state.seat = seat

    @property
    def clock(self) -> Clock:
        return self.state.clock

    @clock.setter
    def clock(self, clock: Clock) -> None:
        self.state.clock = clock

    @property
    def only_shows(self) -> bool:
        return self.state.only_shows

    @only_shows.setter
    def only_shows(self, only_shows: bool) -> None:
        self.state.only_shows = only_shows

    def now(self) -> int:
        return self.state.now()

    # Reading

    @property
    def board(self) -> Board:
        """The board with any held commands laid over it."""
        return self.state.board

    @property
    def confirmed(self) -> Board:
        """The board as the journal has it."""
        return self.state.confirmed

    @property
    def journal(self) -> Journal:
        return self.state.journal

    @property
    def records(self) -> Records:
        return self.state.records

    @property
    def listeners(self) -> list[Callable[[Entry], None]]:
        return self.state.listeners

    @property
    def profile(self) -> Profile:
        return self.state.board.profile

    @property
    def language(self) -> Language:
        return Language(all_verbs(), self.profile.aliases, bundled_words)

    @property
    def places(self) -> "Gazetteer":
        """The street look-up. It follows the board, so a file imported at another console is picked up."""
        return self._gazetteer(wait=self.writer.may_block)

    def _places_at_hand(self) -> "Gazetteer | None":
        """For naming a car's position, which an alarm never waits for."""
        return self._gazetteer(wait=False) if self.board.street_files or self.board.place_edits else None

    def _gazetteer(self, wait: bool) -> "Gazetteer":
        if self._index_cache is None:
            from dispatch_tui.places.index_cache import IndexCache

            self._index_cache = IndexCache(self.journal)
        return self._index_cache.gazetteer(self.board, wait)

    @property
    def cars(self) -> DeskCars:
        return self.state.cars

    def situation(self) -> Situation:
        situation = Situation(self.board, self.now(), self.cars)
        situation.bearings = partial(bearings, self)
        return situation

    # During a fault

    @property
    def trouble(self) -> JournalError | None:
        return self.state.trouble

    @property
    def offline(self) -> bool:
        return isinstance(self.trouble, LinkDown) and not self.state.sending

    @property
    def working_on_backlog(self) -> bool:
        """Each `catch_up` takes a turn at it, so a console calls that as often as the keys allow."""
        return self.state.sending or self.state.next_overlay is not None

    @property
    def held(self) -> list[HeldCommand]:
        return self.state.held

    @property
    def outbox(self) -> HeldOutbox | None:
        return self.state.outbox

    def held_entries(self) -> list[Entry]:
        """What the held commands do to this desk's board."""
        entries = self.state.overlay.records.entries if self.state.overlay else {}
        return [entries[held.ticket] for held in self.held if held.ticket in entries]

    def unrecorded(self) -> list[str]:
        """What is held in memory alone, as it could be typed again."""
        return [
            held.order.text + ("" if held.order["at"] else f"; at={local(held.at, self.profile.tz):%H:%M:%S}")
            for held in self.held
            if not self.state.on_disk(held)
        ]

    def showing_held(self, held: list[HeldCommand]) -> Self:
        """A copy that lists these as its held commands. It is only for drawing, as on a locked screen."""
        shown = copy.copy(self)
        shown.state = copy.copy(self.state)
        shown.state.held = held
        return shown


class UnguardedDesk(Desk):
    """A desk for the console and the subcommands, which put a sign-in of their own in front of it."""

    def _admit(self, token: str) -> None:
        """Whoever opened it signs in through a `Guard`."""
