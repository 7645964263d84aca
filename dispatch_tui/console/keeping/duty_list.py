"""The room's duties in order, without their words, kept up from one view to the next."""

from collections.abc import Iterable, Mapping

from dispatch_tui.console.keeping.findings import Findings
from dispatch_tui.console.keeping.ranking import Place, Ranking
from dispatch_tui.console.keeping.reading import Reading
from dispatch_tui.core.board import Call, Unit
from dispatch_tui.core.duties.duty import Duty, DutyKey, one_each, place_in_list
from dispatch_tui.core.duties.phones import with_phones
from dispatch_tui.core.duties.sources import SOURCES, RoomSource, duties_of_call, duties_of_unit, unit_calm_until
from dispatch_tui.core.situation import Situation

Placed = dict[DutyKey, tuple[Place, Duty]]


def _placed(reading: Reading, found: Iterable[Duty]) -> Placed:
    return {duty.key: (place_in_list(reading, duty), with_phones(reading, duty)) for duty in one_each(found)}


def _of_unit(reading: Reading, unit: Unit) -> Placed:
    calm = reading.is_before(unit_calm_until(reading.profile, unit))
    return {} if calm else _placed(reading, duties_of_unit(reading, unit))


def _of_call(reading: Reading, call: Call) -> Placed:
    return _placed(reading, duties_of_call(reading, call))


def _of_room(reading: Reading, source: RoomSource) -> Placed:
    return _placed(reading, source.find(reading))


class DutyList:
    """`follow` gives what `core.duties.duties` does for a wordless situation."""

    def __init__(self) -> None:
        self._findings = Findings(_of_unit), Findings(_of_call), Findings(_of_room)
        # A finder is which of the findings, and the row's key in it.
        self._found: dict[tuple[int, str], Placed] = {}
        self._finders: dict[DutyKey, list[tuple[int, str]]] = {}
        self._ranking = Ranking[DutyKey, Duty]()

    def follow(self, situation: Situation) -> list[Duty]:
        room = {str(place): source for place, source in enumerate(SOURCES) if type(source) is RoomSource}
        tables: list[Mapping[str, object]] = [situation.board.units, situation.board.calls, room]
        changed: set[DutyKey] = set()
        for table, (findings, rows) in enumerate(zip(self._findings, tables, strict=True)):
            for row, found in findings.follow(situation, rows).items():
                if found or (table, row) in self._found:
                    changed.update(self._replace((table, row), found or {}))

        def first_of(key: DutyKey) -> tuple[Place, Duty] | None:
            """A unit's own row, its call and the room may each find it a duty of the same kind."""
            finders = self._finders.get(key)
            if not finders or len(finders) == 1:
                return self._found[finders[0]][key] if finders else None
            finders.sort(key=lambda finder: (finder[0], list(tables[finder[0]]).index(finder[1])))
            rivals = [self._found[finder][key] for finder in finders]
            (shown,) = one_each(duty for _, duty in rivals)
            return next(rival for rival in rivals if rival[1] is shown)

        self._ranking.update({key: first_of(key) for key in changed})
        return self._ranking.items

    def _replace(self, finder: tuple[int, str], found: Placed) -> list[DutyKey]:
        """Returns the keys of the duties that came, went or changed."""
        before = self._found.pop(finder, {})
        if found:
            self._found[finder] = found
        changed = [key for key in before if key not in found]
        for key in changed:
            self._finders[key].remove(finder)
            if not self._finders[key]:
                del self._finders[key]
        for key, placed in found.items():
            if key not in before:
                self._finders.setdefault(key, []).append(finder)
            if before.get(key) != placed:
                changed.append(key)
        return changed
