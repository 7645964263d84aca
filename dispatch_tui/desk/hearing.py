"""Tells a program whether any console is open to hear its emergency."""

import time
from typing import TYPE_CHECKING, cast

from dispatch_tui.journal import Journal
from dispatch_tui.journal.presence import Presence

if TYPE_CHECKING:
    from dispatch_tui.journal.postgres.journal import SharedJournal

UNHEARD = "NO CONSOLE IS OPEN to hear it. Tell a dispatcher another way."
LISTEN_S, BETWEEN_S = 1.5, 0.05  # a console on another machine speaks once a second


def console_is_open(journal: Journal, now: float, held: bool = False) -> bool:
    """A console that has lost its file still hears what is `held`, but not what is written to another file."""
    if journal.path:
        room = Presence(journal.path, "")
        if set(room.others(now)).difference(() if held else room.lost(now)):
            return True
    until = time.monotonic() + LISTEN_S
    while journal.shared and journal.link_up and time.monotonic() < until:
        if any(cast("SharedJournal", journal).present().values()):
            return True
        time.sleep(BETWEEN_S)
    return False
