"""One call or unit in full, with the forms for what can be done to it."""

from functools import partial

from dispatch_tui.console.draw.detail import call_lines, hints_for, unit_lines
from dispatch_tui.console.draw.log import log_lines
from dispatch_tui.console.forms.special import form_for
from dispatch_tui.console.lines import BLANK, Line, cell
from dispatch_tui.console.panels.panel import Panel, PanelRow, text_rows
from dispatch_tui.console.registry import screen_verb
from dispatch_tui.console.selection import Subject
from dispatch_tui.console.station import Station
from dispatch_tui.core.board import Call
from dispatch_tui.core.commands import Command, Refusal, nearest, optional
from dispatch_tui.core.draft import find_call, names_a_call

ENTRIES_SHOWN = 60

_CALL_VERBS = {
    "holding": "DP STACK DEFER ADVISED NOTE EDIT PRI CALLBACK DUP CANCEL CLOSE PREMISE",
    "active": "DP NOTE EDIT PRI IC SUPV SLOW WAIVE CALLBACK CASE DUP DISP CLOSE CANCEL PREMISE",
    "cleared": "DISP NOTE CALLBACK CASE REOPEN PREMISE",
    "closed": "DISP NOTE CASE REOPEN PREMISE",
}
_ON_ANY_CALL = " PERSON VEHICLE PRIVATE STRIKE FIXTIME"
_UNIT_VERBS = {
    "emergency": "BK NA HELP FALSE SAFE OK NOTE",
    "on call": "OK NA CODE4 ER AR CL TR TA CLR HIT NOHIT COVER BK MODE TIMER SUPV WAIVE FREE SWAP PERSON VEHICLE "
    "TG NOTE",
    "free": "OK NA TS SS ONVIEW DP OS AV PA OFFAIR TG NOTE ON OFF",
}


class DetailPanel(Panel):
    hint = "↓ then Enter opens a form · Esc closes"

    def __init__(self, station: Station, about: Subject) -> None:
        """About the unit if one is named, and otherwise about the call."""
        super().__init__(station)
        self.about = about
        self.title = f"UNIT {about.unit}" if about.unit else f"CALL {station.view.board.tag(about.call)}"

    def _call(self) -> Call | None:
        number = self.about.call
        return self.station.view.board.calls.get(number) or self.station.desk.records.closed_call(number)

    def subject(self) -> Subject:
        if unit := self.station.view.board.units.get(self.about.unit):
            return Subject(unit.id, unit.call or "")
        call = self._call()
        return Subject(next(iter(call.units), "") if call else "", self.about.call)

    def rows(self, width: int) -> list[PanelRow]:
        view = self.station.view
        if unit := view.board.units.get(self.about.unit):
            lines = unit_lines(view, unit, width, hints_for(self.station, view.call_of(unit), unit))
            verbs = _UNIT_VERBS["emergency" if unit.emergency else "on call" if unit.call else "free"]
        elif call := self._call():
            lines = call_lines(view, call, width, hints_for(self.station, call))
            verbs = _CALL_VERBS[call.state] if call.callbacks_left else _CALL_VERBS[call.state].replace("CALLBACK", "")
            verbs += _ON_ANY_CALL
        else:
            return [PanelRow((("It was taken back with UNDO.", "dim"),))]
        entries = self.station.desk.records.entries_about(self.about.unit or self.about.call, ENTRIES_SHOWN)
        struck = {entry.undoes for entry in entries}
        record = [line for entry in reversed(entries) for line in log_lines(view, entry, struck, width)]
        return [
            *text_rows([*lines, BLANK, (("FORMS", "title"),)]),
            *(self._verb_row(name) for name in verbs.split()),
            *text_rows([BLANK, (("RECORD", "title"), ("  newest first", "dim")), *record]),
        ]

    def _verb_row(self, name: str) -> PanelRow:
        line: Line = ((cell(name, 10), "key"), (self.station.language.verbs[name].summary, "text"))
        return PanelRow(line, name, partial(self._open, name))

    def _open(self, name: str) -> None:
        unit = self.about.unit
        subject = self.subject() if unit else self.about
        values = {"units": unit} if name in ("DP", "ON") else {}
        if name == "PREMISE" and (call := self._call()):
            values = {"location": call.location, "start": "note"}
        self.station.open(form_for(self.station, name, subject, **values))


@screen_verb("SHOW", "Show a call or unit in full", optional("target", "target"))
def show(station: Station, command: Command) -> None:
    view, records, name = station.view, station.desk.records, command["target"].upper()
    picked = station.selection.subject(view)
    if names_a_call(view, records, name):
        about = Subject(call=find_call(view, records, name).number)
    elif name in view.board.units:
        about = Subject(name)
    elif name:
        raise Refusal(
            f"There is no unit {name}. {nearest(name, view.board.units)} Write a call with its #, such as #7."
        )
    elif picked:
        about = Subject(call=picked.call) if station.selection.pane == "calls" else picked
    else:
        raise Refusal("Name a unit or call: SHOW 214, or SHOW #7.")
    station.show(DetailPanel(station, about))
