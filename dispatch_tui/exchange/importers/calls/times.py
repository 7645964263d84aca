"""Which columns of another system's calls hold which times, and how each is read."""

import re
from collections.abc import Sequence
from datetime import date, timedelta
from functools import cached_property
from itertools import product
from statistics import median

from dispatch_tui.core.commands import some_of
from dispatch_tui.core.times import Zone, local
from dispatch_tui.exchange.importers.calls.clock import Clock
from dispatch_tui.exchange.importers.calls.values import is_number, values
from dispatch_tui.exchange.importers.calls.words import is_known, name_score
from dispatch_tui.exchange.pipeline.columns import (
    FileColumn,
    column_answer,
)
from dispatch_tui.exchange.pipeline.corrections import Corrections
from dispatch_tui.exchange.pipeline.doubts import Answer, Doubt, Unsettled
from dispatch_tui.exchange.tables import Table, TableError
from dispatch_tui.exchange.tables.dates import DateColumn, Order, date_column
from dispatch_tui.system import quoted

TIMES = ("received", "dispatched", "en_route", "arrived", "cleared", "closed", "updated")

_WHEN = frozenset({"date", "time", "of", "at"})
_ORDERS: tuple[Order, Order] = ("mdy", "dmy")
_AFTERNOON = re.compile(r"(?<![\d:])(1[3-9]|2[0-3]):\d\d")
_SETTLED_BY = {"order": "Give --dates mdy or --dates dmy.", "half-day": "If it is a 24-hour clock, give --24-hour."}
_ANSWERS = {
    "order": (
        Answer("The month comes first", Corrections(dates="mdy")),
        Answer("The day comes first", Corrections(dates="dmy")),
    ),
    "half-day": (Answer("It is a 24-hour clock, so that time is in the morning", Corrections(clock24=True)),),
}
_ON_THE_HOUR = re.compile(r"[ T]\d\d:00:00(?:\.0+)?(?:Z|\+00(?::?00)?)$")  # how map servers write a bare date
_UNNAMED_LATER_TIMES = {3: ("dispatched", "arrived", "closed"), 4: ("dispatched", "en_route", "arrived", "closed")}


class TimesInDoubt(Unsettled):
    """The file alone cannot tell day from month, or morning from afternoon."""


def _stamps(day: date) -> tuple[str, ...]:
    """How a call's number begins in systems that build it from the date."""
    return tuple(day.strftime(form) for form in ("%y%j", "%Y%j", "%y%m%d", "%Y%m%d"))


