"""What is owed, worked out from the board, the profile and the time."""

from collections.abc import Iterator
from functools import partial

# Importing a module adds its kinds and sources.
from dispatch_tui.core.duties import calls, kinds, reviews, room, shortage, units, updates
from dispatch_tui.core.duties.duty import KINDS, Duty, Rank, one_each, place_in_list
from dispatch_tui.core.duties.phones import with_phones
from dispatch_tui.core.duties.sources import duties_of_call, duties_of_room, duties_of_unit
from dispatch_tui.core.situation import Situation

__all__ = ["KINDS", "Duty", "Rank", "duties", "every_duty"]


def every_duty(situation: Situation, scheduled: bool = False) -> Iterator[Duty]:
    """Every duty on the board, unsorted, and with every reason for a duty apart."""
    for unit in situation.board.units.values():
        yield from duties_of_unit(situation, unit, scheduled)
    for call in situation.board.calls.values():
        yield from duties_of_call(situation, call, scheduled)
    yield from duties_of_room(situation)


def duties(situation: Situation, scheduled: bool = False) -> list[Duty]:
    """Those that are due, most pressing first; then, if `scheduled`, coming checks and dispatches."""
    found = sorted(one_each(every_duty(situation, scheduled)), key=partial(place_in_list, situation))
    return [with_phones(situation, duty) for duty in found]
