"""The checklist of calls to take over, and reading the files for it while the console goes on."""

import os.path
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial

from msgspec import Struct

from dispatch_tui.console.lines import Ink, Line, Span, cell, hanging
from dispatch_tui.console.panels.panel import Panel, PanelRow, text_rows
from dispatch_tui.console.registry import badge
from dispatch_tui.console.station import Station, Ticker
from dispatch_tui.console.threads import in_thread
from dispatch_tui.core.board import Call
from dispatch_tui.core.commands import Refusal
from dispatch_tui.core.outage.takeover import counted
from dispatch_tui.core.times import local
from dispatch_tui.desk import Reply
from dispatch_tui.exchange.importers.calls.takeover import (
    Export,
    Offer,
    names_a_file,
    offer,
    put_on_duty,
    read_export,
    read_units,
    take_over,
    typed_path,
)
from dispatch_tui.journal import JournalError

Step = Callable[[], Reply]


class Takeover(Struct):
    """The state of one console's takeover, kept while the supervisor deals with something else."""

    reading: list[Future[Step]] = []
    ticker: Ticker | None = None  # collects what is being read
    checklist: "TakeoverPanel | None" = None
    said: list[Reply] = []


class TakeoverPanel(Panel):
    title = "TAKE OVER"
    hint = "↓ then Enter ticks or unticks"

    def __init__(self, station: Station, offered: Offer) -> None:
        super().__init__(station)
        self.offered = offered
        self.ticked = set(offered.recent)
        self.picked = "take"
        self._drawn: tuple[int, list[PanelRow]] | None = None

    def note(self) -> str:
        return f"{len(self.ticked)} of {len(self.offered.calls)} open"

    def rows(self, width: int) -> list[PanelRow]:
        if self._drawn is None or self._drawn[0] != width:
            self._drawn = width, self._rows(width)
        return self._drawn[1]

    def _rows(self, width: int) -> list[PanelRow]:
        offered, every = self.offered, {call.number for call in self.offered.calls}
        chosen = [call for call in offered.calls if call.number in self.ticked]
        units = {job.unit for call in chosen for job in call.assignments if job.unit and job.left is None}
        take = f"Enter takes over the {counted(len(chosen), 'ticked call')} and {counted(len(units), 'unit')}"
        sets = {"Tick all": every, "Tick only the recent ones": set(offered.recent), "Tick none": set()}
        number_width = min(max(len(call.number) for call in offered.calls), 16)
        return [
            PanelRow(((take, "good"),), "take", self._take),
            *text_rows([line for note in offered.notes for line in hanging([("! ", "warn")], note, width, "warn")]),
            *(
                PanelRow(((f"    {name}", "key"),), name, partial(self._tick, numbers))
                for name, numbers in sets.items()
            ),
            *(
                PanelRow(self._line(call, width, number_width), (call.number,), partial(self._toggle, call.number))
                for call in offered.calls
            ),
        ]

    def _line(self, call: Call, width: int, number_width: int) -> Line:
        ticked = call.number in self.ticked
        ink: Ink = "text" if ticked else "dim"
        third = max((width - number_width - 23) // 3, 4)
        when = f"{local(call.received, self.station.view.profile.tz):%d %b %H:%M}"
        return (
            ("[x] " if ticked else "[ ] ", "good" if ticked else "dim"),
            (f"{cell(call.number, number_width)} {when} {cell(call.priority, 2)} ", ink),
            (f"{cell(call.type, third)} {cell(call.location, third)} ", ink),
            (self.offered.units(call), "busy" if ticked else "dim"),
        )

    def _tick(self, numbers: set[str]) -> None:
        self.ticked, self._drawn = set(numbers), None

    def _toggle(self, number: str) -> None:
        self._tick(self.ticked ^ {number})

    def move(self, key: str) -> None:
        """A page moves the pick too, so that a call far down can be ticked and the top row reached again."""
        for _ in range(self._size[1] if key.startswith("page") else 1):
            super().move(key.removeprefix("page"))

    def _take(self) -> None:
        station = self.station
        reply = take_over(station.desk, self.offered, self.ticked)
        station.memory(Takeover).checklist = None
        station.close_panel()
        station.answer(reply)


def existing_file(typed: str) -> None:
    if not os.path.isfile(typed_path(typed)):
        raise Refusal(f"There is no file {typed}. Tab completes a name; or leave the box empty.")


def load(station: Station, line_up: str, export: str, said: list[Reply]) -> Reply:
    """Typed units go on duty now; files are read in the background."""
    profile, now, state = station.desk.profile, station.desk.now(), station.memory(Takeover)
    state.said = said

    def units() -> Step:
        return partial(read_units(typed_path(line_up), profile), station.desk)

    def calls() -> Step:
        return partial(_show, station, read_export(typed_path(export), profile, now))

    if names_a_file(line_up):
        _read(station, units)
    elif line_up:
        said.append(put_on_duty(station.desk, line_up))
    if export:
        _read(station, calls)
    return _together([*said, Reply(True, "Reading…" if state.reading else "")])


def _read(station: Station, work: Callable[[], Step]) -> None:
    """`work` runs on another thread and must not touch the desk. The step it returns runs on the console's."""
    state = station.memory(Takeover)
    if not state.reading:
        state.ticker = partial(_collect, station)
        station.start_ticking(state.ticker)
    state.reading.append(in_thread(work))


def _collect(station: Station) -> None:
    state = station.memory(Takeover)
    while state.reading and state.reading[0].done():
        future = state.reading.pop(0)
        if not state.reading and state.ticker:
            station.stop_ticking(state.ticker)
        try:
            state.said.append(future.result()())
        except (Refusal, JournalError) as error:
            state.said.append(Reply(False, f"{error} TAKEOVER tries another file."))
        station.answer(_together(state.said))


def _together(replies: list[Reply]) -> Reply:
    """What went wrong comes first, since a long reply is cut."""
    ordered = sorted(replies, key=lambda reply: (reply.ok, not reply.warned))
    message = " ".join(reply.message for reply in ordered if reply.message)
    warned = any(reply.warned or not reply.ok for reply in replies)
    return Reply(True, message, warned=warned, delayed=ordered[0].delayed if ordered else "")


def _show(station: Station, export: Export) -> Reply:
    offered = offer(station.desk, export)
    if not offered.calls:
        return Reply(True, f"Nothing to take over from {export.name}. {' '.join(offered.notes)}", warned=True)
    checklist = station.memory(Takeover).checklist = TakeoverPanel(station, offered)
    # It must not arrive under an Enter that was meant for something else.
    if station.panel or station.form or station.line.text or station.selection.pane:
        return Reply(True, f"{export.name} is read. TAKEOVER shows its open calls.", warned=True)
    station.show(checklist)
    return Reply(True, "")


@badge(order=90)
def takeover_badge(station: Station) -> Span | None:
    state = station.memory(Takeover)
    if state.reading:
        return "READING", "held"
    return ("TAKEOVER waits", "held") if state.checklist and station.panel is not state.checklist else None
