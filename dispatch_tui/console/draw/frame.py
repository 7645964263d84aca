"""Lays out the whole screen, sharing the rows among the panes at any size."""

from collections.abc import Callable

from dispatch_tui.console.draw import locked
from dispatch_tui.console.draw.calls import call_queue
from dispatch_tui.console.draw.detail import detail_pane
from dispatch_tui.console.draw.drawn import DrawnSignIn, DrawnStation
from dispatch_tui.console.draw.duties import LEAST_DUTY_ROWS, do_now, least_duty_rows
from dispatch_tui.console.draw.entry import command_lines, form_height, form_lines, key_bar, reply_lines
from dispatch_tui.console.draw.feed import Feed
from dispatch_tui.console.draw.header import banners, header
from dispatch_tui.console.draw.log import log_pane
from dispatch_tui.console.draw.map import map_pane
from dispatch_tui.console.draw.map_marks import has_map
from dispatch_tui.console.draw.units import unit_board
from dispatch_tui.console.draw.wall import wall_board, wall_foot, wall_top
from dispatch_tui.console.lines import Line, beside, block
from dispatch_tui.console.room.position import WALL
from dispatch_tui.core.duties import Rank

Pane = Callable[[DrawnStation, int, int], list[Line]]

WIDE = 170
LEAST_BOARD_ROWS = 3
LEAST_FORM_ROWS = 6
LEAST_FEED_ROWS = 5
FEED_BESIDE_FORM_ROWS = 14
LEAST_MAP_ROWS = 10
BOARD_PERCENT = 42  # of the screen's rows
ROWS_OF_WORDS = 2  # under the top duty


