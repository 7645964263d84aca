"""What is owed, worked out from the board, the profile and the time."""

from collections.abc import Iterable, Iterator

from dispatch_tui.core.duties.calls import call_duties
from dispatch_tui.core.duties.duty import KINDS, Duty, Rank, one_each
from dispatch_tui.core.duties.phones import with_phones
from dispatch_tui.core.duties.reviews import review_duties
from dispatch_tui.core.duties.room import room_duties
from dispatch_tui.core.duties.units import unit_duties
from dispatch_tui.core.situation import Situation

__all__ = ["KINDS", "Duty", "Rank", "duties", "every_duty", "in_order"]


def every_duty(situation: Situation, scheduled: bool = False) -> Iterator[Duty]:
    """Unsorted, and with every reason for a duty apart."""
    for unit in situation.board.units.values():
        if unit.on_duty:
            yield from unit_duties(situation, unit, scheduled)
    for call in situation.board.calls.values():
        yield from call_duties(situation, call, scheduled)
    yield from room_duties(situation)
    yield from review_duties(situation)


def duties(situation: Situation, scheduled: bool = False) -> list[Duty]:
    """Those that are due, most pressing first; then, if `scheduled`, coming checks and dispatches."""
    return in_order(situation, every_duty(situation, scheduled))


def in_order(situation: Situation, found: Iterable[Duty]) -> list[Duty]:
    def pressing(duty: Duty) -> tuple[int | str, ...]:
        if duty.due > situation.now:
            return 1, duty.due, duty.target
        return 0, duty.rank, duty.order, duty.due, KINDS.index(duty.kind), duty.target

    return [with_phones(situation, duty) for duty in sorted(one_each(found), key=pressing)]
