"""The handover briefing, and the header's mark for a handover that nobody has acknowledged."""

from rich.cells import cell_len

from dispatch_tui.console.forms.special import form_for
from dispatch_tui.console.lines import Line, Span, cell, hanging
from dispatch_tui.console.panels.panel import Panel, PanelRow, text_rows
from dispatch_tui.console.registry import after_entry, badge, on_screen
from dispatch_tui.console.station import Station
from dispatch_tui.core.commands import Command
from dispatch_tui.core.entries import Entry
from dispatch_tui.core.verbs.room.handover import same_operator, waiting, waiting_for
from dispatch_tui.desk.briefing import brief


class BriefingPanel(Panel):
    title = "BRIEFING"

    def __init__(self, station: Station) -> None:
        super().__init__(station)
        self._drawn: tuple[object, list[PanelRow]] = None, []

    def _next_step(self) -> tuple[str, str]:
        """The form that Enter opens, and the hint for it."""
        board, operator = self.station.view.board, self.station.desk.seat.operator
        if any(same_operator(each.operator, operator) for each in waiting(board)):
            return "OPERATOR", "Enter changes operator"
        return ("RELIEVE", "Enter acknowledges") if waiting(board) else ("HANDOVER", "Enter hands over")

    def enter(self) -> None:
        station = self.station
        verb, _ = self._next_step()
        handover = waiting_for(station.view.board, station.desk.seat.operator)
        if verb == "RELIEVE" and handover:
            # On the line, where a form would cover the briefing that is being acknowledged.
            station.suggest(f"RELIEVE {handover.operator}" if " " not in handover.operator else "RELIEVE")
        else:
            station.open(form_for(station, verb))

    def rows(self, width: int) -> list[PanelRow]:
        view = self.station.view
        self.hint = f"{self._next_step()[1]} · Esc closes"
        # Its times are to the minute, so it is made again only when something in it can have changed.
        state = view.board.seq, view.now // 60, [(duty.key, duty.detail) for duty in view.duties], width
        if self._drawn[0] != state:
            self._drawn = state, text_rows(self._lines(width))
        return self._drawn[1]

    def _lines(self, width: int) -> list[Line]:
        view = self.station.view
        lines: list[Line] = []
        for section in brief(self.station.desk).sections:
            if section.key == "duties" and not view.prompts:
                continue
            lines.append(((section.title.upper(), "title"), ("" if section.items else "  none", "dim")))
            indent = min(max((cell_len(item.label) for item in section.items), default=0), 16)
            for item in section.items:
                label: Span = f" {cell(item.label, indent)}  ", "strong"
                lines += hanging([label], view.worded(item.text), width, "warn" if item.urgent else "text")
        return lines


@on_screen("BRIEFING")
def show_briefing(station: Station, command: Command) -> None:
    station.show(BriefingPanel(station))


@after_entry(order=30)
def follow_handover(station: Station, entry: Entry) -> None:
    if entry.verb == "HANDOVER" and not entry.values.get("withdraw"):
        station.show(BriefingPanel(station))
    elif entry.verb == "RELIEVE" and isinstance(station.panel, BriefingPanel):
        station.close_panel()


@badge(order=20)
def handover_badge(station: Station) -> Span | None:
    count = len(waiting(station.view.board))
    return (f"{count} HANDOVERS WAITING" if count > 1 else "HANDOVER WAITING", "held") if count else None
