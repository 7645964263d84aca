"""A practice shift on disk: enough to resume it, and the link to a trainer in another terminal.

It holds the set-up and the actions only. The same seed and actions give the same shift, so any reader can rebuild it.
"""

import secrets
import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Self

import msgspec
from msgspec import Struct

from dispatch_tui.core.commands import Refusal
from dispatch_tui.policy.profile import Profile
from dispatch_tui.system import private_folder, sqlite_uri
from dispatch_tui.training.practice import Action, Practice
from dispatch_tui.training.scenarios.scenario import Event, Scenario
from dispatch_tui.training.trainer_notes import TrainerNote

# A console writes its pace at least once a second, so one that is silent for this long has gone.
GONE_AFTER_S = 5
_BUSY_S = 0.5
_LOOK_AGAIN_S = 0.1
_TABLES = """
CREATE TABLE shift (setup BLOB NOT NULL, pace BLOB NOT NULL, holder TEXT NOT NULL, seen REAL NOT NULL);
CREATE TABLE actions (place INTEGER PRIMARY KEY, action BLOB NOT NULL);
CREATE TABLE orders (id INTEGER PRIMARY KEY AUTOINCREMENT, body BLOB NOT NULL, refusal TEXT);
"""


class Setup(Struct, frozen=True, kw_only=True):
    scenario: Scenario
    profile: Profile
    seed: int
    trainee: str = "trainee"
    exam: bool = False
    seed_chosen: bool = False  # and not drawn, so that the same shift could be played beforehand
    # A shift saved by the first release must come back as it was played, when units arrived wherever they were sent.
    units_get_lost: bool = False

    @property
    def foreseeable_exam(self) -> bool:
        return self.exam and self.seed_chosen

    def resumed(self, actions: list[Action], now: int) -> Practice:
        return Practice.resume(self.scenario, self.profile, self.seed, actions, now, True, self.units_get_lost)


class Pace(Struct, frozen=True, kw_only=True):
    now: int = 0
    speed: float = 1
    paused: bool = False
    ended: bool = False
    by_ear: str | None = None  # the speech program that was named; empty is the usual one


class Order(Struct, frozen=True, kw_only=True):
    """What a trainer asks of the trainee's console."""

    event: Event | None = None
    speed: float | None = None
    paused: bool | None = None
    end: bool = False
    note: TrainerNote | None = None