class Clocks:
    """Finds a table's times. A format is worked out from a whole column, so only for the columns that matter."""

    def __init__(
        self, table: Table, columns: list[FileColumn], zone: Zone, told: Corrections, until: int | None = None
    ) -> None:
        """`until` dates a file that gives only times of day."""
        self.table, self.zone, self.order, self.clock24 = table, zone, told.dates, told.clock24
        self.columns, self.until = columns, until
        self.warnings: list[str] = []
        self.doubts: list[Doubt] = []
        self._names: dict[FileColumn, str] = {}  # in place of a heading that does not speak of time
        self._readers: dict[FileColumn, DateColumn | None] = {}
        self.kinds = {column: kind for column in columns if (kind := self._kind(column))}

    def _kind(self, column: FileColumn) -> str:
        # A call's number, a telephone number or a count of seconds can look like a time: the name must agree.
        if column.mostly(is_number) and column.words:
            timely = column.words & _WHEN or any(name_score(field, column.words) > 7 for field in TIMES)
            if not timely or "number" in column.words:
                return ""
        reader = date_column(column.sample, self.zone, self.order, column.name) if column.sample else None
        if reader and reader.kind == "date":  # the sample may have missed its few times of day
            reader = self._reader(column)
        return reader.kind if reader else ""

    def _survey(self, column: FileColumn, order: Order | None, clock24: bool) -> DateColumn | None:
        return date_column(
            values(self.table, column.index), self.zone, order, self._names.get(column, column.name), clock24
        )

    def _reader(self, column: FileColumn) -> DateColumn | None:
        if column not in self._readers:
            self._readers[column] = self._survey(column, self.order, self.clock24)
        return self._readers[column]

    def _settled(self, column: FileColumn) -> DateColumn | None:
        """The column's reader, with any doubt that the rest of the file settles taken away."""
        reader, order = self._reader(column), self.order
        if reader and reader.doubt_kind == "order":
            order = self._proven_order or self._order_by_neighbours(column)
            reader = self._survey(column, order, self.clock24) if order else reader
        if reader and reader.doubt_kind == "half-day" and not reader.format.endswith("AM"):
            for other in self.kinds:
                alike = self._reader(other) if other.share(_AFTERNOON.search) else None
                if alike and alike.format == reader.format:
                    return self._survey(column, order, True)
        return reader

    @cached_property
    def _proven_order(self) -> Order | None:
        readers = [self._reader(column) for column, kind in self.kinds.items() if kind != "time"]
        orders = {each.order for each in readers if each and each.order}
        return orders.pop() if len(orders) == 1 else None

    def _order_by_neighbours(self, column: FileColumn) -> Order | None:
        """The one order in which each date is the day that another column gives, or builds a call's number from."""
        rows = [cells for _, cells in self.table.rows[:: len(self.table.rows) // 100 + 1]]
        readings = {order: self._days(column, self._survey(column, order, True), rows) for order in _ORDERS}
        telling = [row for row, (mdy, dmy) in enumerate(zip(*readings.values(), strict=True)) if mdy != dmy]
        for other in self.columns if telling else ():
            reader = self._reader(other) if other in self.kinds else None
            if other is column or (reader and (reader.doubt_kind or reader.kind == "time")):
                continue
            days = self._days(other, reader, rows)
            agreeing = dict.fromkeys(_ORDERS, 0)
            for order in _ORDERS:
                for row in telling:
                    day, theirs = readings[order][row], days[row]
                    if day and theirs:
                        agreeing[order] += abs((day - theirs).days) <= 1
                    elif day and not reader:
                        digits = re.sub(r"\D", "", rows[row][other.index])
                        agreeing[order] += len(digits) >= 8 and digits.startswith(_stamps(day))
            worse, better = sorted(_ORDERS, key=lambda order: agreeing[order])
            if agreeing[better] >= 0.8 * len(telling) and not agreeing[worse]:
                note = f"The {'month' if better == 'mdy' else 'day'} comes first in {column.name}: "
                self.warnings.append(f"{note}only that agrees with the date within {other.name}.")
                self._proven_order = better
                return better
        return None

    def _days(self, column: FileColumn, reader: DateColumn | None, rows: Sequence[Sequence[str]]) -> list[date | None]:
        moments = [reader and Clock((column,), (reader,), self.zone).read_if_sound(cells) for cells in rows]
        return [local(at, self.zone).date() if isinstance(at, int) else None for at in moments]

    def clock(self, columns: Sequence[FileColumn]) -> Clock | None:
        readers, doubts = [], list[Doubt]()
        for column in columns:
            reader = self._settled(column)
            if reader is None:
                return None
            readers.append(reader)
            if reader.doubt_kind:
                kind = reader.doubt_kind
                doubts.append(Doubt(f"In {column.name}, {reader.doubt}", _SETTLED_BY[kind], _ANSWERS[kind]))
        if doubts[1:]:  # the answers are the first one's; the next reading asks the second
            texts, advice = (dict.fromkeys(getattr(each, part) for each in doubts) for part in ("text", "advice"))
            doubts[0] = Doubt(" ".join(texts), " ".join(advice), doubts[0].answers)
        return Clock(tuple(columns), tuple(readers), self.zone, doubts[0] if doubts else None)

    def _kind_if_told(self, column: FileColumn) -> tuple[str, str] | None:
        """What bare numbers are, once the user says that they are times, and a heading that would have said so."""
        readers = ((date_column(column.sample, self.zone, self.order, name), name) for name in ("date", "time"))
        return next(((reader.kind, name) for reader, name in readers if reader), None)

    def given(self, field: str, columns: list[FileColumn]) -> Clock:
        """The clock a correction names."""
        for column in columns:
            if column not in self.kinds and (told := self._kind_if_told(column)):
                self.kinds[column], self._names[column] = told
        clock = self.clock(sorted(columns, key=lambda column: self.kinds.get(column) == "time"))
        names = " + ".join(column.name for column in columns)
        if clock is None:
            raise TableError(f"{names} cannot be {field}: it holds no dates or times.")
        kinds = [reader.kind for reader in clock.readers]
        if len(kinds) > 2 or (len(kinds) == 2 and (kinds[0] == "time" or kinds[1] == "date")):
            raise TableError(f"{names} cannot be {field}: give one column, or a date column and a time column.")
        if field == "received" and clock.kind == "time":
            return self._dated(clock)
        if clock.doubt:
            raise TimesInDoubt(clock.doubt)
        return clock

    def _dated(self, clock: Clock) -> Clock:
        """A received time that has no date beside it."""
        if self.until is None:
            days = [column.name for column in self.kinds if self._is_day(column)]
            both = f" If {days[0]} is its date, give --map received=DATE+TIME." if days else ""
            advice = f"Give the day of its calls with --date YYYY-MM-DD.{both}"
            raise Unsettled(Doubt(f"{clock.columns[0].shown} has no date.", advice))
        if clock.doubt:
            raise TimesInDoubt(clock.doubt)
        clock.until = self.until
        return clock

    def find(self, wanted: list[str], found: dict[str, Clock], taken: set[FileColumn]) -> None:
        """Adds the wanted times to `found`, and their columns to `taken`."""
        for field in wanted:
            clock = self._received(taken) if field == "received" else self._later(field, found, taken)
            if clock:
                found[field] = clock
                taken.update(clock.columns)
        unnamed = [each for each in self.kinds if each not in taken and not is_known(each.words)]
        if unnamed and len(found) == 1:
            self._by_order(unnamed, wanted, found, taken)

    def _candidates(self, field: str, taken: set[FileColumn]) -> list[tuple[float, tuple[FileColumn, ...]]]:
        free = [column for column in self.kinds if column not in taken]
        found = []
        for column in free:
            score = name_score(field, column.words)
            if field == "received" and not is_known(column.words):
                score = 1
            if score > 0:
                day = self._day_for(column, field, free)
                found.append((score, (day, column) if day else (column,)))
        # A date column that has its time beside it does not stand alone.
        paired = {columns[0] for _, columns in found if len(columns) == 2}
        found = [(score, columns) for score, columns in found if len(columns) == 2 or columns[0] not in paired]
        return sorted(found, key=lambda each: -each[0])

    def _day_for(self, time: FileColumn, field: str, free: list[FileColumn]) -> FileColumn | None:
        if self.kinds[time] != "time":
            return None
        days = [column for column in free if self.kinds[column] != "time"]
        days.sort(key=lambda day: (abs(day.index - time.index), day.index))
        alike = [day for day in days if day.words - _WHEN == time.words - _WHEN]
        if not alike and field == "received":
            alike = [day for day in days if name_score(field, day.words) > 0 or not is_known(day.words)]
        return next(filter(self._is_day, alike), None)

    def _is_day(self, column: FileColumn) -> bool:
        return self.kinds[column] == "date" or column.share(_ON_THE_HOUR.search) == 1

    def _received(self, taken: set[FileColumn]) -> Clock:
        clocks = ((score, self.clock(columns)) for score, columns in self._candidates("received", taken))
        doubtful: tuple[float, Clock, Doubt] | None = None
        partial: dict[str, Clock] = {}  # the best that is only a date, and only a time
        for score, clock in clocks:
            if clock is None:
                continue
            if clock.kind != "datetime":
                partial.setdefault(clock.kind, clock)
            elif clock.doubt:
                doubtful = doubtful or (score, clock, clock.doubt)
            elif doubtful and score <= 2 < doubtful[0]:
                break  # a dispatch time is no stand-in for a received time that is there
            else:
                if doubtful:
                    self.warnings.append(f"Received is read from {clock.name}. {doubtful[2].text}")
                    taken.update(doubtful[1].columns)
                return self._without_false_zone(clock, taken)
        if doubt := doubtful[2] if doubtful else partial["date"].doubt if "date" in partial else None:
            raise TimesInDoubt(doubt)
        if partial:
            return partial.get("date") or self._dated(partial["time"])
        raise Unsettled(self._no_received())

    def received_answers(self) -> tuple[Answer, ...]:
        """Each column, or pair of them, that would be accepted as the received time."""
        kinds = {each: told[0] for each in self.columns if (told := self._kind_if_told(each))} | self.kinds
        days, times = ([each for each in self.columns if kinds.get(each) == kind] for kind in ("date", "time"))
        ways: list[tuple[FileColumn, ...]] = [(each,) for each in self.columns if kinds.get(each) == "datetime"]
        ways += [*product(days[:3], times[:4]), *zip(days), *zip(times if self.until is not None or not days else ())]
        return tuple(column_answer("received", *columns) for columns in ways)

    def _no_received(self) -> Doubt:
        text, answers = "No column gives the date and time each call was received.", self.received_answers()
        if not answers:
            names = some_of(self.table.columns, 40)
            return Doubt(f"{text} None of these holds times: {names}. Export it again with that column.")
        ways = [quoted(f"received={answer.means.columns['received']}") for answer in answers[:3]]
        return Doubt(
            text, f"If one of these is right, give it: {' or '.join(f'--map {way}' for way in ways)}.", answers
        )

    def _without_false_zone(self, clock: Clock, taken: set[FileColumn]) -> Clock:
        """Map servers mark local times as UTC. Another column with the same reading and no zone gives that away."""
        rows = [cells for _, cells in self.table.rows[:50]]
        for _, columns in self._candidates("received", taken) if clock.format.endswith("zone") else ():
            other = self.clock(columns)
            if other is None or other.kind != "datetime" or other.doubt or other.format.endswith("zone"):
                continue
            pairs = [(clock.read_if_sound(cells), other.read_if_sound(cells)) for cells in rows]
            both = [(a, b) for a, b in pairs if a and b]
            if both and all(a != b and timedelta(0, a - b) == local(b, self.zone).utcoffset() for a, b in both):
                text = f"{clock.name} is marked UTC, but reads the same as {other.name}, which is taken as local time."
                in_utc = Answer("The file's times are in UTC", Corrections(zone="UTC"))
                answers = (column_answer("received", *columns), in_utc)
                self.doubts.append(Doubt(text, "If both are UTC, give --zone UTC.", answers))
                taken.update(clock.columns)
                return other
        return clock

    def _later(self, field: str, found: dict[str, Clock], taken: set[FileColumn]) -> Clock | None:
        for score, columns in self._candidates(field, taken):
            # "Response" is the time en route only beside both a dispatch and an arrival.
            between = "dispatched" in found and self._candidates("arrived", taken)
            if field == "en_route" and score <= 3 and not between:
                continue
            clock = self.clock(columns)
            if clock is None or clock.kind == "date" or (clock.kind == "time" and self._is_length(clock, found)):
                continue
            if not clock.doubt:
                return clock
            if field != "updated":
                text = f"The {field.replace('_', ' ')} time is left out. {clock.doubt.text}"
                self.doubts.append(Doubt(text, clock.doubt.advice, clock.doubt.answers))
        return None

    def _waits(self, clock: Clock, received: Clock) -> list[int]:
        """From received to this time, in some of the rows."""
        waits = []
        for _, cells in self.table.rows[:: len(self.table.rows) // 200 + 1]:
            start = received.read_if_sound(cells)
            if start is not None and (end := clock.read_if_sound(cells, start)) is not None:
                waits.append(end - start)
        return waits

    def _is_length(self, clock: Clock, found: dict[str, Clock]) -> bool:
        """Whether 00:04:10 is how long it took, and no time of day."""
        return median(self._waits(clock, found["received"]) or [0]) > 6 * 3600

    def _by_order(
        self, unnamed: list[FileColumn], wanted: list[str], found: dict[str, Clock], taken: set[FileColumn]
    ) -> None:
        """Times with no names tell what they are only by the order they fall in, and only as a full set."""
        clocks = [each for column in unnamed if (each := self.clock([column])) and each.kind != "date"]
        clocks = [clock for clock in clocks if not clock.doubt and not clock.columns[0].mostly(is_number)]
        waits = {clock.name: median(self._waits(clock, found["received"]) or [0]) for clock in clocks}
        fields = _UNNAMED_LATER_TIMES.get(len(clocks), ())
        if fields and min(waits.values()) >= 0:
            for field, clock in zip(fields, sorted(clocks, key=lambda clock: waits[clock.name]), strict=True):
                if field in wanted:
                    found[field] = clock
                    taken.update(clock.columns)
        elif clocks:
            self.warnings.append(
                f"Nothing says what the times in {', '.join(waits)} are, so they are left out. "
                f"Name one as in --map arrived={clocks[0].columns[0].index + 1}."
            )
