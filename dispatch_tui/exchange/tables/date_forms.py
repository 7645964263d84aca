"""The ways a day and a time of day are written. `dates` chooses among them for a column.

The patterns here only say which part of a value is which. dateutil reads the parts, and is never given a whole value,
since it would fill gaps from today and swap day and month row by row.
"""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import date, datetime, timedelta, tzinfo
from functools import lru_cache
from typing import NamedTuple

from dateutil import parser, tz
from msgspec import Struct

from dispatch_tui.exchange.tables.headings import words

_ZONE_HOURS = {"est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6}
_ZONE_HOURS |= {"pst": -8, "pdt": -7, "akst": -9, "akdt": -8, "hst": -10}
_NO_GAPS_FROM_TODAY = datetime(1, 1, 1)  # noqa: DTZ001 - only its day is used


def _day_form(pattern: str) -> re.Pattern[str]:
    weekday = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]* +)?"
    return re.compile(rf"{weekday}{pattern}(?:$|\.?(?:t|,? +(?:at |- )?|[,:_])\s*(?P<clock>\d.*))", re.I | re.A)


_YEAR, _DAY, _MONTH = r"(?P<y>\d{4}|\d\d)", r"(?P<d>\d\d?)(?:st|nd|rd|th)?", r"(?P<m>[a-z]{3,9})"
# The first two numbers may be either way round.
EITHER_ORDER = _day_form(rf"(?P<m>\d\d?)(?P<mark>[-/.]) ?(?P<d>\d\d?)(?P=mark) ?{_YEAR}")
DAY_FORMS = {
    _day_form(r"(?P<y>\d{4})(?P<mark>[-/.])(?P<m>\d\d?)(?P=mark)(?P<d>\d\d?)"): "YYYY{mark}MM{mark}DD",
    EITHER_ORDER: "{first}{mark}{second}{mark}{year}",
    _day_form(rf"{_DAY}(?P<mark>[-/. ]*){_MONTH}[-/., ]*{_YEAR}"): "DD{mark}Mon{mark}{year}",
    _day_form(rf"{_MONTH}(?P<mark>[-/. ]+){_DAY}[-/., ]+{_YEAR}"): "Mon{mark}DD{mark}{year}",
    _day_form(rf"(?P<y>\d{{4}})(?P<mark>[-/. ]){_MONTH}[-/. ]{_DAY}"): "YYYY{mark}Mon{mark}DD",
}
COMPACT_DAY = re.compile(r"(?P<y>(?:19|20)\d\d)(?P<mark>)(?P<m>\d\d)(?P<d>\d\d)(?:[Tt _-]?(?P<clock>\d\d:?\d\d.*))?$")
COMPACT_EITHER_ORDER = re.compile(
    r"(?P<m>\d\d?)(?P<mark>)(?P<d>\d\d)(?P<y>(?:19|20)\d\d)(?:[Tt _-](?P<clock>\d\d:?\d\d.*))?$"
)
OPEN_TO_EITHER_ORDER = (EITHER_ORDER, COMPACT_EITHER_ORDER)

_CLOCK = re.compile(
    r"(?:(\d\d?)(?:[:.h](\d\d)(?:[:.](\d\d)(?:[.,:]\d+)?)?|(?= ?[ap]))|(\d\d?)(\d\d)(\d\d)?(?:\.\d+)?)"
    r"\s*(?:([ap])\.? ?(?:m\.?)?|hrs|h)?\s*([a-z]{1,4})?\s*([-+]\d\d?:?(?:\d\d)?)?(?: ?\[.*\]| \(.*\))?",
    re.I | re.A,
)


class Clock(NamedTuple):
    seconds: int
    offset: int | None = None
    marked: bool = False
    either_half: bool = False


@lru_cache(maxsize=4096)
def read_day(year: str, month: str, day: str) -> date:
    if len(year) == 4 and not 1800 <= int(year) <= 2200:
        raise ValueError(f"the year {year} is out of range")
    with suppress(ValueError):
        read = parser.parse(f"{month}/{day}/{year}", default=_NO_GAPS_FROM_TODAY).date()
        # dateutil changes the parts' places to make them fit, and passes over a weekday where the month should be.
        in_place = read.day == int(day) and read.year % 100 == int(year) % 100
        if in_place and read.month == (int(month) if month.isdigit() else parser.parserinfo().month(month)):
            return read
    raise ValueError("there is no such day")


