"""The one list of where duties come from. The screen, DONE, the audit and the score all read it."""

import math
from collections.abc import Callable, Iterable, Iterator

from msgspec import Struct

from dispatch_tui.core.board import Call, Unit
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.duties.duty import Duty
from dispatch_tui.core.situation import Situation
from dispatch_tui.policy.profile import Profile


class Source(Struct, frozen=True, kw_only=True):
    # Changes the board so that a duty found here is no longer owed. None if DONE meets none of them.
    meet: Callable[[Draft, Duty], None] | None
    # Whether an entry that changes some other row can change what it finds. An audit then asks it every time.
    reads_other_rows: bool = False


class UnitSource(Source, frozen=True, kw_only=True):
    """Finds duties about one unit on duty: those that are due, and coming ones too if the flag is set."""

    find: Callable[[Situation, Unit, bool], Iterable[Duty]]
    # The time before which it finds nothing due, so long as the unit's row stays as it is.
    calm_until: Callable[[Profile, Unit], float]


class CallSource(Source, frozen=True, kw_only=True):
    """Finds duties about one open call: those that are due, and coming ones too if the flag is set."""

    find: Callable[[Situation, Call, bool], Iterable[Duty]]


class RoomSource(Source, frozen=True, kw_only=True):
    """Finds duties that are due and belong to no one unit or call."""

    find: Callable[[Situation], Iterable[Duty]]
    audited: bool = True


SOURCES: list[UnitSource | CallSource | RoomSource] = []


def add_source(source: UnitSource | CallSource | RoomSource) -> None:
    SOURCES.append(source)


def duties_of_unit(situation: Situation, unit: Unit, scheduled: bool = False) -> Iterator[Duty]:
    for source in SOURCES if unit.on_duty else ():
        if type(source) is UnitSource:
            yield from source.find(situation, unit, scheduled)


def duties_of_call(situation: Situation, call: Call, scheduled: bool = False) -> Iterator[Duty]:
    for source in SOURCES if call.on_board else ():
        if type(source) is CallSource:
            yield from source.find(situation, call, scheduled)


def duties_of_room(situation: Situation, audited_only: bool = False) -> Iterator[Duty]:
    for source in SOURCES:
        if type(source) is RoomSource and (source.audited or not audited_only):
            yield from source.find(situation)


def with_sources(situation: Situation) -> Iterator[tuple[Duty, Source]]:
    """The duties on the board, each with the source that found it: the units', then the calls', then the room's."""
    for unit in situation.board.units.values():
        for source in SOURCES if unit.on_duty else ():
            if type(source) is UnitSource:
                yield from ((duty, source) for duty in source.find(situation, unit, False))
    for call in situation.board.calls.values():
        for source in SOURCES if call.on_board else ():
            if type(source) is CallSource:
                yield from ((duty, source) for duty in source.find(situation, call, False))
    for source in SOURCES:
        if type(source) is RoomSource:
            yield from ((duty, source) for duty in source.find(situation))


def unit_calm_until(profile: Profile, unit: Unit) -> float:
    """The time before which this unit has no duty and is not silent."""
    until = math.inf
    for source in SOURCES:
        if type(source) is UnitSource:
            until = min(until, -math.inf if source.reads_other_rows else source.calm_until(profile, unit))
    return until
