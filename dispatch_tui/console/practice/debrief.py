"""The debrief on the screen."""

from functools import cached_property

from dispatch_tui.console.lines import BLANK, hanging
from dispatch_tui.console.panels.panel import Panel, PanelRow, text_rows
from dispatch_tui.console.station import Station
from dispatch_tui.console.view import View
from dispatch_tui.core.board import Unit
from dispatch_tui.core.duties import Duty
from dispatch_tui.reports.as_text import as_text
from dispatch_tui.reports.model import Report


class FinishedView(View):
    """The view once the shift is over, in which nothing is owed and no alarm goes on."""

    prompts = False

    @cached_property
    def duties(self) -> list[Duty]:
        return []

    @cached_property
    def emergencies(self) -> list[Unit]:
        return []


class DebriefPanel(Panel):
    title = "DEBRIEF"
    hint = "↑↓ scroll"
    covers_feed = True

    def __init__(self, station: Station, report: Report, notes: list[str]) -> None:
        super().__init__(station)
        self.report, self.notes = report, notes
        self._drawn: tuple[int, list[PanelRow]] = 0, []

    def rows(self, width: int) -> list[PanelRow]:
        if self._drawn[0] != width:
            lines = [line for note in self.notes for line in hanging([], note, width, "say")]
            lines += [BLANK] if lines else []
            self._drawn = width, text_rows([*lines, *((span,) for span in as_text(self.report, width))])
        return self._drawn[1]
