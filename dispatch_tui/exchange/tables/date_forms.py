"""The ways a day and a time of day are written. `dates` chooses among them for a column."""

import re
from collections.abc import Callable
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from msgspec import Struct

from dispatch_tui.exchange.tables.headings import words

_MONTH_NAMES = "january february march april may june july august september october november december"
_MONTHS = {name[:size]: number for number, name in enumerate(_MONTH_NAMES.split(), 1) for size in (3, 4, 9)}
_ZONE_HOURS = {"z": 0, "utc": 0, "gmt": 0, "est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6}
_ZONE_HOURS |= {"pst": -8, "pdt": -7, "akst": -9, "akdt": -8, "hst": -10}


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

_CLOCK = re.compile(
    r"(?:(\d\d?)(?:[:.h](\d\d)(?:[:.](\d\d)(?:[.,:]\d+)?)?|(?= ?[ap]))|(\d\d?)(\d\d)(\d\d)?(?:\.\d+)?)"
    r"\s*(?:([ap])\.? ?(?:m\.?)?|hrs|h)?\s*([a-z]{1,4})?\s*(?:([-+])(\d\d?):?(\d\d)?)?(?: ?\[.*\]| \(.*\))?",
    re.I | re.A,
)


class Clock(NamedTuple):
    seconds: int
    offset: int | None = None
    marked: bool = False
    either_half: bool = False


@lru_cache(maxsize=4096)
def read_day(year: str, month: str, day: str) -> date:
    number = int(year)
    if len(year) == 2:
        number += 2000 if number < 69 else 1900
    if not 1800 <= number <= 2200:
        raise ValueError(f"the year {year} is out of range")
    try:
        return date(number, int(month) if month.isdigit() else _MONTHS[month.lower()], int(day))
    except (KeyError, ValueError):
        raise ValueError("there is no such day") from None


@lru_cache(maxsize=100_000)
def read_clock(text: str) -> Clock:
    found = _CLOCK.fullmatch(text)
    if not found:
        raise ValueError("its time of day cannot be read")
    hours, minutes, seconds = found.group(1, 2, 3) if found[1] else found.group(4, 5, 6)
    half, zone, sign, zone_hours, zone_minutes = found.group(7, 8, 9, 10, 11)
    hour, minute, second = int(hours), int(minutes or 0), int(seconds or 0)
    if half and hour <= 12:
        hour = hour % 12 + 12 * (half in "pP")
    elif half in ("a", "A"):
        raise ValueError(f"{hour} o'clock is not AM")
    total = hour * 3600 + minute * 60 + second
    if minute > 59 or second > 59 or total > 86400:
        raise ValueError("there is no such time of day")
    offset = None
    if sign:
        offset = int(sign + "1") * (int(zone_hours) * 3600 + int(zone_minutes or 0) * 60)
    elif zone and zone.lower() in _ZONE_HOURS:
        offset = _ZONE_HOURS[zone.lower()] * 3600
    elif zone:
        raise ValueError(f"the time zone {zone} is not known")
    if offset and abs(offset) > 14 * 3600:
        raise ValueError("there is no such time zone")
    return Clock(total, offset, bool(half), bool(found[1]) and not half and offset is None and 1 <= hour <= 12)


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
