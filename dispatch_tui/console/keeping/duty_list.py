"""The room's duties in order, without their words, kept up from one view to the next."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from dispatch_tui.console.keeping.findings import Findings
from dispatch_tui.console.keeping.ranking import Place, Ranking
from dispatch_tui.console.keeping.reading import Reading
from dispatch_tui.core.board import Call, Unit
from dispatch_tui.core.duties.duty import Duty, DutyKey, one_each, place_in_list
from dispatch_tui.core.duties.phones import with_phones
from dispatch_tui.core.duties.sources import SOURCES, RoomSource, duties_of_call, duties_of_unit, unit_calm_until
from dispatch_tui.core.situation import Situation
from dispatch_tui.places.recommend import sends_a_unit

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


class Listed(NamedTuple):
    """The duties, with all that the screen would otherwise go through them for."""

    duties: list[Duty]  # as `core.duties.duties` gives them for a wordless situation
    by_kind: Mapping[str, list[Duty]]
    sending: list[Duty]  # those that send a unit
    before: list[Duty]  # the list that this one replaced
    went: list[Duty]
    came: list[Duty]


class DutyList:
    """`follow` gives the duties as `Listed`."""

    def __init__(self) -> None:
        self._findings = Findings(_of_unit), Findings(_of_call), Findings(_of_room)
        # A finder is which of the findings, and the row's key in it.
        self._found: dict[tuple[int, str], Placed] = {}
        self._finders: dict[DutyKey, list[tuple[int, str]]] = {}
        self._all, self._sending = Ranking[DutyKey, Duty](), Ranking[DutyKey, Duty]()
        self._of_kind: defaultdict[str, Ranking[DutyKey, Duty]] = defaultdict(Ranking)
        self._listed = Listed(self._all.items, {}, [], [], [], [])

    def follow(self, situation: Situation) -> Listed:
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

        if changed:
            self._relist({key: first_of(key) for key in changed})
        return self._listed

    def _relist(self, changes: dict[DutyKey, tuple[Place, Duty] | None]) -> None:
        before, went = self._all.items, [duty for key in changes if (duty := self._all.get(key))]
        self._all.update(changes)
        self._sending.update({key: new if new and sends_a_unit(new[1]) else None for key, new in changes.items()})
        for kind in {kind for kind, _, _ in changes}:
            self._of_kind[kind].update({key: new for key, new in changes.items() if key[0] == kind})
        by_kind = {kind: ranking.items for kind, ranking in self._of_kind.items()}
        came = [new[1] for new in changes.values() if new]
        self._listed = Listed(self._all.items, by_kind, self._sending.items, before, went, came)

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
