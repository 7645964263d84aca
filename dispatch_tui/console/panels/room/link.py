"""The LINK panel: what has yet to be sent to the server, and the real numbers of calls taken offline."""

from dispatch_tui.console.lines import Line, Span, hanging
from dispatch_tui.console.panels.panel import Panel, PanelRow, text_rows
from dispatch_tui.console.registry import badge, screen_verb
from dispatch_tui.console.selection import Subject
from dispatch_tui.console.station import LOG_KEPT, Station
from dispatch_tui.core.commands import Command


class LinkPanel(Panel):
    title = "LINK"

    def note(self) -> str:
        desk = self.station.desk
        return "down" if desk.offline else "up" if desk.outbox else ""

    def rows(self, width: int) -> list[PanelRow]:
        desk, view = self.station.desk, self.station.view
        if not desk.outbox:
            return text_rows(hanging([], "This center is on one machine, and needs no link.", width, "dim"))
        rows = text_rows(hanging([], desk.journal.link_trouble, width, "warn")) if desk.offline else []
        for was, now in reversed(desk.outbox.renumbered.items()):
            call = desk.board.calls.get(now.number)
            facts = (now.number, now.case and f"case {now.case}", f"{call.type} {call.location}" if call else "closed")
            line: Line = ((f"{was} is now {now.tag}  ", "strong"), (" · ".join(filter(None, facts)), "text"))
            rows.append(PanelRow(line, was, subject=Subject("", now.number)))
        summary = f"{len(desk.held)} not yet sent, newest first:" if desk.held else "Everything has been sent."
        rows.append(PanelRow(((summary, "dim"),)))
        held = reversed(desk.held[-LOG_KEPT:])
        return rows + text_rows([((f"{view.clock(each.at)} ", "dim"), (each.order.text, "text")) for each in held])


@screen_verb("LINK", "Show the server link, what is not yet sent, and calls' real numbers")
def show_link(station: Station, command: Command) -> None:
    station.show(LinkPanel(station))


@badge(order=80)
def link_badge(station: Station) -> Span | None:
    return ("OFFLINE", "held") if station.desk.offline else None
