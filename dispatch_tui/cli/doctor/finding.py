"""One line of what `dispatch doctor` says."""

from typing import Literal, NamedTuple

DAY_S = 86400


class Finding(NamedTuple):
    check: str
    state: Literal["ok", "warning", "problem"]
    detail: str
    fix: str = ""


def span(seconds: float) -> str:
    seconds = max(int(seconds), 0)
    units = (("day", DAY_S), ("hour", 3600), ("minute", 60))
    name, size = next((unit for unit in units if seconds >= 2 * unit[1]), ("second", 1))
    return f"{seconds // size:,} {name}{'s' * (seconds != 1)}"
