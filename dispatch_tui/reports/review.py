"""One pass over a stretch of the journal, gathering what the reports need beyond the calls table."""

from collections import defaultdict
from typing import NamedTuple

from msgspec import Struct, structs

from dispatch_tui.core.board import Board, Emergency
from dispatch_tui.core.entries import Entry, apply
from dispatch_tui.core.procedure import PROFILE
from dispatch_tui.core.registry import traits_of
from dispatch_tui.desk import Desk
from dispatch_tui.desk.period import Period
from dispatch_tui.reports.stretch import Stretch, Undoings, steps, stretch_on_board


class Lapse(NamedTuple):
    """Something a unit did or failed to do."""

    at: int
    unit: str
    call: str
    operator: str


class EmergencyRecord(Struct):
    """One emergency, from the button to its end."""

    unit: str
    state: Emergency  # as it last stood
    location: str
    entries: list[Entry] = []
    calls: set[str] = set()
    end: Entry | None = None


def procedures(desk: Desk) -> list[Board]:
    """For each profile that has been in force, a board with only that on it."""
    boards = [Board()]
    for entry in desk.records.every_entry_of(PROFILE.name):
        changes = tuple(change for change in entry.changes if change.table == "procedures")
        boards.append(apply(boards[-1], structs.replace(entry, changes=changes)))
    return boards[1:]


def entries_on_call(desk: Desk, number: str) -> tuple[list[Entry], Stretch]:
    """Those about a call, and about units while they were on it; and the stretch for which it was open."""
    about = [entry for entry in desk.records.entries_about(number) if entry.seq <= desk.board.seq]
    found, stretch = {entry.seq: entry for entry in about}, stretch_on_board(desk, number, about)
    for before, entry, after in steps(desk, stretch.after):
        if _concerns(before, entry, after, {number}):
            found[entry.seq] = entry
        if entry.seq >= stretch.last:
            break
    return [found[seq] for seq in sorted(found)], stretch


class Review:
    """The units' statuses and lapses in a period, and its emergencies, each from its beginning to its end."""

    def __init__(self, desk: Desk, period: Period, stretch: Stretch, now: int) -> None:
        self.period, self.now = period, now
        self.struck = desk.records.struck_out()
        self.statuses: dict[str, list[tuple[int, str]]] = defaultdict(list)
        self.no_answers: list[Lapse] = []
        self.no_dispositions: list[Lapse] = []
        self._alarms: list[EmergencyRecord] = []
        self._running: dict[str, EmergencyRecord] = {}
        boards = map(desk.records.board_at, Undoings(desk).starts(stretch.after))
        calm = next(board for board in boards if not any(unit.emergency for unit in board.units.values()))
        for unit in calm.units.values():
            self.statuses[unit.id].append((unit.status_at, unit.status))
        for before, entry, after in steps(desk, calm.seq):
            stands = entry.seq not in self.struck and not entry.undoes
            self._follow_alarms(before, entry, after, stands)
            if stands:
                self._follow_units(before, entry, after)
            if entry.seq >= stretch.last and all(each.state.at >= period.until for each in self._running.values()):
                break
        self.alarms = [
            alarm
            for alarm in self._alarms
            if alarm.state.at < period.until and (alarm.end is None or alarm.end.at >= period.since)
        ]

    def _follow_units(self, before: Board, entry: Entry, after: Board) -> None:
        for name in (change.key for change in entry.changes if change.table == "units"):
            old, new = before.units.get(name), after.units[name]
            if old is None or (old.status, old.status_at) != (new.status, new.status_at):
                self.statuses[name].append((new.status_at, new.status))
            left = after.calls.get(old.call) if old and old.call and old.call != new.call else None
            if (
                left
                and left.state == "cleared"
                and not (left.dispositions or left.outcome)
                and self.period.covers(entry.at)
            ):
                last = [job for job in left.assignments if job.unit == name][-1]
                if not last.freed:  # one that the dispatcher took off was never asked for a code
                    self.no_dispositions.append(Lapse(entry.at, name, left.number, entry.operator))
        if entry.verb == "NA" and self.period.covers(entry.at):
            unit = after.units[entry.values["unit"].upper()]
            self.no_answers.append(Lapse(entry.at, unit.id, unit.call or "", entry.operator))

    def _follow_alarms(self, before: Board, entry: Entry, after: Board, stands: bool) -> None:
        units = [after.units[change.key] for change in entry.changes if stands and change.table == "units"]
        for unit in units:
            if unit.emergency:
                if unit.id not in self._running:
                    self._running[unit.id] = EmergencyRecord(unit.id, unit.emergency, unit.location)
                    self._alarms.append(self._running[unit.id])
                alarm = self._running[unit.id]
                alarm.state, alarm.location = unit.emergency, unit.location or alarm.location
                alarm.calls |= {unit.call} if unit.call else set()
        for alarm in self._running.values():
            channel = traits_of(entry.verb).effect == "changes channel"
            undone = entry.undoes and any(each.seq == entry.undoes for each in alarm.entries)
            if channel or undone or alarm.unit in entry.about or _concerns(before, entry, after, alarm.calls):
                alarm.entries.append(entry)
        for unit in units:
            if not unit.emergency and unit.id in self._running:
                self._running.pop(unit.id).end = entry


def _concerns(before: Board, entry: Entry, after: Board, calls: set[str]) -> bool:
    units = (board.units.get(name) for name in entry.about for board in (before, after))
    return not calls.isdisjoint(entry.about) or any(unit and unit.call in calls for unit in units)
