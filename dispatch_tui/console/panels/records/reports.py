"""Reports on the screen. They are made in the background, so that keys and alarms never wait for one."""

import threading
from typing import TYPE_CHECKING

from dispatch_tui.console.lines import hanging
from dispatch_tui.console.panels.panel import Panel, PanelRow, text_rows
from dispatch_tui.console.registry import screen_verb
from dispatch_tui.console.station import Station
from dispatch_tui.core.commands import Command, Refusal, option, optional
from dispatch_tui.desk import Desk
from dispatch_tui.desk.period import Period, read_period
from dispatch_tui.journal import JournalError
from dispatch_tui.reports import NAMES

if TYPE_CHECKING:
    from dispatch_tui.reports.model import Report

SHIFT_HOURS = 12
# Laying out a table is done between keys, so it is kept short.
MOST_ROWS = 300


class ReportPanel(Panel):
    title = "REPORT"
    hint = "↑↓ scroll · Enter refreshes · Esc closes"

    def __init__(self, station: Station, order: Command) -> None:
        super().__init__(station)
        self.order = order
        self.period = _period(station.desk, order)
        self.worker: threading.Thread | None = None
        self._made: Report | Exception | None = None
        self._drawn: tuple[int, list[PanelRow]] = 0, []

    def start(self) -> None:
        if self.station.desk.journal.path is None:
            self._make(self.station.desk)  # in memory, which no second connection can reach
        else:
            self.worker = threading.Thread(target=self._make_apart, name="report", daemon=True)
            self.worker.start()

    def _make_apart(self) -> None:
        try:
            with self.station.desk.another()() as desk:
                # Closing the panel stops the reading.
                desk.journal.connection.set_progress_handler(lambda: self.station.panel is not self, 1000)
                self._make(desk)
        except Exception as error:
            self._made = error

    def _make(self, desk: Desk) -> None:
        from dispatch_tui.reports.catalog import build

        try:
            self._made = build(desk, self.order["name"] or "summary", self.order["subject"], self.period)
        except (Refusal, JournalError) as error:
            self._made = error

    def enter(self) -> None:
        show_report(self.station, self.order)

    def rows(self, width: int) -> list[PanelRow]:
        made = self._made
        if made is None:
            return text_rows(hanging([], "Reading the record. You can keep using the console.", width, "dim"))
        if isinstance(made, Refusal | JournalError):
            return text_rows(hanging([], str(made), width, "warn"))
        if isinstance(made, Exception):
            self.station.fault(made)
            self._made = Refusal("The report could not be made.")
            return []
        if self._drawn[0] != width:
            from dispatch_tui.reports.as_text import as_text

            self._drawn = width, [PanelRow((span,)) for span in as_text(made, width, MOST_ROWS)]
        return self._drawn[1]


def _period(desk: Desk, order: Command) -> Period:
    if order["from"] or order["to"] or order["outage"]:
        return read_period(desk, order["from"], order["to"], order["outage"])
    if order["name"] == "outage":
        return Period()
    return Period(desk.now() - SHIFT_HOURS * 3600, name=f"the last {SHIFT_HOURS} hours")


@screen_verb(
    "REPORT",
    f"Report on response times, compliance, a unit, a call or an outage; by default the last {SHIFT_HOURS} hours",
    optional("name", "choice", tuple(NAMES)),
    optional("subject", "target", help="the unit or call"),
    option("from", help="2026-03-02, or 2026-03-02 14:00"),
    option("to"),
    option("outage", "word", help="its number, or last"),
)
def show_report(station: Station, command: Command) -> None:
    panel = ReportPanel(station, command)
    station.show(panel)
    panel.start()
