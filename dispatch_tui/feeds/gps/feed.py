"""Runs the feed: from the listener to the store, with a few words when something is wrong."""

from collections import Counter
from collections.abc import Callable
from contextlib import suppress

from dispatch_tui.desk.access import WORKERS, Guard
from dispatch_tui.desk.desk import Desk
from dispatch_tui.feeds.gps.listener import NOT_ALLOWED, Limits, Listener
from dispatch_tui.feeds.gps.tracker import Tracker
from dispatch_tui.journal import JournalError, LinkDown
from dispatch_tui.journal.tracks import Device

STORE_EVERY_S = 0.2
RETRY_S = 2.0
TELL_EVERY_S = 60
_PASSING = ("SQLITE_BUSY", "SQLITE_CORRUPT", "SQLITE_NOTADB")  # a damaged file of positions is started afresh


class Feed:
    """Stores the positions that a listener takes. It gives the desk no command, and never writes to the journal."""

    def __init__(self, desk: Desk, guard: Guard, limits: Limits, tell: Callable[[str], None]) -> None:
        """Raises `Refusal` if the token will not do, and `JournalError` if positions cannot be stored."""
        self._desk, self._guard, self._tell = desk, guard, tell
        self._check_token()
        self.tracker = Tracker(desk.cars.current.devices.values())
        self.listener = Listener(self.tracker, limits, desk.clock)
        self._store = desk.journal.position_store()
        self._unstored: list[Device] = []
        self._trouble = ""
        self._told: Counter[str] = Counter()
        self._done = dict.fromkeys(("store", "tidy", "tell"), desk.clock())
        try:
            self._store.add([], desk.now())
        except JournalError as error:
            if not (isinstance(error, LinkDown) or error.code in _PASSING):
                self.close()
                raise

    def turn(self, wait_s: float = STORE_EVERY_S / 2) -> None:
        """Raises `Refusal` once the token no longer works."""
        self.listener.turn(wait_s)
        if self._due("tidy", 1):
            with suppress(JournalError):
                self._desk.state.take_news()
            self._check_token()
            self.listener.tidy()
        if self._due("store", RETRY_S if self._trouble else STORE_EVERY_S):
            self.store()
        if self._due("tell", TELL_EVERY_S):
            self.tracker.forget_the_silent(self._desk.clock())
            if news := self._refused() - self._told:
                self._tell(f"Reports rejected in the last minute: {self._listed(news)}.")
            self._told = self._refused()

    def store(self) -> None:
        """While that fails, each car's latest position is kept for the next try."""
        devices, self._unstored = self._unstored + self.tracker.take_changes(), []
        try:
            if devices or self._due("prune", TELL_EVERY_S):
                self._store.add(devices, int(self._desk.clock()))
                self._note("")
        except JournalError as error:
            self._unstored = list({device.id: device for device in devices}.values())
            self._note(str(error))
            self._done["store"] = self._desk.clock()

    def summary(self) -> str:
        refused = f" Not taken: {self._listed(self._refused())}." if self._refused() else ""
        return f"Positions taken: {self.tracker.taken:,}.{refused}"

    def close(self) -> None:
        self.listener.close()
        self._store.close()

    def _check_token(self) -> None:
        self._guard.need(WORKERS, "dispatch gps")

    def _due(self, job: str, every_s: float) -> bool:
        now = self._desk.clock()
        if due := abs(now - self._done.get(job, 0)) >= every_s:
            self._done[job] = now
        return due

    def _note(self, trouble: str) -> None:
        if bool(trouble) != bool(self._trouble):
            self._tell(f"POSITIONS ARE NOT BEING STORED. {trouble}" if trouble else "Positions are being stored again.")
        self._trouble = trouble

    def _refused(self) -> Counter[str]:
        return self.tracker.refused + self.listener.turned_away

    def _listed(self, counts: Counter[str]) -> str:
        stranger = {NOT_ALLOWED: f", the last from {self.listener.last_stranger}"}
        return "; ".join(f"{why} ({count:,}{stranger.get(why, '')})" for why, count in counts.most_common())
