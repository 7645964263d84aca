"""A report as plain data. It is built once, and shown as text, JSON or a page."""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import Literal

from msgspec import Struct

from dispatch_tui.core.times import Zone, dated, local

# A span is in seconds, a share from 0 to 1, and a time in seconds since the epoch.
Kind = Literal["text", "count", "span", "share", "time"]
Value = str | int | float | None
RowStyle = Literal["", "bad", "struck", "dim", "total"]
Tone = Literal["main", "light", "good", "warn", "bad", "grey"]


class Column(Struct, frozen=True):
    key: str
    title: str  # empty: only in JSON
    kind: Kind = "text"


class TableRow(Struct, frozen=True):
    values: Sequence[Value]
    mark: RowStyle = ""  # never the only signal: the row's words say it too


class Table(Struct, frozen=True):
    key: str
    title: str
    columns: Sequence[Column]
    rows: Sequence[TableRow]
    note: str = ""


class Series(Struct, frozen=True):
    name: str
    values: Sequence[float | None]
    tone: Tone = "main"


class Chart(Struct, frozen=True):
    key: str
    title: str
    shape: Literal["bars", "columns"]
    kind: Kind
    labels: Sequence[str]
    series: Sequence[Series]
    stacked: bool = False  # or else each stands in front of the next
    targets: Sequence[float | None] = ()

    def _by_label(self) -> list[tuple[float | None, ...]]:
        return list(zip(*(series.values for series in self.series), strict=True))

    def ends(self) -> list[list[float]]:
        """For each label, how far each series reaches."""
        lengths = [[value or 0 for value in values] for values in self._by_label()]
        return [list(accumulate(each)) for each in lengths] if self.stacked else lengths

    def quoted(self) -> list[tuple[float | None, ...]]:
        """For each label, the numbers to print beside it."""
        return [(each[-1],) for each in self.ends()] if self.stacked else self._by_label()


class Figure(Struct, frozen=True):
    key: str
    title: str
    value: Value
    kind: Kind = "count"
    bad: bool = False


class Section(Struct, frozen=True):
    key: str
    title: str
    figures: Sequence[Figure] = ()
    parts: Sequence[Table | Chart] = ()
    notes: Sequence[str] = ()
    lead: str = ""  # what must be read before the figures

    def shown(self) -> list[Table | Chart]:
        return [part for part in self.parts if (part.rows if isinstance(part, Table) else has_marks(part))]


class Report(Struct, frozen=True):
    name: str
    title: str
    agency: str
    period: str
    made: int
    zone: Zone
    sections: Sequence[Section] = ()

    @property
    def subtitle(self) -> str:
        made = local(self.made, self.zone).strftime("%Y-%m-%d %H:%M %Z")
        return " · ".join(filter(None, (self.agency, self.period, f"made {made}")))


def has_marks(chart: Chart) -> bool:
    return any(any(series.values) for series in chart.series)


def length(seconds: float) -> str:
    """2:21, or 1:02:21: to the second, as a response time is quoted."""
    minutes, second = divmod(int(seconds + 0.5), 60)
    hours, minute = divmod(minutes, 60)
    return f"{hours}:{minute:02}:{second:02}" if hours else f"{minute}:{second:02}"


def spelt(value: Value, kind: Kind, zone: Zone = None, beside: int | None = None) -> str:
    if value is None or isinstance(value, str):
        return value or ("" if kind == "text" else "-")
    if kind == "share":  # only all is 100%, and only none is 0%
        return f"{min(max(value, 0.01), 0.99) if 0 < value < 1 else value:.0%}"
    if kind == "time":
        return dated(int(value), zone, beside)
    return length(value) if kind == "span" else f"{value:,.0f}"


def titled(table: Table) -> list[Column]:
    """The columns that people see. One with nothing in it is left out."""
    return [table.columns[place] for place in _places(table)]


def _places(table: Table) -> list[int]:
    return [
        place
        for place, column in enumerate(table.columns)
        if column.title and any(row.values[place] not in (None, "") for row in table.rows)
    ]


def spelt_rows(table: Table, zone: Zone, limit: int | None = None) -> Iterator[tuple[str, list[str], RowStyle]]:
    """Where the first column is a time, its day is given once, with the first row of that day."""
    places, last_day = _places(table), ""
    for row in table.rows[:limit]:
        first = row.values[0]
        beside = first if table.columns[0].kind == "time" and isinstance(first, int) else None
        day = "" if beside is None else local(beside, zone).strftime("%A %Y-%m-%d")
        cells = [spelt(row.values[place], table.columns[place].kind, zone, beside) for place in places]
        yield "" if day == last_day else day, cells, row.mark
        last_day = day
