"""The wrecker rotation."""

from functools import partial

from dispatch_tui.console.editing.form import Form, box
from dispatch_tui.console.forms.special import form_for, form_of
from dispatch_tui.console.lines import Line, cell
from dispatch_tui.console.panels.narrowed import NarrowedPanel, edit_form
from dispatch_tui.console.panels.panel import PanelRow
from dispatch_tui.console.registry import on_screen
from dispatch_tui.console.station import Station
from dispatch_tui.core.commands import Command, Verb
from dispatch_tui.core.reference.rotation import NO_LIST, classes, rotation_title, zones
from dispatch_tui.core.reference.tows import DETAILS
from dispatch_tui.core.rows.towing import Wrecker
from dispatch_tui.desk.queries.towing import rotations_like
from dispatch_tui.language.completion import Choice


class WreckerPanel(NarrowedPanel):
    title = verb = "WRECKERS"
    hint = "↓ Enter edits"

    def rows(self, width: int) -> list[PanelRow]:
        board, rows = self.station.view.board, list[PanelRow]()
        wide = min(max((len(each.company) for each in board.wreckers.values()), default=0), width // 2)
        for pair, turns in rotations_like(board, self.words).items():
            rows.append(PanelRow(((rotation_title(*pair), "title"),)))
            for place, each in enumerate(turns, 1):
                key = (*pair, each.company)
                line: Line = (
                    (" next " if place == 1 else f"{place:>5} ", "good" if place == 1 else "dim"),
                    (f"{cell(each.company, wide)}  {each.phone}", "strong" if place == 1 else "text"),
                    (f"  {each.equipment}", "dim"),
                )
                rows.append(PanelRow(line, key, partial(self._edit, each)))
                if self.picked in (key, ("remove", key)):
                    remove = partial(self._form, "UNWRECKER", _which(each))
                    rows.append(PanelRow((("      Take it off this list", "key"),), ("remove", key), remove))
        new = PanelRow((("+ New company", "key"),), "new", partial(self._form, "WRECKER", {}))
        return [*(rows or self.nothing(NO_LIST, width)), new]

    def _form(self, verb: str, values: dict[str, str]) -> None:
        self.station.open(form_for(self.station, verb, None, "reason", **values))

    def _edit(self, each: Wrecker) -> None:
        shown = {"rename": each.company, "phone": each.phone, "equipment": each.equipment, "move": ""}
        self.station.open(edit_form(self.station, "WRECKER", f"Change {each.company}", _which(each), shown, "phone"))


def _which(each: Wrecker) -> dict[str, str]:
    return {"company": each.company, "zone": each.zone, "class": each.tow_class}


@on_screen("WRECKERS")
def show_wreckers(station: Station, command: Command) -> None:
    station.show(WreckerPanel(station, command["words"]))


@form_of("TOW", "WRECKER", "UNWRECKER")
def _with_the_list(station: Station, verb: Verb) -> Form:
    """Its boxes offer the list's own zones, classes and companies."""

    def offered(name: str, typed: str) -> list[Choice]:
        board = station.view.board
        if name == "zone":
            names = zones(board)
        elif name == "class":
            within = [form.values["zone"]] if form.values["zone"] in zones(board) else zones(board) or [""]
            names = sorted({each for zone in within for each in classes(board, zone)})
        else:
            names = sorted({each.company for each in board.wreckers.values()})
        return [Choice(each) for each in names if typed.strip().casefold() in each.casefold()]

    form = Form(
        verb, boxes=[box(each, {"owner": "owner's choice", **DETAILS}.get(each.name, "")) for each in verb.all_fields]
    )
    for each in form.boxes:
        if each.field.name in ("zone", "class", "owner", "company"):
            each.choices = partial(offered, each.field.name)
    return form
