"""Reads the NMEA 0183 sentences that give a position: RMC, GGA, GNS and GLL, from any talker."""

import re
from datetime import UTC, date, datetime, time
from typing import Any

from pynmeagps import NMEAMessageError, NMEAParseError, NMEAReader, NMEATypeError, calc_checksum

from dispatch_tui.feeds.gps.report import BAD_CHECKSUM, DAY_S, ESTIMATED, GARBLED, VOID, Report, nearest_day

MPH_PER_KNOT = 1.150779
ROLLOVER_S = 1024 * 7 * DAY_S  # GPS counts weeks in ten bits, so an old receiver's date can be this far behind

_POSITION = re.compile(r"\$[A-OQ-Z][A-Z](RMC|GGA|GNS|GLL),")
# The library reads a missing hemisphere as north or east, and 75 minutes as a degree and a quarter.
_COORDINATES = re.compile(r",\d\d[0-5]\d\.\d+,[NS],\d{3}[0-5]\d\.\d+,[EW],")
_MEASURED = set("ADFRP")  # not N for none, M for typed in, S for simulated or E for estimated


def has_right_checksum(sentence: str) -> bool:
    body, _, checksum = sentence[1:].rpartition("*")
    return bool(checksum.upper() == calc_checksum(body))


def read_nmea(sentence: str, now: float) -> Report | None:
    """None for a sentence about something else, such as the satellites in view."""
    if not _POSITION.match(sentence):
        return None
    if not (sentence.isascii() and has_right_checksum(sentence)):  # one with none may have been cut off
        return Report(trouble=BAD_CHECKSUM)
    try:
        message = NMEAReader.parse(sentence.encode(), validate=0)
    except (NMEAMessageError, NMEAParseError, NMEATypeError, ValueError, OverflowError):
        message = None
    if message is None:
        return Report(trouble=GARBLED)
    fields: dict[str, Any] = vars(message)
    if not _is_valid(message.msgID, fields):
        estimated = fields.get("quality") == 6 or "E" in str(fields.get("posMode"))
        return Report(trouble=ESTIMATED if estimated else VOID)
    clock, day = fields.get("time"), fields.get("date")
    numbers = all(isinstance(fields.get(name), float) for name in ("lat", "lon"))
    if not (numbers and isinstance(clock, time) and _COORDINATES.search(sentence)):
        return Report(trouble=GARBLED)
    knots, course = fields.get("spd"), fields.get("cog")
    return Report(
        at=_moment(clock, day, now),
        latitude=fields["lat"],
        longitude=fields["lon"],
        mph=knots * MPH_PER_KNOT if isinstance(knots, float) else None,
        heading=course if isinstance(course, float) else None,
        dated=isinstance(day, date),
    )


def _is_valid(kind: str, fields: dict[str, Any]) -> bool:
    mode = fields.get("posMode") or ""
    if kind == "GGA":
        return fields.get("quality") in range(1, 6)
    if kind == "GNS":  # a letter for each constellation
        return not _MEASURED.isdisjoint(mode)
    return fields.get("status") == "A" and (not mode or mode in _MEASURED)


def _moment(clock: time, day: object, now: float) -> float:
    if not isinstance(day, date):
        return nearest_day(datetime.combine(date(1970, 1, 1), clock, UTC).timestamp(), now)
    at = datetime.combine(day, clock, UTC).timestamp()
    return at + ROLLOVER_S if abs(at + ROLLOVER_S - now) < DAY_S else at
