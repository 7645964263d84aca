"""Getting commands into the journal exactly once, when the first try may or may not have."""

import time
from contextlib import suppress
from typing import TYPE_CHECKING

from dispatch_tui.core.entries import Entry, replay
from dispatch_tui.desk.offline.overlay import Overlay
from dispatch_tui.journal import CommitUnknown, JournalError

if TYPE_CHECKING:
    from dispatch_tui.desk.desk import Desk

BATCH = 100  # in one write, for which the rest of the room waits
ASKING_S, BETWEEN_S = 8.0, 0.2


def send_waiting(desk: "Desk") -> None:
    """In order, and before anything typed later. Raises `JournalError`."""
    if not desk.waiting:
        return
    if desk.unsent and desk.timekeeper:
        desk.timekeeper.check()
    journal, board = desk.journal, desk.confirmed
    taken: list[Entry] = []
    try:
        while desk.waiting:
            sent = []
            with journal.writing():
                if not (journal.shared or taken):  # a step of the clock among the news moves what is waiting
                    desk._take_news()
                    board = desk.confirmed
                news = journal.news(board)
                after = replay(board, news)
                overlay, now = (
                    Overlay(after, journal.connection),
                    max(desk.now(), 0 if after.scripted_since else after.at),
                )
                for held in desk.waiting[:BATCH]:
                    sent.append((held, journal.history.ticketed(held.ticket) or overlay.again(held, now)))
                for entry in overlay.records.entries.values():
                    after = journal.append(after, entry)
            board = after
            taken += [*news, *overlay.records.entries.values()]
            desk._sent(sent)
    finally:
        if board is not desk.confirmed:
            desk._take(board, taken)


def confirm_by_ticket(desk: "Desk", ticket: str, doubt: CommitUnknown) -> bool:
    """Whether a commit that was cut off went in. Raises `doubt` if the server does not say in time."""
    until = time.monotonic() + ASKING_S
    for _ in range(round(ASKING_S / BETWEEN_S)):
        # Only under the lock is a missing ticket proof: until then the commit could still arrive.
        with suppress(JournalError), desk.journal.writing():
            desk._take_news()
            return desk.records.ticketed(ticket) is not None
        if time.monotonic() > until:
            break
        desk.pause(BETWEEN_S)
    raise doubt
