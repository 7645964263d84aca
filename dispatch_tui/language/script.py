"""A timed script: each line a time and a command."""

import re
from datetime import datetime

from dispatch_tui.core.commands import Refusal
from dispatch_tui.core.times import Zone, following, local, moments, read_clock
from dispatch_tui.language.grammar import MAX_LINE, TOO_LONG

_LINE = re.compile(
    r"""(?:(?P<day>\d{4}-\d\d-\d\d)(?:T|\s+))?
    (?P<hour>\d\d?):(?P<rest>\d\d(?::\d\d)?)(?:[.,]\d+)?
    (?:\s*(?P<half>[AP])\.?M\.?)?
    (?:\s*(?P<offset>Z|[+-]\d\d(?::?\d\d)?))?
    (?=\s|$)""",
    re.IGNORECASE | re.VERBOSE | re.ASCII,
)
_NO_TIME = "The line does not start with a time. Start it with 14:30, 2026-03-02 14:30 or an ISO 8601 time."


def is_blank(line: str) -> bool:
    return not line.strip() or line.lstrip().startswith("#")


def read_line(line: str, previous: int | None, today: int, zone: Zone) -> tuple[int, str]:
    """The line's time and its command. A first line with no date is on the day of `today`."""
    if len(line) > MAX_LINE:
        raise Refusal(TOO_LONG)
    stamp, text = _split(line)
    if ":" in stamp and (when := read_clock(stamp)):
        midnight = int(local(today, zone).replace(hour=0, minute=0, second=0).timestamp())
        return following(when, midnight if previous is None else previous, zone), text
    try:
        parsed = datetime.fromisoformat(stamp)
    except ValueError:
        raise Refusal(_NO_TIME) from None
    if "T" not in stamp or not 1971 <= parsed.year <= 2999:
        raise Refusal(_NO_TIME)
    if parsed.tzinfo:
        return int(parsed.timestamp()), text
    candidates = moments(parsed.date(), parsed.time().replace(microsecond=0), zone)
    if not candidates:
        raise Refusal(f"The clocks skip {parsed:%Y-%m-%d %H:%M} here. Give the time with its offset.")
    # In the hour that comes twice, a script goes on forwards.
    return next((at for at in candidates if previous is None or at >= previous), candidates[-1]), text


def _split(line: str) -> tuple[str, str]:
    """The time, respelt as ISO 8601, and the command."""
    line = re.sub("[\u00a0\u202f]", " ", line).strip().lstrip("\ufeff")
    found = _LINE.match(line)
    if not found:
        stamp, text, *_ = *line.split(None, 1), "", ""
        return stamp.upper(), text
    hour = int(found["hour"])
    if found["half"]:
        if not 1 <= hour <= 12:
            raise Refusal(_NO_TIME)
        hour = hour % 12 + 12 * (found["half"].upper() == "P")
    day = f"{found['day']}T" if found["day"] else ""
    return f"{day}{hour:02}:{found['rest']}{(found['offset'] or '').upper()}", line[found.end() :].strip()
