"""Turns another system's rows into calls. Rows with one number are one call, and the latest of them wins."""

import hashlib
import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple
from zlib import crc32

from msgspec.structs import replace

from dispatch_tui.core.board import Assignment, Call, Note
from dispatch_tui.core.commands import plain_text
from dispatch_tui.core.outage.takeover import IN_EMERGENCY
from dispatch_tui.exchange.importers.calls.columns import CallColumns
from dispatch_tui.exchange.importers.calls.contradictions import (
    CLOSED_ELSEWHERE,
    WITH_CLOSING_TIME,
    as_they_stand,
    contradiction,
)
from dispatch_tui.exchange.importers.calls.identity import REUSED_S, other_time_and_place
from dispatch_tui.exchange.importers.calls.units import status_by_times, units_in
from dispatch_tui.exchange.importers.calls.values import (
    BLANKS,
    NULLS,
    degrees,
    is_emergency,
    is_open_status,
    is_outcome,
    point,
    whole_number,
)
from dispatch_tui.exchange.importers.calls.words import is_doubtful, status_meaning
from dispatch_tui.exchange.pipeline.columns import (
    FileColumn,
)

STILL_OPEN = "open in the export"

ON_CALL = {"DP", "ER", "AR"}
_NO_TIME = 365 * 86400  # 1900-01-01 and 1970-01-01 are how databases write "none"
_ROUNDED = re.compile(r"\d([.,]\d{1,8})?E\+\d\d", re.I)  # what a spreadsheet leaves of a long number
_UNIT_LIST = re.compile(r"\d{2,3}[,\s]")  # 214,215 is two units, where 1,214 is a spreadsheet's 1214
_AS_WRITTEN = ("type", "priority", "disposition", "status")
_NUMBERS = ("id", "priority", "location", "beat", "unit", "phone")

Cells = Sequence[str]


class CallRow(NamedTuple):
    """A row, with its times read."""

    line: int
    cells: Cells
    received: int
    times: dict[str, int]
    endings: list[str]  # closed and cleared, where something is written for them, even if it cannot be read


def _text_reader(name: str, columns: list[FileColumn]) -> Callable[[Cells], str]:
    blanks = NULLS if name in _AS_WRITTEN else BLANKS

    @lru_cache(maxsize=4096)
    def clean(text: str) -> str:
        is_number = name in _NUMBERS and not (name == "unit" and _UNIT_LIST.match(text))
        return "" if text in blanks else plain_text(whole_number(text) if is_number else text).strip()

    if len(columns) == 1:
        index = columns[0].index
        return lambda cells: clean(cells[index])
    if name != "location":
        between = "," if name == "unit" else " "
        return lambda cells: between.join(filter(None, [clean(cells[column.index]) for column in columns]))

    def address(cells: Cells) -> str:
        sides: tuple[list[str], list[str]] = ([], [])
        for column in columns:
            text = clean(cells[column.index])
            if text.strip("0."):  # house number 0 is no house
                sides["cross" in column.words].append(f"#{text.lstrip('#')}" if "apartment" in column.words else text)
        return " / ".join(" ".join(side) for side in sides if side)

    return address


