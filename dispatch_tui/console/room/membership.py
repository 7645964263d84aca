"""This console's place in the room: its position, and who else is live. Nothing here waits or is journalled."""

import json
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import AbstractContextManager, suppress
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, cast

from dispatch_tui.console.keeping.keeper import Keeper
from dispatch_tui.console.room.coverage import PositionView
from dispatch_tui.console.room.position import ALL, WALL, Position, read_position
from dispatch_tui.console.threads import in_thread
from dispatch_tui.console.view import View
from dispatch_tui.core.commands import Refusal, plain_text
from dispatch_tui.desk import Desk
from dispatch_tui.journal.presence import GONE_AFTER_S, Presence

if TYPE_CHECKING:
    from dispatch_tui.journal.postgres.journal import SharedJournal

EVERY_S = 1.0
LEAVING_S = 0.3
# A shared journal repeats a console's last word by itself, even once that console's screen has hung.
HUNG_AFTER_S = 6.0
MISSING_SHOWN_S = 12 * 3600

Heard = dict[str, str] | None


class Colleague(NamedTuple):
    """A live console, as the others hear of it."""

    console: str
    operator: str
    position: Position
    away: str  # why nobody can work at it, so that it covers nothing


class RoomHost(Protocol):
    """What a membership needs of its console."""

    @property
    def desk(self) -> Desk: ...

    @property
    def elapsed(self) -> Callable[[], float]: ...

    @property
    def sign_in(self) -> object: ...

    @property
    def role(self) -> str: ...

    @property
    def trouble(self) -> str: ...

    def replace_view(self) -> None: ...

    def start_ticking(self, ticker: Callable[[], object]) -> None: ...

    def carrying_on(self) -> AbstractContextManager[None]: ...


class Membership:
    """Tells the other consoles this one's position every second, and keeps what they say of theirs."""

    def __init__(self, station: RoomHost) -> None:
        self.station = station
        self.position = Position()
        self.keeper = Keeper()
        self.before_wall: Position | None = None
        self.others: list[Colleague] = []
        self.missing: list[tuple[Colleague, int]] = []  # with when each was last heard
        self._last_heard: dict[str, tuple[Colleague, int]] = {}
        self.deaf = False  # there is no telling who else is live
        self.warning = ""  # about where the database is
        self.apart: Callable[[Callable[[], Heard]], Future[Heard]] = in_thread
        self._asking: Future[Heard] | None = None
        self._asked = float("-inf")
        self._told: tuple[Colleague, bool] | None = None
        self._heard: dict[str, tuple[str, float]] = {}  # each console's last word, and when it was new
        self._drawn_from: object = None

    @property
    def me(self) -> Colleague:
        station, desk = self.station, self.station.desk
        reasons = {
            "locked": station.sign_in,
            "read-only": station.role == "read-only",
            "not recording": desk.trouble or station.trouble,
        }
        away = next((reason for reason, holds in reasons.items() if holds), "")
        return Colleague(desk.seat.console, desk.seat.operator, self.position, away)

    def viewed(self) -> View:
        """A locked console shows every timer, whatever its position."""
        desk = self.station.desk
        whole = self.position.kind == ALL or self.station.sign_in
        view = View(desk.board, desk.now(), desk.cars) if whole else self.room_view()
        view.keeper = self.keeper
        return view

    def room_view(self) -> PositionView:
        desk = self.station.desk
        working = [each.position for each in (self.me, *self.others) if not each.away]
        view = PositionView(desk.board, desk.now(), self.position, working, self._beat_at, desk.cars)
        view.keeper = self.keeper
        return view

    def _beat_at(self, location: str) -> str:
        with self.station.carrying_on():
            desk = self.station.desk
            if (desk.board.street_files or desk.board.place_edits) and (place := desk.places.locate(location)):
                return place.beat
        return ""

    def choose(self, position: Position) -> None:
        """Take a position that the operator asked for. A wall board remembers the one to go back to."""
        self.before_wall = self.position if position.kind == WALL else None
        self.take(position)

    def take(self, position: Position) -> None:
        self.position = position
        self.station.desk.only_shows = position.kind == WALL
        self.station.replace_view()

    def join(self) -> None:
        self.station.desk.journal.console = self.station.desk.seat.console
        self.station.start_ticking(self._tick)

    def leave(self) -> None:
        if self._asking:
            wait([self._asking], LEAVING_S)
        wait([self.apart(self._exchange(None))], LEAVING_S)

    def _exchange(self, word: str | None, lost: bool = False) -> Callable[[], Heard]:
        desk = self.station.desk
        if desk.journal.path is None:
            return dict
        here = partial(Presence(desk.journal.path, desk.seat.console).exchange, word, desk.clock(), lost)
        if desk.journal.shared:
            return partial(_through_server, cast("SharedJournal", desk.journal), desk.seat.console, word or "", here)
        return here

    def _tick(self) -> None:
        now, me = self.station.elapsed(), self.me
        lost = bool(self.station.desk.trouble and self.station.desk.journal.out_of_place())
        if not self._asking and (now - self._asked >= EVERY_S or (me, lost) != self._told):
            self._asked, self._told = now, (me, lost)
            word = json.dumps([me.operator[:40], str(me.position), me.away, int(now)])
            self._asking = self.apart(self._exchange(word, lost))
        if self._asking and self._asking.done():
            answer, self._asking = self._asking, None
            self._hear(None if answer.exception() else answer.result(), now)
        elif now - self._asked > GONE_AFTER_S:
            self._hear(None, now)
        if self._drawn_from != (me, self.others):
            self._drawn_from = me, self.others
            self.station.replace_view()

    def _hear(self, heard: Heard, now: float) -> None:
        self.deaf, before = heard is None, self._heard
        self._heard = {
            console: before[console] if console in before and before[console][0] == word else (word, now)
            for console, word in sorted((heard or {}).items())
            if console != self.station.desk.seat.console
        }
        live = (_colleague(name, word) for name, (word, at) in self._heard.items() if now - at < HUNG_AFTER_S)
        self.others = [each for each in live if each]
        if self.station.desk.journal.shared and heard is not None:
            self._note_who_is_missing(heard)

    def _note_who_is_missing(self, heard: dict[str, str]) -> None:
        """A console that went quiet without a goodbye may hold commands, until one on its machine is heard again."""
        now, live = self.station.desk.now(), (self.me, *self.others)
        machines = {_machine(each.console) for each in live}
        self._last_heard = {
            name: (who, at)
            for name, (who, at) in self._last_heard.items()
            if heard.get(name) != "" and _machine(name) not in machines and now - at < MISSING_SHOWN_S
        }
        self.missing = list(self._last_heard.values())
        self._last_heard |= {each.console: (each, now) for each in self.others if each.position.kind != WALL}


def _machine(console: str) -> str:
    return console.rpartition(":")[0] or console


def _through_server(journal: "SharedJournal", console: str, word: str, here: Callable[[], Heard]) -> Heard:
    journal.announce(console, word)
    here()  # for a gateway on this machine, which cannot ask the server while the link is down
    return journal.present() or None


def _colleague(console: str, word: str) -> Colleague | None:
    """One that cannot be understood covers nothing."""
    with suppress(ValueError, TypeError, KeyError, Refusal):
        said: Any = json.loads(word)
        operator, position, away = (plain_text(str(each)) for each in said[:3])
        return Colleague(plain_text(console), operator, read_position(position), away)
    return None
