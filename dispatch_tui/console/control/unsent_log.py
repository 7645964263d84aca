"""Keeps what is not yet sent at the end of the log, until the recorded entries take its place."""

from collections import deque

from msgspec import structs

from dispatch_tui.console.station import LOG_KEPT, Station
from dispatch_tui.core.board import Board
from dispatch_tui.core.entries import Entry
from dispatch_tui.desk import Reply

MARK = "(not yet sent)"


class UnsentLog:
    """Adds the entries that were taken offline to a console's log, marked as not yet sent."""

    def __init__(self) -> None:
        self._board: Board | None = None
        self._confirmed = 0
        self._was_held = False
        self._shown: list[Entry] = []  # the marked copies that are now in the log

    def follow(self, station: Station, log: deque[Entry]) -> None:
        desk = station.desk
        same = self._board is desk.board and self._confirmed == desk.confirmed.seq
        if not desk.outbox or same or not (desk.held or self._was_held):
            return
        self._board, self._confirmed, marked = desk.board, desk.confirmed.seq, set(map(id, self._shown))
        self._was_held = bool(desk.held)
        recorded = [entry for entry in log if id(entry) not in marked]
        log.clear()
        log.extend(recorded)
        held = desk.held_entries()[-LOG_KEPT:]
        self._shown = [structs.replace(each, message=f"{MARK} {each.message}", recorded=each.at) for each in held]
        log.extend(self._shown)
        if not desk.held and station.reply.delayed == "unsent":
            station.say(Reply(True, "The link is back, and everything typed without it is in the log."))
