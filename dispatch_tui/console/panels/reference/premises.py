"""The address notes."""

from functools import partial

from dispatch_tui.console.forms.special import form_for
from dispatch_tui.console.lines import Line, cell, hanging
from dispatch_tui.console.panels.narrowed import NarrowedPanel, edit_form
from dispatch_tui.console.panels.panel import PanelRow, text_rows
from dispatch_tui.console.registry import on_screen
from dispatch_tui.console.station import Station
from dispatch_tui.core.commands import Command
from dispatch_tui.core.reference.premises import expiry_text, find_notes
from dispatch_tui.core.rows.premises import Premise
from dispatch_tui.desk.queries.premises import NO_NOTES

SHOWN = 100  # every row is made again for each keystroke


class PremisesPanel(NarrowedPanel):
    title = "ADDRESS NOTES"
    verb = "PREMISES"
    hint = "↓ Enter edits"
    _found: tuple[object, str, list[Premise]] = (None, "", [])

    def rows(self, width: int) -> list[PanelRow]:
        station, words = self.station, self.words
        if self._found[0] is not station.view or self._found[1] != words:
            self._found = station.view, words, find_notes(station.view, words)
        found = self._found[2]
        rows = [PanelRow((("+ New note", "key"),), "new", lambda: station.open(form_for(station, "PREMISE")))]
        rows = rows if not (words and found) else []
        wide = min(max((len(each.address) for each in found[:SHOWN]), default=0), width // 3)
        for each in found[:SHOWN]:
            line: Line = (
                (f"{each.number:>4}  ", "dim"),
                (f"{cell(each.address, wide)}  ", "strong"),
                ("HAZARD " * each.hazard, "warn"),
                (each.note, "text"),
            )
            rows.append(PanelRow(line, each.number, partial(self._edit, each)))
            if self.picked in (each.number, ("remove", each.number)):
                rows += self._opened(each, width)
        if found[SHOWN:]:
            rows.append(PanelRow(((f"{len(found) - SHOWN:,} more. Type a word to narrow the list.", "dim"),)))
        return rows if found else rows + self.nothing(NO_NOTES, width)

    def _opened(self, row: Premise, width: int) -> list[PanelRow]:
        until = expiry_text(row, self.station.view.profile.tz)
        whole = f"{row.address}: {row.note} · {f'through {until}' if until else 'no expiry'}"
        remove = partial(self.station.suggest, f"UNPREMISE {row.number}")
        lines = hanging([(" " * 6, "dim")], whole, width)
        return [*text_rows(lines), PanelRow((("      Remove it", "key"),), ("remove", row.number), remove)]

    def _edit(self, row: Premise) -> None:
        until = expiry_text(row, self.station.view.profile.tz)
        shown = {"loc": row.address, "text": row.note, "hazard": "yes" if row.hazard else "no", "expires": until}
        title, which = f"Change address note {row.number}", {"number": str(row.number)}
        self.station.open(edit_form(self.station, "REPREMISE", title, which, shown, "text", {"text": "note"}))


@on_screen("PREMISES")
def show_premises(station: Station, command: Command) -> None:
    station.show(PremisesPanel(station, command["words"]))
