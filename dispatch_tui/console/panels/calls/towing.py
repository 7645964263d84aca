"""The tow log."""

from functools import partial

from dispatch_tui.console.background import run_in_background
from dispatch_tui.console.forms.special import form_for
from dispatch_tui.console.lines import Line, Span, cell, ends, hanging
from dispatch_tui.console.panels.narrowed import NarrowedPanel, edit_form
from dispatch_tui.console.panels.panel import PanelRow, text_rows
from dispatch_tui.console.registry import on_screen
from dispatch_tui.console.selection import Subject
from dispatch_tui.console.station import Station
from dispatch_tui.core.commands import Command
from dispatch_tui.core.reference.tows import (
    DETAILS,
    REVIEW,
    missing,
    review_due,
    steps_left,
    tow_facts,
    tow_words,
    vehicle_of,
)
from dispatch_tui.core.rows.towing import Tow
from dispatch_tui.core.times import local
from dispatch_tui.desk import Desk, Reply
from dispatch_tui.desk.queries.towing import tow_log, tows_like

SHOWN = 100  # every row is made again for each keystroke
RECENT_DAYS = 30


class TowPanel(NarrowedPanel):
    title = "TOW LOG"
    verb = "TOWS"
    hint = "↓ Enter fills in"

    def __init__(self, station: Station, words: str = "") -> None:
        super().__init__(station, words)
        self._earlier: list[Tow] | None = None  # those found by a search of the whole log
        self._read: tuple[object, object] = None, None
        self._tows: list[tuple[Tow, str]] = []

    def note(self) -> str:
        return f"{super().note()} {f'last {RECENT_DAYS} days' if self._earlier is None else 'all dates'}".strip()

    def _log(self) -> list[tuple[Tow, str]]:
        """Newest first, and read again only when a tow has changed."""
        desk = self.station.desk
        earlier = self._earlier  # another thread sets it
        if self._read[0] is not desk.board.tows or self._read[1] is not earlier:
            recent = tow_log(desk, desk.now() - RECENT_DAYS * 86400)
            tows = {tow.key: tow for tow in (*(earlier or ()), *recent)}.values()
            self._tows = [(tow, tow_words(tow)) for tow in sorted(tows, key=lambda tow: tow.at)][::-1]
            self._read = desk.board.tows, earlier
        return self._tows

    def take(self, found: list[Tow]) -> None:
        since = self.station.desk.now() - RECENT_DAYS * 86400
        self._earlier = [tow for tow in found if tow.at < since]

    def rows(self, width: int) -> list[PanelRow]:
        station, found = self.station, tows_like(self._log(), self.words)
        rows = (
            []
            if self.words
            else [PanelRow((("+ New tow", "key"),), "new", lambda: station.open(form_for(station, "TOW")))]
        )
        for tow in found[:SHOWN]:
            subject = Subject(call=tow.call)
            rows.append(PanelRow(self._line(tow, width), (tow.key, ""), partial(self._fill_in, tow), subject))
            if isinstance(self.picked, tuple) and self.picked[0] == tow.key:
                rows += self._opened(tow, width)
        if found[SHOWN:]:
            rows.append(PanelRow(((f"{len(found) - SHOWN:,} earlier. Type a word to narrow the list.", "dim"),)))
        return rows if found else rows + self.nothing("No tow is on record.", width)

    def _line(self, tow: Tow, width: int) -> Line:
        view = self.station.view
        left: list[Span] = [
            (f"{local(tow.at, view.profile.tz):%d %b %H:%M} {cell(view.board.tag(tow.call), 5)} {tow.case} ", "dim"),
            (f"{tow.company}  ", "dim" if tow.cancelled else "strong"),
            (vehicle_of(tow) or tow.location, "dim" if tow.cancelled else "text"),
        ]
        return ends(left, [self._state(tow)], width)

    def _state(self, tow: Tow) -> Span:
        due = review_due(tow)
        if tow.cancelled:
            return " cancelled", "dim"
        if not tow.company:
            return " NO WRECKER", "warn"
        if due is not None and due <= self.station.view.now:
            return " review due", "warn"
        if left := len({*missing(tow), *steps_left(tow)} - {REVIEW}):
            return f" {left} to do", "warn"
        return " complete" if due is None else " awaits review", "good"

    def _opened(self, tow: Tow, width: int) -> list[PanelRow]:
        def offer(label: str, verb: str, start: str, **values: str) -> PanelRow:
            values |= self._which(tow) if verb != "TOW" else {"call": tow.call}
            form = partial(form_for, self.station, verb, None, start, **values)
            return PanelRow(
                ((f"    {label}", "key"),), (tow.key, label), lambda: self.station.open(form()), Subject(call=tow.call)
            )

        rows, left = [], steps_left(tow)
        for label, text in tow_facts(tow, self.station.view.profile.tz, to_do=False):
            rows += text_rows(hanging([(f"    {label:<10}", "dim")], text, width))
        rows += [offer(f"[ ] {text}", "TOWSTEP", "note", steps=name) for name, text in tow.checklist if name in left]
        if tow.cancelled:
            return rows
        first = offer("They refused", "TOWNO", "reason") if tow.company else offer("Call a wrecker", "TOW", "zone")
        return [*rows, first, offer("Call it off", "UNTOW", "reason")]

    def _which(self, tow: Tow) -> dict[str, str]:
        call = self.station.view.board.calls.get(tow.call)
        return {"call": call.tag if call else tow.call, "vehicle": str(tow.vehicle)}

    def _fill_in(self, tow: Tow) -> None:
        shown = {name: tow.details.get(name, "") for name in DETAILS} | {"note": ""}
        start = next(iter(missing(tow)), "note")
        form = edit_form(self.station, "TOWINFO", f"Tow, case {tow.case}", self._which(tow), shown, start, DETAILS)
        self.station.open(form)


@on_screen("TOWS")
def show_tows(station: Station, command: Command) -> Reply | None:
    panel = TowPanel(station, command["words"])
    station.show(panel)
    if not command["words"]:
        return None

    def search(desk: Desk) -> Reply:
        found = tows_like(((tow, tow_words(tow)) for tow in tow_log(desk)), command["words"])
        panel.take(found)
        return Reply(True, f"Tows found in the whole log: {len(found):,}.")

    run_in_background(station, search)
    return station.reply
