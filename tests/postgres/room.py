"""Consoles on a shared journal, each with its own local copy, and the traffic that they type."""

import re
import time
from urllib.parse import urlsplit

from msgspec import Struct

from dispatch_tui.desk import Desk
from dispatch_tui.desk.writers.holding import HoldingWriter
from dispatch_tui.journal.location import shared_at
from dispatch_tui.journal.verify.database import verify
from tests.postgres.cluster import HOST, until

STOP = (
    "TS {unit} 1 Example Sq; not-a-plate-{mark}",
    "NOTE {unit} {mark}",
    "OK {unit} {mark}",
    "CLR {unit} NFR; {mark}",
)
MARK = re.compile(r"mark-\d+-\d+")
TICK_S = 0.1  # the screen's own


def console(url, folder, name, clock=time.time):
    desk = Desk(shared_at(url, folder, folder / f"{name}.db"), "wisconsin", f"D{name}", str(name), clock)
    desk.use_writer(HoldingWriter)
    return desk


def do(desk, *commands):
    for command in commands:
        reply = desk.submit(command)
        assert reply.ok, f"{command}: {reply.message}"


def either(url, standby):
    """The URL with the standby as its second host."""
    return url.replace(f":{urlsplit(url).port}/", f":{urlsplit(url).port},{HOST}:{standby.port}/")


def watch(desk, condition, what, seconds=20):
    """Lets the desk tick, as the screen does, until the condition holds."""

    def tick():
        desk.catch_up()
        return condition()

    return until(tick, what, seconds, TICK_S)


def rejoin(desk):
    watch(desk, lambda: desk.journal.link_up and not desk.held, f"console {desk.seat.console} to rejoin", 60)


def record(url, folder, clock=time.time):
    """The board and the entries that the server alone holds, seen through a new copy that is verified."""
    with console(url, folder, f"audit{len(list(folder.glob('audit*.db')))}", clock) as desk:
        desk.catch_up()
        board, entries, path = desk.board, list(desk.journal.history.entries_after(0)), desk.journal.path
    assert verify(path).faults == []
    return board, entries


class Typed(Struct):
    mark: str
    at: float
    took: float
    seq: int | None  # None: it was kept at the console for later


class Worked(Struct):
    typed: list[Typed] = []
    seen: dict[int, float] = {}  # when each entry reached this console's board
    board: object = None


def wall_board(url, folder, consoles):
    """Begins the center, with a unit on duty for each console."""
    desk = console(url, folder, "wall")
    do(desk, "ON " + ",".join(str(100 + number) for number in range(consoles)))
    return desk


def work(url, folder, number, consoles, rate, count, together):
    """One console's share of `rate` commands a second. `together` is a barrier for all the consoles."""
    unit, worked = 100 + number, Worked()
    try:
        with console(url, folder, number) as desk:
            rejoin(desk)
            desk.listeners.append(lambda entry: worked.seen.setdefault(entry.seq, time.time()))
            together.wait(120)
            start = time.monotonic()
            for turn in range(count):
                due = start + (turn * consoles + number) / rate
                watch(desk, lambda due=due: time.monotonic() >= due, "its turn")
                mark, at = f"mark-{number}-{turn}", time.time()
                reply = desk.submit(STOP[turn % len(STOP)].format(unit=unit, mark=mark))
                assert reply.ok, f"{mark}: {reply.message}"
                worked.typed.append(Typed(mark, at, time.time() - at, None if desk.held else reply.entry.seq))
            rejoin(desk)
            together.wait(120)
            do(desk, f"NOTE {unit} going home")
            rejoin(desk)
            history = desk.journal.history
            watch(desk, lambda: gone_home(history, desk.board.seq) == consoles, "the others' last entries")
            worked.board = desk.board
    except BaseException:
        together.abort()
        raise
    return worked


def gone_home(history, seq):
    return sum("going home" in entry.text and entry.seq <= seq for entry in history.latest_entries(100))


def results(futures):
    """Raises the first failure itself, not the broken barrier that the other consoles then met."""
    failures = [failure for future in futures if (failure := future.exception(300))]
    if failures:
        raise min(failures, key=lambda failure: type(failure).__name__ == "BrokenBarrierError")
    return [future.result() for future in futures]


def audit(url, folder, room):
    """Every command is there once and in its console's order, each confirmed one under the number it was given."""
    board, entries = record(url, folder)
    marked = [(found[0], entry.seq) for entry in entries if (found := MARK.search(entry.text))]
    numbered = dict(marked)
    for number, worked in enumerate(room):
        assert [mark for mark, _ in marked if mark.startswith(f"mark-{number}-")] == [t.mark for t in worked.typed]
        assert [typed for typed in worked.typed if typed.seq not in (None, numbered[typed.mark])] == []
        assert worked.board == board
        assert verify(folder / f"{number}.db").faults == []
    assert not board.calls, "each stop was cleared, so a command was recorded without its effect"
    return entries
