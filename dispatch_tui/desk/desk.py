"""Keys, forms, scripts and other programs all come through here."""

import os
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from dispatch_tui.core.board import Board
from dispatch_tui.core.commands import Command, Field, Refusal, Verb, command, plain_text
from dispatch_tui.core.decide import Seat, decide
from dispatch_tui.core.entries import Entry, replay
from dispatch_tui.core.procedure import PROFILE, adopting
from dispatch_tui.core.registry import VERBS, Decision
from dispatch_tui.core.situation import Situation
from dispatch_tui.desk.records import Records
from dispatch_tui.journal import Journal, JournalError
from dispatch_tui.language.grammar import Language, misspelt_options
from dispatch_tui.policy.bundled import DEFAULT_PROFILE
from dispatch_tui.policy.mistake import Mistake, raise_any
from dispatch_tui.policy.profile import Profile

if TYPE_CHECKING:
    from dispatch_tui.places.gazetteer import Gazetteer
    from dispatch_tui.places.shelf import Shelf

Clock = Callable[[], float]


@dataclass(frozen=True)
class Reply:
    ok: bool
    message: str
    words: str = ""  # to say on the radio
    warned: bool = False
    lines: tuple[str, ...] = ()  # a longer answer, under the message
    data: dict[str, Any] = field(default_factory=dict)  # further JSON fields
    entry: Entry | None = None

    @property
    def text(self) -> str:
        said = f' Say "{self.words}"' if self.words else ""
        return "\n".join([self.message + said, *self.lines])


# A verb that needs more than the board: the history, a file, an index.
Errand = Callable[["Desk", Command], Reply]
ERRANDS: dict[str, tuple[Verb, Errand]] = {}


def errand(name: str, group: str, summary: str, *fields: Field) -> Callable[[Errand], Errand]:
    def register(run: Errand) -> Errand:
        ERRANDS[name] = Verb(name, group, summary, fields), run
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
        self.patient = True  # a console is not: it has a lost street index remade in the background
        self._shelf: Shelf | None = None
        if isinstance(profile, str) and not (path and os.path.exists(path)):
            profile = read_profile(profile)  # first, so that a mistake in it leaves no empty database
        self.journal = Journal(path)
        try:
            self.records = Records(self.journal.connection)
            self.board: Board = self.journal.load()
            if not self.board.procedures:
                self._begin(profile or DEFAULT_PROFILE)
        except BaseException:
            self.close()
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
        if self._shelf:
            self._shelf.close()
        self.journal.close()

    @property
    def profile(self) -> Profile:
        return self.board.profile

    @property
    def language(self) -> Language:
        return Language(all_verbs(), self.profile.aliases)

    @property
    def places(self) -> "Gazetteer":
        """Follows the board, so a file imported at another console is picked up."""
        if self._shelf is None:
            from dispatch_tui.places.shelf import Shelf

            self._shelf = Shelf(self.journal)
        return self._shelf.gazetteer(self.board, wait=self.patient)

    def now(self) -> int:
        return int(self.clock())

    def situation(self) -> Situation:
        return Situation(self.board, self.now())

    def catch_up(self) -> bool:
        """Take in what other consoles have recorded. True if there was anything."""
        entries = self.journal.news(self.board)
        if entries:
            self._take(replay(self.board, entries), entries)
        return bool(entries)

    def submit(self, order: str | Command) -> Reply:
        """When the reply is `ok`, the command is on disk. Otherwise nothing has changed."""
        from dispatch_tui.desk.context import enriched  # which imports this module

        try:
            self.catch_up()
            if isinstance(order, str) and order.strip() == "?":
                usages = (f"  {verb.usage}  ({verb.summary})" for _, verb in sorted(all_verbs().items()))
                return Reply(True, "The commands:", lines=tuple(usages))
            parsed = self.language.parse(order) if isinstance(order, str) else order
            with self.journal.reading():
                if parsed.verb.name in ERRANDS:
                    self.permit(parsed)
                    return ERRANDS[parsed.verb.name][1](self, parsed)
                reply = self.record(parsed)
            for warning in misspelt_options(parsed):
                reply = replace(reply, message=f"{reply.message} {warning}", warned=True)
            return enriched(self, reply)
        except Refusal as refusal:
            return Reply(False, str(refusal).strip())
        except JournalError as error:
            return Reply(False, f"NOT RECORDED. {error}")

    def record(self, order: Command, decision: Decision | None = None) -> Reply:
        """Decide and append. Raises `Refusal` or `JournalError`."""
        with self.journal.writing():
            self.catch_up()
            self.permit(order)
            outcome = decide(self.board, order, self.now(), self.seat, self.records, decision)
            board = self.journal.append(self.board, outcome.entry)
        self._take(board, [outcome.entry])
        return Reply(True, outcome.entry.message, outcome.words, outcome.warned, entry=outcome.entry)

    def _take(self, board: Board, entries: list[Entry]) -> None:
        self.board = board
        for entry in entries:
            for listener in self.listeners:
                listener(entry)
