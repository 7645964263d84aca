"""The units and the calls in the order that the board shows them, kept up from one view to the next."""

from typing import NamedTuple

from dispatch_tui.console.keeping.findings import Findings
from dispatch_tui.console.keeping.ranking import Place, Ranking
from dispatch_tui.console.keeping.reading import Reading
from dispatch_tui.core.board import Call, Unit, natural
from dispatch_tui.core.danger import by_danger
from dispatch_tui.core.situation import Situation


class Standing(NamedTuple):
    listed: list[Unit]  # those on duty
    free: list[Unit]  # as `Situation.available`
    silent: frozenset[str]


class Roster:
    """`follow` gives how the units stand."""

    def __init__(self) -> None:
        self._silent: frozenset[str] = frozenset()
        self._listed_units, self._free_units = Ranking[str, Unit](), Ranking[str, Unit]()
        self._silences = Findings(Reading.silent)
        self._call_signs: list[str] = []
        self._row_number: dict[str, int] = {}

    def follow(self, situation: Situation) -> Standing:
        units = situation.board.units
        found = self._silences.follow(situation, units)
        if turned := [name for name, silent in found.items() if bool(silent) != (name in self._silent)]:
            self._silent = self._silent.symmetric_difference(turned)
        self._listed_units.update({name: self._listed(units.get(name)) for name in found})
        # Units that have been free equally long stand in the board's own order.
        moved = list(found)
        if found and (call_signs := list(units)) != self._call_signs:
            numbers = {name: number for number, name in enumerate(call_signs)}
            moved += [name for name, number in numbers.items() if self._row_number.get(name) != number]
            self._call_signs, self._row_number = call_signs, numbers
        self._free_units.update({name: self._free(units.get(name)) for name in moved})
        return Standing(self._listed_units.items, self._free_units.items, self._silent)

    def _listed(self, unit: Unit | None) -> tuple[Place, Unit] | None:
        """Those that need watching first, so that a short screen never hides them."""
        if unit is None or not unit.on_duty:
            return None
        usual = 2 if unit.call else 4 if unit.status == "OS" else 3
        return (0 if unit.emergency else 1 if unit.id in self._silent else usual, natural(unit.id), unit.id), unit

    def _free(self, unit: Unit | None) -> tuple[Place, Unit] | None:
        if unit is None or not unit.idle or unit.id in self._silent:
            return None
        return (unit.status_at, self._row_number[unit.id]), unit


class CallList:
    """The queue, then active calls with the most dangerous first, then cleared ones."""

    def __init__(self) -> None:
        self._places = Findings(_placed)
        self._ranking = Ranking[str, Call]()

    def follow(self, situation: Situation) -> list[Call]:
        self._ranking.update(self._places.follow(situation, situation.board.calls))
        return self._ranking.items


def _placed(reading: Reading, call: Call) -> tuple[Place, Call]:
    """A call whose officer is in trouble leads the active ones, whatever it came in as."""
    if call.state == "holding":
        return (0, reading.place_in_queue(call)), call
    if call.state != "active":
        return (2, call.received, call.number), call
    units = [unit for name in call.units if (unit := reading.board.units.get(name))]
    emergency = any(unit.emergency for unit in units)
    trouble = any(unit.hit or reading.silent(unit) for unit in units)
    return (1, not emergency, not trouble, by_danger(reading.profile, call), call.received, call.number), call
