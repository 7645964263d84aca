"""The board at one second, with what is worked out from it kept for as long as that second lasts."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cached_property

from msgspec import structs

from dispatch_tui.console.keeping.duty_list import DutyList, Listed
from dispatch_tui.console.keeping.keeper import Keeper
from dispatch_tui.console.keeping.roster import CallList, Roster, Standing
from dispatch_tui.core.board import Call, Unit
from dispatch_tui.core.duties import Duty, every_duty
from dispatch_tui.core.duties.phones import with_phones
from dispatch_tui.core.duties.sources import duties_of_call, duties_of_room, duties_of_unit
from dispatch_tui.core.situation import Situation
from dispatch_tui.core.times import clock
from dispatch_tui.core.verbs.units.emergency import emergencies


class View(Situation):
    """The board at one second, with the lists that the screen is drawn from.

    Its duties come without their words to say. `words_of` gives those.
    """

    prompts = True  # False leaves the dispatcher the timers, and nothing on what to do or say

    @cached_property
    def keeper(self) -> Keeper:
        """A station gives all its views the same one."""
        return Keeper()

    @cached_property
    def _standing(self) -> Standing:
        return self.keeper.follow(Roster, self)

    @cached_property
    def listed(self) -> Listed:
        """The whole room's duties."""
        return self.keeper.follow(DutyList, self)

    @property
    def room_duties(self) -> list[Duty]:
        return self.listed.duties

    @cached_property
    def duties(self) -> list[Duty]:
        """Those of this console's position, as are `own_units` and `own_calls`."""
        return self.room_duties

    @cached_property
    def own_units(self) -> list[Unit]:
        return self.units

    @cached_property
    def own_calls(self) -> list[Call]:
        return self.calls

    def mark(self, duty: Duty) -> str:
        """Why a duty that is not this position's is shown here."""
        return ""

    @cached_property
    def emergencies(self) -> list[Unit]:
        return emergencies(self) if self.units and self.units[0].emergency else []

    @cached_property
    def unacknowledged(self) -> list[Unit]:
        return [unit for unit in self.emergencies if unit.emergency and unit.emergency.acknowledged is None]

    @cached_property
    def units(self) -> list[Unit]:
        """Those that need watching first, so that a short screen never hides them."""
        return self._standing.listed

    @cached_property
    def available(self) -> list[Unit]:
        return self._standing.free

    @cached_property
    def calls(self) -> list[Call]:
        return self.keeper.follow(CallList, self)

    def silent(self, unit: Unit) -> bool:
        """Several panes ask this of every unit."""
        return unit.id in self._standing.silent if self.board.units.get(unit.id) is unit else super().silent(unit)

    def of_kind(self, kind: str) -> list[Duty]:
        return self._by_kind.get(kind, [])

    @cached_property
    def _by_kind(self) -> Mapping[str, list[Duty]]:
        if self.duties is self.room_duties:
            return self.listed.by_kind
        kinds = defaultdict(list)
        for duty in self.duties:
            kinds[duty.kind].append(duty)
        return kinds

    def first(self, *kinds: str) -> Duty | None:
        return next((duty for duty in self.duties if duty.kind in kinds), None)

    def words_of(self, duty: Duty) -> str:
        """What to say for one of this view's duties. It is never kept, since a car or a hazard may have changed it."""
        if duty not in self._words:
            for fresh in self._found_afresh(duty):
                self._words.setdefault(structs.replace(with_phones(self, fresh), say=""), fresh.say)
                if duty in self._words:
                    break
        return self._words.get(duty, "")

    @cached_property
    def _words(self) -> dict[Duty, str]:
        return {}

    def _found_afresh(self, duty: Duty) -> Iterator[Duty]:
        """Every duty, beginning with those that are likeliest to be this one."""
        if unit := self.board.units.get(duty.unit or ""):
            yield from duties_of_unit(self, unit)
        if call := self.board.calls.get(duty.call or ""):
            yield from duties_of_call(self, call)
        yield from duties_of_room(self)
        yield from every_duty(self)

    def worded(self, message: str) -> str:
        """An entry's message, as it is shown."""
        return message

    def clock(self, at: int) -> str:
        return clock(at, self.profile.tz)
