"""What one sentence from a receiver says, before anyone has judged it."""

from msgspec import Struct

DAY_S = 86400

VOID = "no fix"
ESTIMATED = "only an estimate"
OLD = "an old fix"
GARBLED = "unreadable"
BAD_CHECKSUM = "bad checksum"


class Report(Struct, frozen=True, kw_only=True):
    """A position, or else the `trouble` for which the sentence gives none."""

    device: str = ""
    trouble: str = ""
    at: float = 0
    latitude: float = 0
    longitude: float = 0
    mph: float | None = None
    heading: float | None = None
    dated: bool = False  # it gave the day, and not only the time of day


def nearest_day(time_of_day_s: float, now: float) -> float:
    """The moment nearest to now that has this time of day in UTC."""
    return time_of_day_s + round((now - time_of_day_s) / DAY_S) * DAY_S
