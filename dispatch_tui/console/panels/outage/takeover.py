"""The checklist of calls to take over, and reading the files for it while the console goes on."""

import os.path
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from functools import partial
from pathlib import Path

from msgspec import Struct

from dispatch_tui.console.lines import Ink, Line, Span, cell, hanging
from dispatch_tui.console.panels.outage.question import Choice, QuestionPanel
from dispatch_tui.console.panels.panel import Panel, PanelRow, text_rows
from dispatch_tui.console.registry import badge
from dispatch_tui.console.station import Station, Ticker
from dispatch_tui.console.threads import in_thread
from dispatch_tui.core.board import Call
from dispatch_tui.core.commands import Refusal, plain_text
from dispatch_tui.core.outage.outages import running
from dispatch_tui.core.outage.takeover import counted
from dispatch_tui.core.times import local
from dispatch_tui.desk import Reply
from dispatch_tui.exchange.importers.calls.takeover import (
    Export,
    Offer,
    Question,
    names_a_file,
    offer,
    put_on_duty,
    read_export,
    read_units,
    remember,
    take_over,
    typed_path,
)
from dispatch_tui.exchange.pipeline.corrections import Corrections
from dispatch_tui.exchange.pipeline.doubts import Doubt
from dispatch_tui.journal import JournalError

Step = Callable[[], Reply]


class Takeover(Struct):
    """The state of one console's takeover, kept while the supervisor deals with something else."""

    reading: list[Future[Step]] = []
    ticker: Ticker | None = None  # collects what is being read
    checklist: "TakeoverPanel | None" = None
    questions: list[QuestionPanel] = []  # about files that cannot be read without an answer
    said: list[Reply] = []

    @property
    def waiting(self) -> Panel | None:
        return self.questions[0] if self.questions else self.checklist


