"""Works out which units, calls and duties belong to one position.

A duty is hidden only while another live console is known to have it.
"""

from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache

from dispatch_tui.console.room.position import CALL_TAKER, DISPATCHER, SUPERVISOR, TALK_GROUP, Area, Position, key_of
from dispatch_tui.console.view import View
from dispatch_tui.core.board import Board, Call, Unit, natural
from dispatch_tui.core.cars import NO_CARS, Cars
from dispatch_tui.core.duties import Duty, Rank

_SUPERVISORS = ("supervisor", "supervisor-response", "command", "notify")


@lru_cache(maxsize=1024)
def _keys(*names: str) -> frozenset[str]:
    return frozenset(key_of(name) for name in names if name.strip())


class PositionView(View):
    """A view that is narrowed to one position's work."""

    def __init__(
        self,
        board: Board,
        now: int,
        position: Position,
        working: Sequence[Position],
        beat_at: Callable[[str], str],
        cars: Cars = NO_CARS,
    ) -> None:
        """`working` has the positions of the consoles that someone can work at, this one included."""
        super().__init__(board, now, cars)
        self.position, self.working, self._beat_at = position, working, beat_at
        self._others_have: dict[Area, bool] = {}

    def beat_of(self, call: Call) -> str:
        return call.beat or self._beat_at(call.location)

    def unit_area(self, unit: Unit) -> Area:
        call = self.call_of(unit)
        beat = self.beat_of(call) if call else ""
        away = self._groups_in.get(key_of(beat), ()) if beat and key_of(beat) != key_of(unit.beat) else ()
        return Area(_keys(unit.beat, beat), _keys(unit.talk_group, *away))

    def call_area(self, call: Call) -> Area:
        """A call has no talk group of its own, so it takes those of its units and of its beat's."""
        beat = _keys(self.beat_of(call))
        sent = [self.board.units[name] for name in call.units if name in self.board.units]
        groups = _keys(*(unit.talk_group for unit in sent)).union(*(self._groups_in.get(each, ()) for each in beat))
        return Area(beat | _keys(*(unit.beat for unit in sent)), groups)

    @cached_property
    def _groups_in(self) -> dict[str, frozenset[str]]:
        groups: dict[str, frozenset[str]] = {}
        for unit in self.units:
            groups[key_of(unit.beat)] = groups.get(key_of(unit.beat), frozenset()) | _keys(unit.talk_group)
        return groups

    def _area(self, duty: Duty) -> Area:
        if unit := self.board.units.get(duty.unit or ""):
            return self.unit_area(unit)
        call = self.board.calls.get(duty.call or "")
        return self.call_area(call) if call else Area()

    def covered(self, area: Area) -> bool:
        return any(position.covers(area) for position in self.working)

    def _in_other_hands(self, area: Area) -> bool:
        """With no beat, only a talk group can make it somebody's in particular."""
        if area not in self._others_have:
            theirs = any(each.covers(area) and (area.beats or each.kind == TALK_GROUP) for each in self.working)
            self._others_have[area] = theirs and not self.position.covers(area)
        return self._others_have[area]

    @cached_property
    def _units_of_others(self) -> set[str]:
        return {name for name, unit in self.board.units.items() if self._in_other_hands(self.unit_area(unit))}

    def _with_others(self, duty: Duty) -> bool:
        if duty.unit in self.board.units:
            return duty.unit in self._units_of_others
        return self._in_other_hands(self._area(duty))

    def uncovered(self, duty: Duty) -> bool:
        if duty.kind == "callback" and any(each.kind == CALL_TAKER for each in self.working):
            return False
        return not self.covered(self._area(duty))

    def _for_everyone(self, duty: Duty) -> bool:
        unit = self.board.units.get(duty.unit or "")
        escalated = duty.rank <= Rank.MUTUAL_AID or duty.kind == "supervisor" or bool(unit and unit.emergency)
        return escalated or duty.kind == "roll-answer"  # whoever starts a roll call calls the whole room's units

    def _by_trade(self, duty: Duty) -> bool:
        if self.position.kind == SUPERVISOR:
            return duty.kind in _SUPERVISORS or duty.rank <= Rank.DANGER
        return self.position.kind == CALL_TAKER and duty.kind == "callback"

    @cached_property
    def duties(self) -> list[Duty]:
        return [
            duty
            for duty in self.room_duties
            if not self._with_others(duty) or self._for_everyone(duty) or self._by_trade(duty)
        ]

    def mark(self, duty: Duty) -> str:
        area = self._area(duty)
        if self.position.covers(area) or duty.kind == "roll-answer":
            return ""
        if self.uncovered(duty):
            return "UNCOVERED"
        return f"beat {','.join(sorted(area.beats, key=natural))}" if area.beats else ""

    @cached_property
    def own_units(self) -> list[Unit]:
        if self.position.kind not in (DISPATCHER, TALK_GROUP):
            return self.units
        owed = {duty.unit for duty in self.duties}
        return [u for u in self.units if u.emergency or u.id in owed or u.id not in self._units_of_others]

    @cached_property
    def own_calls(self) -> list[Call]:
        if self.position.kind not in (DISPATCHER, TALK_GROUP):
            return self.calls
        owed = {duty.call for duty in self.duties} | {unit.call for unit in self.own_units}
        return [call for call in self.calls if call.number in owed or not self._in_other_hands(self.call_area(call))]
