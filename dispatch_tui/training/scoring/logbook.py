"""One desk's journal, read once for scoring."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from enum import IntEnum
from math import inf

from dispatch_tui.core.board import Call, Unit
from dispatch_tui.core.entries import Entry, rows_after
from dispatch_tui.core.situation import Situation
from dispatch_tui.desk import Desk
from dispatch_tui.reports.audit import Audit
from dispatch_tui.reports.stretch import steps

_NOT_FREE_TEXT = (
    *("unit", "units", "call", "into", "target", "type", "location", "loc", "destination", "caller", "phone", "at"),
    *("p", "priority", "weapon", "dropped", "codes", "kind", "result", "number", "beat", "post", "staging", "route"),
)


class Sendable(IntEnum):
    NOBODY = 0
    IF_URGENT = 1  # a unit could be taken off a routine call
    FREE = 2


def _sendable(situation: Situation) -> Sendable:
    found = Sendable.NOBODY
    for unit in situation.board.units.values():
        if unit.emergency or unit.hit or situation.silent(unit):
            continue
        if unit.status == "AV":
            return Sendable.FREE
        if unit.status in ("DP", "ER", "AR") and (call := situation.call_of(unit)) and not situation.on_stop(unit):
            priority = situation.profile.priorities.get(call.priority)
            found = found if priority and priority.urgent else Sendable.IF_URGENT
    return found


def free_text(values: Mapping[str, str]) -> list[str]:
    """Those of a command's values that are somebody's own words."""
    return [value for name, value in values.items() if value and name not in _NOT_FREE_TEXT]


class Logbook:
    def __init__(self, desk: Desk, audit: Audit | None = None) -> None:
        """`audit` is fed every entry."""
        self.entries: dict[int, Entry] = {}
        self.struck: dict[int, int] = {}  # when each was taken back
        self.calls: dict[str, list[Call]] = defaultdict(list)  # each as it was opened, and after every change
        self.opened: dict[int, str] = {}  # the call that an entry opened
        self.sendable: list[tuple[int, Sendable]] = []  # each time it changed
        self._changed_by: dict[str, list[int]] = defaultdict(list)  # each call's entries
        self._places: dict[str, list[tuple[int, str]]] = defaultdict(list)  # each unit's, at every change to it
        for before, entry, after in steps(desk):
            sendable = _sendable(Situation(after, entry.recorded))
            if not self.sendable or self.sendable[-1][1] != sendable:
                self.sendable.append((entry.recorded, sendable))
            if audit:
                audit.feed(before, entry, after)
            self.entries[entry.seq] = entry
            if entry.undoes:
                self.struck[entry.undoes] = entry.recorded
            for _, row in rows_after(before, entry):
                if isinstance(row, Call):
                    if row.number not in self.calls:
                        self.opened[entry.seq] = row.number
                    self.calls[row.number].append(row)
                    self._changed_by[row.number].append(entry.seq)
                elif isinstance(row, Unit):
                    self._places[row.id].append((entry.recorded, row.location))

    def written_on(self, number: str, until: float = inf) -> list[str]:
        entries = filter(None, map(self.standing, self._changed_by[number]))
        return [text for entry in entries if entry.recorded <= until for text in free_text(entry.values)]

    def versions(self, number: str) -> list[tuple[int, Call]]:
        """The call as it was opened and after every change, each with its time."""
        times = (self.entries[seq].recorded for seq in self._changed_by[number])
        return list(zip(times, self.calls[number], strict=True))

    def as_it_stood(self, numbers: Iterable[str], at: float) -> list[Call]:
        """Those of the calls that had been entered by then."""
        so_far = ([call for since, call in self.versions(number) if since <= at] for number in numbers)
        return [versions[-1] for versions in so_far if versions]

    def entered_between(self, since: int, until: int) -> list[Entry]:
        return [each for each in self.entries.values() if since <= each.recorded <= until and self.standing(each.seq)]

    def places_of(self, unit: str, since: int, until: int) -> list[str]:
        """Where the board had the unit in that time."""
        places = self._places[unit.upper()]
        at_first = [place for at, place in places if at <= since][-1:]
        return [*at_first, *(place for at, place in places if since < at <= until)]

    def standing(self, seq: int | None) -> Entry | None:
        return None if seq is None or seq in self.struck else self.entries.get(seq)
