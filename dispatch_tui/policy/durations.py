"""Lengths of time, as people write and read them."""

import re

_UNIT_S = {
    **dict.fromkeys(["s", "sec", "secs", "second", "seconds"], 1),
    **dict.fromkeys(["m", "min", "mins", "minute", "minutes"], 60),
    **dict.fromkeys(["h", "hr", "hrs", "hour", "hours"], 3600),
    **dict.fromkeys(["d", "day", "days"], 86400),
}
_PART = re.compile(r"([0-9]{1,6}(?:\.[0-9]{1,3})?)\s*([a-z]+)\.?[\s,]*")


def read_duration(text: str) -> int | None:
    """Seconds in "90 s", "5 mins" or "1 h 30 min". A bare number has no unit, so it is not read."""
    text = text.strip().lower()
    if text in ("at once", "immediately", "0"):
        return 0
    parts = _PART.findall(text)
    if not parts or _PART.sub("", text) or any(unit not in _UNIT_S for _, unit in parts):
        return None
    return round(sum(float(number) * _UNIT_S[unit] for number, unit in parts))


def spell_duration(seconds: int) -> str:
    if seconds > 86400 and not seconds % 86400:
        return f"{seconds // 86400} days"
    hours, rest = divmod(seconds, 3600)
    if hours == 1:
        hours, rest = 0, seconds
    parts = zip((hours, *divmod(rest, 60)), ("h", "min", "s"), strict=True)
    return " ".join(f"{count} {unit}" for count, unit in parts if count) or "0 s"
