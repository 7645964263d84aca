"""A court order on the screen: what would go, and a row that must be picked before it does."""

from functools import partial

from msgspec import structs

from dispatch_tui.console.background import run_in_background
from dispatch_tui.console.panels.answer import AnswerPanel
from dispatch_tui.console.panels.panel import PanelRow
from dispatch_tui.console.registry import on_screen
from dispatch_tui.console.station import Station
from dispatch_tui.core.commands import Command
from dispatch_tui.desk import Desk, Reply


class ExpungePanel(AnswerPanel):
    """Nothing is picked at first, and the row to keep the record comes first, so a stray Enter takes nothing out."""

    hint = "↓ to choose · Esc closes"

    def __init__(self, station: Station, command: Command, reply: Reply) -> None:
        super().__init__(station, structs.replace(reply, lines=reply.lines[:-1]))  # the last says what to type
        self.title = "COURT ORDER"
        self._confirmed = Command(command.verb, command.values | {"confirm": reply.data["confirm"]})

    def rows(self, width: int) -> list[PanelRow]:
        keep = PanelRow((("Leave the record as it is", "key"),), "keep", self.station.close_panel)
        go = PanelRow(((f"Expunge this for good, under order {self._confirmed['order']}", "key"),), "go", self._go)
        return [*super().rows(width), PanelRow(()), keep, go]

    def _go(self) -> None:
        self.station.close_panel()
        self.station.answer(in_background(self.station, self._confirmed))


def in_background(station: Station, command: Command) -> Reply:
    """Reading or rewriting the whole record takes a while."""

    def submit(desk: Desk) -> Reply:
        return desk.submit(command)

    station.desk.state.permit(command)  # here, since the other thread's desk has no guard
    if station.desk.held:  # which that desk would not know of
        return submit(station.desk)
    run_in_background(station, submit, partial(_show, station, command))
    return structs.replace(station.reply, entry=None)


def _show(station: Station, command: Command, reply: Reply) -> None:
    if "confirm" in reply.data:
        station.show(ExpungePanel(station, command, reply))
        station.say(Reply(True, ""))
    else:
        station.answer(reply)


on_screen("EXPUNGE")(in_background)
on_screen("ORDERS")(in_background)
