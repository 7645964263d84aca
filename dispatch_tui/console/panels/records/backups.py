"""Automatic backups from a live console. They never take the reply line, and never make a sound."""

import os
from concurrent.futures import Future
from functools import partial
from pathlib import Path

from msgspec import Struct

from dispatch_tui.console.lines import Span
from dispatch_tui.console.registry import badge, screen_verb
from dispatch_tui.console.station import Station
from dispatch_tui.console.threads import in_thread
from dispatch_tui.core.commands import Command, Refusal, optional
from dispatch_tui.core.times import dated
from dispatch_tui.desk import Reply
from dispatch_tui.journal import JournalError
from dispatch_tui.system import quoted

FIRST_LOOK_S = 60  # a console that has just been opened is wanted for something else
LOOK_EVERY_S = 300


class Backups(Struct):
    """The state of one console's automatic backups."""

    next_look: float | None = None
    running: Future[None] | None = None
    failure: str = ""


def _database(station: Station) -> Path | None:
    return None if station.practice else station.desk.journal.path


def _back_up_if_due(database: Path, now: float) -> None:
    from dispatch_tui.journal.backups.apart import back_up_apart

    back_up_apart(database, now)


def _tick(station: Station, database: Path) -> None:
    state = station.memory(Backups)
    if state.running and state.running.done():
        error, state.running = state.running.exception(), None
        state.failure = str(error) if isinstance(error, JournalError) else ""
        if error and not state.failure:
            state.failure = f"No backup was made: internal fault ({type(error).__name__})."
    elif not state.running and station.elapsed() >= (state.next_look or 0):
        state.next_look = station.elapsed() + LOOK_EVERY_S
        if station.desk.journal.out_of_place():  # a copy of another file must not become the newest backup
            return
        state.running = in_thread(partial(_back_up_if_due, database, station.desk.clock()))


@badge(order=50)
def backup_badge(station: Station) -> Span | None:
    """The first drawing of the header also sets the backups going."""
    state = station.memory(Backups)
    if state.next_look is None and (database := _database(station)):
        state.next_look = station.elapsed() + FIRST_LOOK_S
        station.start_ticking(partial(_tick, station, database))
    # Not plain "backup", which on this screen is a second unit.
    return ("DBCOPY failed", "header") if state.failure else None


@screen_verb("DBCOPY", "Show when the database was last backed up, or why it was not")
def last_copy(station: Station, command: Command) -> Reply:
    from dispatch_tui.journal.backups.taking import latest_backup

    if not (database := _database(station)):
        raise Refusal("Only a live console's database is backed up.")
    lines = ["There is no backup yet. One is made soon after a console opens, and then every hour."]
    if latest := latest_backup(database):
        lines = [f"Last backed up {dated(latest.at, station.desk.profile.tz)}, to {latest.path}"]
    if failure := station.memory(Backups).failure:
        lines = [failure, f"It is tried again every {LOOK_EVERY_S // 60} minutes.", *(lines if latest else ())]
    return Reply(True, "Backups of the database", lines=tuple(lines))


@screen_verb(
    "RESCUE",
    "Save this console's copy of a database that was deleted, emptied or overwritten",
    optional("file", help="if not in the backup folder; for supervisors"),
)
def rescue(station: Station, command: Command) -> Reply:
    if not (_database(station) and station.desk.journal.out_of_place()):
        raise Refusal("The database is in its place, and needs no rescue. DBCOPY says when it was backed up.")
    target = Path(command["file"]).expanduser().absolute() if command["file"] else None
    if target and station.desk.board.operators and station.role != "supervisor":
        raise Refusal("Only a supervisor may name the file. RESCUE alone saves it in the backup folder.")
    if target and os.path.lexists(target):
        raise Refusal(f"{target} is already there. Choose another name.")
    return Reply(True, "The record is saved", lines=(save_own_copy(station, target),))


def save_own_copy(station: Station, target: Path | None = None) -> str:
    """Returns what to do next. It holds the screen up, since only this connection has the file open."""
    from dispatch_tui.journal.rescuing import rescue

    desk = station.desk
    waiting = {held.ticket for held in desk.held}
    recorded = (entry for entry in station.log if entry.ticket not in waiting)
    saved = rescue(desk.journal, desk.confirmed, recorded, desk.clock(), target)
    # A center on a server has lost only a copy, and makes another.
    step = (
        "move away what is left of the copy"
        if desk.journal.shared
        else (f"run: dispatch restore {quoted(str(saved))} --db {quoted(str(desk.journal.path))}")
    )
    return f"Entries 1 to {desk.confirmed.seq} are in {saved}, and checked. Close every console, then {step}"
