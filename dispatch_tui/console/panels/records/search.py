"""The panels for FIND: its matches, and the full record behind each."""

from functools import partial

from dispatch_tui.console.draw.log import log_lines
from dispatch_tui.console.forms.special import form_for
from dispatch_tui.console.lines import BLANK, Ink, Line, at_most, hanging
from dispatch_tui.console.panels.calls.detail import DetailPanel
from dispatch_tui.console.panels.panel import Panel, PanelRow, text_rows
from dispatch_tui.console.registry import on_screen
from dispatch_tui.console.selection import Subject
from dispatch_tui.console.station import Station
from dispatch_tui.core.board import Call
from dispatch_tui.core.commands import Command
from dispatch_tui.core.entries import Entry
from dispatch_tui.core.times import dated, to_the_minute
from dispatch_tui.desk.queries.search import FIND, MOST_SHOWN, SHOWN, kind, search, summary
from dispatch_tui.journal.history import Found

LINES_A_MATCH = 2
ENTRIES_AROUND = 5
BACK = "back"


class SearchPanel(Panel):
    """The list of matches. They stand as they were found, so that no row moves under a key."""

    title = "FIND"
    hint = "↑↓ Enter opens · Esc closes"

    def __init__(self, station: Station, command: Command) -> None:
        super().__init__(station)
        self.command = command
        self.results = search(station.desk, command)
        self.picked = 0
        self._drawn: dict[int, list[PanelRow]] = {}

    def note(self) -> str:
        return self.results.count

    def rows(self, width: int) -> list[PanelRow]:
        if width not in self._drawn:
            self._drawn = {width: self._rows(width)}
        return self._drawn[width]

    def _rows(self, width: int) -> list[PanelRow]:
        results = self.results
        rows = text_rows(hanging([("For ", "dim")], results.asked, width, "dim"))
        for place, found in enumerate(results.found):
            ink: Ink = "strong" if isinstance(found.record, Call) else "dim" if found.struck else "text"
            when = to_the_minute(found.at, self.station.view.profile.tz)
            lines = hanging([(f"{when} {kind(found):<5} ", "dim")], summary(found, results.query), width - 1, ink)
            first, *rest = at_most(lines, LINES_A_MATCH)
            rows += [PanelRow(first, place, partial(self._open, found)), *text_rows(rest)]
        if not results.found:
            rows += text_rows(
                hanging([], "A match must have every word. Try fewer words, or just their first letters.", width)
            )
        elif results.more and len(results.found) < MOST_SHOWN:
            rows.append(PanelRow((("+ Older matches", "key"),), len(results.found), self._older))
        elif results.more:
            rows.append(PanelRow((("For older matches, add ; to= and a date.", "dim"),)))
        return rows

    def _older(self) -> None:
        self.results = search(self.station.desk, self.command, min(len(self.results.found) + SHOWN, MOST_SHOWN))
        self._drawn = {}

    def _open(self, found: Found) -> None:
        record = found.record
        if isinstance(record, Call):
            self.station.show(RecordPanel(self, Subject(call=record.number)))
        else:
            self.station.show(EntryPanel(self, record))

    def way_back(self) -> PanelRow:
        return PanelRow((("← Back to the matches", "key"),), BACK, partial(setattr, self.station, "panel", self))


class RecordPanel(DetailPanel):
    """A call or unit in full, with a way back to the matches."""

    back: SearchPanel

    def __init__(self, back: SearchPanel, about: Subject) -> None:
        super().__init__(back.station, about)
        self.back, self.picked = back, BACK

    def note(self) -> str:
        """With its year, since a match may be from any."""
        call = None if self.about.unit else self._call()
        return dated(call.received, self.station.view.profile.tz) if call else ""

    def rows(self, width: int) -> list[PanelRow]:
        return [self.back.way_back(), *super().rows(width)]


class EntryPanel(Panel):
    """One entry in full, the calls and units it is about, and the log on either side of it."""

    hint = "↑↓ Enter opens · Esc closes"

    back: SearchPanel

    def __init__(self, back: SearchPanel, entry: Entry) -> None:
        super().__init__(station := back.station)
        self.title = f"ENTRY {entry.seq}"
        self.back, self.entry, self.picked = back, entry, BACK
        records = station.desk.records
        with station.desk.journal.reading():
            self.around = records.entries_around(entry.seq, ENTRIES_AROUND)
            self.undone = {each.seq: undo for each in self.around if (undo := records.undoing(each.seq))}
            calls = filter(
                None, (station.view.board.calls.get(name) or records.closed_call(name) for name in entry.about)
            )
            self.links = {
                f"Call {each.number} {each.type} {each.location}": Subject(call=each.number) for each in calls
            }
        self.links |= {f"Unit {name}": Subject(name) for name in entry.about if name in station.view.board.units}

    def rows(self, width: int) -> list[PanelRow]:
        entry, view = self.entry, self.station.view
        lines: list[Line] = hanging([], entry.message, width, "strong")
        if undo := self.undone.get(entry.seq):
            lines += hanging([], f"STRUCK OUT by {undo.operator}, {dated(undo.at, view.profile.tz)}", width, "warn")
        facts = {
            "Happened": dated(entry.at, view.profile.tz),
            "Entered": f"{dated(entry.recorded, view.profile.tz, entry.at)} by {entry.operator} at {entry.console}",
            "Command": entry.text,
        }
        lines += [line for name, text in facts.items() for line in hanging([(f"{name:<10}", "dim")], text, width)]
        log = [line for each in self.around for line in log_lines(view, each, self.undone, width)]
        return [
            self.back.way_back(),
            *text_rows(lines),
            *(PanelRow(((name, "key"),), name, partial(self._open, about)) for name, about in self.links.items()),
            *text_rows([BLANK, (("THE LOG AROUND IT", "title"),), *log]),
        ]

    def _open(self, about: Subject) -> None:
        self.station.show(RecordPanel(self.back, about))


@on_screen(FIND.name)
def show_matches(station: Station, command: Command) -> None:
    if command.values:
        station.show(SearchPanel(station, command))
    else:
        station.open(form_for(station, FIND.name))
