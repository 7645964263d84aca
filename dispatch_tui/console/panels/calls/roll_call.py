"""Roll call as a checklist."""

from functools import partial

from dispatch_tui.console.forms.special import form_for
from dispatch_tui.console.lines import Ink, Line, Span, cell
from dispatch_tui.console.panels.panel import Panel, PanelRow
from dispatch_tui.console.registry import after_entry, badge
from dispatch_tui.console.selection import Subject
from dispatch_tui.console.station import Station
from dispatch_tui.core.board import Unit
from dispatch_tui.core.entries import Entry


class RollPanel(Panel):
    title = "ROLL CALL"

    def __init__(self, station: Station) -> None:
        super().__init__(station)
        keys = [station.key_for(name) for name in ("answered", "no_answer")]
        self.hint = f"{keys[0]} Enter answered · {keys[1]} Enter no answer"
        self.call_next()

    def _unanswered(self, unit: Unit) -> int:
        roll = self.station.view.board.room.roll
        return sum(at >= roll.at for at in unit.watch.no_answers) if roll and unit.watch else 0

    def call_next(self) -> None:
        """Everyone is called once before anyone is called again."""
        waiting = self.station.view.roll_waiting()
        self.picked = min(waiting, key=self._unanswered).id if waiting else "end"
        self._by_hand = False

    def move(self, key: str) -> None:
        super().move(key)
        self._by_hand = True

    def being_called(self) -> Subject | None:
        return super().subject()

    def subject(self) -> Subject | None:
        """The list's own pick is only for the keys that answer it."""
        return self.being_called() if self._by_hand else None

    def note(self) -> str:
        view = self.station.view
        return f"{len(view.units) - len(view.roll_waiting())} of {len(view.units)} answered"

    def rows(self, width: int) -> list[PanelRow]:
        station, view = self.station, self.station.view
        if view.board.room.roll is None:
            return [PanelRow((("No roll call is under way.", "dim"),))]
        words = {duty.unit: view.words_of(duty) for duty in view.of_kind("roll-answer") if duty.unit == self.picked}
        waiting = {unit.id for unit in view.roll_waiting()}
        rows = []
        for unit in view.calling_order(view.units):
            mark, state, ink = self._state(unit, unit.id in waiting)
            said: Span = (f'say "{words[unit.id]}"', "say") if unit.id in words else (unit.location, "dim")
            line: Line = (
                (f"{mark} {cell(unit.id, 8)}", ink),
                (f" {unit.status:<3}", "dim"),
                (cell(state, 14), ink),
                said,
            )
            subject = Subject(unit.id, unit.call or "")
            rows.append(PanelRow(line, unit.id, partial(self._answered, subject), subject))
        if waiting:
            abort: Line = (("    Abort: those not reached get a check (ROLL ABORT)", "dim"),)
            return [*rows, PanelRow(abort, "abort", partial(station.suggest, "ROLL ABORT"))]
        end: Line = ((f"    All accounted for. {station.key_for('roll_call')} ends the roll call.", "good"),)
        return [*rows, PanelRow(end, "end", partial(station.enter, "ROLL END"))]

    def _answered(self, subject: Subject) -> None:
        self.station.open(form_for(self.station, "OK", subject))

    def _state(self, unit: Unit, waiting: bool) -> tuple[str, str, Ink]:
        if not waiting:
            return "[x]", "answered", "good"
        return ("[!]", "NO ANSWER", "alarm") if self._unanswered(unit) else ("[ ]", "", "strong")


@after_entry(order=10)
def follow_roll_call(station: Station, entry: Entry) -> None:
    if station.view.board.room.roll is None:
        if isinstance(station.panel, RollPanel):
            station.close_panel()
    elif entry.verb == "ROLL":
        station.show(RollPanel(station))
    elif isinstance(station.panel, RollPanel):
        station.panel.call_next()


@badge(order=10)
def roll_badge(station: Station) -> Span | None:
    return (f"ROLL CALL {len(station.view.roll_waiting())} left", "held") if station.view.board.room.roll else None
