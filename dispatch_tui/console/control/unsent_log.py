"""Keeps what is not yet sent at the end of the log, until the recorded entries take its place."""

from collections import deque

from msgspec import structs

from dispatch_tui.console.station import Station
from dispatch_tui.core.board import Board
from dispatch_tui.core.entries import Entry
from dispatch_tui.desk import Reply
from dispatch_tui.desk.offline.held import NOT_SENT_YET

MARK = "(not yet sent)"


class UnsentLog:
    """Adds the entries that were taken offline to a console's log, marked as not yet sent."""

    def __init__(self) -> None:
        self._board: Board | None = None
        self._shown = False

    def follow(self, station: Station, log: deque[Entry]) -> None:
        desk = station.desk
        if not desk.outbox or self._board is desk.board or not (desk.held or self._shown):
            return
        self._board, self._shown = desk.board, bool(desk.held)
        recorded = [entry for entry in log if not entry.message.startswith(MARK)]
        log.clear()
        log.extend(recorded)
        held = desk.held_entries()
        log.extend(structs.replace(each, message=f"{MARK} {each.message}", recorded=each.at) for each in held)
        if not desk.held and station.reply.message.startswith(NOT_SENT_YET):
            station.say(Reply(True, "The link is back, and everything typed without it is in the log."))
