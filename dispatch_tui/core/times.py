"""Times of day in the profile's zone. All arithmetic is on elapsed seconds."""

import re
from datetime import UTC, date, datetime, time, timedelta, tzinfo

from dispatch_tui.core.commands import Refusal
from dispatch_tui.policy.durations import read_duration

Zone = tzinfo | None  # None is the machine's

_CLOCK = re.compile(r"([01]?[0-9]|2[0-3]):([0-5][0-9])(?::([0-5][0-9]))?|([01][0-9]|2[0-3])([0-5][0-9])")
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def local(at: int, zone: Zone) -> datetime:
    try:
        return datetime.fromtimestamp(at, zone) if zone else datetime.fromtimestamp(at, None).astimezone()
    except OSError:
        moment = _EPOCH + timedelta(seconds=at)
        return moment.astimezone(zone or _machine_zone_like(moment))


def instant(wall: datetime) -> int:
    """The reverse of `local`. A time with no zone is in the machine's."""
    try:
        return int(wall.timestamp())
    except OSError:
        return int(wall.replace(tzinfo=_machine_zone_like(wall)).timestamp())


def _machine_zone_like(day: datetime) -> Zone:
    """Windows knows no time before 1970 or after 3000, which old exports and "expires 9999-12-31" both give."""
    return datetime(2000, day.month, day.day, 12, tzinfo=UTC).astimezone().tzinfo


def iso(at: int, zone: Zone) -> str:
    return local(at, zone).isoformat()


def clock(at: int, zone: Zone) -> str:
    return local(at, zone).strftime("%H:%M:%S")


def zone_mark(at: int, zone: Zone) -> str:
    """The zone's name, for a time that the clocks show twice on the night they go back."""
    shown = local(at, zone)
    twice = any(local(at + shift, zone).time() == shown.time() for shift in (-3600, 3600))
    return f" {shown:%Z}" if twice else ""


def dated(at: int, zone: Zone, beside: int | None = None, seconds: bool = True) -> str:
    """With its date, unless it is on the same day as `beside`."""
    shown = local(at, zone)
    same_day = beside is not None and local(beside, zone).date() == shown.date()
    return shown.strftime("%Y-%m-%d " * (not same_day) + "%H:%M" + ":%S" * seconds) + zone_mark(at, zone)


def to_the_minute(at: int, zone: Zone, beside: int | None = None) -> str:
    return dated(at, zone, beside, seconds=False)


def read_clock(text: str) -> time | None:
    """Reads 14:30, 14:30:15 and 1430, and nothing else."""
    found = _CLOCK.fullmatch(text.strip())
    if not found:
        return None
    hour, minute, second = (*(int(part) for part in found.groups() if part), 0)[:3]
    return time(hour, minute, second)


def moments(day: date, when: time, zone: Zone) -> list[int]:
    """When that day's clocks show `when`: twice as they go back, and never as they skip it."""
    both = {instant(datetime.combine(day, when.replace(fold=fold), zone)) for fold in (0, 1)}
    return sorted(at for at in both if local(at, zone).time() == when)


def _around(at: int, when: time, zone: Zone) -> list[int]:
    today = local(at, zone).date()
    return [found for days in range(-2, 3) for found in moments(today + timedelta(days), when, zone)]


def latest(when: time, now: int, zone: Zone) -> int:
    return max(at for at in _around(now, when, zone) if at <= now)


def following(when: time, since: int, zone: Zone) -> int:
    return min(at for at in _around(since, when, zone) if at >= since)


def past_moment(text: str, now: int, zone: Zone) -> int:
    """A time alone is the latest such; a day may stand before it. Raises `Refusal`."""
    if text.strip().lower() == "now":
        return now
    typed_day, _, typed_time = text.strip().rpartition(" ")
    when, today = read_clock(typed_time), local(now, zone).date()
    day = _read_day(typed_day.strip().lower(), today)
    if when is None or day is None:
        raise Refusal(f"{text} is not a time. Use the 24-hour clock: 14:05, yesterday 23:40, or {today} 14:05.")
    if not typed_day:
        return latest(when, now, zone)
    found = moments(day, when, zone)
    if not found or found[0] > now:
        raise Refusal(f"{text} {'is in the future' if found else 'was skipped when the clocks changed'}. Check it.")
    return found[0]


def future_moment(text: str, now: int, zone: Zone) -> int:
    """Minutes from now, a length of time, or the next such time of day. A day may stand before that."""
    text = text.strip().lower().removeprefix("until ").removeprefix("in ").removeprefix("for ")
    if text.isascii() and text.isdigit() and len(text) < 4:
        return now + int(text) * 60
    if (seconds := read_duration(text)) is not None:
        return now + seconds
    if half := re.search(r"\b(1[0-2]|0?[1-9])(?::([0-5][0-9]))? ?([ap])m$", text):
        typed = f"{int(half[1]) % 12 + 12 * (half[3] == 'p'):02}{half[2] or '00'}"
        text = text[: half.start()] + typed
    typed_day, _, typed_time = text.rpartition(" ")
    when, today = read_clock(typed_time), local(now, zone).date()
    day = today + timedelta(1) if typed_day == "tomorrow" else _read_day(typed_day, today)
    if when is None or day is None:
        raise Refusal(f"{text} is not a time. Give minutes, or the 24-hour clock: 30, 14:05 or tomorrow 09:00.")
    at = int(datetime.combine(day, when, zone).timestamp()) if typed_day else following(when, now + 1, zone)
    if not typed_day and re.match("[1-9]:|1[01]:", typed_time) and at - now > 12 * 3600:
        raise Refusal(
            f"{text} may be this afternoon or tomorrow. Type {when.hour + 12}:{when:%M}, or tomorrow {when:%H:%M}."
        )
    if at <= now:
        raise Refusal(f"{text} has already passed. Give a later time.")
    return at


def nearest_moment(text: str, near: int, now: int, zone: Zone) -> int:
    """A past time. One with no day is the nearest such to `near`."""
    when = read_clock(text)
    past = [at for at in _around(near, when, zone) if at <= now] if when else []
    return min(past, key=lambda at: abs(at - near)) if past else past_moment(text, now, zone)


def _read_day(text: str, today: date) -> date | None:
    if text in ("", "today", "yesterday"):
        return today - timedelta(text == "yesterday")
    found = re.fullmatch(r"(2[0-9]{3})[-/]([0-9]{1,2})[-/]([0-9]{1,2})", text)
    try:
        return date(*map(int, found.groups())) if found else None
    except ValueError:
        return None


def first_within(window: tuple[int, int], since: int, zone: Zone) -> int:
    """The first moment from `since` on whose time of day lies in the window."""
    start, end = window
    shown = local(since, zone)
    second = shown.hour * 3600 + shown.minute * 60 + shown.second
    if (start <= second < end) if start < end else (second >= start or second < end):
        return since
    return following(time(start // 3600, start // 60 % 60), since, zone)


def span(seconds: int) -> str:
    """A length of time as a stopwatch shows it."""
    minutes, second = divmod(abs(seconds), 60)
    hours, minute = divmod(minutes, 60)
    if hours >= 48:
        return f"{hours // 24}d"
    return f"{hours}h{minute:02}" if hours else f"{minute}:{second:02}"
