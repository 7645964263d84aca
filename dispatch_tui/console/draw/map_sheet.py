"""Lays the markers and the names over the ground of a map."""

from collections.abc import Container
from itertools import groupby
from operator import itemgetter
from typing import TYPE_CHECKING

from rich.cells import cell_len

from dispatch_tui.console.draw.dots import BRAILLE, Dots, Viewport, plain_dots
from dispatch_tui.console.draw.map_marks import LOOKS, Kind, MapMarker, label_of
from dispatch_tui.console.lines import Ink, Line, Span

if TYPE_CHECKING:
    from dispatch_tui.console.draw.street_map import Ground, Label

CELLS_FOR_A_STREET_NAME = 150  # more names than this allows would hide the streets
# Blanks look the same in these inks, and fewer spans are quicker to paint.
_NO_GROUND: set[Ink] = {"faint", "dim", "strong", "rule", "busy", "say"}
_WORTH: dict[Ink, int] = {"strong": 4, "text": 2, "busy": 2, "faint": 1, "say": 1}  # of a cell that a name would hide
_BLANK: Span = " ", "text"
_DOTTED = [chr(BRAILLE + bits) for bits in range(256)]
_PLAIN = [*map(plain_dots, range(256))]


class Sheet:
    """A grid of cells with the marks on it, and as many of their labels as fit."""

    def __init__(self, placed: tuple[MapMarker, ...], viewport: Viewport) -> None:
        self.width, self.height = viewport.width, viewport.height
        self.beyond: list[MapMarker] = []
        self.unnamed = 0
        groups: dict[tuple[int, int], list[MapMarker]] = {}
        for mark in placed:
            row, column = viewport.cell(mark.point.x, mark.point.y)
            if 0 <= column < self.width and 0 <= row < self.height:
                groups.setdefault((row, column), []).append(mark)
            else:
                self.beyond.append(mark)
        self.cells: dict[tuple[int, int], Span] = {at: LOOKS[group[0].kind] for at, group in groups.items()}
        self._alarms = {at for at, group in groups.items() if group[0].kind <= Kind.SILENT}
        for at, group in groups.items():
            self._name(at, group)

    def _name(self, at: tuple[int, int], group: list[MapMarker]) -> None:
        kind, (row, column) = group[0].kind, at
        danger = kind <= Kind.SILENT
        names = [mark.label for mark in group if mark.kind == kind]
        others = [f"{LOOKS[mark.kind][0]}{mark.label}" for mark in group if mark.kind != kind]
        text = label_of(kind, names if danger else names + others)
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
        if start is None or self.cells[at] != LOOKS[kind]:
            self.unnamed += len(group)
            return
        self.unnamed += len(others) if danger else 0
        row, column = start
        for character in text:
            for n in range(cell_len(character)):
                self.cells[row, column] = ("" if n else character, LOOKS[kind][1])
                self._alarms |= {(row, column)} if danger else set()
                column += 1

    def lines(self, ground: "Ground | None", route: Dots, plain: bool) -> list[Line]:
        width, glyphs = self.width, _PLAIN if plain else _DOTTED
        grid: list[Span] = [_BLANK] * (width * self.height)
        if ground:
            for at, (bits, ink) in ground.cells.items():
                grid[at] = glyphs[bits], ink
            taken = {row * width + column for row, column in self.cells} | route.keys()
            room = len(grid) // CELLS_FOR_A_STREET_NAME + 2
            for label in ground.labels:
                room -= room > 0 and self._write(label, grid, taken)
        for at, bits in route.items():
            grid[at] = "*" if plain else glyphs[bits], "good"
        for (row, column), span in self.cells.items():
            grid[row * width + column] = span
        return [_joined(grid[at : at + width]) for at in range(0, len(grid), width)]

    def _write(self, label: "Label", grid: list[Span], taken: set[int]) -> bool:
        """A name covers no marker and no route, keeps its distance from others, and hides as few roads as it can."""
        width, size = self.width, cell_len(label.text)
        choices = []
        for n, (row, column) in enumerate(label.cells if size == len(label.text) else ()):
            first = column + 1 if label.upright else column - size // 2
            start = row * width + first
            if first > 0 and first + size < width and taken.isdisjoint(range(start - 1, start + size + 1)):
                hidden = sum(
                    _WORTH.get(grid[at][1], 0)
                    for at in range(start, start + size)
                    if at not in label.own and grid[at] is not _BLANK
                )
                choices.append((hidden + n / 2, start))
        if not choices:
            return False
        start = min(choices)[1]
        grid[start : start + size] = [(character, label.ink) for character in label.text]
        for beside in (start - width, start, start + width):
            taken.update(range(beside - 2, beside + size + 2))
        return True


def _joined(cells: list[Span]) -> Line:
    spans: list[Span] = []
    for ink, run in groupby(cells, itemgetter(1)):
        text = "".join([character for character, _ in run])
        if spans and (spans[-1][1] == ink or (ink == "text" and text.isspace() and spans[-1][1] in _NO_GROUND)):
            spans[-1] = spans[-1][0] + text, spans[-1][1]
        else:
            spans.append((text, ink))
    return tuple(spans)
