"""Reads the TAIP reports that give a position (PV, CP, LN and EV), and writes one for a made-up car."""

import re
from functools import reduce
from operator import xor

from msgspec import structs

from dispatch_tui.core.rows.fixes import Fix
from dispatch_tui.feeds.gps.report import BAD_CHECKSUM, DAY_S, ESTIMATED, GARBLED, OLD, VOID, Report, nearest_day

GPS_AHEAD_S = 18  # of UTC, since 2017
GPS_EPOCH = 315964800  # 6 January 1980

_TIME = r"(?P<seconds>\d{5})"
_PV = r"(?P<latitude>[+-]\d{7})(?P<longitude>[+-]\d{8})(?P<mph>\d{3})(?P<heading>\d{3})"
_END = r"(?P<source>\d)(?P<age>\d)"
_LN = (
    r"\d{3}(?P<latitude>[+-]\d{9})(?P<longitude>[+-]\d{10})[+-]\d{8}(?P<mph>\d{4})[+-]\d{4}(?P<heading>\d{4})"
    r"[0-9A-F]*"  # the satellites in use
)
_LAYOUTS = {
    "PV": re.compile(_TIME + _PV + _END, re.ASCII),
    "CP": re.compile(_TIME + r"(?P<latitude>[+-]\d{6})(?P<longitude>[+-]\d{7})" + _END, re.ASCII),
    "LN": re.compile(_TIME + _LN + _END, re.ASCII),
    "EV": re.compile(r"\d\d(?P<week>\d{4})(?P<day>[0-6])" + _TIME + _PV + _END, re.ASCII),
}
_FRESH, _OLD, _UNKNOWN_SOURCE, _DEAD_RECKONING = "2", "1", "9", "6"


def _checksum(text: str) -> int:
    return reduce(xor, text.encode("latin-1", "replace"), 0)


def read_taip(sentence: str, now: float) -> Report | None:
    """`sentence` runs from > to <. None for a report about something else."""
    if not (sentence.startswith(">R") and (layout := _LAYOUTS.get(sentence[2:4]))):
        return None
    if not sentence.endswith("<"):
        return Report(trouble=GARBLED)
    body, star, given = sentence[:-1].partition("*")
    # Makers differ on whether the star is counted, and some send no checksum.
    if star and given.upper() not in (f"{_checksum(body):02X}", f"{_checksum(body + star):02X}"):
        return Report(trouble=BAD_CHECKSUM)
    data, *extras = body[4:].split(";")
    device = next((extra[3:] for extra in extras if extra.startswith("ID=")), "")
    found = layout.fullmatch(data)
    return structs.replace(_report(found.groupdict(), now) if found else Report(trouble=GARBLED), device=device)


def _report(fields: dict[str, str], now: float) -> Report:
    if fields["age"] != _FRESH or fields["source"] == _UNKNOWN_SOURCE:
        return Report(trouble=OLD if fields["age"] == _OLD else VOID)
    if fields["source"] == _DEAD_RECKONING:
        return Report(trouble=ESTIMATED)
    if (seconds := int(fields["seconds"])) > DAY_S:
        return Report(trouble=GARBLED)
    at = nearest_day(seconds - GPS_AHEAD_S, now)
    if dated := bool(int(fields.get("week", 0))):
        at = GPS_EPOCH + (int(fields["week"]) * 7 + int(fields["day"])) * DAY_S + seconds - GPS_AHEAD_S
    return Report(
        at=at,
        latitude=_decimal(fields["latitude"], 3),
        longitude=_decimal(fields["longitude"], 4),
        mph=_decimal(fields["mph"], 3) if "mph" in fields else None,
        heading=_decimal(fields["heading"], 3) if "heading" in fields else None,
        dated=dated,
    )


def _decimal(digits: str, whole: int) -> float:
    """TAIP leaves out the point, which belongs after the first `whole` characters."""
    return float(f"{digits[:whole]}.{digits[whole:]}")


def taip_sentence(device: str, fix: Fix) -> bytes:
    """A PV report, as a car's router would send it."""
    where = f"{round(fix.latitude * 1e5):+08d}{round(fix.longitude * 1e5):+09d}"
    motion = f"{round(fix.mph or 0):03d}{round(fix.heading or 0) % 360:03d}"
    body = f">RPV{(fix.at + GPS_AHEAD_S) % DAY_S:05d}{where}{motion}1{_FRESH};ID={device};*"
    return f"{body}{_checksum(body):02X}<".encode()