class Frame:
    """Draws the whole screen, and keeps the panes that have not changed since the last frame."""

    def __init__(self, station: DrawnStation) -> None:
        self.station = station
        self._kept: dict[Pane, tuple[object, list[Line]]] = {}
        self._least: tuple[object, int] = None, LEAST_DUTY_ROWS

    def draw(self, width: int, height: int) -> list[Line]:
        station = self.station
        width = max(width, 1)
        if station.sign_in:
            return self._locked(station.sign_in, width, height)
        if station.membership.position.kind == WALL:
            top, foot = self._safely(lambda: wall_top(station, width, height)), wall_foot(station)
            return block(top + self._part(wall_board, width, height - len(top) - len(foot)) + foot, width, height)
        top = self._part(_header, width, 1, kept=False) + self._safely(lambda: banners(station, width, height >= 30))
        reply = reply_lines(station, width)
        spare = height - len(top) - len(reply) - 1
        if form := station.form:
            # A form is filled in from the feed, so it scrolls sooner than cover it.
            beneath = min(max(spare - LEAST_FORM_ROWS, 0), FEED_BESIDE_FORM_ROWS) if station.feed else 0
            rows = max(min(form_height(form), spare - max(self._least_duty_rows(width), beneath)), 2)
            entry = self._part(lambda s, w, h: form_lines(s, form, w, h), width, rows, kept=False) + reply
        else:
            entry = reply + self._safely(lambda: command_lines(station, width))
        bottom = [*entry, key_bar(station, width)]

        spare = max(height - len(top) - len(bottom), 0)
        if station.feed and not (station.panel and station.panel.covers_feed):
            middle = self._with_feed(station.feed, width, spare, height)
        elif width >= WIDE and not station.panel:
            log_width = width * 30 // 100
            work = self._middle(width - log_width - 1, spare, height, with_log=False)
            map_rows = spare // 2 if self._map_fits(spare // 2) else 0
            side = self._part(map_pane, log_width, map_rows) + self._part(log_pane, log_width, spare - map_rows)
            middle = beside(work, side)
        else:
            middle = self._middle(width, spare, height, with_log=True)
        lines = top + middle + bottom
        if len(lines) > height:  # too small for everything: keep the alarms and the line being typed
            alarms = top[1:] or top
            lines = (alarms[: max(height - 1, 1)] + entry[-2:])[:height]
        return block(lines, width, height)

    def _locked(self, sign_in: DrawnSignIn, width: int, height: int) -> list[Line]:
        station, seen = self.station, locked.discreetly(self.station, locked.DiscreetView)
        top = self._safely(lambda: [header(seen, width)]) + self._safely(lambda: banners(seen, width, height >= 30))
        entry = self._safely(lambda: form_lines(seen, sign_in.form, width, form_height(sign_in.form)))
        bottom = [
            *locked.notices(station, sign_in, width),
            *entry,
            *reply_lines(seen, width),
            locked.keys(station, sign_in),
        ]
        spare = height - len(top) - len(bottom)
        if spare < LEAST_BOARD_ROWS:
            top, bottom = top[1:] or top, entry
            spare = height - len(top) - len(bottom)
        return block(top + self._part(locked.timers, width, spare, kept=False) + bottom, width, height)

    def _with_feed(self, feed: Feed, width: int, rows: int, screen_rows: int) -> list[Line]:
        def drawn(width: int, rows: int) -> list[Line]:
            return self._part(lambda _, w, h: feed.draw(w, h), width, rows, kept=False)

        if width >= WIDE:
            feed_width = width * 35 // 100
            work = self._middle(width - feed_width - 1, rows, screen_rows, with_log=True, with_map=True)
            return beside(work, drawn(feed_width, rows))
        duties = self._duties(width, min(max(min(rows // 5 + 1, 8), self._least_duty_rows(width)), rows))
        rows -= len(duties)
        most = rows // 2 if self.station.panel else rows - LEAST_BOARD_ROWS
        feed_rows = max(rows * 45 // 100, min(feed.least_rows(width), max(most, LEAST_FEED_ROWS), rows))
        if rows - feed_rows < 2:
            return duties + drawn(width, rows)
        return duties + self._work(width, rows - feed_rows) + drawn(width, feed_rows)

    def _middle(self, width: int, rows: int, screen_rows: int, with_log: bool, with_map: bool = False) -> list[Line]:
        panel = self.station.panel
        duty_rows = LEAST_DUTY_ROWS if panel and screen_rows < 30 else min(max(screen_rows // 5 + 1, 3), 12)
        duty_rows = max(duty_rows, self._least_duty_rows(width), 0 if panel else self._pressing_rows(rows, screen_rows))
        cramped = rows - duty_rows < LEAST_BOARD_ROWS
        duties = self._duties(width, rows if cramped else duty_rows)
        freed, rows = max(duty_rows - len(duties), 0), rows - len(duties)
        if cramped and rows < LEAST_BOARD_ROWS - 1 and duties:
            return block(duties, width, rows + len(duties))
        if panel:
            return duties + self._work(width, rows)
        # The log gives way to a banner or a form before the board does.
        board_rows = max(screen_rows * BOARD_PERCENT // 100, 4)
        board_rows += min(max(self._board_rows_wanted() - board_rows, 0), freed)
        log_rows = rows - board_rows if with_log else 0
        log_rows = log_rows if log_rows >= 2 else 0
        if with_map and self._map_fits(log_rows):
            half = width // 2
            foot = beside(self._part(log_pane, width - half - 1, log_rows), self._part(map_pane, half, log_rows))
        else:
            foot = self._part(log_pane, width, log_rows)
        return duties + self._work(width, rows - log_rows) + foot

    def _pressing_rows(self, rows: int, screen_rows: int) -> int:
        """The log gives way before a duty for an officer in danger or an urgent call is hidden."""
        most = min(screen_rows // 3, rows - screen_rows * BOARD_PERCENT // 100)
        with self.station.carrying_on():
            pressing = sum(duty.rank <= Rank.URGENT_CALL for duty in self.station.view.duties[: max(most, 0)])
            return min(1 + ROWS_OF_WORDS + pressing, most)
        return 0

    def _least_duty_rows(self, width: int) -> int:
        station = self.station
        if self._least[0] != (key := (station.view, station.selection, width)):
            self._least = key, LEAST_DUTY_ROWS
            with station.carrying_on():
                self._least = key, least_duty_rows(station, width) if station.view.prompts else LEAST_DUTY_ROWS
        return self._least[1]

    def _duties(self, width: int, most_rows: int) -> list[Line]:
        """DO NOW, without the rows that it has no use for."""
        lines = list(self._part(do_now, width, most_rows)) if self.station.view.prompts else []
        while lines and not any(text.strip() for text, _ in lines[-1]):
            lines.pop()
        return lines

    def _board_rows_wanted(self) -> int:
        view = self.station.view
        return 1 + max(len(view.own_units), len(view.own_calls) + len(self.station.parked_calls))

    def _map_fits(self, rows: int) -> bool:
        return rows >= LEAST_MAP_ROWS and has_map(self.station)

    def _work(self, width: int, rows: int) -> list[Line]:
        """The board, or the panel that is open in its place."""
        if panel := self.station.panel:
            return self._part(lambda _, w, h: panel.draw(w, h), width, rows, kept=False)
        unit_width = width * 52 // 100
        return beside(self._part(unit_board, unit_width, rows), self._calls(width - unit_width - 1, rows))

    def _calls(self, width: int, rows: int) -> list[Line]:
        wanted = max(len(self.station.view.own_calls) + len(self.station.parked_calls) + 1, 4)
        least_detail = 5 if self.station.selection.pane or rows >= 13 else rows
        detail_rows = rows - min(max(wanted, rows // 2), rows - least_detail) if least_detail < rows - 2 else 0
        if not detail_rows and rows - wanted >= 4:
            detail_rows = rows - wanted
        return self._part(call_queue, width, rows - detail_rows) + self._part(detail_pane, width, detail_rows)

    def _part(self, pane: Pane, width: int, height: int, kept: bool = True) -> list[Line]:
        """A kept pane is drawn again only when the board, the second or the pick has changed, not for a keystroke."""
        if height <= 0 or width <= 0:
            return block([], max(width, 0), max(height, 0))
        key = (self.station.view, self.station.selection, self.station.parked_calls, width, height)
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


def _header(station: DrawnStation, width: int, height: int) -> list[Line]:
    return [header(station, width)]
