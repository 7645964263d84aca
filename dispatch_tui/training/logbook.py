"""One desk's journal, read once for scoring."""

from collections import defaultdict

from dispatch_tui.core.board import Call
from dispatch_tui.core.entries import Entry, rows_after
from dispatch_tui.desk import Desk
from dispatch_tui.reports.audit import Audit
from dispatch_tui.reports.review import steps


class Logbook:
    def __init__(self, desk: Desk, audit: Audit | None = None) -> None:
        """`audit` is fed every entry."""
        self.entries: dict[int, Entry] = {}
        self.struck: dict[int, int] = {}  # when each was taken back
        self.calls: dict[str, list[Call]] = defaultdict(list)  # each as it was opened, and after every change
        self.opened: dict[int, str] = {}  # the call that an entry opened
        for before, entry, after in steps(desk):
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
