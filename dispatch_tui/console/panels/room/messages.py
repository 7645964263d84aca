"""Messages from other positions. One that arrives shows in the header, and never takes the focus."""

from functools import partial

from dispatch_tui.console.forms.special import form_for
from dispatch_tui.console.lines import Span, hanging
from dispatch_tui.console.panels.panel import Panel, PanelRow, text_rows
from dispatch_tui.console.registry import badge, screen_verb
from dispatch_tui.console.station import Station
from dispatch_tui.core.commands import Command
from dispatch_tui.core.rows.messages import EVERYONE, Message


def waiting(station: Station) -> list[Message]:
    operator, position = station.desk.seat.operator, station.membership.position.kind
    return [each for each in station.view.board.messages.values() if each.waits_for(operator, position)]


class MessagePanel(Panel):
    title = "MESSAGES"
    hint = "Enter marks it read · Esc closes"

    def rows(self, width: int) -> list[PanelRow]:
        station, mine = self.station, waiting(self.station)
        if self.picked != "new" and self.picked not in [each.number for each in mine]:
            self.picked = mine[0].number if mine else None
        rows = []
        for message in mine:
            label = f"{station.view.clock(message.at)[:5]} from {message.by}: "
            first, *rest = hanging([(label, "strong")], message.text, width)
            rows += [
                PanelRow(first, message.number, partial(station.enter, f"SEEN {message.number}")),
                *text_rows(rest),
            ]
        rows.append(PanelRow((("+ New message", "key"),), "new", lambda: station.open(form_for(station, "MSG"))))
        for message in station.view.board.messages.values():
            if message.by == station.desk.seat.operator and message.to != EVERYONE:
                rows += text_rows(hanging([(f"Not yet read by {message.to}: ", "dim")], message.text, width, "dim"))
        return rows


@screen_verb("MESSAGES", "Read the messages that are waiting for you", group="Shift")
def show_messages(station: Station, command: Command) -> None:
    station.show(MessagePanel(station))


@badge(order=15)
def message_badge(station: Station) -> Span | None:
    count = len(waiting(station)) if station.view.board.messages else 0
    return (f"MESSAGES {count}", "held") if count else None