class TakeoverPanel(Panel):
    title = "TAKE OVER"
    hint = "↓ then Enter ticks, or settles a ?"

    def __init__(self, station: Station, offered: Offer) -> None:
        super().__init__(station)
        self.offered = offered
        self.ticked = set(offered.recent)
        self.by_hand: dict[str, bool] = {}  # ticks that outlast reading the file again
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
        number_width = min(max((len(call.number) for call in offered.calls), default=0), 16)
        return [
            PanelRow(((take, "good"),), "take", self._take),
            *(row for doubt in offered.doubts for row in self._doubt_rows(doubt, width)),
            *text_rows([line for note in offered.notes for line in hanging([("! ", "warn")], note, width, "warn")]),
            *(
                PanelRow(((f"    {name}", "key"),), name, partial(self._tick, numbers))
                for name, numbers in sets.items()
            ),
            *(
                PanelRow(self._line(call, width, number_width), (call.number,), partial(self._toggle, call.number))
                for call in offered.calls
            ),
            *(
                [PanelRow((("    Something is misread", "key"),), "misread", self._misread)]
                if offered.export.path
                else []
            ),
        ]

    def _doubt_rows(self, doubt: Doubt, width: int) -> list[PanelRow]:
        asks = bool(doubt.answers and self.offered.export.path)
        first, *rest = hanging([("? " if asks else "! ", "warn")], plain_text(doubt.text), width, "warn")
        return [PanelRow(first, doubt.text, partial(self._ask, doubt)) if asks else PanelRow(first), *text_rows(rest)]

    def _ask(self, doubt: Doubt) -> None:
        told = self.offered.export.told
        choices = [(each.label, partial(self._read_again, told.and_then(each.means))) for each in doubt.answers]
        self.station.show(QuestionPanel(self.station, doubt.text, choices, self))

    def _misread(self) -> None:
        export = self.offered.export
        choices: list[Choice] = [(each.text, partial(self._ask, each)) for each in export.questions.values()]
        if export.told != Corrections():
            choices.append(("Forget every answer about such files", partial(self._read_again, Corrections())))
        self.station.show(QuestionPanel(self.station, f"What is wrong with {export.name}?", choices, self))

    def _read_again(self, told: Corrections) -> None:
        assert self.offered.export.path
        _answered(self.station, "calls", self.offered.export.path, told, self.by_hand)

    def _line(self, call: Call, width: int, number_width: int) -> Line:
        ticked = call.number in self.ticked
        ink: Ink = "text" if ticked else "dim"
        third = max((width - number_width - 23) // 3, 4)
        when = f"{local(call.received, self.station.view.profile.tz):%d %b %H:%M}"
        return (
            ("[x] " if ticked else "[ ] ", "good" if ticked else "dim"),
            (f"{cell(call.number, number_width)} {when} {cell(call.marked_priority, 2)} ", ink),
            (f"{cell(call.type, third)} {cell(call.location, third)} ", ink),
            (self.offered.units(call), "busy" if ticked else "dim"),
        )

    def _tick(self, numbers: set[str]) -> None:
        self.by_hand |= {number: number in numbers for number in numbers ^ self.ticked}
        self.ticked, self._drawn = set(numbers), None

    def tick_as_before(self, by_hand: Mapping[str, bool]) -> None:
        numbers = (call.number for call in self.offered.calls)
        self._tick({number for number in numbers if by_hand.get(number, number in self.ticked)})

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
        raise Refusal(f"There is no file {typed}. Press Tab to complete a name, or leave the box empty.")


def load(station: Station, line_up: str, export: str, said: list[Reply]) -> Reply:
    """Typed units go on duty now; files are read in the background."""
    state = station.memory(Takeover)
    state.said = said
    if names_a_file(line_up):
        _read_file(station, "units", typed_path(line_up))
    elif line_up:
        said.append(put_on_duty(station.desk, line_up))
    if export:
        _read_file(station, "calls", typed_path(export))
    return together([*said, Reply(True, "Reading…" if state.reading else "")])


def _read_file(
    station: Station, kind: str, path: Path, told: Corrections | None = None, by_hand: Mapping[str, bool] | None = None
) -> None:
    """Answers are remembered only once the file has been read with them."""
    profile, now, outage = station.desk.profile, station.desk.now(), running(station.desk.board)

    def work() -> Step:
        try:
            if kind == "units":
                step: Step = partial(read_units(path, profile, told), station.desk)
            else:
                export = read_export(path, profile, now, outage.began if outage else now, told)
                step = partial(_show, station, export, by_hand)
        except Question as question:
            return partial(_put_question, station, kind, path, question)
        unsaved = remember(path, told, kind) if told else ""
        return (lambda: together([Reply(False, unsaved), step()])) if unsaved else step

    _read(station, work)


def _answered(station: Station, kind: str, path: Path, told: Corrections, by_hand: Mapping[str, bool] | None) -> None:
    _put_away_question(station)
    station.memory(Takeover).said = []
    _read_file(station, kind, path, told, by_hand)
    station.say(Reply(True, "Reading…"))


def _put_away_question(station: Station) -> None:
    state = station.memory(Takeover)
    state.questions = [each for each in state.questions if each is not station.panel]
    station.close_panel()


def _put_question(station: Station, kind: str, path: Path, question: Question) -> Reply:
    choices: list[Choice] = [
        (answer.label, partial(_answered, station, kind, path, question.told.and_then(answer.means), None))
        for answer in question.doubt.answers
    ]
    choices.append(("Go on without this file", partial(_put_away_question, station)))
    panel = QuestionPanel(station, f"{path.name}: {question.doubt.text}", choices)
    station.memory(Takeover).questions.append(panel)
    return _bring_up(station, panel, plain_text(f"There is a question about {path.name}. Type TAKEOVER to answer it."))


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
            state.said.append(Reply(False, f"{error} Type TAKEOVER to try another file."))
        station.answer(together(state.said))


def together(replies: list[Reply]) -> Reply:
    """What went wrong comes first, since a long reply is cut."""
    ordered = sorted(replies, key=lambda reply: (reply.ok, not reply.warned))
    message = " ".join(reply.message for reply in ordered if reply.message)
    warned = any(reply.warned or not reply.ok for reply in replies)
    return Reply(True, message, warned=warned, delayed=ordered[0].delayed if ordered else "")


def _show(station: Station, export: Export, by_hand: Mapping[str, bool] | None = None) -> Reply:
    offered = offer(station.desk, export)
    # With nothing open, the checklist is still the way to take back a wrong answer or a wrong column.
    misread = export.path and not export.open_calls and (export.doubts or export.told != Corrections())
    if not (offered.calls or misread):
        station.memory(Takeover).checklist = None
        return Reply(True, f"Nothing to take over from {export.name}. {' '.join(offered.notes)}", warned=True)
    checklist = station.memory(Takeover).checklist = TakeoverPanel(station, offered)
    checklist.tick_as_before(by_hand or {})
    return _bring_up(station, checklist, f"{export.name} has been read. Type TAKEOVER to see its open calls.")


def _bring_up(station: Station, panel: Panel, otherwise: str) -> Reply:
    # It must not arrive under an Enter that was meant for something else.
    if station.panel or station.form or station.line.text or station.selection.pane:
        return Reply(True, otherwise, warned=True)
    station.show(panel)
    return Reply(True, "")


@badge(order=90)
def takeover_badge(station: Station) -> Span | None:
    state = station.memory(Takeover)
    if state.reading:
        return "READING", "held"
    shown = isinstance(station.panel, TakeoverPanel | QuestionPanel)
    return ("TAKEOVER waits", "held") if state.waiting and not shown else None
