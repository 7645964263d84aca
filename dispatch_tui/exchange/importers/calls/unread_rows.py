"""Makes what it can of a row that could not be read, so that a take-over loses neither its call nor its units."""

import re
from collections.abc import Iterator, Sequence
from zlib import crc32

from dispatch_tui.core.board import Assignment, Call, Note
from dispatch_tui.core.commands import plain_text
from dispatch_tui.exchange.importers.calls.columns import CallColumns
from dispatch_tui.exchange.importers.calls.rows import ON_CALL, STILL_OPEN, Cells
from dispatch_tui.exchange.importers.calls.units import units_in
from dispatch_tui.exchange.importers.calls.values import BLANKS, is_code, is_moment, is_priority
from dispatch_tui.exchange.importers.calls.words import is_doubtful, status_meaning
from dispatch_tui.exchange.pipeline.doubts import UnreadRow
from dispatch_tui.exchange.tables import Table

LONGEST_TEXT = 400


def unread_rows(
    table: Table, mapping: CallColumns, untimed: Sequence[int], calls: Sequence[Call]
) -> Iterator[UnreadRow]:
    """Those that may be open. `untimed` are the lines with no received time, and `calls` are those that were read."""
    lines = set(untimed)
    rows = table.unread | {line: cells for line, cells in (table.rows if lines else ()) if line in lines}
    if not rows:
        return
    newest = max((call.received for call in calls), default=0)
    shapes = {_shape(job.unit) for call in calls for job in call.assignments if job.unit}
    for line, cells in sorted(rows.items()):
        row = _Row(cells, mapping, len(table.columns))
        has_call = line not in lines or row.held("type") or row.held("location")
        if has_call and not row.has_closed():
            yield row.guess(line, newest, shapes)


def _shape(unit: str) -> str:
    return re.sub(r"\d", "9", re.sub(r"[A-Z]", "A", unit))


class _Row:
    """A separator too many pushes every later value to the right, so each value is in one of a few cells."""

    def __init__(self, cells: Cells, mapping: CallColumns, width: int) -> None:
        self.text = plain_text(",".join(cells).rstrip(","))[:LONGEST_TEXT]
        self._cells = cells if len(cells) > 1 else ()  # a line that could not be split at all
        self._mapping, self._extra = mapping, max(len(cells) - width, 0)
        # A status that is understood shows how far the values before it can have moved.
        self._status, self._status_at, self._moved = "", -1, self._extra
        for column in mapping.columns.get("status") or mapping.columns.get("unit_status", []):
            for moved, text in enumerate(self._from(column.index, self._extra)):
                if status_meaning(text) and not is_doubtful(text) and self._status in ("", "closed", "free"):
                    self._status, self._status_at, self._moved = status_meaning(text), column.index, moved

    def _from(self, index: int, moved: int) -> Cells:
        return self._cells[index : index + moved + 1]

    def _reach(self, index: int) -> int:
        return self._moved if index < self._status_at else self._extra

    def held(self, field: str) -> list[str]:
        """Every cell that may hold the field's value."""
        places = (column.index for column in self._mapping.columns.get(field, ()))
        at = dict.fromkeys(index + moved for index in places for moved in range(self._reach(index) + 1))
        return [plain_text(text) for index in at for text in self._from(index, 0) if text not in BLANKS]

    def has_closed(self) -> bool:
        clock = self._mapping.clocks.get("closed")
        ending = self._from(clock.columns[-1].index + self._extra, 0) if clock else ()
        return self._status in ("closed", "free") or (not self._status and any(map(is_moment, ending)))

    def guess(self, line: int, newest: int, shapes: set[str]) -> UnreadRow:
        clock = self._mapping.clocks["received"]
        whole = all(column.index < len(self._cells) for column in clock.columns)
        received = clock.read_if_sound(self._cells) if whole else None
        note = f"Line {line} of the main CAD's export could not be read properly: {self.text}"
        note += "" if received else ". Its received time is not known, so that of the newest call stands in."
        ids = ["".join(text.upper().split()) for text in self.held("id") if is_code(text)]
        named = [unit for text in self.held("unit") for unit in units_in(text)]
        sure = [unit for unit in named if not self._extra or _shape(unit) in shapes]
        for column in self._mapping.columns.get("unit", [])[-1:]:
            if column.index + 1 == self._status_at:
                sure += [unit for text in self._from(column.index + self._moved, 0) for unit in units_in(text)]
        units = dict.fromkeys(
            (unit for unit in sure if unit not in BLANKS), self._status if self._status in ON_CALL else "DP"
        )
        priorities = self.held("priority")
        call = Call(
            number=ids[0] if ids else f"X-{crc32(self.text.encode()):010}",
            external_id=ids[0] if ids else "",
            origin="import",
            state="closed",
            outcome=STILL_OPEN,
            received=received or newest,
            type=", ".join(text for text in self.held("type") if not is_priority(text)) or "UNREAD ROW",
            priority=next(filter(is_priority, priorities), "") if self._extra else "".join(priorities[:1]),
            location=", ".join(self.held("location")),
            assignments=tuple(Assignment(unit=unit) for unit in units),
            notes=(Note(at=received or newest, by="import", text=note),),
        )
        maybe = named if self._cells else re.findall(r'(?<=")[\w-]+(?=")', self.text.upper())
        return UnreadRow(line, self.text, call, units, [unit for unit in maybe if unit not in units])
