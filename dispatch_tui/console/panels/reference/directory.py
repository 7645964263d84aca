"""The directory of outside agencies."""

from functools import partial

from dispatch_tui.console.forms.special import form_for
from dispatch_tui.console.lines import Line, cell, hanging
from dispatch_tui.console.panels.narrowed import NarrowedPanel, edit_form
from dispatch_tui.console.panels.panel import PanelRow, text_rows
from dispatch_tui.console.registry import on_screen
from dispatch_tui.console.station import Station
from dispatch_tui.core.commands import Command
from dispatch_tui.core.reference.directory import directory
from dispatch_tui.core.rows.directory import Contact
from dispatch_tui.core.verbs.reference.directory import PARTS
from dispatch_tui.desk.queries.directory import NO_DIRECTORY

SHOWN = 200  # every row is made again for each keystroke


class DirectoryPanel(NarrowedPanel):
    title = "DIRECTORY"
    verb = "DIR"
    hint = "↓ Enter edits"

    def rows(self, width: int) -> list[PanelRow]:
        station, words = self.station, self.words
        found = directory(station.view.board).search(words)
        rows = [] if words else self._owed(width)
        if not words:
            rows.append(PanelRow((("+ New entry", "key"),), "", lambda: station.open(form_for(station, "CONTACT"))))
        wide = min(max((len(each.name) for each in found[:SHOWN]), default=0), width // 2)
        phones = min(max((len(each.phone) for each in found[:SHOWN]), default=0), width // 3)
        for each in found[:SHOWN]:
            rest = " · ".join(filter(None, (each.category, each.other and f"or {each.other}", each.note)))
            line: Line = (
                (f"{cell(each.name, wide)}  ", "text"),
                (f"{cell(each.phone, phones)}  ", "strong"),
                (rest, "dim"),
            )
            rows.append(PanelRow(line, each.name, partial(self._edit, each)))
            if self.picked in (each.name, ("remove", each.name)):
                rows += self._opened(each, width)
        if found[SHOWN:]:
            rows.append(PanelRow(((f"{len(found) - SHOWN:,} more. Type a word to narrow the list.", "dim"),)))
        return rows if found else rows + self.nothing(NO_DIRECTORY, width)

    def _owed(self, width: int) -> list[PanelRow]:
        """The numbers for the most pressing duty that has any."""
        duty = next((each for each in self.station.view.duties if each.phones), None)
        return text_rows(
            hanging([(f"For {duty.target or 'now'}: ", "warn")], "; ".join(duty.phones), width) if duty else []
        )

    def _opened(self, entry: Contact, width: int) -> list[PanelRow]:
        whole = " · ".join(filter(None, (entry.phone, entry.other, entry.address, entry.note)))
        remove = partial(self.station.suggest, f"UNCONTACT {entry.name.replace(';', ' ')}")
        lines = hanging([("    ", "dim")], whole, width) if whole != entry.phone else []
        return [*text_rows(lines), PanelRow((("    Remove it", "key"),), ("remove", entry.name), remove)]

    def _edit(self, entry: Contact) -> None:
        shown = {"rename": entry.name} | {part: getattr(entry, part) for part in PARTS}
        self.station.open(
            edit_form(self.station, "CONTACT", f"Change {entry.name}", {"name": entry.name}, shown, "phone")
        )


@on_screen("DIR")
def show_directory(station: Station, command: Command) -> None:
    station.show(DirectoryPanel(station, command["words"]))
