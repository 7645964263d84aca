"""The LOCK command, and the header's badges about access."""

from dispatch_tui.console.lines import Span
from dispatch_tui.console.registry import badge, screen_verb
from dispatch_tui.console.station import Station
from dispatch_tui.core.commands import Command, Refusal
from dispatch_tui.core.verbs.room.operators import recovery_notice


@screen_verb("LOCK", "Lock the console; alarms and timers keep running")
def lock(station: Station, command: Command) -> None:
    if station.practice:
        raise Refusal("Practice has no accounts, so it cannot be locked.")
    if not station.desk.board.operators:
        raise Refusal("There are no accounts, so nobody could unlock it. Make one with: dispatch operator add ID")
    station.lock("locked the console", station.desk.seat.operator)


@badge(order=30)
def access_badge(station: Station) -> Span | None:
    if station.practice:
        return None
    if not station.view.board.operators:
        return "OPEN ACCESS", "held"
    return ("READ-ONLY", "held") if station.role == "read-only" else None


@badge(order=40)
def recovered_badge(station: Station) -> Span | None:
    return ("ACCESS RECOVERED", "banner") if recovery_notice(station.view.board, station.view.now) else None
