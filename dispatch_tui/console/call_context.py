"""Looks up the hazards, notes and likely duplicates of the call being typed or looked at."""

from contextlib import suppress

from dispatch_tui.console.line_meaning import meaning_of_line
from dispatch_tui.console.station import Station
from dispatch_tui.core.board import Call
from dispatch_tui.core.commands import Refusal
from dispatch_tui.core.draft import find_call
from dispatch_tui.core.registry import traits_of
from dispatch_tui.core.verbs.units.stops import read_vehicle
from dispatch_tui.desk.context import Context, Lookups, note_hints
from dispatch_tui.desk.duplicates import Offered
from dispatch_tui.language.grammar import read_fields

_KEPT = 64


class ContextCache:
    """Keeps each call's context for as long as the view lasts, so that it is not looked up for every frame."""

    def __init__(self) -> None:
        self.offered: tuple[str, str, Offered] | None = None  # a form's type and location, and the duplicate drawn
        self._lookups: Lookups | None = None
        self._view: object = None
        self._answers: dict[tuple[str, ...], Context] = {}

    def about(self, station: Station, call: Call) -> Context:
        if self._lookups is None or self._lookups.desk is not station.desk:
            self._lookups = Lookups(station.desk)
        if self._view is not station.view or len(self._answers) > _KEPT:
            self._view, self._answers = station.view, {}
        key = (call.number, call.type, call.location, call.plate_state, call.plate, call.description)
        if key not in self._answers:
            self._answers[key] = self._lookups.about(call)
        return self._answers[key]


def of_call(station: Station, call: Call | None) -> Context:
    return station.memory(ContextCache).about(station, call) if call and call.on_board else Context()


def of_draft(station: Station) -> Context:
    """Of the open form, or else of the line."""
    if station.form:
        return _of_values(station, station.form.verb.name, station.form.values)
    if reading := meaning_of_line(station):
        return _of_values(station, reading.orders[0].verb.name, reading.orders[0].values)
    name, rest = station.desk.language.split(station.line.text)
    if traits_of(name).opens_call or traits_of(name).effect == "sends units":
        with suppress(Refusal):
            return _of_values(station, name, read_fields(station.desk.language.verbs[name], rest))
    return Context()


def _of_values(station: Station, verb: str, values: dict[str, str]) -> Context:
    view = station.view
    if traits_of(verb).opens_call:
        code = values.get("type", "").upper() if traits_of(verb).effect == "opens call" else verb
        location = values.get("location", "")
        location += f" (repeated as {values['again']})" if values.get("again") else ""
        call = Call(number="", type=code, priority="", location=location, received=view.now)
        vehicle = read_vehicle(view.profile, values.get("vehicle", ""), values.get("plate", ""))
        call.plate_state, call.plate, _, call.description = vehicle
        return of_call(station, call) if location or call.plate or call.description else Context()
    place = ""
    if verb == "DP" and values.get("call") and view.board.premises:
        with suppress(Refusal):
            place = find_call(view, station.desk.records, values["call"]).location
    elif verb == "BK" and (unit := view.board.units.get(values.get("unit", "").upper())):
        bound_for = view.call_of(unit) if unit.status in ("DP", "ER") else None
        place = bound_for.location if bound_for else unit.location
    return Context(tuple(note_hints(station.desk, place)))
