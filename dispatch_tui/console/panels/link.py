"""The link to the center's server: what has yet to be sent, and the real numbers of calls taken without it."""

from msgspec import structs

from dispatch_tui.console.lines import Line, Span, hanging
from dispatch_tui.console.panel import Panel, Row, text_rows
from dispatch_tui.console.registry import badge, screen_verb
from dispatch_tui.console.selection import Subject
from dispatch_tui.console.station import LOG_KEPT, Station
from dispatch_tui.core.board import Board
from dispatch_tui.core.commands import Command
from dispatch_tui.desk import Reply
from dispatch_tui.desk.waiting import UNSENT

MARK = "(not yet sent)"


class LinkPanel(Panel):
    title = "LINK"

    def note(self) -> str:
        desk = self.station.desk
        return "down" if desk.offline else "up" if desk.unsent else ""

    def rows(self, width: int) -> list[Row]:
        desk, view = self.station.desk, self.station.view
        if not desk.unsent:
            return text_rows(hanging([], "This center is on one machine, and needs no link.", width, "dim"))
        rows = text_rows(hanging([], desk.journal.link_trouble, width, "warn")) if desk.offline else []
        for was, now in reversed(desk.unsent.renumbered.items()):
            call = desk.board.calls.get(now.number)
            facts = (now.number, now.case and f"case {now.case}", f"{call.type} {call.location}" if call else "closed")
            line: Line = ((f"{was} is now {now.tag}  ", "strong"), (" · ".join(filter(None, facts)), "text"))
            rows.append(Row(line, was, subject=Subject("", now.number)))
        summary = f"{len(desk.waiting)} not yet sent, newest first:" if desk.waiting else "Everything has been sent."
        rows.append(Row(((summary, "dim"),)))
        held = reversed(desk.waiting[-LOG_KEPT:])
        return rows + text_rows([((f"{view.clock(each.at)} ", "dim"), (each.order.text, "text")) for each in held])


@screen_verb("LINK", "The link to the server: what is not yet sent, and calls' real numbers")
def show_link(station: Station, command: Command) -> None:
    station.panel = LinkPanel(station)


class _Shown:
    board: Board | None = None
    unsent = False


def follow_link(station: Station) -> None:
    """Keep what is not yet sent at the end of the log, until the recorded entries take its place."""
    desk, shown = station.desk, station.memory(_Shown)
    if shown.board is desk.board or not (desk.waiting or shown.unsent):
        return
    shown.board, shown.unsent = desk.board, bool(desk.waiting)
    held = desk.held_entries()[-LOG_KEPT:]
    recorded = [entry for entry in station.log if not entry.message.startswith(MARK)]
    station.log.clear()
    station.log.extend(recorded)
    station.log.extend(structs.replace(each, message=f"{MARK} {each.message}", recorded=each.at) for each in held)
    if not desk.waiting and station.reply.message.startswith(UNSENT):
        station.reply = Reply(True, "The link is back, and everything typed without it is in the log.")


@badge
def link_badge(station: Station) -> Span | None:
    if station.desk.unsent and not station.door:
        follow_link(station)  # the header is drawn before the log, in every frame
    return ("OFFLINE", "held") if station.desk.offline else None