@lru_cache(maxsize=100_000)
def read_clock(text: str) -> Clock:
    found = _CLOCK.fullmatch(text)
    if not found:
        raise ValueError("its time of day cannot be read")
    hours, minutes, seconds = found.group(1, 2, 3) if found[1] else found.group(4, 5, 6)
    half, zone, shift = found.group(7, 8, 9)
    hour, minute, second = _hour_of_day(int(hours), half or ""), int(minutes or 0), int(seconds or 0)
    total = hour * 3600 + minute * 60 + second
    if minute > 59 or second > 59 or total > 86400:
        raise ValueError("there is no such time of day")
    # The name before a shift is dropped, because dateutil reads GMT+3 as three hours behind.
    offset = _offset((shift or zone).upper()) if shift or zone else None
    return Clock(total, offset, bool(half), bool(found[1]) and not half and offset is None and 1 <= hour <= 12)


@lru_cache(maxsize=128)
def _hour_of_day(hour: int, half: str) -> int:
    if not half or (hour > 12 and half in "pP"):
        return hour
    try:
        return parser.parse(f"{hour}:00 {half}m".upper()).hour
    except ValueError:
        raise ValueError(f"{hour} o'clock is not AM") from None


@lru_cache(maxsize=128)
def _offset(zone: str) -> int:
    """Seconds ahead of UTC."""

    def known(name: str | None, seconds: int | None) -> tzinfo | None:
        hours = _ZONE_HOURS.get((name or "").lower())
        return tz.tzoffset(name, hours * 3600) if hours else None if seconds is None else tz.tzoffset(name, seconds)

    with suppress(ValueError):
        offset = parser.parse(f"12:00 {zone}", tzinfos=known).utcoffset()
        if offset is not None and abs(offset) <= timedelta(hours=14):
            return int(offset.total_seconds())
    raise ValueError(f"the time zone {zone} is not known")


class Count(Struct, frozen=True):
    """A time written as one number: so many units since the Unix epoch, or since a spreadsheet's day zero."""

    name: str
    low: float
    high: float
    seconds: Callable[[float], int]
    local: bool = False


NUMBER = re.compile(r"(?:/Date\()?(\d+(?:[.,]\d+)?(?:[eE]\+?\d\d?)?)(?:(?:[-+]\d{4})?\)/)?", re.A)
# The ranges, about 1980 to 2100, do not overlap, so a number's size gives its unit.
COUNTS = (
    Count("epoch seconds", 3e8, 4.1e9, int),
    Count("epoch milliseconds", 3e11, 4.1e12, lambda number: int(number // 1000)),
    Count("epoch microseconds", 3e14, 4.1e15, lambda number: int(number // 1_000_000)),
    Count("Excel serial", 29_000, 73_000, lambda number: round((number - 25_569) * 86400), local=True),
)

_TIME_WORD = re.compile(
    r".*(?:date|time|stamp|dttm|dtm).*|dt|tm|ts|dtg|epoch|unix|utc|when|day|rcvd|recd|opened|closed?|created|entered"
    r"|updated|received|reported|occurred|queued|dispatch(?:ed)?|enroute|route|arriv(?:ed|al)|(?:on)?scene|clear(?:ed)?"
    r"|start(?:ed)?|end(?:ed)?|expires|expiry|dob"
)
_OTHER_WORD = re.compile(r"id|no|nbr|num|number|code|by|unit|count|year|zone|phone|badge|duration|elapsed|key|seq")
_LENGTH_WORD = re.compile(r"response|travel|total|wait|hold|to|secs?|seconds|mins?|minutes|.*date.*|day|dob")


def names_a_time(name: str) -> bool:
    parts = words(name)
    said = any(map(_TIME_WORD.fullmatch, parts)) or parts[-1:] == ["at"]
    return said and not any(map(_OTHER_WORD.fullmatch, parts))


def names_a_time_of_day(name: str) -> bool:
    """Whether 1430 under this name is half past two, rather than a length of time."""
    return names_a_time(name) and not any(map(_LENGTH_WORD.fullmatch, words(name)))
