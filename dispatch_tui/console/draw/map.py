"""Units and calls, plotted to scale with north at the top."""

from collections.abc import Container
from enum import IntEnum
from typing import NamedTuple

from msgspec import Struct
from rich.cells import cell_len

from dispatch_tui.console.lines import Ink, Line, Span, block, ends, hanging, heading
from dispatch_tui.console.offers import recommender
from dispatch_tui.console.station import Station
from dispatch_tui.console.view import View
from dispatch_tui.core.board import Unit
from dispatch_tui.places.geometry import Point, between, scale

CELL_ASPECT = 2  # a terminal's cell is about twice as tall as it is wide
LEAST_MILES_PER_COLUMN = 0.02  # when fitting: one place alone is not blown up to a doorstep
NAMES_IN_A_LABEL = 3
NOTHING = "Nothing on the board has coordinates. They come from a street file (dispatch import streets), or PLACE."
_SCALE_MILES = [digit * 10.0**power for power in range(-2, 4) for digit in (1, 2, 5)]


class Kind(IntEnum):
    """What a marker stands for. The earliest kind has first claim on a cell and on room for its label."""

    EMERGENCY = 0
    SILENT = 1
    HOLDING = 2
    FREE = 3
    BUSY = 4
    CALL = 5


_LOOKS: dict[Kind, tuple[str, Ink]] = {
    Kind.EMERGENCY: ("█", "banner"),
    Kind.SILENT: ("?", "alarm"),
    Kind.HOLDING: ("▲", "warn"),
    Kind.FREE: ("○", "good"),
    Kind.BUSY: ("●", "busy"),
    Kind.CALL: ("+", "text"),
}
_LEGEND = {Kind.FREE: "free", Kind.BUSY: "busy", Kind.HOLDING: "holding", Kind.CALL: "call"}


class MapMarker(NamedTuple):
    kind: Kind
    name: str
    point: Point


class Marks(Struct):
    """The map's markers for one view, and the units and calls that have no known place."""

    view: View | None = None
    placed: tuple[MapMarker, ...] = ()
    unplaced: tuple[tuple[Kind, str], ...] = ()


def marks(station: Station) -> Marks:
    """Kept for as long as the view is."""
    kept, view = station.memory(Marks), station.view
    if kept.view is not view:
        spots = recommender(station).spots
        found = [(_kind(view, unit), unit.id, spots.of_unit(unit).point) for unit in view.units]
        for call in view.calls:
            if call.state != "cleared":
                kind = Kind.HOLDING if call.state == "holding" else Kind.CALL
                found.append((kind, call.tag, spots.of_call(call).point))
        found.sort(key=lambda each: each[0])
        # Feet and degrees cannot share a map, so the commoner has it.
        systems = [point.planar for _, _, point in found if point]
        planar = sum(systems) * 2 > len(systems)
        kept.placed = tuple(MapMarker(kind, name, at) for kind, name, at in found if at and at.planar == planar)
        kept.unplaced = tuple((kind, name) for kind, name, at in found if not (at and at.planar == planar))
        kept.view = view
    return kept


def has_map(station: Station) -> bool:
    board = station.view.board
    if board.street_files or board.place_edits or any(call.latitude is not None for call in board.calls.values()):
        with station.carrying_on():
            return bool(marks(station).placed)
    return False


def _kind(view: View, unit: Unit) -> Kind:
    if unit.emergency:
        return Kind.EMERGENCY
    return Kind.SILENT if view.silent(unit) else Kind.FREE if unit.status == "AV" else Kind.BUSY


def map_pane(
    station: Station, width: int, height: int, centre: str = "", zoom: int = 0, hint: str = "MAP enlarges"
) -> list[Line]:
    """`centre` names a unit or call. Each step of `zoom` halves the miles shown."""
    found = marks(station)
    lost = _in_danger("no position", list(found.unplaced))
    rows = height - 2
    if not found.placed or rows < 1:
        words = [] if found.placed else hanging([(" ", "text")], NOTHING, width - 1, "dim")
        return block([heading("MAP", width, "", hint), *lost, *words], width, height)

    middle = next((mark.point for mark in found.placed if mark.name == centre), None)
    if middle is None and zoom > 0:
        middle = found.placed[0].point  # the most pressing
    sheet = _Sheet(found.placed, width, max(rows - len(lost), 1), middle, zoom)
    lines = sheet.lines()
    if beyond := _in_danger("off the edge", [(mark.kind, mark.name) for mark in sheet.beyond]):
        lines[-1:] = beyond
    counts = {"with no position": len(found.unplaced), "off the edge": len(sheet.beyond), "unnamed": sheet.unnamed}
    note = ", ".join(f"{count} {what}" for what, count in counts.items() if count)
    return block(
        [heading("MAP", width, note, hint), *lost, *lines, _foot(sheet.miles_per_column, width)], width, height
    )


