"""A board at a moment, and the questions that can be asked of it."""

from collections.abc import Callable, Iterable
from functools import cached_property, partial
from typing import TypeVar

from dispatch_tui.core.board import BETWEEN, THEN, Board, Bolo, Call, Unit, natural
from dispatch_tui.core.cars import AHEAD_S, LAST_KEPT_S, NO_CARS, Cars, is_fresh
from dispatch_tui.core.danger import is_stop
from dispatch_tui.core.reference.addresses import on_a_street
from dispatch_tui.core.rows.fixes import Fix
from dispatch_tui.core.safety.ladder import Climb, Rung, climb, rungs_of
from dispatch_tui.policy.profile import Ladder, Profile, Timer

Facts = TypeVar("Facts")
Given = TypeVar("Given")
Answer = TypeVar("Answer")


class Situation:
    """The console keeps a duty until something that was read to find it changes (`console/keeping`).

    Reading `now` or `available` is always right, but it keeps a duty only for that second, or until any free unit
    changes. The narrower questions here, such as `has_come` and `nobody_free`, keep it until their answer changes.
    """

    wordless = False  # True leaves out the words to say, which cost most and are wanted only where they are shown

    def __init__(self, board: Board, now: int, cars: Cars = NO_CARS) -> None:
        # Gives a location's cross streets and beat in words. A desk sets it, since the core sees no street file.
        self.bearings: Callable[[str, str], str] = lambda location, beat: ""
        self.board = board
        self.now = now
        self.cars = cars

    @property
    def profile(self) -> Profile:
        return self.board.profile

    def has_come(self, at: int) -> bool:
        return at <= self.now

    def or_now(self, at: int) -> int:
        """That time, or now if it is still to come."""
        return at if self.has_come(at) else self.now

    def periods_since(self, start: int, period: int) -> int:
        """How many whole periods have passed. Negative before the start."""
        return (self.now - start) // period

    def ask(
        self, about: Callable[["Situation"], Facts], question: Callable[[Facts, Given], Answer], given: Given
    ) -> Answer:
        """Put a narrow question to facts that often change. Both functions must read nothing but their arguments."""
        return question(about(self), given)

    def call_of(self, unit: Unit) -> Call | None:
        return self.board.calls.get(unit.call) if unit.call else None

    def on_stop(self, unit: Unit) -> bool:
        call = self.call_of(unit)
        return call is not None and is_stop(self.profile, call)

    def on_duty(self) -> list[Unit]:
        return [unit for unit in self.board.units.values() if unit.on_duty]

    def queue(self) -> list[Call]:
        """Holding calls, by priority and then by time received (C10). Those that are put off come last."""
        holding = (call for call in self.board.calls.values() if call.state == "holding")
        return sorted(holding, key=self.place_in_queue)

    def place_in_queue(self, call: Call) -> tuple[int, int, int, str]:
        put_off = 0 if self.has_come(call.deferred_until) else call.deferred_until
        return put_off, self.profile.rank(call.priority), call.received, call.number

    def open_calls(self) -> list[Call]:
        """The queue, then active calls, then cleared ones."""
        rest = (call for call in self.board.calls.values() if call.state != "holding")
        return self.queue() + sorted(rest, key=lambda call: (call.state, call.received, call.number))

    def live_bolos(self) -> list[Bolo]:
        live = (bolo for bolo in self.board.bolos.values() if not self.has_come(bolo.expires))
        return sorted(live, key=lambda bolo: bolo.number)

    def grace(self, unit: Unit, usual_s: int, due: int) -> int:
        """Nobody can be called on a held channel, so an attempt due then is given longer (C2)."""
        if unit.emergency:
            return min(usual_s, self.profile.timer("emergency").grace)
        return max(usual_s, self.profile.hold.grace) if self.ask(_holds, _held_at, due) else usual_s

    def rules_of(self, unit: Unit) -> tuple[Timer, Ladder]:
        if unit.watch and unit.watch.rules:
            return unit.watch.rules
        timer = self.profile.timer(unit.watch.timer if unit.watch else "available")
        return timer, self.profile.ladders[timer.ladder]

    def climb(self, unit: Unit) -> Climb | None:
        """None if the unit has no timer, or its check is named on another unit."""
        if unit.watch is None or unit.watch.shared:
            return None
        timer, ladder = self.rules_of(unit)
        return climb(unit.watch, ladder, partial(self.grace, unit, timer.grace), self)

    def rungs(self, unit: Unit) -> Iterable[Rung]:
        """Those of its `climb`, which do not depend on the time."""
        if unit.watch is None or unit.watch.shared:
            return ()
        timer, ladder = self.rules_of(unit)
        return rungs_of(unit.watch, ladder, partial(self.grace, unit, timer.grace))

    def silent(self, unit: Unit) -> bool:
        """It has missed an attempt."""
        if unit.watch is None or not self.has_come(unit.watch.due):
            return False
        if any(self.has_come(rung.missed) for rung in self.rungs(unit)):
            return True
        position = self.climb(unit)
        return position is not None and position.missed > 0

    @cached_property
    def available(self) -> list[Unit]:
        """Units that could be sent (C7), longest free first."""
        return sorted(filter(self.can_be_sent, self.board.units.values()), key=lambda unit: unit.status_at)

    def nobody_free(self, but: str = "") -> bool:
        """No unit could be sent, other than this one."""
        return self.ask(free_units, _none_but, but)

    def free_since(self, earliest: int) -> int | None:
        """Since when a unit that is free has been so, but no sooner than `earliest`. None if no unit is free."""
        return self.ask(free_units, _free_since, earliest)

    def can_be_sent(self, unit: Unit) -> bool:
        return unit.idle and not self.silent(unit)

    def roll_waiting(self) -> list[Unit]:
        """Those yet to answer the roll call, in calling order (N5)."""
        roll = self.board.room.roll
        if roll is None:
            return []
        return self.calling_order([unit for unit in self.on_duty() if unit.roll_answered != roll.number])

    def calling_order(self, units: list[Unit]) -> list[Unit]:
        beats = {beat.upper(): place for place, beat in enumerate(self.profile.beats)}
        return sorted(units, key=lambda unit: (beats.get(unit.beat.upper(), len(beats)), natural(unit.id)))

    def car_of(self, unit: Unit) -> Fix | None:
        """Its car's last position. A car is not the officer, so no timer, status or duty may depend on this."""
        fix = self.cars.latest(unit.gps) if unit.gps else None
        return fix if fix and -AHEAD_S <= self.now - fix.at <= LAST_KEPT_S else None

    def fresh_car_of(self, unit: Unit) -> Fix | None:
        fix = self.car_of(unit)
        return fix if fix and is_fresh(fix, self.now) else None

    def last_known(self, unit: Unit) -> str:
        """Where to look for a unit: where it is, and where it was going if it had not arrived (G5)."""
        call = self.call_of(unit)
        if unit.status == "TR":
            return f"{BETWEEN}{unit.left_from or 'an unknown place'} and {unit.location}"
        going = [unit.bound_for, call.destination_of(unit.id) if call and unit.status in ("DP", "ER") else ""]
        if goals := THEN.join(dict.fromkeys(filter(None, going))):
            return f"{unit.location}, on the way to {goals}".removeprefix(", ")
        if call and unit.location and not call.location:
            return f"location not given, last at {unit.location}"
        address = unit.last_address or (call.location if call else "")
        if unit.status in ("AR", "CL") and _needs_its_address(unit.location, address):
            return f"{unit.location}, from {address}"
        if call and call.location and not unit.location:
            return call.location
        return unit.location or (f"beat {unit.beat}, location unknown" if unit.beat else "location unknown")


def _holds(situation: Situation) -> tuple[tuple[int, int | None], ...]:
    return situation.board.tally.holds


def _held_at(holds: tuple[tuple[int, int | None], ...], at: int) -> bool:
    return bool(holds) and any(start <= at and (end is None or at < end) for start, end in holds)


def free_units(situation: Situation) -> list[Unit]:
    return situation.available


def _none_but(free: list[Unit], call_sign: str) -> bool:
    return not free or (len(free) == 1 and free[0].id == call_sign)


def _free_since(free: list[Unit], earliest: int) -> int | None:
    return max(earliest, free[0].status_at) if free else None


def _needs_its_address(place: str, address: str) -> bool:
    """Nobody could find "the back yard" without the address that it is the back yard of."""
    return bool(place) and place not in address and not on_a_street(place) and on_a_street(address)
