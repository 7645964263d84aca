"""The board at one second, with what is worked out from it kept for as long as that second lasts."""

from functools import cached_property

from dispatch_tui.console.duty_cache import DutyCache, with_active_sorted
from dispatch_tui.core.board import Call, Unit, natural
from dispatch_tui.core.duties import Duty
from dispatch_tui.core.situation import Situation
from dispatch_tui.core.times import clock
from dispatch_tui.core.verbs.units.emergency import emergencies


class View(Situation):
    """The board at one second, with the lists that the screen is drawn from."""

    prompts = True  # False leaves the dispatcher the timers, and nothing on what to do or say

    @cached_property
    def duty_cache(self) -> DutyCache:
        """A station gives all its views the same one."""
        return DutyCache()

    @cached_property
    def _restless(self) -> list[Unit]:
        return self.duty_cache.roster(self.board).restless(self.now)

    @cached_property
    def room_duties(self) -> list[Duty]:
        return self.duty_cache.duties(self, self._restless)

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
        return emergencies(self) if any(unit.emergency for unit in self._restless) else []

    @cached_property
    def unacknowledged(self) -> list[Unit]:
        return [unit for unit in self.emergencies if unit.emergency and unit.emergency.acknowledged is None]

    @cached_property
    def units(self) -> list[Unit]:
        """Those that need watching first, so that a short screen never hides them."""
        listed = self.duty_cache.roster(self.board).listed
        first = {unit.id: unit for unit in self._restless if unit.on_duty and (unit.emergency or self.silent(unit))}
        if not first:
            return listed
        watched = sorted(first.values(), key=lambda unit: (not unit.emergency, natural(unit.id)))
        return watched + [unit for unit in listed if unit.id not in first]

    @cached_property
    def available(self) -> list[Unit]:
        free, silent = self.duty_cache.roster(self.board).free, self._silent
        return [unit for unit in free if unit.id not in silent] if silent else free

    @cached_property
    def calls(self) -> list[Call]:
        """A call whose officer is in trouble leads the active ones, whatever it came in as."""
        calls = self.duty_cache.open_calls(self)
        emergency = {unit.call for unit in self.emergencies}
        trouble = {unit.call for unit in self._restless if unit.hit or self.silent(unit)}
        if not (emergency or trouble):
            return calls
        return with_active_sorted(calls, lambda call: (call.number not in emergency, call.number not in trouble))

    @cached_property
    def _silent(self) -> set[str]:
        return {unit.id for unit in self._restless if Situation.silent(self, unit)}

    def silent(self, unit: Unit) -> bool:
        """Several panes ask this of every unit."""
        return unit.id in self._silent if self.board.units.get(unit.id) is unit else super().silent(unit)

    def first(self, *kinds: str) -> Duty | None:
        return next((duty for duty in self.duties if duty.kind in kinds), None)

    def worded(self, message: str) -> str:
        """An entry's message, as it is shown."""
        return message

    def clock(self, at: int) -> str:
        return clock(at, self.profile.tz)
