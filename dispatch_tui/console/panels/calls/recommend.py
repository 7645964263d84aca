"""The units to send to a call, or to a unit in need."""

from functools import partial

from dispatch_tui.console.lines import Line, cell, hanging
from dispatch_tui.console.offers import recommender
from dispatch_tui.console.panels.panel import Panel, PanelRow, text_rows
from dispatch_tui.console.registry import on_screen
from dispatch_tui.console.selection import Subject
from dispatch_tui.console.station import Station
from dispatch_tui.core.board import Call, Unit
from dispatch_tui.core.car_words import spot_words
from dispatch_tui.core.cars import is_fresh
from dispatch_tui.core.commands import Command, Refusal
from dispatch_tui.desk.queries.recommend import find_target, traits_wanted
from dispatch_tui.places.recommend import Offer, Recommendation
from dispatch_tui.places.recommend_words import ago, distance, driving_time, method, name_of, needs, notes, shortfalls

UNITS_SHOWN = 12


class RecommendPanel(Panel):
    title = "RECOMMEND"
    hint = "Enter sends ► or your pick · Esc closes"

    def __init__(self, station: Station, target: Unit | Call, traits: tuple[str, ...]) -> None:
        super().__init__(station)
        self.about = Subject(unit=target.id) if isinstance(target, Unit) else Subject(call=target.number)
        self.traits = traits
        self._kept: tuple[object, Recommendation | None] = None, None

    def _target(self) -> Unit | Call | None:
        board = self.station.view.board
        unit = board.units.get(self.about.unit)
        return unit if unit and unit.on_duty else board.calls.get(self.about.call)

    def _found(self) -> Recommendation | None:
        advice, target = recommender(self.station), self._target()
        if target is None or not self.station.view.prompts:
            return None
        if self._kept[0] is not advice:  # not for every keystroke
            self._kept = advice, advice.recommend(advice.need(target, self.traits), UNITS_SHOWN)
        return self._kept[1]

    def note(self) -> str:
        target = self._target()
        return self.station.view.last_known(target) if isinstance(target, Unit) else target.location if target else ""

    def subject(self) -> Subject | None:
        target = self._target()
        return Subject(target.id, target.call or "") if isinstance(target, Unit) else self.about if target else None

    def rows(self, width: int) -> list[PanelRow]:
        advice, found = recommender(self.station), self._found()
        if found is None:
            return [PanelRow((("Nothing is left to send a unit to.", "dim"),))]
        lines = hanging([], f"{needs(found.need)} {method(advice, found)}", width, "strong")
        lines += [line for text in shortfalls(found) for line in hanging([], text, width, "warn")]
        rows = text_rows(lines)
        elsewhere = advice.wanted_elsewhere(found.need.target)
        id_width = max((len(offer.unit.id) for offer in found.offers), default=0)
        for n, offer in enumerate(found.offers):
            facts = [*filter(None, [offer.drawback]), *notes(offer, elsewhere, advice)]
            line = _line(offer, n < len(found.send), id_width, facts, advice.by_road, _where(self.station, offer))
            rows.append(PanelRow(line, offer.unit.id, partial(self._suggest, found, [offer])))
        return rows

    def enter(self) -> None:
        if self.picked is None:
            if found := self._found():
                self._suggest(found, found.send or found.others[:1])
        elif self.picked_row():
            super().enter()
        else:
            gone, self.picked = self.picked, None
            raise Refusal(f"{gone} is no longer on the list. Pick again.")

    def _suggest(self, found: Recommendation, offers: list[Offer]) -> None:
        if offers:
            units = ",".join(offer.unit.id for offer in offers)
            self.station.suggest(f"{'BK' if self.about.unit else 'DP'} {units} {name_of(found.need.target)}")
            self.station.close_panel()


def _where(station: Station, offer: Offer) -> str:
    if not (fix := offer.fix):
        return offer.unit.location
    view = station.view
    return f"{'GPS' if is_fresh(fix, view.now) else 'old GPS'} {spot_words(fix, view.cars.place(fix))}"


def _line(offer: Offer, send: bool, id_width: int, facts: list[str], by_road: bool, where: str) -> Line:
    drive = offer.drive
    time = driving_time(drive) if drive else "" if offer.miles is None else "straight"
    miles = drive.miles if drive else offer.miles
    unit = offer.unit
    traits = ", ".join(trait for trait in unit.traits if trait not in facts)
    return (
        (f"{'►' if send else ' '} {cell(unit.id, id_width)} ", "good" if send else "strong"),
        (f"{time:>8}" if by_road else "", "strong" if drive else "dim"),
        (f"{'-' if miles is None else distance(miles):>8}  ", "text" if drive else "strong"),
        (f"{'' if offer.age_s is None else ago(offer.age_s):<12}", "text"),
        (f"{cell(unit.beat and f'beat {unit.beat}', 9)} ", "text" if offer.own_beat else "dim"),
        ("".join(f"{fact} · " for fact in facts), "warn"),
        (where or "location unknown", "text" if where else "dim"),
        (f"  {traits}" if traits else "", "dim"),
    )


@on_screen("REC")
def show_recommendation(station: Station, command: Command) -> None:
    picked = station.subject() or Subject()
    name = command["target"] or (picked.call if station.selection.pane == "calls" else picked.unit or picked.call)
    station.show(RecommendPanel(station, find_target(station.desk, recommender(station), name), traits_wanted(command)))
