"""When a call that recurs is next due."""

from datetime import datetime

from dispatch_tui.core.commands import Refusal
from dispatch_tui.core.times import Zone, local
from dispatch_tui.policy.durations import read_duration

DAY_S = 86400
SHORTEST_S = 15 * 60
_DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_NAMED = {
    **dict.fromkeys(("day", "daily", "night", "nightly"), "1 day"),
    **dict.fromkeys(("week", "weekly"), "7 days"),
    **dict.fromkeys(("hour", "hourly"), "1 h"),
    **dict.fromkeys(("weekday", "weekdays"), "mon,tue,wed,thu,fri"),
    **dict.fromkeys(("weekend", "weekends"), "sat,sun"),
}


def next_time(every: str, first: int, after: int, zone: Zone) -> int:
    """The first time in the series that is later than `after`. Raises `Refusal` if `every` cannot be read.

    Days keep their time of day across a change of the clocks. Hours are elapsed time.
    """
    from dateutil.rrule import DAILY, rrule

    text = _NAMED.get(every.lower(), every.lower())
    seconds = read_duration(text) or 0
    if seconds >= SHORTEST_S and seconds % DAY_S:
        return first + max((after - first) // seconds + 1, 0) * seconds
    days = [word[:3] for word in text.replace(",", " ").split()]
    if not (seconds >= DAY_S or (days and set(days) <= set(_DAYS))):
        raise Refusal(
            f"every={every} cannot be read. Type every=day, every=4 h or every=mon,wed,fri. The shortest is 15 min."
        )
    weekdays = None if seconds else [_DAYS.index(day) for day in days]
    series = rrule(DAILY, _on_the_wall(first, zone), seconds // DAY_S or 1, byweekday=weekdays)
    times = (int(each.replace(tzinfo=zone).timestamp()) for each in series.xafter(_on_the_wall(after - DAY_S, zone)))
    return next(at for at in times if at > after)


def _on_the_wall(at: int, zone: Zone) -> datetime:
    return local(at, zone).replace(tzinfo=None, fold=0)