class ShiftFile:
    """Every method raises `Refusal` if the file cannot be used."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._holder = secrets.token_hex(8)
        with self._plainly():
            self._db = sqlite3.connect(sqlite_uri(path, "mode=rw"), uri=True, timeout=_BUSY_S)

    @classmethod
    def create(cls, folder: Path, setup: Setup, pace: Pace) -> Self:
        path = folder / "shifts" / f"{time.strftime('%Y%m%d-%H%M%S')}-{secrets.token_hex(3)}.shift"
        try:
            private_folder(path.parent)
            path.touch(0o600, exist_ok=False)
        except OSError as error:
            raise Refusal(f"The shift cannot be saved in {path.parent}: {error.strerror}.") from None
        made = cls(path)
        with made._plainly(), made._db as db:
            db.executescript(_TABLES)
            row = msgspec.json.encode(setup), msgspec.json.encode(pace), made._holder, time.time()
            db.execute("INSERT INTO shift VALUES (?, ?, ?, ?)", row)
        return made

    @contextmanager
    def _plainly(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, msgspec.MsgspecError) as error:
            raise Refusal(f"The saved shift {self.path} cannot be used: {error}.") from None

    def close(self) -> None:
        self._db.close()

    def delete(self) -> None:
        """Once it is closed. The trainee's drafts, which are kept beside it, go too. Raises `OSError`."""
        for path in (self.path, *self.path.parent.glob(f"{self.path.name}-*")):
            path.unlink()

    def _column(self, name: str) -> bytes:
        row = self._db.execute(f"SELECT {name} FROM shift").fetchone()
        return bytes(row[0]) if row else b""

    def setup(self) -> Setup:
        with self._plainly():
            return msgspec.json.decode(self._column("setup"), type=Setup)

    def pace(self) -> Pace:
        with self._plainly():
            return msgspec.json.decode(self._column("pace"), type=Pace)

    def since(self, count: int) -> tuple[list[Action], Pace]:
        """The actions after the first `count`, and the pace that was saved with the last of them."""
        with self._plainly(), self._db as db:
            db.execute("BEGIN")
            rows = db.execute("SELECT action FROM actions WHERE place > ? ORDER BY place", [count])
            return [msgspec.json.decode(row[0], type=Action) for row in rows], self.pace()

    def _seen(self) -> float:
        with self._plainly():
            row = self._db.execute("SELECT seen FROM shift").fetchone()
        return float(row[0]) if row else 0

    def running(self) -> bool:
        return abs(time.time() - self._seen()) < GONE_AFTER_S

    def still_running(self, wait: Callable[[float], object] = time.sleep) -> bool:
        """Waits for a sign of life, since a console that was killed a moment ago looks as if it were `running`."""
        seen = self._seen()
        while self.running():
            if self._seen() != seen:
                return True
            wait(_LOOK_AGAIN_S)
        return False

    # The trainee's side

    def hold(self) -> None:
        """Take the shift over, from a console that was killed or one that is still open."""
        with self._plainly(), self._db as db:
            db.execute("UPDATE shift SET holder = ?, seen = ?", [self._holder, time.time()])
            db.execute("DELETE FROM orders")

    def save(self, actions: list[Action], pace: Pace, leaving: bool = False) -> None:
        with self._plainly(), self._db as db:
            row = msgspec.json.encode(pace), 0 if leaving else time.time(), self._holder
            if not db.execute("UPDATE shift SET pace = ?, seen = ? WHERE holder = ?", row).rowcount:
                raise Refusal("This shift was resumed in another terminal.")
            db.executemany("INSERT INTO actions (action) VALUES (?)", [(msgspec.json.encode(a),) for a in actions])

    def orders(self, after: int) -> list[tuple[int, Order]]:
        waiting = "SELECT id, body FROM orders, shift WHERE id > ? AND holder = ? ORDER BY id"
        with self._plainly():
            rows = self._db.execute(waiting, [after, self._holder])
            return [(number, msgspec.json.decode(body, type=Order)) for number, body in rows]

    def answer(self, number: int, refusal: str) -> None:
        with self._plainly(), self._db as db:
            db.execute("UPDATE orders SET refusal = ? WHERE id = ?", [refusal, number])

    # The trainer's side

    def order(self, order: Order) -> int:
        with self._plainly(), self._db as db:
            return db.execute("INSERT INTO orders (body) VALUES (?)", [msgspec.json.encode(order)]).lastrowid or 0

    def answered(self, number: int) -> str | None:
        """None until it is; then why it was refused, or nothing if it was carried out."""
        with self._plainly():
            row = self._db.execute("SELECT refusal FROM orders WHERE id = ?", [number]).fetchone()
        return row[0] if row else "The trainee's console closed before it received that."

    def withdraw(self, number: int) -> None:
        with self._plainly(), self._db as db:
            db.execute("DELETE FROM orders WHERE id = ?", [number])


def is_alive(path: Path) -> bool:
    with closing(ShiftFile(path)) as file:
        return file.still_running()


def saved_shifts(folder: Path, trainee: str | None = None, running: bool = False) -> list[tuple[Path, Setup]]:
    """Those not yet debriefed, or those `running` in a console, the latest first. One unreadable is passed over."""
    found = []
    for path in (folder / "shifts").glob("*.shift"):
        with suppress(Refusal, OSError), closing(ShiftFile(path)) as file:
            setup = file.setup()
            theirs = trainee is None or setup.trainee.casefold() == trainee.casefold()
            if theirs and (file.running() if running else not file.pace().ended):
                found.append((path.stat().st_mtime_ns, path, setup))
    return [(path, setup) for _, path, setup in sorted(found, key=lambda each: each[:2], reverse=True)]