def _in_danger(why: str, missing: list[tuple[Kind, str]]) -> list[Line]:
    """An officer in danger is never just left off."""
    named = [(f" {_label(kind, [name])}", _LOOKS[kind][1]) for kind, name in missing if kind <= Kind.SILENT]
    return [((f" {why}:", "alarm"), *named)] if named else []


def _label(kind: Kind, names: list[str]) -> str:
    more = len(names) - NAMES_IN_A_LABEL
    text = ",".join(names[:NAMES_IN_A_LABEL]) + (f"+{more}" if more > 0 else "")
    return {Kind.EMERGENCY: f"!! {text} EMERGENCY !!", Kind.SILENT: f"{text} SILENT"}.get(kind, text)


def _foot(miles_per_column: float, width: int) -> Line:
    fitting = [miles for miles in _SCALE_MILES if miles / miles_per_column <= max(width // 4, 5)]
    miles = fitting[-1] if fitting else _SCALE_MILES[0]
    bar = "─" * (round(miles / miles_per_column) - 1)
    legend: list[Span] = []
    for kind, meaning in _LEGEND.items():
        legend += [(f" {_LOOKS[kind][0]}", _LOOKS[kind][1]), (f" {meaning}", "dim")]
    return ends(legend, [(f" ├{bar}┤ {miles:g} mi  N↑ ", "text")], width)


class _Sheet:
    """A grid of cells with the marks on it, and as many of their labels as fit."""

    def __init__(self, placed: tuple[MapMarker, ...], width: int, height: int, middle: Point | None, zoom: int) -> None:
        self.width, self.height = width, height
        self.beyond: list[MapMarker] = []
        self.unnamed = 0
        xs, ys, planar = [mark.point.x for mark in placed], [mark.point.y for mark in placed], placed[0].point.planar
        low, high = Point(min(xs), min(ys), planar), Point(max(xs), max(ys), planar)
        middle = middle or between(low, high, 0.5)
        across, up = scale(middle)
        wide = 2 * max(high.x - middle.x, middle.x - low.x) * across
        tall = 2 * max(high.y - middle.y, middle.y - low.y) * up
        fitted = max(wide / max(width - 12, 1), tall / CELL_ASPECT / max(height - 1.01, 0.5), LEAST_MILES_PER_COLUMN)
        self.miles_per_column = step = fitted / 2.0**zoom

        groups: dict[tuple[int, int], list[MapMarker]] = {}
        for mark in placed:
            column = round((width - 1) / 2 + (mark.point.x - middle.x) * across / step)
            row = round((height - 1) / 2 - (mark.point.y - middle.y) * up / step / CELL_ASPECT)
            if 0 <= column < width and 0 <= row < height:
                groups.setdefault((row, column), []).append(mark)
            else:
                self.beyond.append(mark)
        self.cells: dict[tuple[int, int], Span] = {at: _LOOKS[group[0].kind] for at, group in groups.items()}
        self._alarms = {at for at, group in groups.items() if group[0].kind <= Kind.SILENT}
        for at, group in groups.items():
            self._name(at, group)

    def _name(self, at: tuple[int, int], group: list[MapMarker]) -> None:
        kind, (row, column) = group[0].kind, at
        danger = kind <= Kind.SILENT
        names = [mark.name for mark in group if mark.kind == kind]
        others = [f"{_LOOKS[mark.kind][0]}{mark.name}" for mark in group if mark.kind != kind]
        text = _label(kind, names if danger else names + others)
        size = cell_len(text)
        over = min(max(column - size // 2, 0), self.width - size)
        starts = [(row, column + 1), (row, column - size), (row - 1, over), (row + 1, over)]
        starts = [(r, c) for r, c in starts if 0 <= r < self.height and 0 <= c <= self.width - size]

        def clear(start: tuple[int, int], of: Container[tuple[int, int]]) -> bool:
            # With a cell to spare at each end, or two labels would read as one.
            cells = ((start[0], c) for c in range(start[1] - 1, start[1] + size + 1))
            return not any(cell in of and cell != at for cell in cells)

        start = next((each for each in starts if clear(each, self.cells)), None)
        if start is None and danger:  # it may cover anything but another alarm
            start = next((each for each in starts if clear(each, self._alarms)), None)
        if start is None or self.cells[at] != _LOOKS[kind]:
            self.unnamed += len(group)
            return
        self.unnamed += len(others) if danger else 0
        row, column = start
        for character in text:
            for n in range(cell_len(character)):
                self.cells[row, column] = ("" if n else character, _LOOKS[kind][1])
                self._alarms |= {(row, column)} if danger else set()
                column += 1

    def lines(self) -> list[Line]:
        lines: list[Line] = []
        for row in range(self.height):
            spans: list[Span] = []
            for column in range(self.width):
                text, ink = self.cells.get((row, column), (" ", "text"))
                if spans and spans[-1][1] == ink:
                    text = spans.pop()[0] + text
                spans.append((text, ink))
            lines.append(tuple(spans))
        return lines
