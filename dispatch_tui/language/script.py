"""A timed script: each line a time and a command."""

import re
from datetime import datetime

from dispatch_tui.core.commands import Refusal
from dispatch_tui.core.times import Zone, following, local, moments, read_clock

_LINE = re.compile(r"([0-9]{4}-[0-9]{2}-[0-9]{2}[T ]\s*[0-9][0-9:.,]*(?:Z|[+-][0-9:]+)?|\S+)\s*(.*)", re.IGNORECASE)
_FORMS = "Start the line with 14:30, 2026-03-02 14:30 or an ISO 8601 time."


def is_blank(line: str) -> bool:
    return not line.strip() or line.lstrip().startswith("#")


def read_line(line: str, previous: int | None, today: int, zone: Zone) -> tuple[int, str]:
    """The line's time and its command. A first line with no date is on the day of `today`."""
    found = _LINE.match(line.strip())
    assert found
    stamp, text = found[1], found[2]
    if ":" in stamp and (when := read_clock(stamp)):
        midnight = int(local(today, zone).replace(hour=0, minute=0, second=0).timestamp())
        return following(when, midnight if previous is None else previous, zone), text
    try:
        parsed = datetime.fromisoformat(" ".join(stamp.upper().split()))
    except ValueError:
        parsed = None
    if parsed is None or len(stamp) < 13 or not 1971 <= parsed.year <= 2999:
        raise Refusal(f"The line does not start with a time. {_FORMS}")
    if parsed.tzinfo:
        return int(parsed.timestamp()), text
    candidates = moments(parsed.date(), parsed.time().replace(microsecond=0), zone)
    if not candidates:
        raise Refusal(f"The clocks skip {stamp} here. Give the time with its offset.")
    # In the hour that comes twice, a script goes on forwards.
    return next((at for at in candidates if previous is None or at >= previous), candidates[-1]), text
