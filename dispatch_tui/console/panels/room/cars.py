"""The cars' positions, and the devices that are waiting to be given to a unit."""

from functools import partial

from dispatch_tui.console.lines import Ink, Line, Span, cell, hanging
from dispatch_tui.console.panels.answer import AnswerPanel
from dispatch_tui.console.panels.panel import Panel, PanelRow, text_rows
from dispatch_tui.console.registry import badge, on_screen
from dispatch_tui.console.selection import Subject
from dispatch_tui.console.station import Station
from dispatch_tui.core.cars import FRESH_S
from dispatch_tui.core.commands import Command, Refusal
from dispatch_tui.desk import Reply
from dispatch_tui.desk.queries.gps import NO_FEED, device_words, equipped, trail_reply, unassigned
from dispatch_tui.journal import JournalError

MOST_LISTED = 200  # of each kind
MOST_NAMED = 60  # rows that get a place's name; the rest give coordinates


class CarsPanel(Panel):
    title = "GPS"
    hint = "Enter: assign, or trail · Esc closes"

    def __init__(self, station: Station) -> None:
        super().__init__(station)
        self._drawn: tuple[object, list[PanelRow]] = None, []

    def rows(self, width: int) -> list[PanelRow]:
        if self._drawn[0] != (state := (self.station.view, width)):
            self._drawn = state, self._table(width)
        return self._drawn[1]

    def _table(self, width: int) -> list[PanelRow]:
        station, desk = self.station, self.station.desk
        spare, units = unassigned(desk), equipped(desk)
        if not (spare or units):
            return text_rows(hanging([], NO_FEED, width, "dim"))
        names = [*(each.id for each in spare[:MOST_LISTED]), *(unit.gps for unit in units[:MOST_LISTED])]
        id_width, unit_width = max(map(len, names)), max([7, *(len(unit.id) for unit in units)])
        rows: list[PanelRow] = []

        def line(who: str, ink: Ink, device: str) -> Line:
            words = device_words(desk, device, named=abs(len(rows) - self.top) < MOST_NAMED)
            return (f"{cell(who, unit_width)}  ", ink), (f"{cell(device, id_width)}  ", "dim"), (words, "text")

        for each in spare[:MOST_LISTED]:
            assign = partial(self._assign, each.id)
            rows.append(PanelRow(line("no unit", "warn", each.id), ("device", each.id), assign))
        for unit in units[:MOST_LISTED]:
            trail = partial(station.enter, f"GPS {unit.id}")
            rows.append(PanelRow(line(unit.id, "strong", unit.gps), unit.id, trail, Subject(unit.id, unit.call or "")))
        if more := len(spare) + len(units) - len(rows):
            rows += text_rows(hanging([], f"{more} more. To see one, type GPS and its unit or device.", width, "dim"))
        return rows

    def _assign(self, device: str) -> None:
        self.station.suggest(f"ROSTER ; gps={device}", cursor=len("ROSTER "))
        self.station.say(Reply(True, f"Type the call sign of the unit whose car has {device}."))


class TrailPanel(AnswerPanel):
    """One car's position and trail, read again each second."""

    def __init__(self, station: Station, name: str) -> None:
        self._name, self._read_at = name, station.view.now
        super().__init__(station, self._read(station))
        self.title = f"GPS {name.upper()}"

    def _read(self, station: Station) -> Reply:
        with station.desk.journal.reading():
            return trail_reply(station.desk, self._name)

    def rows(self, width: int) -> list[PanelRow]:
        if self._read_at != self.station.view.now:
            self._read_at = self.station.view.now
            try:
                self.reply = self._read(self.station)
            except (Refusal, JournalError) as error:
                self.reply = Reply(False, str(error))
        return super().rows(width)


@on_screen("GPS")
def show_cars(station: Station, command: Command) -> Reply | None:
    station.show(TrailPanel(station, command["unit"]) if command["unit"] else CarsPanel(station))
    return None


class _Spare:
    """How many devices are reporting with no unit, counted every few seconds and when a unit changes."""

    key: object = None
    count = 0


@badge(order=97)
def spare_devices(station: Station) -> Span | None:
    kept, view = station.memory(_Spare), station.view
    if kept.key != (key := (view.board.seq, view.now // 5, len(station.desk.cars.current.devices))):
        kept.key, kept.count = key, sum(view.now - each.heard <= FRESH_S for each in unassigned(station.desk))
    return (f"GPS {kept.count} unassigned", "header") if kept.count else None
