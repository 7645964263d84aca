"""The stored line-up, on duty and off (M9)."""

from functools import partial

from dispatch_tui.console.editing.form import Form, Values, box
from dispatch_tui.console.forms.special import form_for, form_of
from dispatch_tui.console.lines import Line, cell, hanging
from dispatch_tui.console.panels.panel import Panel, PanelRow, text_rows
from dispatch_tui.console.registry import screen_verb
from dispatch_tui.console.selection import Subject
from dispatch_tui.console.station import Station
from dispatch_tui.console.view import View
from dispatch_tui.core.board import Unit
from dispatch_tui.core.commands import Command, Verb, command
from dispatch_tui.core.duty_hours import hours_ended
from dispatch_tui.core.verbs.units.duty_roster import NOTHING
from dispatch_tui.desk import Reply

_HEADINGS = ("Unit", "", "Officers", "Ids", "Hours", "Beat", "Traits")
_NARROWEST = 6


class LineUpPanel(Panel):
    title = "LINE-UP"

    def __init__(self, station: Station) -> None:
        super().__init__(station)
        self._drawn: tuple[object, list[PanelRow]] = None, []

    def note(self) -> str:
        units = self.station.view.board.line_up
        return f"{sum(unit.on_duty for unit in units)} of {len(units)} on"

    def picked_unit(self) -> Unit | None:
        unit = self.station.view.board.units.get(self.picked) if isinstance(self.picked, str) else None
        return unit if unit and unit.in_line_up else None

    def rows(self, width: int) -> list[PanelRow]:
        view, unit = self.station.view, self.picked_unit()
        if unit is None:
            self.hint = "↑↓ pick a unit · Esc closes"
        else:
            self.hint = "Enter edits" if unit.on_duty else "Enter: on duty · ROSTER edits · UNROSTER"
        if self._drawn[0] != (state := (view.board.seq, view.now // 60, width)):
            self._drawn = state, self._table(view, width)
        return self._drawn[1]

    def _table(self, view: View, width: int) -> list[PanelRow]:
        station, units = self.station, view.board.line_up
        rows = [PanelRow((("+ Add a unit", "key"),), "+ add", lambda: station.open(form_for(station, "ROSTER")))]
        if not units:
            return rows + text_rows(hanging([], "None stored. dispatch import units loads a file.", width, "dim"))
        table = [_cells(view, unit) for unit in units]
        widths = [max(map(len, column)) for column in zip(_HEADINGS, *table, strict=True)]
        # Names, ids and traits give way, the widest first. The form shows them whole.
        while (
            sum(widths) + len(widths) - 1 > width and widths[at := max((2, 3, 6), key=widths.__getitem__)] > _NARROWEST
        ):
            widths[at] -= 1
        gap = "  " if sum(widths) + 2 * len(widths) <= width else " "
        rows.append(PanelRow(((gap.join(map(cell, _HEADINGS, widths)), "dim"),)))
        for unit, cells in zip(units, table, strict=True):
            sign, *rest = map(cell, cells, widths)
            line: Line = (
                (sign + gap, "strong" if unit.on_duty else "dim"),
                (gap.join(rest), "text" if unit.on_duty else "dim"),
            )
            rows.append(PanelRow(line, unit.id, partial(self._chosen, unit.id), Subject(unit.id, unit.call or "")))
        return rows

    def _chosen(self, name: str) -> None:
        if self.station.view.board.units[name].on_duty:
            self.station.open(form_for(self.station, "ROSTER"))
        else:
            self.station.enter(f"ON {name}")


def _cells(view: View, unit: Unit) -> tuple[str, ...]:
    hours = f"{unit.hours} ended" if hours_ended(view, unit) else unit.hours
    marks = ["supervisor"] * unit.supervisor + ["off-duty officer"] * bool(unit.off_duty_id)
    status = unit.status if unit.on_duty else "off"
    return unit.id, status, unit.officers, unit.badges, hours, unit.beat, ", ".join([*marks, *unit.traits])


@screen_verb("LINEUP", "Show the line-up: officers, ids, duty hours and traits", group="Units")
def show_line_up(station: Station, command: Command) -> None:
    station.show(LineUpPanel(station))


@form_of("ROSTER")
def _roster(station: Station, verb: Verb) -> Form:
    """Filled in from the unit picked in the line-up, where emptying a box removes that detail."""
    unit = station.panel.picked_unit() if isinstance(station.panel, LineUpPanel) else None
    if unit is None:
        return Form(verb, "Add to the line-up, or edit a unit")
    was = {
        "beat": unit.beat,
        "role": unit.role,
        "traits": ",".join(unit.traits),
        "officers": unit.officers,
        "ids": unit.badges,
        "hours": unit.hours,
        "tg": unit.talk_group,
        "gps": unit.gps,
    }

    def send(values: Values) -> Reply:
        # Only what was changed here, so that another console's edit stands.
        changes = {name: "" if values[name] == old else values[name] or NOTHING for name, old in was.items()}
        return station.desk.submit(command(verb, values | changes | {"unit": unit.id}))

    boxes = [box(each) for each in verb.fields if each.name != "unit"]
    return Form(verb, f"Edit {unit.id} in the line-up", boxes, send).offer(was)
