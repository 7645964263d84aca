"""Runs slow work against the database on another thread, so that keys and alarms never wait for it."""

from collections.abc import Callable
from concurrent.futures import Future

from dispatch_tui.console.station import Station
from dispatch_tui.console.threads import in_thread
from dispatch_tui.core.commands import Refusal
from dispatch_tui.desk import Desk, Reply
from dispatch_tui.journal import JournalError


def run_in_background(
    station: Station, work: Callable[[Desk], Reply], show: Callable[[Reply], None] | None = None
) -> Future[Reply] | None:
    """`work` gets a connection of its own, and its reply is shown when it is done."""
    show = show or station.answer
    if station.desk.journal.path is None:  # in memory, which no second connection can reach
        show(work(station.desk))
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
            station.stop_ticking(collect)
            show(future.result())

    future = in_thread(apart)
    station.start_ticking(collect)
    station.say(Reply(True, "Working on it. You can keep using the console."))
    return future
