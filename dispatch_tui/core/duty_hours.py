"""Duty hours as a line-up writes them, and whether a unit is past them (M9). They only ever make a mark."""

import re
from datetime import time
from functools import lru_cache

from dispatch_tui.core.board import Unit
from dispatch_tui.core.situation import Situation
from dispatch_tui.core.times import following, latest

_TIME = r"([0-9]{1,2}?)(?:[:.]?([0-5][0-9])(?::00)?)?\s*(?:([ap])\.?(?:m\.?)?)?"
_TOUR = re.compile(rf"(?<![\w:.-]){_TIME}\s*(?:[-–—]|to)\s*{_TIME}(?![\w:-])")


@lru_cache(maxsize=256)
def tours(hours: str) -> tuple[tuple[time, time], ...]:
    """Each start and end; officers who share a car may differ. Empty if it cannot be read for certain."""
    found = []
    for tour in _TOUR.finditer(hours.lower()):
        first, second = tour.group(1, 2, 3), tour.group(4, 5, 6)
        start, end = _clock(*first), _clock(*second)
        # 11-7 and 3-11pm could each be a day or a night.
        vague = _either_half(*first) and _either_half(*second) and not re.search(r"[0-9]{4}", tour[0])
        half_told = any(_either_half(*one) and other[2] for one, other in ((first, second), (second, first)))
        if start is None or end is None or start == end or vague or half_told:
            return ()
        found.append((start, end))
    return tuple(found)


def _either_half(hour: str, _minute: str | None, half: str | None) -> bool:
    return not half and not hour.startswith("0") and int(hour) <= 12


def _clock(hour: str, minute: str | None, half: str | None) -> time | None:
    if int(hour) > (12 if half else 24):
        return None
    return time(int(hour) % 12 + 12 * (half == "p") if half else int(hour) % 24, int(minute or 0))


def hours_ended(situation: Situation, unit: Unit) -> int | None:
    """When its duty hours ended, if it is still on duty after them."""
    now, zone, worked = situation.now, situation.profile.tz, tours(unit.hours)
    if not (unit.on_duty and worked):
        return None
    if any(latest(start, now, zone) > latest(end, now, zone) for start, end in worked):
        return None
    ended = max(latest(end, now, zone) for _, end in worked)
    begins = min(following(start, now, zone) for start, _ in worked)
    early = unit.on_at > ended and begins - now <= now - ended
    return None if early else ended
