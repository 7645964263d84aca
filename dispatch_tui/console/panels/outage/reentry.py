"""The re-entry list: each call of an outage, to be typed into the main CAD and ticked off."""

from functools import partial

from msgspec import Struct

from dispatch_tui.console.forms.special import form_for
from dispatch_tui.console.lines import Ink, Line, Span, cell, ends, hanging
from dispatch_tui.console.panels.outage.standby import watch
from dispatch_tui.console.panels.panel import Panel, PanelRow, text_rows
from dispatch_tui.console.registry import after_entry, badge, screen_verb
from dispatch_tui.console.selection import Subject
from dispatch_tui.console.station import Station
from dispatch_tui.core.board import Call
from dispatch_tui.core.commands import Command, Refusal
from dispatch_tui.core.entries import Entry
from dispatch_tui.core.outage.outages import changes_to_enter, last_outage, reentry_facts, reentry_list, running
from dispatch_tui.core.times import local


class _Listed(Struct):
    """The outage's calls, as they were last read from the record."""

    seq: int = -1
    calls: list[Call] = []


def _calls(station: Station) -> list[Call]:
    """Read again only when something has been entered."""
    listed, desk = station.memory(_Listed), station.desk
    if listed.seq != desk.board.seq:
        listed.calls, listed.seq = reentry_list(desk.board, desk.records), desk.board.seq
    return listed.calls


def calls_left(station: Station) -> list[Call]:
    return [call for call in _calls(station) if not call.is_handed_back]


class ReentryPanel(Panel):
    title = "RE-ENTRY"
    hint = "Enter ticks off"

    def __init__(self, station: Station) -> None:
        super().__init__(station)
        self._on_top: object = None
        self.pick_next()

    def pick_next(self) -> None:
        """The next one down that is left, and then any that were passed over."""
        calls = _calls(self.station)
        place = next((n for n, call in enumerate(calls) if call.number == self.picked), 0)
        self.picked = next((call.number for call in calls[place:] + calls[:place] if not call.is_handed_back), ("end",))
        self._follow = True

    def note(self) -> str:
        return f"{len(calls_left(self.station))} of {len(_calls(self.station))} left"

    def draw(self, width: int, height: int) -> list[Line]:
        # The picked call's details hang under it, so it goes to the top to give them room.
        if self._on_top != self.picked:
            keys = [row.key for row in self.rows(width - 2)]
            self.top, self._on_top = keys.index(self.picked) if self.picked in keys else 0, self.picked
        return super().draw(width, height)

    def rows(self, width: int) -> list[PanelRow]:
        station, rows = self.station, []
        for call in _calls(station):
            rows.append(
                PanelRow(self._line(call, width), call.number, partial(self._ask, call), Subject(call=call.number))
            )
            if call.number == self.picked:
                for label, text in (*changes_to_enter(call), *reentry_facts(call, station.view.profile)):
                    rows += text_rows(hanging([(f"    {label:<9}", "dim")], text, width))
        if calls_left(station):
            return rows
        if running(station.view.board) or not (station.view.units or station.view.calls):
            return [*rows, PanelRow((("    Nothing is left to hand back.", "good"),), ("end",))]
        end: Line = (("    All handed back. Timers here run until STANDDOWN. Press Enter for it.", "good"),)
        return [*rows, PanelRow(end, ("end",), partial(station.suggest, "STANDDOWN"))]

    def _line(self, call: Call, width: int) -> Line:
        ink: Ink = "dim" if call.is_handed_back else "strong"
        when = f"{local(call.received, self.station.view.profile.tz):%d %b %H:%M}"
        left: list[Span] = [
            ("[x] " if call.is_handed_back else "[ ] ", "good" if call.is_handed_back else ink),
            ("OPEN   " if call.on_board else "closed ", "warn" if call.on_board and not call.is_handed_back else "dim"),
            (f"{cell(call.tag, 6)} {when} {cell(call.type, 14)} {call.location}", ink),
        ]
        if call.changed_since:
            return ends(left, [(f" update {call.handed_back}", "warn")], width)
        if not call.handed_back and (likely := self._likely(call)):
            return ends(left, [(f" {'update ' * bool(call.external_id)}{likely}?", "warn")], width)
        return ends(left, [(f" {call.handed_back}", "good")], width)

    def _likely(self, call: Call) -> str:
        """What the main CAD's feed suggests, where it was not sure enough to tick the call off."""
        standby = watch(self.station).standby
        return standby.likely.get(call.number, "") if standby else ""

    def _ask(self, call: Call) -> None:
        known = call.handed_back or (call.external_id if call.origin == "takeover" else self._likely(call))
        form = form_for(self.station, "HANDBACK", start="number", call=call.number, number=known)
        form.least_rows = 2
        self.station.open(form)


@screen_verb("REENTRY", "List the calls to enter again in the main CAD", group="Outage")
def reentry(station: Station, command: Command) -> None:
    if not last_outage(station.desk.board):
        raise Refusal("No outage is on record. OUTAGE starts one.")
    station.show(ReentryPanel(station))


@after_entry(order=50)
def follow_reentry(station: Station, entry: Entry) -> None:
    if entry.verb == "OUTAGE" and entry.values["what"] == "end":
        station.show(ReentryPanel(station))
    elif entry.verb == "HANDBACK" and isinstance(station.panel, ReentryPanel):
        station.panel.pick_next()
    elif entry.verb == "STANDDOWN":
        station.close_panel()


@badge(order=110)
def reentry_badge(station: Station) -> Span | None:
    if running(station.view.board) or not (left := calls_left(station)):
        return None
    return f"REENTRY {len(left)} left", "held"
