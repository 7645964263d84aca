"""Looking places up, correcting the street file, and saying when a location is not in it."""

from functools import partial

from msgspec import structs

from dispatch_tui.console.forms.special import form_for
from dispatch_tui.console.lines import BLANK, hanging
from dispatch_tui.console.panels.panel import Panel, PanelRow, text_rows
from dispatch_tui.console.registry import after_entry, screen_verb
from dispatch_tui.console.station import Station
from dispatch_tui.core.commands import Command, optional
from dispatch_tui.core.entries import Entry
from dispatch_tui.core.registry import VERBS
from dispatch_tui.core.verbs.reference.places import counted
from dispatch_tui.desk.context import which_place
from dispatch_tui.desk.queries.where import NO_STREET_FILE, about, nothing_like

MATCHES_SHOWN = 30


class PlacesPanel(Panel):
    title = "PLACES"
    hint = "Enter on one corrects it · Esc closes"

    def __init__(self, station: Station, sought: str) -> None:
        super().__init__(station)
        self.sought = sought

    def note(self) -> str:
        return self.sought

    def rows(self, width: int) -> list[PanelRow]:
        add = PanelRow((("+ Add a place", "key"),), "new", partial(self._form, "PLACE", self.sought))
        if self.sought:
            return [*self._matches(width), add]
        find = PanelRow((("Look a place up", "key"),), "find", partial(self._form, "PLACES", ""))
        return [find, add, *self._unverified(), *self._files(width), *self._edits()]

    def _matches(self, width: int) -> list[PanelRow]:
        desk = self.station.desk
        found = desk.places.suggest(self.sought, MATCHES_SHOWN)
        rows = [self._place("match", place.name, about(place)) for place in found]
        return rows or text_rows(hanging([], nothing_like(desk, self.sought), width))

    def _unverified(self) -> list[PanelRow]:
        view = self.station.view
        where = {unit.location: unit.id for unit in view.units} | {call.location: call.tag for call in view.calls}
        rows = [self._place("board", text, who) for text, who in where.items() if self.station.unverified(text)]
        return _section("ON THE BOARD WITH A ?: NOT IN THE STREET FILE", rows)

    def _files(self, width: int) -> list[PanelRow]:
        desk = self.station.desk
        files = sorted(desk.board.street_files.values(), key=lambda file: -file.order)
        texts = [f"{file.name}: {counted(file.counts)}" for file in files] or [NO_STREET_FILE]
        texts += [nothing_like(desk, "")] if desk.places.trouble else []
        return _section("STREET FILES", text_rows([line for text in texts for line in hanging([], text, width)]))

    def _edits(self) -> list[PanelRow]:
        edits = sorted(self.station.desk.board.place_edits.values(), key=lambda edit: -edit.stamp)
        rows = [
            self._place("edit", edit.name, "removed" if edit.removed else edit.beat and f"beat {edit.beat}")
            for edit in edits
        ]
        return _section("CHANGED HERE", rows)

    def _place(self, section: str, name: str, facts: str) -> PanelRow:
        return PanelRow(((name, "text"), (f"  {facts}", "dim")), (section, name), partial(self._form, "PLACE", name))

    def _form(self, verb: str, place: str) -> None:
        self.station.open(form_for(self.station, verb, start="beat" if place else "place", place=place))


def _section(title: str, rows: list[PanelRow]) -> list[PanelRow]:
    return [PanelRow(BLANK), PanelRow(((title, "title"),)), *rows] if rows else []


@screen_verb("PLACES", "Look up, add or correct a place in the street file", optional("place", "place"), group="Places")
def show_places(station: Station, command: Command) -> None:
    station.show(PlacesPanel(station, command["place"]))


@after_entry(order=40)
def query_location(station: Station, entry: Entry) -> None:
    """The entry stands as typed. This only explains the ? that has appeared on the board."""
    fields = VERBS[entry.verb].slot("word") if entry.verb in VERBS else []
    typed = next((entry.values.get(each.name, "") for each in fields if each.kind == "place"), "")
    # An emergency's reply has no room for anything but the emergency.
    if typed and VERBS[entry.verb].traits.emergency == "none" and station.unverified(typed):
        if which := which_place(station.desk, typed):
            if which not in station.reply.message:
                station.say(structs.replace(station.reply, message=f"{station.reply.message} {which}", warned=True))
            return
        best = station.desk.places.suggest(typed, 1)
        like = f" Did you mean {best[0].name}?" if best and best[0].kind not in ("unlisted", "street") else ""
        message = f"{station.reply.message.removesuffix('.')}. Not in the street file.{like}"
        station.say(structs.replace(station.reply, message=message))
