"""The map, in the board's place."""

from dispatch_tui.console.draw.map import map_pane, marks
from dispatch_tui.console.lines import Line
from dispatch_tui.console.offers import recommender
from dispatch_tui.console.panels.panel import Panel, PanelRow
from dispatch_tui.console.registry import screen_verb
from dispatch_tui.console.station import Station
from dispatch_tui.core.commands import Command, optional
from dispatch_tui.desk import Reply
from dispatch_tui.desk.queries.recommend import find_target
from dispatch_tui.places.recommend_words import name_of

MOST_ZOOM = 8


class MapPanel(Panel):
    hint = "↑↓ zoom · Esc closes"

    def __init__(self, station: Station, centre: str) -> None:
        super().__init__(station)
        self.centre = centre
        self.zoom = 0
        self._drawn: tuple[object, list[Line]] = None, []

    def rows(self, width: int) -> list[PanelRow]:
        return []

    def move(self, key: str) -> None:
        self.zoom = min(max(self.zoom + (1 if key.endswith("up") else -1), 0), MOST_ZOOM)

    def draw(self, width: int, height: int) -> list[Line]:
        key = self.station.view, width, height, self.zoom
        if self._drawn[0] != key:  # not for every keystroke
            self._drawn = key, map_pane(self.station, width, height, self.centre, self.zoom, self.hint)
        return self._drawn[1]


@screen_verb(
    "MAP", "Plot units and calls", optional("target", "target", help="a unit or call to centre on"), group="Places"
)
def show_map(station: Station, command: Command) -> Reply | None:
    centre = command["target"] and name_of(find_target(station.desk, recommender(station), command["target"]))
    station.show(MapPanel(station, centre))
    if centre and all(mark.name != centre for mark in marks(station).placed):
        return Reply(True, f"{centre} has no position, so it is not on the map.", warned=True)
    return None
