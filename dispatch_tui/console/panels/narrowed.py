"""A panel whose list narrows as the dispatcher types, and the form that edits one of its rows."""

from dispatch_tui.console.editing.form import Form, Values, box
from dispatch_tui.console.lines import Line, hanging
from dispatch_tui.console.panels.panel import Panel, PanelRow, text_rows
from dispatch_tui.console.station import Station
from dispatch_tui.core.commands import command, mask_pins
from dispatch_tui.core.reference.lookup import ERASE
from dispatch_tui.desk import Reply


class NarrowedPanel(Panel):
    """A list that shows only the rows that match what is on the command line.

    The line stays the command line, so that a unit's traffic typed over the list still goes in.
    """

    verb = ""

    def __init__(self, station: Station, words: str = "") -> None:
        super().__init__(station)
        self._entered = self._drawn = words
        self.hint = f"type to narrow · {self.hint}"

    @property
    def words(self) -> str:
        typed = self.station.line.text.strip()
        language = self.station.language
        name, rest = language.split(typed)
        if name == self.verb:
            return mask_pins(rest)
        is_command = name in language.verbs and " " in self.station.line.text.lstrip()
        return self._entered if is_command or not typed else mask_pins(typed)

    def note(self) -> str:
        return self.words and f'with "{self.words[:20]}"'

    def move(self, key: str) -> None:
        """The list takes the words off the line, or Enter would send them as a command."""
        line, language = self.station.line, self.station.language
        name, _ = language.split(line.text)
        if name and (name == self.verb or name not in language.verbs):
            self._entered = self.words
            line.remember(line.text)
            line.set("")
        super().move(key)

    def draw(self, width: int, height: int) -> list[Line]:
        if self._drawn != self.words:
            self._drawn, self.top = self.words, 0
        return super().draw(width, height)

    def nothing(self, otherwise: str, width: int) -> list[PanelRow]:
        return text_rows(hanging([], f'Nothing has "{self.words}" in it.' if self.words else otherwise, width, "dim"))


def edit_form(
    station: Station, name: str, title: str, which: Values, shown: Values, start: str = "", labels: Values | None = None
) -> Form:
    """`which` names the row and `shown` fills the boxes. Only what is changed is sent, and an emptied box erases."""
    verb = station.language.verbs[name]
    fields = {each.name: each for each in verb.all_fields}

    def send(values: Values) -> Reply:
        erasable = {key for key in values if fields[key].kind in ("text", "place")} - {"rename", "text"}
        news = {key: text or ERASE * (key in erasable) for key, text in values.items() if text != shown[key]}
        return station.desk.submit(command(verb, which | news))

    boxes = [box(fields[key], (labels or {"rename": "name"}).get(key, "")) for key in shown]
    return Form(verb, title, boxes, send).offer(shown, start)
