"""The live BOLOs."""

from functools import partial

from dispatch_tui.console.forms import form_for
from dispatch_tui.console.lines import Span, hanging
from dispatch_tui.console.panel import Panel, Row, text_rows
from dispatch_tui.console.registry import badge, screen_verb
from dispatch_tui.console.station import Station
from dispatch_tui.core.commands import Command
from dispatch_tui.core.times import span
from dispatch_tui.core.words import bolo_summary


class BoloPanel(Panel):
    title = "BOLOS"
    hint = "Enter on one cancels it · Esc closes"

    def rows(self, width: int) -> list[Row]:
        view = self.station.view
        rows = [Row((("+ New BOLO", "key"),), "new", partial(self._form, "BOLO"))]
        for bolo in reversed(view.live_bolos()):
            marks = {
                "CONFIDENTIAL": bolo.confidential,
                "routine": bolo.routine,
                "not yet broadcast": not bolo.broadcast,
            }
            facts = [f"{view.clock(bolo.at)[:5]}, {span(bolo.expires - view.now)} left"]
            facts += [mark for mark, holds in marks.items() if holds]
            first, *rest = hanging([(f"{bolo.number:>3}  ", "strong")], bolo_summary(bolo), width)
            rows += [Row(first, bolo.number, partial(self._form, "UNBOLO", number=str(bolo.number))), *text_rows(rest)]
            rows.append(Row(((f"     {' · '.join(facts)}", "warn" if bolo.confidential else "dim"),)))
        return rows

    def _form(self, verb: str, number: str = "") -> None:
        self.station.open(form_for(self.station, verb, start="reason", number=number))


@screen_verb("BOLOS", "The live BOLOs", group="Inquiries")
def show_bolos(station: Station, command: Command) -> None:
    station.panel = BoloPanel(station)


@badge
def bolo_badge(station: Station) -> Span | None:
    count = len(station.view.live_bolos())
    return (f"BOLOS {count}", "header") if count else None
