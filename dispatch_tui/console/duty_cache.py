"""What one view hands on to the next, so that a second or a command costs only what it changed.

Rows on a board never change in place. So what was worked out from a row holds while it is the same row, up to
the next time that anything about it comes due. Whatever depends on more than that is never kept.
"""

from collections.abc import Callable
from functools import lru_cache, partial
from itertools import chain
from operator import attrgetter
from typing import Any, NamedTuple

from dispatch_tui.core.board import Board, Call, Unit, natural
from dispatch_tui.core.danger import by_danger
from dispatch_tui.core.duties import Duty, in_order
from dispatch_tui.core.duties.sources import (
    call_holds_until,
    duties_of_call,
    duties_of_room,
    duties_of_unit,
    unit_calm_until,
)
from dispatch_tui.core.situation import Situation
from dispatch_tui.core.times import local


@lru_cache(maxsize=1)
def _by_call_sign(names: tuple[str, ...]) -> list[str]:
    return sorted(names, key=natural)


def with_active_sorted(calls: list[Call], key: Callable[[Call], Any]) -> list[Call]:
    """The other calls keep their places."""
    active = iter(sorted((call for call in calls if call.state == "active"), key=key))
    return [next(active) if call.state == "active" else call for call in calls]


class Roster:
    """The units, as they stand while none of them is silent."""

    def __init__(self, board: Board, before: "Roster | None") -> None:
        self.rows, self.profile = board.units, board.profile
        rows, calm = (before.rows, before.calm) if before and before.profile is self.profile else ({}, {})
        self.calm: dict[str, float] = {
            name: calm[name] if rows.get(name) is unit else unit_calm_until(self.profile, unit)
            for name, unit in self.rows.items()
        }
        on_duty = [unit for name in _by_call_sign(tuple(self.rows)) if (unit := self.rows[name]).status != "OFF"]
        self.listed = sorted(on_duty, key=lambda unit: 0 if unit.call else 2 if unit.status == "OS" else 1)
        free = (unit for unit in self.rows.values() if unit.status == "AV" and not (unit.emergency or unit.off_duty_id))
        self.free = sorted(free, key=attrgetter("status_at"))

    def restless(self, now: int) -> list[Unit]:
        """Only these can be silent, in an emergency or owed anything."""
        return [self.rows[name] for name, until in self.calm.items() if until <= now]


class _Owing(NamedTuple):
    call: Call
    since: int
    until: float
    free_since: int | None
    duties: list[Duty]


class DutyCache:
    def __init__(self) -> None:
        self._roster: Roster | None = None
        self._queue: tuple[object, list[Call]] = None, []
        self._put_off: list[Call] = []
        self._setting: object = None
        self._owing: dict[str, _Owing] = {}
        self._ordered: tuple[object, list[Duty]] = None, []

    def roster(self, board: Board) -> Roster:
        if not (self._roster and self._roster.rows is board.units and self._roster.profile is board.profile):
            self._roster = Roster(board, self._roster)
        return self._roster

    def open_calls(self, situation: Situation) -> list[Call]:
        """The queue, then active calls with the most dangerous first, then cleared ones."""
        come_back = any(0 < call.deferred_until <= situation.now for call in self._put_off)
        if self._queue[0] != (key := (situation.board.calls, situation.board.procedures)) or come_back:
            self._put_off = [call for call in situation.board.calls.values() if call.deferred_until > situation.now]
            self._queue = key, with_active_sorted(situation.open_calls(), partial(by_danger, situation.profile))
        return self._queue[1]

    def duties(self, situation: Situation, restless: list[Unit]) -> list[Duty]:
        """The same as `core.duties.duties`."""
        board, now = situation.board, situation.now
        of_units = [duty for unit in restless for duty in duties_of_unit(situation, unit)]
        found = [*of_units, *self._of_calls(situation), *duties_of_room(situation)]
        key = found, [duty.due > now for duty in found], board.contacts, board.procedures
        if self._ordered[0] != key:
            self._ordered = key, in_order(situation, found)
        return self._ordered[1]

    def _of_calls(self, situation: Situation) -> list[Duty]:
        board, now = situation.board, situation.now
        if self._setting != (
            setting := (board.procedures, board.rooms, board.bolos, board.street_files, board.place_edits)
        ):
            self._setting, self._owing = setting, {}
        free_since = situation.available[0].status_at if situation.available else None
        waits = {name for name, priority in board.profile.priorities.items() if priority.when_available}
        before, owing = self._owing, {}
        for number, call in board.calls.items():
            free = free_since if call.priority in waits else None
            free = free if free is None or free > call.received else call.received
            kept = before.get(number)
            if not (kept and kept.call is call and kept.since <= now < kept.until and kept.free_since == free):
                duties = list(duties_of_call(situation, call))
                kept = _Owing(call, now, _holds_until(situation, call, duties), free, duties)
            owing[number] = kept
        self._owing = owing
        return list(chain.from_iterable(kept.duties for kept in owing.values()))


def _holds_until(situation: Situation, call: Call, duties: list[Duty]) -> float:
    now = situation.now
    until = call_holds_until(situation, call, duties)
    if duties and until > now:
        time = f"{local(now, situation.profile.tz):%H%M}"
        if any(time in duty.say for duty in duties):
            return min(until, now - now % 60 + 60)
    return until
