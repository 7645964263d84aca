"""One desk's journal, read once for scoring."""

from collections import defaultdict
from enum import IntEnum

from dispatch_tui.core.board import Call
from dispatch_tui.core.entries import Entry, rows_after
from dispatch_tui.core.situation import Situation
from dispatch_tui.desk import Desk
from dispatch_tui.reports.audit import Audit
from dispatch_tui.reports.review import steps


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


class Logbook:
    def __init__(self, desk: Desk, audit: Audit | None = None) -> None:
        """`audit` is fed every entry."""
        self.entries: dict[int, Entry] = {}
        self.struck: dict[int, int] = {}  # when each was taken back
        self.calls: dict[str, list[Call]] = defaultdict(list)  # each as it was opened, and after every change
        self.opened: dict[int, str] = {}  # the call that an entry opened
        self.sendable: list[tuple[int, Sendable]] = []  # each time it changed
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

    def standing(self, seq: int | None) -> Entry | None:
        return None if seq is None or seq in self.struck else self.entries.get(seq)
