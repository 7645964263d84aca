"""The shift log, and the interpreter, relay service, tactical team and criminal history logs."""

from functools import partial

from dispatch_tui.console.forms.special import form_for
from dispatch_tui.console.lines import Span, hanging
from dispatch_tui.console.panels.panel import Panel, PanelRow, text_rows
from dispatch_tui.console.registry import on_screen
from dispatch_tui.console.station import Station
from dispatch_tui.core.commands import Command
from dispatch_tui.core.times import local
from dispatch_tui.desk.queries.logs import LOGS, line_of, read_log

# Read and laid out between keys, so it is kept short.
MOST_ENTRIES = 300


class LogsPanel(Panel):
    hint = "↑↓ Enter · Esc closes"

    def __init__(self, station: Station, name: str) -> None:
        super().__init__(station)
        self.name, self.log = name, LOGS[name]
        self.title = self.log.title.upper()
        self.picked = "new"
        self._drawn: tuple[object, list[PanelRow]] = None, []

    def note(self) -> str:
        return "newest first"

    def rows(self, width: int) -> list[PanelRow]:
        if self._drawn[0] != (state := (self.station.desk.board.seq, width)):
            self._drawn = state, [*self._choices(), *self._entries(width)]
        return self._drawn[1]

    def _choices(self) -> list[PanelRow]:
        station, names = self.station, list(LOGS)
        following = names[(names.index(self.name) + 1) % len(names)]
        return [
            PanelRow(
                (("+ New entry", "key"), (f"  {self.log.verb}", "dim")),
                "new",
                lambda: station.open(form_for(station, self.log.verb)),
            ),
            PanelRow(
                ((f"→ {LOGS[following].title}", "key"), (f"  LOGS {following}", "dim")),
                "next",
                partial(self._turn_to, following),
            ),
        ]

    def _turn_to(self, name: str) -> None:
        panel = LogsPanel(self.station, name)
        panel.picked = "next"
        self.station.show(panel)

    def _entries(self, width: int) -> list[PanelRow]:
        view = self.station.view
        entries, more = read_log(self.station.desk, self.log, limit=MOST_ENTRIES)
        lines = [] if entries else hanging([], "No entries.", width, "dim")
        day = ""
        for entry in reversed(entries):
            at = local(entry.at, view.profile.tz)
            if day != (day := f"{at:%A %Y-%m-%d}"):
                lines.append(((day, "title"),))
            label: Span = f" {at:%H:%M} {entry.operator[:16]:<6} ", "dim"
            lines += hanging([label], view.worded(line_of(entry)), width)
        if more:
            lines += hanging([], f'Earlier entries: dispatch do "LOGS {self.name}" prints them all.', width, "dim")
        return text_rows(lines)


@on_screen("LOGS")
def show_logs(station: Station, command: Command) -> None:
    station.show(LogsPanel(station, command["log"] or "shift"))
