"""Slow work, done on another thread so that keys and alarms never wait for it."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TYPE_CHECKING, TypeVar

from dispatch_tui.core.commands import Refusal
from dispatch_tui.desk import Desk, Reply
from dispatch_tui.journal import JournalError

if TYPE_CHECKING:
    from dispatch_tui.console.station import Station

T = TypeVar("T")


def started(work: Callable[[], T]) -> Future[T]:
    """On a daemon thread, so that quitting never waits for it."""
    future: Future[T] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except Exception as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return future


def at_another_desk(station: "Station", work: Callable[[Desk], Reply]) -> Future[Reply] | None:
    """`work` gets a connection of its own, and its reply is shown when it is done."""
    if station.desk.journal.path is None:  # in memory, which no second connection can reach
        station.answer(work(station.desk))
        return None
    open_desk = station.desk.another()

    def apart() -> Reply:
        try:
            with open_desk() as desk:
                return work(desk)
        except (Refusal, JournalError) as error:
            return Reply(False, str(error))

    def collect() -> None:
        if future.done():
            station.tickers = [each for each in station.tickers if each is not collect]
            station.answer(future.result())

    future = started(apart)
    station.tickers.append(collect)
    station.reply = Reply(True, "Working on it. The console goes on as usual meanwhile.")
    return future
