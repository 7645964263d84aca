"""Tells of a newer bundled profile once the board is up. Reading its files would add an eighth to the start."""

from concurrent.futures import Future
from functools import partial

from msgspec import structs

from dispatch_tui.console.station import Station
from dispatch_tui.console.threads import in_thread
from dispatch_tui.desk.profile_changes import console_notice

LOOK_AFTER_S = 0.5  # from the first tick


def tell_of_newer_profile(station: Station) -> None:
    began: float | None = None
    looking: Future[str] | None = None

    def tick() -> None:
        nonlocal began, looking
        began = station.elapsed() if began is None else began
        if looking is None and station.elapsed() - began >= LOOK_AFTER_S:
            looking = in_thread(partial(console_notice, station.desk.profile))
        if looking and looking.done():
            station.stop_ticking(tick)
            if notice := looking.result():
                message = f"{station.reply.message} {notice}".strip()
                station.say(structs.replace(station.reply, message=message, warned=True))

    station.start_ticking(tick)