class CallMaker:
    def __init__(
        self, mapping: CallColumns, all_active: bool, doubt_is_open: bool, statuses: Mapping[str, str]
    ) -> None:
        """With `doubt_is_open`, a call whose status is not understood is left open, and listed in `in_doubt`.

        `statuses` are those that the user has said mean open or closed.
        """
        self._told = statuses
        self.parted: list[int] = []  # lines that share a recent row's id, but neither its time nor its place
        self.in_doubt: dict[str, str] = {}
        self.freed: list[str] = []  # the statuses that alone closed a call with a unit on it, such as CLR
        self._doubt_is_open = doubt_is_open
        self.clocks = mapping.clocks
        self.all_active = all_active
        self.skipped: list[tuple[int, str]] = []
        self.unit_status: dict[str, dict[str, str]] = {}
        self._later = [(name, clock) for name, clock in self.clocks.items() if name != "received"]
        self._texts = {name: _text_reader(name, columns) for name, columns in mapping.columns.items()}
        self._originals = {name: _text_reader(name, [column]) for name, column in mapping.originals.items()}
        self._has_endings = "closed" in self.clocks or "cleared" in self.clocks
        self._counts: Counter[str] = Counter()
        self._first_lines: dict[str, int] = {}

    def calls(self, rows: Sequence[tuple[int, Cells]], progress: Callable[[float], None]) -> list[Call]:
        groups: dict[str, list[tuple[int, Cells]]] = {}
        for row in rows:
            groups.setdefault(self._number(*row), []).append(row)
        calls = []
        for done, (number, group) in enumerate(groups.items()):
            if done % 2000 == 0:
                progress(done / len(groups))
            entries = self._entries(group)
            calls += [self._call(*each) for each in self._apart(number, entries)]
        return sorted(calls, key=lambda call: (call.received, call.number))

    def warnings(self) -> list[str]:
        return [f"{what}: {count:,} (first on line {self._first_lines[what]})." for what, count in self._counts.items()]

    def _meaning(self, status: str) -> str:
        return "" if self._doubt_is_open and is_doubtful(status) else status_meaning(status)

    def _count(self, what: str, line: int) -> None:
        self._counts[what] += 1
        self._first_lines[what] = min(line, self._first_lines.get(what, line))

    def _text(self, name: str, cells: Cells) -> str:
        read = self._texts.get(name)
        return read(cells) if read else ""

    def _latest(self, name: str, entries: list[CallRow]) -> str:
        for read in (self._texts.get(name), self._originals.get(name)):
            if read:
                for entry in reversed(entries):
                    if text := read(entry.cells):
                        return text
        return ""

    def _number(self, line: int, cells: Cells) -> str:
        written = "".join(self._text("id", cells).upper().split())
        if _ROUNDED.fullmatch(written):
            self._count("Rows whose id a spreadsheet has rounded off, told apart by time and place instead", line)
        elif written:
            return written
        # Only what stays the same while a call is worked, so that a later export gives it the same number.
        lasting = [self._text(name, cells).upper() for name in ("location", "type", "beat", "caller")]
        digest = hashlib.sha256(repr([self.clocks["received"].read_if_sound(cells), *lasting]).encode()).digest()
        return f"X-{int.from_bytes(digest[:8]) % 10**14:014}"

    def _entries(self, group: list[tuple[int, Cells]]) -> list[CallRow]:
        clock = self.clocks["received"]
        entries = []
        for line, cells in group:
            try:
                received = clock.read(cells)
            except ValueError as error:
                self.skipped.append((line, f"the received time cannot be read: {error}"))
                continue
            if received is None:  # some reports give a call's details on its first unit's row only
                received = next(filter(None, (clock.read_if_sound(other) for _, other in group[:20])), None)
            if received is None:
                self.skipped.append((line, f"no received time: {clock.name} is blank"))
                continue
            times, endings = {}, []
            for name, later in self._later:
                if name == "updated" and len(group) == 1:  # it only puts a call's rows in order
                    continue
                try:
                    at = later.read(cells, received)
                    if at is None or at < _NO_TIME:
                        continue
                    times[name] = at
                except ValueError:
                    self._count(f"Times in {later.name} that cannot be read, left blank", line)
                if name in ("closed", "cleared"):
                    endings.append(name)
            entries.append(CallRow(line, cells, received, times, endings))
        return entries

    def _apart(self, number: str, entries: list[CallRow]) -> list[tuple[str, list[CallRow]]]:
        """Some systems start their numbers again each day or year: another day and another place is another call."""
        if len(entries) < 2:
            return [(number, entries)] if entries else []
        calls: list[tuple[str, list[CallRow]]] = []
        for entry in sorted(entries, key=lambda entry: entry.received):
            first = calls[-1][1][0] if calls else None
            if first is None:
                calls.append((number, [entry]))
            elif entry.received - first.received > REUSED_S and any(
                self._text(name, entry.cells) != self._text(name, first.cells) for name in ("location", "type")
            ):
                self._count("Calls that reuse an earlier call's id, kept apart from it", entry.line)
                calls.append((f"{number}-{entry.received}", [entry]))
            elif (
                same := next((each for _, each in reversed(calls[-20:]) if self._agree(each[0], entry)), None)
            ) is None:
                self.parted += [entry.line] * bool(self._text("id", entry.cells))
                place = crc32((self._text("location", entry.cells).upper() or str(self._place([entry]))).encode())
                calls.append((f"{number}-{entry.received}-{place}", [entry]))
            else:
                same.append(entry)
        for _, group in calls:
            if all("updated" in entry.times for entry in group):
                group.sort(key=lambda entry: (entry.times["updated"], entry.line))
            elif group[-1].received - group[0].received < 60 or "status" not in self._texts:
                group.sort(key=lambda entry: entry.line)
        return calls

    def _agree(self, first: CallRow, later: CallRow) -> bool:
        if not self._text("id", later.cells) and not self._text("location", later.cells):
            return self._place([first]) == self._place([later])  # all that is left to tell them apart
        places = (self._text("location", entry.cells) for entry in (first, later))
        return not other_time_and_place(self.clocks["received"], later.received - first.received, *places)

    def _call(self, number: str, entries: list[CallRow]) -> Call:
        received = min(entry.received for entry in entries)
        jobs, last_rows = self._assignments(entries)
        status = self._latest("status", entries)
        on_call = {unit: now for unit, entry in last_rows.items() if (now := self._unit_status(entry))}
        still_open = self._is_open(entries, status, last_rows, on_call)
        # An officer who has made an arrest, or is writing a report, is still out on the call.
        over = is_outcome(status) and not any(on_call)
        unknown = status and not (self._has_endings or status_meaning(status) or over)
        unknown = unknown or (is_doubtful(status) and not entries[-1].endings)
        if told := self._told.get(status.upper()):
            still_open = told == "open" and "closed" not in entries[-1].times
        elif unknown and self._doubt_is_open:
            self.in_doubt[number], still_open = status, True
        if self._doubt_is_open:
            still_open = self._keep_units(number, still_open, jobs, last_rows, on_call)
        if still_open and self._doubt_is_open and on_call:
            gone = [unit for unit, row in last_rows.items() if unit not in on_call and self._says_gone(row)]
            jobs = as_they_stand(jobs, on_call, gone, received)
        if not (still_open or told) and status_meaning(status) == "free" and any(j.unit and not j.left for j in jobs):
            self.freed.append(status)
        closed = None
        if still_open:
            if units := {unit: now for unit, now in on_call.items() if unit}:
                self.unit_status[number] = self._doubt_units(number, units, last_rows) if self._doubt_is_open else units
        else:
            closings = [entry.times["closed"] for entry in entries if "closed" in entry.times]
            closed = max(closings or [job.left for job in jobs if job.left is not None], default=None)
        disposition = self._latest("disposition", entries) or ("" if still_open or status_meaning(status) else status)
        # A status such as On Scene shows that somebody is there, even with no name and no time.
        someone = self._doubt_is_open and still_open and status_meaning(status) in ON_CALL
        latitude, longitude = self._place(entries)
        notes = dict.fromkeys(self._text("notes", entry.cells) for entry in entries)
        call = Call(
            number=number,
            external_id=self._latest("id", entries),
            origin="import",
            state="closed",
            received=received,
            closed=closed,
            outcome=STILL_OPEN if still_open else "",
            type=self._latest("type", entries),
            priority=self._latest("priority", entries),
            location=self._latest("location", entries),
            beat=self._latest("beat", entries),
            caller=self._latest("caller", entries),
            phone=self._latest("phone", entries),
            latitude=latitude,
            longitude=longitude,
            assignments=tuple(
                job for job in jobs if someone or job.unit or job.dispatched or job.en_route or job.arrived
            ),
            dispositions=(disposition,) if disposition else (),
            notes=tuple(Note(at=received, by="import", text=text) for text in notes if text),
        )
        for job in jobs:
            times = [at for at in (received, job.dispatched, job.en_route, job.arrived, job.left) if at is not None]
            if times != sorted(times):
                self._count("Calls whose times are out of order, kept as written", entries[0].line)
                break
        return call

    def _keep_units(
        self, number: str, is_open: bool, jobs: list[Assignment], last_rows: dict[str, CallRow], on_call: dict[str, str]
    ) -> bool:
        """Whether the call is open, once each unit's own latest row has had its say. Mends `on_call` to match."""
        ended = {job.unit for job in {job.unit: job for job in jobs}.values() if job.left is not None}
        left_alone = any(status_meaning(self._own_status(row)) == "free" for row in last_rows.values())
        anyone = bool(on_call)
        for unit, row in last_rows.items():
            own, calls = self._own_status(row), self._text("status", row.cells)
            if row.endings:
                # A call's status may be repeated on the row of a unit that has left it.
                in_question = is_open_status(own) if "closed" in row.endings else self._meaning(own) in ON_CALL
                if not in_question or self._meaning(calls) == "closed" or ("closed" not in row.endings and anyone):
                    continue
                doubt = contradiction(own, WITH_CLOSING_TIME)
            elif not unit or unit not in on_call or (is_open and unit not in ended):
                continue
            elif not own and self.clocks["received"].read_if_sound(row.cells) is None:
                continue  # the call's details, and its closing time too, are on its first row only
            elif left_alone and is_open_status(own) and unit not in ended and self._meaning(calls) != "closed":
                is_open = True  # another unit has cleared, which says nothing of this one
                continue
            else:
                doubt = contradiction(own, CLOSED_ELSEWHERE)
            if self._told.get(doubt) == "closed":
                on_call.pop(unit, None)
                continue
            if doubt not in self._told:
                self.in_doubt.setdefault(number, doubt)
            is_open = True
            on_call.setdefault(unit, self._meaning(own) if self._meaning(own) in ON_CALL else "DP")
        return is_open

    def _own_status(self, entry: CallRow) -> str:
        return self._text("unit_status", entry.cells) or self._text("status", entry.cells)

    def _says_gone(self, entry: CallRow) -> bool:
        own = self._own_status(entry)
        told = self._told.get(own.upper())
        return told == "closed" if told else self._meaning(own) in ("free", "closed")

    def _doubt_units(self, number: str, units: dict[str, str], last_rows: dict[str, CallRow]) -> dict[str, str]:
        """A unit's own status is doubted as a call's is. Those in an emergency are marked, and come first."""
        first = {}
        for unit in units:
            own, calls = (self._text(name, last_rows[unit].cells) for name in ("unit_status", "status"))
            if own and not self._meaning(own) and own.upper() not in self._told:
                self.in_doubt.setdefault(number, own)
            if is_emergency(own or calls):
                first[unit] = IN_EMERGENCY
        return first | units | first

    def _assignments(self, entries: list[CallRow]) -> tuple[list[Assignment], dict[str, CallRow]]:
        """Each unit's times, the first sent first; and each unit's latest row."""
        jobs: list[Assignment] = []
        places: dict[str, int] = {}
        last_rows: dict[str, CallRow] = {}
        for entry in entries:
            for place, unit in enumerate(units_in(self._text("unit", entry.cells)) or ("",)):
                # With several units in one cell, the row's times are the first one's.
                times = {} if place else entry.times
                job = Assignment(
                    unit=unit,
                    dispatched=times.get("dispatched"),
                    en_route=times.get("en_route"),
                    arrived=times.get("arrived"),
                    left=entry.times.get("cleared") or entry.times.get("closed"),
                )
                last_rows[unit] = entry
                before = jobs[places[unit]] if unit in places else None
                if before is None or (before.dispatched and job.dispatched and before.dispatched != job.dispatched):
                    places[unit] = len(jobs)
                    jobs.append(job)
                else:
                    steps = ("dispatched", "en_route", "arrived", "left")
                    jobs[places[unit]] = replace(before, **{step: at for step in steps if (at := getattr(job, step))})
        if len(last_rows) > 1:
            last_rows.pop("", None)
            sent = {None} | {job.dispatched for job in jobs if job.unit}
            jobs = [job for job in jobs if job.unit or job.dispatched not in sent]
            jobs.sort(key=lambda job: job.dispatched or float("inf"))
        return jobs, last_rows

    def _unit_status(self, entry: CallRow) -> str:
        """DP, ER or AR; empty once the unit has left."""
        if entry.endings or self._says_gone(entry):
            return ""
        if (meaning := self._meaning(self._own_status(entry))) in ON_CALL:
            return meaning
        return status_by_times(entry.times.get("en_route"), entry.times.get("arrived"))

    def _is_open(
        self, entries: list[CallRow], status: str, last_rows: dict[str, CallRow], on_call: dict[str, str]
    ) -> bool:
        if "closed" in entries[-1].times:
            return False
        if is_open_status(status):
            return True
        if status_meaning(status) == "free":  # said of one unit: another may still be there
            return bool(on_call)
        others = (status_meaning(self._text("status", entry.cells)) for entry in last_rows.values())
        if not status_meaning(status) and not is_outcome(status) and any(on_call.values()) and ON_CALL & {*others}:
            return True  # one unit's strange status does not close the call under the rest
        if status_meaning(status) == "closed" or (status and not self._has_endings):
            return False
        if "closed" in self.clocks:
            return not any("closed" in entry.endings for entry in entries)
        if "cleared" in self.clocks:
            return bool(on_call)
        if any(is_open_status(self._text("unit_status", entry.cells)) for entry in last_rows.values()):
            return True
        return self.all_active

    def _place(self, entries: list[CallRow]) -> tuple[float, float] | tuple[None, None]:
        for entry in reversed(entries):
            latitude = degrees(self._text("latitude", entry.cells) or "0", 90)
            longitude = degrees(self._text("longitude", entry.cells) or "0", 180)
            if latitude is not None and longitude is not None:
                return latitude, longitude
            if found := point(self._text("point", entry.cells)):
                return found
        return None, None
