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
from dispatch_tui.places.geometry import Point
from dispatch_tui.places.roads.lines import along, length, stretch
from dispatch_tui.places.roads.model import XY
from dispatch_tui.places.travel import Effort
from dispatch_tui.training.field import town
from dispatch_tui.training.field.world import Officer, World
from dispatch_tui.training.town_files import town_places

REPORT_EVERY_S = 5
PATROL_MPH, RESPONSE_MPH = 20, 55
SENDER = "practice"


def device_of(call_sign: str) -> str:
    return f"CAR-{call_sign}" if call_sign.isascii() else ""


def _point(location: str) -> Point | None:
    place = town_places().locate(location) if location else None
    return place.point if place else None


def _route(start: Point, goal: Point | None) -> list[XY]:
    destination = town_places().destination(goal)
    return destination.route(start, Effort()) if destination else []


def seconds_to(officer: Officer, location: str) -> int | None:
    """How long its car needs by the town's roads. None if it is not on them, or the place is not."""
    if officer.car_at is None or (goal := _point(location)) is None:
        return None
    route = _route(officer.car_at, goal)
    return round(length(route) / RESPONSE_MPH * 3600) if route else 0 if goal == officer.car_at else None


class _Car(Struct):
    at: Point
    patrol_to: Point
    goal: Point | None = None
    route: list[XY] = []  # what is left of the way there
    tracker: Tracker = field(default_factory=Tracker)


class Fleet:
    """Drives the cars after the true board. Whether it reports them makes no difference to a shift."""

    def __init__(self, world: World, seed: int, reports: bool, times_drives: bool) -> None:
        self._reports, self._times_drives = reports, times_drives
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
                if self._times_drives and (officer := self._world.officers.get(unit.id)):
                    officer.car_at = car.at
                if self._reports:
                    car.tracker.hear(Stream(SENDER).read(taip_sentence(device, fix), now, last=True), SENDER, now)
                    devices += car.tracker.take_changes()
        if devices:
            self._world.desk.cars.tracks.add(devices, now)
            self._world.desk.cars.look_again()

    def _moved(self, unit: Unit, seconds: int) -> Fix:
        world = self._world
        if unit.id not in self._cars:
            self._cars[unit.id] = _Car(_point(unit.location) or self._anywhere(), self._anywhere())
        car, call, officer = (
            self._cars[unit.id],
            world.truth.board.calls.get(unit.call or ""),
            world.officers.get(unit.id),
        )
        halted = bool(unit.emergency or (officer and not officer.reachable))
        if call and unit.status in ("DP", "ER", "TR"):
            goal = _point(unit.location if unit.status == "TR" else call.destination_of(unit.id))
            return self._towards(car, car.at if halted else goal or car.at, RESPONSE_MPH, seconds)
        if unit.status == "AV" and not halted:
            if car.at == car.patrol_to:
                car.patrol_to = self._anywhere()
            return self._towards(car, car.patrol_to, PATROL_MPH, seconds)
        there = _point(unit.location) or (_point(call.location) if call else None)
        if there and there != car.at and (call or unit.located_at == world.now):
            # The field's officers are wherever they say, at once. To a tracker that remembered, that is a jump.
            car.at, car.goal, car.tracker = there, None, Tracker()
        return self._towards(car, car.at, 0, seconds)

    def _towards(self, car: _Car, goal: Point, mph: int, seconds: int) -> Fix:
        """By the town's roads, or straight there if no road leads there."""
        if goal != car.goal:
            car.goal, car.route = (
                goal,
                (goal != car.at and _route(car.at, goal)) or [(car.at.x, car.at.y), (goal.x, goal.y)],
            )
        left, step = length(car.route), mph * seconds / 3600
        (x, y), (to_x, to_y) = car.route[0], along(car.route, min(0.01 / left, 1) if left else 1)[0]
        if left <= step:
            car.at, car.route = goal, [(goal.x, goal.y)] * 2
        elif step:
            car.route = stretch(car.route, step / left, 1)
            car.at = Point(*car.route[0])
        heading = math.degrees(math.atan2(to_x - x, to_y - y)) % 360
        return Fix(at=self._world.now, latitude=car.at.y, longitude=car.at.x, mph=mph if left else 0, heading=heading)

    def _anywhere(self) -> Point:
        return next(filter(None, (_point(town.place(self._dice)) for _ in range(100))))
