"""The map, in the board's place."""

from dispatch_tui.console.draw.dots import Viewport
from dispatch_tui.console.draw.map import Framing, draw_plainly, has_streets, map_pane
from dispatch_tui.console.draw.map_marks import marks
from dispatch_tui.console.lines import Line
from dispatch_tui.console.offers import recommender
from dispatch_tui.console.panels.panel import Panel, PanelRow
from dispatch_tui.console.registry import screen_verb
from dispatch_tui.console.settings import MAP_STYLES
from dispatch_tui.console.station import Station
from dispatch_tui.core.commands import Command, option, optional
from dispatch_tui.desk import Reply
from dispatch_tui.desk.queries.recommend import find_target
from dispatch_tui.places.recommend_words import name_of

MOST_ZOOM = 8
ZOOM_STEP = 1.6
MILES_PER_COLUMN = 0.001, 2.0  # the least and the most
_PANS = {"left": (-1, 0), "right": (1, 0), "up": (0, -1), "down": (0, 1)}


class MapPanel(Panel):
    """With streets the arrows pan. Without them there is nothing to pan over, so ↑ and ↓ zoom."""

    def __init__(self, station: Station, centre: str) -> None:
        super().__init__(station)
        self.framing = Framing(centre)
        self.moves_sideways = has_streets(station)
        self.hint = "←↑↓→ pan · PgUp PgDn zoom · Enter fits · Esc" if self.moves_sideways else "↑↓ zoom · Esc closes"
        self._drawn: tuple[object, list[Line]] = None, []

    def rows(self, width: int) -> list[PanelRow]:
        return []

    def move(self, key: str) -> None:
        framing, shown, closer = self.framing, self.framing.shown, key.endswith("up")
        self._drawn = None, []
        if not (self.moves_sideways and shown):
            framing.zoom = min(max(framing.zoom + (1 if closer else -1), 0), MOST_ZOOM)
            return
        middle, step = shown.middle, shown.miles_per_column
        if key in _PANS:
            right, down = _PANS[key]
            middle = framing.middle = shown.moved(right * (shown.width // 4), down * max(shown.height // 4, 1))
        else:
            step = min(max(step / ZOOM_STEP if closer else step * ZOOM_STEP, MILES_PER_COLUMN[0]), MILES_PER_COLUMN[1])
            framing.middle = middle if framing.middle or not framing.centre else None
        framing.miles_per_column = step
        # Several keys can come before the next frame.
        framing.shown = Viewport(middle, step, shown.width, shown.height)

    def enter(self) -> None:
        self.framing, self._drawn = Framing(), (None, [])

    def draw(self, width: int, height: int) -> list[Line]:
        key = self.station.view, width, height
        if self._drawn[0] != key:  # not for every keystroke
            self._drawn = key, map_pane(self.station, width, height, self.framing, self.hint)
        return self._drawn[1]


@screen_verb(
    "MAP",
    "Show units and calls on the streets",
    optional("target", "target", help="a unit or call to centre on"),
    option("style", "choice", MAP_STYLES, "plain, if the font has no braille"),
    group="Places",
)
def show_map(station: Station, command: Command) -> Reply | None:
    centre = command["target"] and name_of(find_target(station.desk, recommender(station), command["target"]))
    if command["style"]:
        draw_plainly(station, command["style"] == "plain")
    panel = MapPanel(station, centre)
    station.show(panel)
    if centre and all(mark.name != centre for mark in marks(station).placed):
        panel.framing.centre = ""
        return Reply(True, f"{centre} has no position, so it is not on the map.", warned=True)
    return None
