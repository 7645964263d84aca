"""The field's cars. Each reports in TAIP as a router would, and is read, judged and stored as a real one is."""

import math
from random import Random

from msgspec import Struct, field

from dispatch_tui.core.board import Unit
from dispatch_tui.core.entries import Entry
from dispatch_tui.core.rows.fixes import Fix
from dispatch_tui.feeds.gps.stream import Stream
from dispatch_tui.feeds.gps.taip import taip_sentence
from dispatch_tui.feeds.gps.tracker import Tracker
from dispatch_tui.places.geometry import Point, between, miles
from dispatch_tui.training.field import town
from dispatch_tui.training.field.world import World

REPORT_EVERY_S = 5
PATROL_MPH, RESPONSE_MPH = 20, 45
SENDER = "practice"


def device_of(call_sign: str) -> str:
    return f"CAR-{call_sign}" if call_sign.isascii() else ""


class _Car(Struct):
    at: Point
    patrol_to: Point
    tracker: Tracker = field(default_factory=Tracker)


class Fleet:
    """Drives the cars after the true board. It has dice of its own, so a shift is the same with it or without."""

    def __init__(self, world: World, seed: int) -> None:
        self._world, self._dice = world, Random(f"{seed} cars")
        self._cars: dict[str, _Car] = {}
        world.truth.listeners.append(self._follow)
        world.after(0, self._drive_all)

    def _drive_all(self, world: World) -> None:
        self._drive(world.truth.situation().on_duty(), REPORT_EVERY_S)
        world.after(REPORT_EVERY_S, self._drive_all)

    def _follow(self, entry: Entry) -> None:
        """At once, or a quick trainee would be told that the car is far from the stop."""
        units = self._world.truth.board.units
        self._drive([units[name] for name in entry.about if name in units and name in self._cars], 0)

    def _drive(self, units: list[Unit], seconds: int) -> None:
        now, devices = self._world.now, []
        for unit in units:
            if device := device_of(unit.id):
                fix, car = self._moved(unit, seconds), self._cars[unit.id]
                car.tracker.hear(Stream(SENDER).read(taip_sentence(device, fix), now, last=True), SENDER, now)
                devices += car.tracker.take_changes()
        if devices:
            self._world.desk.cars.tracks.add(devices, now)
            self._world.desk.cars.look_again()

    def _moved(self, unit: Unit, seconds: int) -> Fix:
        world = self._world
        if unit.id not in self._cars:
            self._cars[unit.id] = _Car(self._point(unit.location) or self._anywhere(), self._anywhere())
        car, call, officer = (
            self._cars[unit.id],
            world.truth.board.calls.get(unit.call or ""),
            world.officers.get(unit.id),
        )
        halted = bool(unit.emergency or (officer and not officer.reachable))
        if call and unit.status in ("DP", "ER", "TR"):
            goal = self._point(unit.location if unit.status == "TR" else call.destination_of(unit.id))
            return self._towards(car, car.at if halted else goal or car.at, RESPONSE_MPH, seconds)
        if unit.status == "AV" and not halted:
            if car.at == car.patrol_to:
                car.patrol_to = self._anywhere()
            return self._towards(car, car.patrol_to, PATROL_MPH, seconds)
        there = self._point(unit.location) or (self._point(call.location) if call else None)
        if there and there != car.at and (call or unit.located_at == world.now):
            # The field's officers are wherever they say, at once. To a tracker that remembered, that is a jump.
            car.at, car.tracker = there, Tracker()
        return self._towards(car, car.at, 0, seconds)

    def _towards(self, car: _Car, goal: Point, mph: int, seconds: int) -> Fix:
        """North or south first and then east or west, as the town's streets run."""
        turn = goal if math.isclose(car.at.y, goal.y) else Point(car.at.x, goal.y)
        left, step = miles(car.at, turn) or 0, mph * seconds / 3600
        heading = math.degrees(math.atan2(turn.x - car.at.x, turn.y - car.at.y)) % 360
        car.at = turn if left <= step else between(car.at, turn, step / left)
        return Fix(at=self._world.now, latitude=car.at.y, longitude=car.at.x, mph=mph if left else 0, heading=heading)

    def _point(self, location: str) -> Point | None:
        place = self._world.desk.places.locate(location) if location else None
        return place.point if place else None

    def _anywhere(self) -> Point:
        return next(filter(None, (self._point(town.place(self._dice)) for _ in range(100))))
