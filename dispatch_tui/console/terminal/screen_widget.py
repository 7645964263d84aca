"""The one widget: it shows finished lines, and repaints only those that changed."""

import os
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager

from rich.segment import Segment
from textual.filter import LineFilter
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from dispatch_tui.console.draw.glyphs import stand_ins
from dispatch_tui.console.draw.theme import Colours, styles
from dispatch_tui.console.lines import Line, width_of
from dispatch_tui.console.settings import THEMES
from dispatch_tui.system import screen_stream


class ScreenWidget(Widget):
    DEFAULT_CSS = "ScreenWidget { width: 100%; height: 100%; }"
    ALLOW_SELECT = False

    def __init__(self, carrying_on: Callable[[], AbstractContextManager[None]]) -> None:
        super().__init__()
        self._carrying_on = carrying_on
        self._theme = ""
        self._inks = styles(THEMES[0])
        self._stand_ins = stand_ins(os.environ, getattr(screen_stream(), "encoding", "utf-8"))
        self._lines: list[Line] = []
        self._painted = False  # Textual has drawn it once, so the terminal is ready

    def wear(self, theme: str) -> None:
        if theme != self._theme:
            self._theme, self._inks = theme, styles(theme, self._colours())
            self.refresh()

    def _colours(self) -> Colours:
        if os.environ.get("NO_COLOR"):
            return "none"
        if self.app.is_headless:  # a picture, whatever terminal it is made from
            return "many"
        few = self.app.console.color_system in ("standard", "windows") or os.environ.get("TERM") == "linux"
        return "sixteen" if few else "many"

    def get_line_filters(self) -> Sequence[LineFilter]:
        """Textual's would swap the terminal's own colours for guesses, and draw NO_COLOR in shades of grey."""
        return ()

    def show(self, lines: list[Line]) -> None:
        old, self._lines = self._lines, lines
        if len(old) != len(lines):
            self.refresh()
        elif rows := [row for row, line in enumerate(lines) if line != old[row]]:
            self._paint(rows)

    def _paint(self, rows: list[int]) -> None:
        """Straight to the terminal. Textual's compositor and its frame timer would double the time to an echo."""
        app, width = self.app, self.size.width
        if app.is_headless or not (self._painted and app._driver and app.is_running):
            self.refresh(*(Region(0, row, width, 1) for row in rows))
        else:
            app._driver.write(
                "".join(f"\x1b[{row + 1};1H{self._strip(row, width).render(app.console)}" for row in rows)
            )

    def render_lines(self, crop: Region) -> list[Strip]:
        """Textual would keep the lines that it last asked for, and could put them back over those painted since."""
        self._painted, width = True, self.size.width
        return [self._strip(y, width).crop(crop.x, crop.right) for y in crop.line_range]

    def render_line(self, y: int) -> Strip:
        return self._strip(y, self.size.width)

    def _strip(self, y: int, width: int) -> Strip:
        line = self._lines[y] if y < len(self._lines) else ()
        with self._carrying_on():
            return self._inked(line).adjust_cell_length(width, self._inks["text"])
        return Strip([Segment("".join(text for text, _ in line))]).adjust_cell_length(width)

    def _inked(self, line: Line) -> Strip:
        if (table := self._stand_ins) is not None:
            line = tuple((text.translate(table), ink) for text, ink in line)
        return Strip([Segment(text, self._inks[ink]) for text, ink in line], width_of(line))
