"""One pass over the journal, gathering what the reports need beyond the calls table."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from msgspec import Struct, structs

from dispatch_tui.core.board import Board, Emergency
from dispatch_tui.core.entries import Change, Entry, apply
from dispatch_tui.core.procedure import PROFILE
from dispatch_tui.core.registry import traits_of
from dispatch_tui.desk import Desk
from dispatch_tui.desk.period import Period
from dispatch_tui.reports.audit import Audit, AuditedDuty

# Duties are audited from this long before a period, so that those running into it have their history.
LEAD_S = 24 * 3600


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


def steps(desk: Desk) -> Iterator[tuple[Board, Entry, Board]]:
    """Each entry up to the desk's board, between the boards before and after it."""
    board = Board()
    for entry in desk.records.entries_after(0):
        if entry.seq > desk.board.seq:
            return
        # An import files thousands of closed calls that never touch the board.
        changes = tuple(change for change in entry.changes if not _only_filed(board, change))
        entry = entry if len(changes) == len(entry.changes) else structs.replace(entry, changes=changes)
        after = apply(board, entry)
        yield board, entry, after
        board = after


def _only_filed(board: Board, change: Change) -> bool:
    closed = change.table == "calls" and change.whole and (change.after or {}).get("state") == "closed"
    return closed and change.key not in board.calls


class Review:
    """With `call`, it also keeps the entries about that call and about units while they were on it."""

    def __init__(self, desk: Desk, period: Period, call: str = "") -> None:
        self.period, self.now = period, max(desk.now(), desk.board.at)
        self.struck = desk.records.struck_out()
        self.statuses: dict[str, list[tuple[int, str]]] = defaultdict(list)
        self.no_answers: list[Lapse] = []
        self.no_dispositions: list[Lapse] = []
        self.call_entries: list[Entry] = []
        self._alarms: list[EmergencyRecord] = []
        self._running: dict[str, EmergencyRecord] = {}
        audit = Audit()
        auditing = False
        for before, entry, after in steps(desk):
            if auditing := auditing or entry.recorded >= period.since - LEAD_S or entry.seq == desk.board.seq:
                audit.feed(before, entry, after)
            else:
                audit.pass_over(entry)
            if call and _concerns(before, entry, after, {call}):
                self.call_entries.append(entry)
            stands = entry.seq not in self.struck and not entry.undoes
            self._follow_alarms(before, entry, after, stands)
            if stands:
                self._follow_units(before, entry, after)
        self.every_outcome: list[AuditedDuty] = audit.outcomes(self.now)
        self.outcomes = [each for each in self.every_outcome if self.covers(min(each.due, each.at))]
        self.alarms = [
            alarm
            for alarm in self._alarms
            if alarm.state.at < period.until and (alarm.end is None or alarm.end.at >= period.since)
        ]

    def covers(self, at: int) -> bool:
        return self.period.since <= at < self.period.until

    def _follow_units(self, before: Board, entry: Entry, after: Board) -> None:
        for name in (change.key for change in entry.changes if change.table == "units"):
            old, new = before.units.get(name), after.units[name]
            if old is None or (old.status, old.status_at) != (new.status, new.status_at):
                self.statuses[name].append((new.status_at, new.status))
            left = after.calls.get(old.call) if old and old.call and old.call != new.call else None
            if left and left.state == "cleared" and not (left.dispositions or left.outcome) and self.covers(entry.at):
                last = [job for job in left.assignments if job.unit == name][-1]
                if not last.freed:  # one that the dispatcher took off was never asked for a code
                    self.no_dispositions.append(Lapse(entry.at, name, left.number, entry.operator))
        if entry.verb == "NA" and self.covers(entry.at):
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
