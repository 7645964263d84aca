"""The log, to scroll back through."""

from dispatch_tui.console.draw.log import log_lines
from dispatch_tui.console.panels.panel import Panel, PanelRow, text_rows
from dispatch_tui.console.registry import screen_verb
from dispatch_tui.console.station import Station
from dispatch_tui.core.commands import Command, optional


class LogPanel(Panel):
    title = "LOG"

    def __init__(self, station: Station, word: str) -> None:
        super().__init__(station)
        self.word = word.casefold()
        self._drawn: tuple[object, list[PanelRow]] = None, []

    def note(self) -> str:
        return "newest first" + (f", with {self.word}" if self.word else "")

    def rows(self, width: int) -> list[PanelRow]:
        station = self.station
        if self._drawn[0] != (key := (station.view.board.seq, width)):
            struck = {entry.undoes for entry in station.log}
            entries = [entry for entry in reversed(station.log) if self.word in entry.message.casefold()]
            lines = [line for entry in entries for line in log_lines(station.view, entry, struck, width)]
            self._drawn = key, text_rows(lines)
        return self._drawn[1]


@screen_verb("LOG", "Scroll back through the log, or the entries with a word in them", optional("word"))
def show_log(station: Station, command: Command) -> None:
    station.show(LogPanel(station, command["word"]))
