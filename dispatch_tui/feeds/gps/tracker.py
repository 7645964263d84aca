"""Decides which reports may move a car."""

from collections import Counter
from collections.abc import Iterable

from msgspec import Struct

from dispatch_tui.core.cars import AHEAD_S, FRESH_S, LAST_KEPT_S
from dispatch_tui.core.rows.fixes import Fix
from dispatch_tui.feeds.gps.report import DAY_S, GARBLED, OLD, VOID, Report, nearest_day
from dispatch_tui.journal.tracks import Device
from dispatch_tui.places.geometry import miles, point_of

FASTEST_MPH = 200
WANDER_MILES = 0.1  # how far a fix can be out among tall buildings
# A car that stays at its new place this long really is there: it was the fix before that was wrong.
SETTLES_S, SETTLES_AFTER = 60, 3
MOST_DEVICES = 5000

AHEAD, JUMP, TOO_MANY = "its clock is ahead", "an impossible jump", "too many devices"


class _Car(Struct):
    device: Device
    at: float = 0  # of its fix, with the fraction of a second
    elsewhere: tuple[int, int, Fix] | None = None  # since when it has jumped, how often, and to where
    refused_at: float = 0  # the last dated fix that was refused for its time


class Tracker:
    """Holds each device's last good fix, and what has changed since the last `take_changes`."""

    def __init__(self, known: Iterable[Device] = ()) -> None:
        self._cars = {each.id: _Car(each, each.fix.at if each.fix else 0) for each in known}
        self._changed: dict[tuple[str, int], Device] = {}
        self.taken = 0
        self.refused: Counter[str] = Counter()

    def hear(self, reports: list[Report], sender: str, now: float) -> None:
        # Of the sentences about one fix the dated one is heard first, since only it can show that they are days old.
        for report in sorted(reports, key=lambda each: (round(nearest_day(each.at % DAY_S, now), 2), not each.dated)):
            if trouble := self._hear(report, sender, int(now)):
                self.refused[trouble] += 1
            else:
                self.taken += 1

    def take_changes(self) -> list[Device]:
        """At most one for each device and second, oldest first."""
        changed, self._changed = self._changed, {}
        return list(changed.values())

    def forget_the_silent(self, now: float) -> None:
        """With the list full, those that have stopped reporting make room."""
        kept_s = LAST_KEPT_S if len(self._cars) < MOST_DEVICES else 5 * FRESH_S
        self._cars = {name: car for name, car in self._cars.items() if now - car.device.heard < kept_s}

    def _hear(self, report: Report, sender: str, now: int) -> str:
        if not report.device:
            return report.trouble or GARBLED
        if (car := self._cars.get(report.device)) is None:
            if len(self._cars) >= MOST_DEVICES:
                return TOO_MANY
            car = self._cars[report.device] = _Car(Device(report.device, now, sender))
        fix = car.device.fix
        if not (trouble := report.trouble or _out_of_range(report) or _out_of_time(car, report, now)):
            new = _fix(report, fix)
            if not (trouble := _jump(car, new)):
                fix, car.at = new, report.at
        car.device = self._changed[report.device, fix.at if fix else 0] = Device(
            report.device, now, sender, trouble, fix
        )
        return trouble


def _out_of_range(report: Report) -> str:
    if not (abs(report.latitude) <= 90 and abs(report.longitude) <= 180):
        return GARBLED
    return VOID if abs(report.latitude) < 0.001 and abs(report.longitude) < 0.001 else ""


def _out_of_time(car: _Car, report: Report, now: int) -> str:
    at = report.at
    if not report.dated and car.refused_at and abs(at % DAY_S - car.refused_at % DAY_S) < 0.01:
        at = car.refused_at
    behind_the_last = at < car.at <= now + AHEAD_S  # unless this machine's clock has since been set back
    trouble = AHEAD if at > now + AHEAD_S else OLD if at < now - FRESH_S or behind_the_last else ""
    if trouble and report.dated:
        car.refused_at = at
    return trouble


def _fix(report: Report, last: Fix | None) -> Fix:
    mph = report.mph if report.mph is not None and 0 <= report.mph <= FASTEST_MPH else None
    heading = report.heading if report.heading is not None and 0 <= report.heading <= 360 else None
    if report.mph is None and last and last.at == int(report.at):  # another sentence about the same fix had them
        mph, heading = last.mph, last.heading
    return Fix(
        at=int(report.at),
        latitude=round(report.latitude, 6),
        longitude=round(report.longitude, 6),
        mph=None if mph is None else round(mph, 1),
        heading=heading,
    )


def _within_reach(one: Fix, other: Fix) -> bool:
    reach = WANDER_MILES + FASTEST_MPH * (abs(other.at - one.at) + 1) / 3600
    return (miles(point_of(one), point_of(other)) or 0) <= reach


def _jump(car: _Car, new: Fix) -> str:
    if car.device.fix and not _within_reach(car.device.fix, new):
        since, count, there = car.elsewhere or (new.at, 0, new)
        if not _within_reach(there, new):
            since, count = new.at, 0
        count += not count or new.at != there.at
        if count < SETTLES_AFTER or new.at - since < SETTLES_S:
            car.elsewhere = since, count, new
            return JUMP
    car.elsewhere = None
    return ""
