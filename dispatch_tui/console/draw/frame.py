"""The whole screen: who gets how many rows, at any size."""

from collections.abc import Callable

from dispatch_tui.console.draw.calls import call_queue
from dispatch_tui.console.draw.detail import detail_pane
from dispatch_tui.console.draw.duties import do_now
from dispatch_tui.console.draw.entry import command_lines, form_height, form_lines, key_bar, reply_lines
from dispatch_tui.console.draw.header import banners, header
from dispatch_tui.console.draw.log import log_pane
from dispatch_tui.console.draw.units import unit_board
from dispatch_tui.console.lines import Line, beside, block
from dispatch_tui.console.station import Station

Pane = Callable[[Station, int, int], list[Line]]

# The top duty and its words stay in view whatever else is open.
LEAST_DUTY_ROWS = 3
WIDE = 170


class Frame:
    def __init__(self, station: Station) -> None:
        self.station = station
        self._kept: dict[Pane, tuple[object, list[Line]]] = {}

    def draw(self, width: int, height: int) -> list[Line]:
        station = self.station
        width = max(width, 1)
        top = self._part(_header, width, 1, kept=False) + self._safely(lambda: banners(station, width, height >= 30))
        reply = reply_lines(station, width)
        spare = height - len(top) - len(reply) - 1
        if form := station.form:
            rows = max(min(form_height(form), spare - LEAST_DUTY_ROWS), 2)
            entry = self._part(lambda s, w, h: form_lines(s, form, w, h), width, rows, kept=False) + reply
        else:
            entry = reply + self._safely(lambda: command_lines(station, width))
        bottom = [*entry, key_bar(station, width)]

        spare = max(height - len(top) - len(bottom), 0)
        if width >= WIDE and not station.panel:
            log_width = width * 30 // 100
            work = self._middle(width - log_width - 1, spare, height, with_log=False)
            middle = beside(work, self._part(log_pane, log_width, spare))
        else:
            middle = self._middle(width, spare, height, with_log=True)
        lines = top + middle + bottom
        if len(lines) > height:  # too small for everything: keep the alarms and the line being typed
            alarms = top[1:] or top
            lines = (alarms[: max(height - 1, 1)] + entry[-2:])[:height]
        return block(lines, width, height)

    def _middle(self, width: int, rows: int, screen_rows: int, with_log: bool) -> list[Line]:
        panel = self.station.panel
        duty_rows = LEAST_DUTY_ROWS if panel and screen_rows < 30 else min(max(screen_rows // 5 + 1, 3), 12)
        if rows - duty_rows < 3:
            return self._part(do_now, width, rows)
        duties, rows = self._part(do_now, width, duty_rows), rows - duty_rows
        if panel:
            return duties + self._part(lambda _, w, h: panel.draw(w, h), width, rows, kept=False)
        # The log gives way to a banner or a form before the board does.
        log_rows = rows - max(screen_rows * 42 // 100, 4) if with_log else 0
        log_rows = log_rows if log_rows >= 2 else 0
        unit_width, rows = width * 52 // 100, rows - log_rows
        board = beside(self._part(unit_board, unit_width, rows), self._calls(width - unit_width - 1, rows))
        return duties + board + self._part(log_pane, width, log_rows)

    def _calls(self, width: int, rows: int) -> list[Line]:
        wanted = max(len(self.station.view.calls) + 1, 4)
        least_detail = 5 if self.station.selection.pane or rows >= 13 else rows
        detail_rows = rows - min(max(wanted, rows // 2), rows - least_detail) if least_detail < rows - 2 else 0
        if not detail_rows and rows - wanted >= 4:
            detail_rows = rows - wanted
        return self._part(call_queue, width, rows - detail_rows) + self._part(detail_pane, width, detail_rows)

    def _part(self, pane: Pane, width: int, height: int, kept: bool = True) -> list[Line]:
        """A kept pane is drawn again only when the board, the second or the pick has changed, not for a keystroke."""
        if height <= 0 or width <= 0:
            return block([], max(width, 0), max(height, 0))
        key = (self.station.view, self.station.selection, width, height)
        if kept and pane in self._kept and self._kept[pane][0] == key:
            return self._kept[pane][1]
        lines = self._safely(lambda: pane(self.station, width, height))
        lines = lines if len(lines) == height else block(lines, width, height)
        if kept:
            self._kept[pane] = key, lines
        return lines

    def _safely(self, draw: Callable[[], list[Line]]) -> list[Line]:
        """A fault in one part must not freeze the banner or the countdowns in the others."""
        with self.station.carrying_on():
            return draw()
        return [((" This part could not be drawn.", "alarm"),)]


def _header(station: Station, width: int, height: int) -> list[Line]:
    return [header(station, width)]
