"""The checklist for taking over from the standby's picture. One Enter begins the outage and fills the board."""

from collections.abc import Callable
from functools import partial

from dispatch_tui.console.lines import Ink, Line
from dispatch_tui.console.panels.outage.standby import alert_rows, alerts, watch
from dispatch_tui.console.panels.outage.takeover import Takeover, TakeoverPanel, together
from dispatch_tui.console.panels.panel import PanelRow
from dispatch_tui.console.station import Station
from dispatch_tui.core.outage.outages import running
from dispatch_tui.core.outage.takeover import counted
from dispatch_tui.core.times import dated, span
from dispatch_tui.desk import Reply
from dispatch_tui.exchange.importers.calls.takeover import Export, take_over
from dispatch_tui.exchange.pipeline.corrections import Corrections
from dispatch_tui.feeds.standby import taking
from dispatch_tui.feeds.standby.picture import ON_DUTY_S, Picture, age


def has_picture(station: Station) -> bool:
    return bool(taking.pictures_for(station.desk, watch(station, 2).standby))


def offer_standby(station: Station, other_way: Callable[[], None] | None = None, afterwards: str = "") -> bool:
    """Shows the checklist, if there is a picture. `other_way` opens the guided start."""
    if not (pictures := taking.pictures_for(station.desk, watch(station, 2).standby)):
        return False
    station.show(PicturePanel(station, taking.likeliest(pictures), other_way, afterwards))
    return True


class PicturePanel(TakeoverPanel):
    def __init__(
        self, station: Station, picture: Picture, other_way: Callable[[], None] | None, afterwards: str
    ) -> None:
        super().__init__(station, taking.offer_picture(station.desk, picture))
        self.picture, self.other_way, self.afterwards = picture, other_way, afterwards
        self._follows = True  # until the other picture is chosen
        self._units_by_hand: dict[str, bool] = {}

    def _pictures(self) -> list[Picture]:
        return taking.pictures_for(self.station.desk, watch(self.station).standby)

    def _likeliest(self) -> Picture:
        return taking.likeliest(self._pictures() or [self.picture])

    def _use(self, picture: Picture, export: Export | None = None) -> None:
        self.picture, self.offered = picture, taking.offer_picture(self.station.desk, picture, export)
        self.ticked = set(self.offered.recent)
        self.tick_as_before(self.by_hand)

    def draw(self, width: int, height: int) -> list[Line]:
        # While the feed lives the checklist follows it. It changes only here, so Enter takes what was last drawn.
        if self._follows and (best := self._likeliest()) != self.picture:
            self._use(best)
        return super().draw(width, height)

    def note(self) -> str:
        view = self.station.view
        return f"main CAD {age(self.picture, view.now, view.profile.tz)}"

    def _line_up(self) -> dict[str, bool]:
        desk, picture = self.station.desk, self.picture
        likely = set(taking.line_up(desk, picture, ON_DUTY_S))
        return {unit: self._units_by_hand.get(unit, unit in likely) for unit in taking.line_up(desk, picture)}

    def rows(self, width: int) -> list[PanelRow]:
        station, line_up = self.station, self._line_up()
        take, *rest = super().rows(width)
        if free := sum(line_up.values()):
            take = PanelRow((*take.line, (f", with {free} more on duty", "good")), take.key, take.enter)
        rows = [take, *alert_rows(alerts(watch(station), station.view.now), width)]
        for other in (each for each in self._pictures() if each.as_of != self.picture.as_of):
            when = dated(other.as_of, station.view.profile.tz, station.view.now)
            text = f"Use the {'latest' if other.as_of > self.picture.as_of else 'earlier'} picture instead: "
            text += f"{counted(len(other.calls), 'call')} at {when}"
            rows.append(PanelRow((("? ", "warn"), (text, "warn")), "picture", partial(self._choose, other)))
        if self._follows and self.picture in self._pictures()[1:]:
            rows += alert_rows([(taking.ALL_WENT, "warn")], width)
        if self.other_way:
            text = "    Give the time it went down, a line-up, a file or numbers first"
            rows.append(PanelRow(((text, "key"),), "other way", self.other_way))
        return [*rows, *rest, *(self._unit_row(unit, ticked) for unit, ticked in line_up.items())]

    def _unit_row(self, unit: str, ticked: bool) -> PanelRow:
        ink: Ink = "text" if ticked else "dim"
        text = f"{unit} on duty: last on a call {span(self.station.view.now - self.picture.units[unit])} ago"
        line: Line = (("[x] ", "good") if ticked else ("[ ] ", "dim"), (text, ink))
        return PanelRow(line, ("unit", unit), partial(self._units_by_hand.update, {unit: not ticked}))

    def _choose(self, picture: Picture) -> None:
        self._follows, self.picked = picture == self._likeliest(), "take"
        self._use(picture)

    def _misread(self) -> None:
        self._use(self.picture, taking.read_again(self.picture, self.station.desk.profile))
        super()._misread()

    def _read_again(self, told: Corrections) -> None:
        self._use(self.picture, taking.read_again(self.picture, self.station.desk.profile, told))
        self.picked = "take"
        self.station.show(self)

    def _take(self) -> None:
        station, desk = self.station, self.station.desk
        free = [unit for unit, ticked in self._line_up().items() if ticked]
        desk.catch_up()
        replies = [] if running(desk.board) else [desk.submit("OUTAGE START")]
        if replies and not replies[0].ok:
            station.answer(replies[0])
            return
        replies.insert(0, take_over(desk, self.offered, self.ticked))
        replies += taking.put_line_up_on_duty(desk, free)
        station.memory(Takeover).checklist = None
        station.close_panel()
        station.answer(together([*replies, Reply(True, self.afterwards, warned=bool(self.afterwards))]))
