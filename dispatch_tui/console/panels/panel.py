"""A panel: a list that takes the board's place while the banner and the top duty stay in view.

Typing still goes to the command line. A panel has only the arrows, and Enter on an empty line.
"""

from collections.abc import Callable, Hashable

from msgspec import Struct

from dispatch_tui.console.lines import Line, block, fit, heading, inked, window
from dispatch_tui.console.selection import STEPS, Subject, step
from dispatch_tui.console.station import Station


class PanelRow(Struct, frozen=True):
    """One line of a panel, and what Enter does when it is picked."""

    line: Line
    key: Hashable = None  # a row with a key can be picked
    enter: Callable[[], object] | None = None
    subject: Subject | None = None


def text_rows(lines: list[Line]) -> list[PanelRow]:
    return [PanelRow(line) for line in lines]


class Panel:
    """The base of every panel. A subclass gives a `title` and its `rows`; this scrolls, picks and draws them."""

    title = ""
    hint = "↑↓ move · Esc closes"
    back: "Panel | None" = None  # the list it was opened from
    covers_feed = False
    moves_sideways = False  # it takes ← and → too, while nothing is typed

    def __init__(self, station: Station) -> None:
        self.station = station
        self.picked: Hashable = None
        self.top = 0
        self._follow = True  # keep the picked row in view
        self._size = 80, 10

    def rows(self, width: int) -> list[PanelRow]:
        raise NotImplementedError

    def note(self) -> str:
        """Shown beside the title."""
        return ""

    def picked_row(self) -> PanelRow | None:
        return next((row for row in self.rows(self._size[0]) if row.key is not None and row.key == self.picked), None)

    def subject(self) -> Subject | None:
        row = self.picked_row()
        return row.subject if row else None

    def being_called(self) -> Subject | None:
        """For the keys that call a unit and log its answer."""
        return self.subject()

    def move(self, key: str) -> None:
        width, height = self._size
        keys = [row.key for row in self.rows(width) if row.key is not None]
        picked = step(keys, self.picked, STEPS[key])
        self._follow = key in ("up", "down") and picked != self.picked
        if self._follow:
            self.picked = picked
        else:
            self.top += {"pageup": -height, "pagedown": height}.get(key, STEPS[key])
            self.top = max(self.top, 0)

    def enter(self) -> None:
        if (row := self.picked_row()) and row.enter:
            row.enter()

    def draw(self, width: int, height: int) -> list[Line]:
        self._size = width - 2, max(height - 1, 1)
        rows = self.rows(width - 2)
        place = next((n for n, row in enumerate(rows) if row.key is not None and row.key == self.picked), None)
        self.top = window(len(rows), height - 1, self.top, place if self._follow else None)
        below = len(rows) - self.top - (height - 1)
        more = f"PgDn {below} more · " if below > 0 else ""
        lines = [heading(self.title, width, self.note(), more + self.hint)]
        for n, row in enumerate(rows[self.top : self.top + height - 1], self.top):
            line: Line = (("›" if n == place else " ", "text"), *row.line)
            lines.append(inked(fit(line, width), "selected") if n == place else line)
        return block(lines, width, height)
