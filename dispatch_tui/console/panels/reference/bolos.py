"""The live BOLOs."""

from functools import partial

from dispatch_tui.console.forms.special import form_for
from dispatch_tui.console.lines import Span, hanging
from dispatch_tui.console.panels.narrowed import NarrowedPanel, edit_form
from dispatch_tui.console.panels.panel import PanelRow, text_rows
from dispatch_tui.console.registry import badge, on_screen
from dispatch_tui.console.station import Station
from dispatch_tui.core.board import Bolo
from dispatch_tui.core.commands import Command
from dispatch_tui.core.times import span
from dispatch_tui.core.verbs.reference.bolos import DETAILS
from dispatch_tui.core.words import bolo_summary
from dispatch_tui.desk.queries.bolos import bolos_like, marks


class BoloPanel(NarrowedPanel):
    title = verb = "BOLOS"
    hint = "↓ Enter edits"

    def rows(self, width: int) -> list[PanelRow]:
        view = self.station.view
        rows = [] if self.words else [PanelRow((("+ New BOLO", "key"),), "new", partial(self._form, "BOLO"))]
        for bolo in bolos_like(view, self.words):
            facts = [f"{view.clock(bolo.at)[:5]}, {span(bolo.expires - view.now)} left", *marks(bolo)]
            first, *rest = hanging([(f"{bolo.number:>3}  ", "strong")], bolo_summary(bolo), width)
            rows += [PanelRow(first, bolo.number, partial(self._edit, bolo)), *text_rows(rest)]
            rows.append(PanelRow(((f"     {' · '.join(facts)}", "warn" if bolo.confidential else "dim"),)))
            if self.picked in (bolo.number, ("cancel", bolo.number)):
                cancel = partial(self._form, "UNBOLO", number=str(bolo.number))
                rows.append(PanelRow((("     Cancel it", "key"),), ("cancel", bolo.number), cancel))
        return rows or self.nothing("", width)

    def _form(self, verb: str, number: str = "") -> None:
        self.station.open(form_for(self.station, verb, start="reason", number=number))

    def _edit(self, bolo: Bolo) -> None:
        shown = {"extend": "", "text": bolo.text, "plate": ", ".join(bolo.plates)}
        shown |= {name: bolo.details.get(name, "") for name in DETAILS}
        shown |= {mark: "yes" if getattr(bolo, mark) else "no" for mark in ("routine", "confidential")}
        title = f"Extend or correct BOLO {bolo.number}"
        self.station.open(edit_form(self.station, "REBOLO", title, {"number": str(bolo.number)}, shown))


@on_screen("BOLOS")
def show_bolos(station: Station, command: Command) -> None:
    station.show(BoloPanel(station, command["words"]))


@badge(order=60)
def bolo_badge(station: Station) -> Span | None:
    count = len(station.view.live_bolos())
    return (f"BOLOS {count}", "header") if count else None
