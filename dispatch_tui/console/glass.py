"""The one widget: it shows finished lines, and repaints only those that changed."""

from rich.segment import Segment
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from dispatch_tui.console.lines import Line
from dispatch_tui.console.theme import BACKGROUND, styles


class Glass(Widget):
    DEFAULT_CSS = f"Glass {{ width: 100%; height: 100%; background: {BACKGROUND}; }}"
    ALLOW_SELECT = False

    def __init__(self) -> None:
        super().__init__()
        self._inks = styles()
        self._lines: list[Line] = []

    def show(self, lines: list[Line]) -> None:
        old, self._lines = self._lines, lines
        if len(old) != len(lines):
            self.refresh()
        elif rows := [row for row, line in enumerate(lines) if line != old[row]]:
            self.refresh(*(Region(0, row, self.size.width, 1) for row in rows))

    def render_line(self, y: int) -> Strip:
        line = self._lines[y] if y < len(self._lines) else ()
        strip = Strip([Segment(text, self._inks[ink]) for text, ink in line])
        return strip.adjust_cell_length(self.size.width, self._inks["text"])
