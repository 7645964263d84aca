"""The panels for an answer that is too long for the reply line."""

from dispatch_tui.console.lines import Line, hanging
from dispatch_tui.console.panels.panel import Panel, PanelRow, text_rows
from dispatch_tui.console.selection import Subject
from dispatch_tui.console.station import Station
from dispatch_tui.core.duties import Duty
from dispatch_tui.desk import Reply
from dispatch_tui.desk.queries.why import explain


class AnswerPanel(Panel):
    hint = "Esc closes"

    def __init__(self, station: Station, reply: Reply) -> None:
        super().__init__(station)
        self.title = "ANSWER"
        self.reply = reply

    def rows(self, width: int) -> list[PanelRow]:
        lines: list[Line] = hanging([], self.reply.message, width, "strong")
        for text in self.reply.lines:
            indent = " " * (len(text) - len(text.lstrip()))
            lines += hanging(
                [(indent, "text")], text.lstrip(), width, "title" if text.isupper() and not indent else "text"
            )
        return text_rows(lines)


class WhyPanel(AnswerPanel):
    def __init__(self, station: Station, duty: Duty) -> None:
        lines = tuple(explain(station.view, station.desk.records, duty))
        super().__init__(station, Reply(True, f"{duty.text}: {duty.rule}.", lines=lines))
        self.title = "WHY"
        self.duty = duty

    def subject(self) -> Subject:
        return Subject(self.duty.unit or "", self.duty.call or "")
