"""A report as lines of plain text that fit a width, for the terminal and the console."""

import textwrap
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import Literal

from rich.cells import cell_len, chop_cells

from dispatch_tui.core.commands import plain_text
from dispatch_tui.core.times import Zone
from dispatch_tui.reports.model import Chart, Report, RowStyle, Table, spelt, spelt_rows, titled

Look = Literal["text", "strong", "title", "dim", "warn"]
TextLine = tuple[str, Look]

_LOOKS: dict[RowStyle, Look] = {"": "text", "bad": "warn", "struck": "dim", "dim": "dim", "total": "strong"}
_BLANK: TextLine = "", "text"
_FILLS = "█▒░·"
_HEIGHTS = "▁▂▃▄▅▆▇█"
_NARROWEST = 6


def as_text(report: Report, width: int, most_rows: int | None = None) -> Iterator[TextLine]:
    yield from _prose(report.title, width, "strong")
    yield from _prose(report.subtitle, width, "dim")
    for section in report.sections:
        yield _BLANK
        yield from _prose(
            section.title.upper() if section.key not in ("call", "emergency") else section.title, width, "title"
        )
        yield from _prose(section.lead, width, "text")
        figures = [f"{each.title}: {spelt(each.value, each.kind, report.zone)}" for each in section.figures]
        yield from ((line, "strong") for line in _packed(figures, width))
        for part in section.shown():
            yield _BLANK
            yield from _prose(part.title, width, "strong")
            yield from _table(part, report.zone, width, most_rows) if isinstance(part, Table) else _chart(part, width)
        for note in section.notes:
            yield _BLANK
            yield from _prose(note, width, "dim")


def _wrap(text: str, width: int) -> list[str]:
    if cell_len(text) <= width:
        return [text]
    return [piece for line in textwrap.wrap(text, width) for piece in chop_cells(line, width)]


def _prose(text: str, width: int, look: Look) -> list[TextLine]:
    return [(line, look) for line in _wrap(plain_text(text), width) if line]


def _packed(items: Sequence[str], width: int) -> list[str]:
    lines: list[str] = []
    for item in items:
        if lines and cell_len(f"{lines[-1]}   {item}") <= width:
            lines[-1] += f"   {item}"
        else:
            lines.append(item)
    return lines


def _padded(text: str, width: int, right: bool = False) -> str:
    space = " " * (width - cell_len(text))
    return space + text if right else text + space


def _table(table: Table, zone: Zone, width: int, most_rows: int | None) -> Iterator[TextLine]:
    columns = titled(table)
    rows = [(day, list(map(plain_text, cells)), mark) for day, cells, mark in spelt_rows(table, zone, most_rows)]
    widths = [
        max(*map(len, column.title.split()), *(cell_len(cells[place]) for _, cells, _ in rows))
        for place, column in enumerate(columns)
    ]
    gap = "  " if sum(widths) + 2 * (len(widths) - 1) <= width else " "
    room = width - len(gap) * (len(widths) - 1)
    # Words give way, the widest column first, and a date goes above its time. Numbers are never cut.
    floors = [{"text": _NARROWEST, "time": 10}.get(each.kind, widths[place]) for place, each in enumerate(columns)]
    while sum(widths) > room and (loose := [place for place, floor in enumerate(floors) if widths[place] > floor]):
        widths[max(loose, key=lambda place: widths[place])] -= 1
    if sum(wider := [max(w, len(column.title)) for w, column in zip(widths, columns, strict=True)]) <= room:
        widths = wider
    right = [column.kind not in ("text", "time") for column in columns]

    def lines(cells: Sequence[str], look: Look) -> Iterator[TextLine]:
        for pieces in zip_longest(*map(_wrap, cells, widths), fillvalue=""):
            yield gap.join(map(_padded, pieces, widths, right)).rstrip(), look

    yield from lines([column.title for column in columns], "dim")
    yield gap.join("─" * each for each in widths), "dim"
    for day, cells, mark in rows:
        yield from _prose(day, width, "dim")
        yield from lines(cells, _LOOKS[mark])
    if left := len(table.rows) - len(rows):
        yield from _prose(f"{left:,} more rows. To print them all, run dispatch report in a shell.", width, "warn")
    yield from _prose(table.note, width, "dim")


def _chart(chart: Chart, width: int) -> Iterator[TextLine]:
    first = chart.series[0]
    if chart.shape == "columns":
        top, each = max(value or 0 for value in first.values), min(width // len(chart.labels), 3)
        marks = (" " if v is None else _HEIGHTS[round(v / (top or 1) * 7)] for v in first.values)
        yield "".join((mark * 2).ljust(each)[:each] for mark in marks), "text"
        yield "".join(label.ljust(each) for label in chart.labels) if each > 2 else "", "dim"
        yield f"The tallest is {spelt(top, chart.kind)}", "dim"
        return
    ends = chart.ends()
    totals = [" / ".join(spelt(value, chart.kind) for value in values) for values in chart.quoted()]
    labels = [_wrap(plain_text(label), width // 3)[0] for label in chart.labels]
    indent = max(map(cell_len, labels))
    scale = max(min(width - indent - max(map(len, totals)) - 3, 50), 1) / max(max(each) for each in ends)
    for label, reach, total in zip(labels, ends, totals, strict=True):
        bar = ""
        for fill, end in zip(_FILLS, reach, strict=False):
            bar = bar.ljust(round(end * scale), fill)
        yield f"{_padded(label, indent)}  {bar} {total}", "text"
    if chart.series[1:]:
        key = [f"{fill} {series.name}" for fill, series in zip(_FILLS, chart.series, strict=False)]
        yield from ((line, "dim") for line in _packed(key, width))
