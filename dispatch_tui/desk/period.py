"""Picks a stretch of the record for an export or a report: a date range, or an outage."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from msgspec import Struct

from dispatch_tui.core.board import Call, Outage
from dispatch_tui.core.commands import Refusal
from dispatch_tui.core.times import instant
from dispatch_tui.desk.desk import Desk

EARLIEST, LATEST = -(2**62), 2**62


class Period(Struct, frozen=True):
    """A stretch of the record: the time between two moments, or one outage."""

    since: int = EARLIEST
    until: int = LATEST  # not included
    outage: Outage | None = None
    name: str = "the whole record"

    def covers(self, at: int) -> bool:
        return self.since <= at < self.until

    def calls(self, desk: Desk) -> Iterator[Call]:
        """An outage's calls include those taken over, which were received before it began."""
        if self.outage and self.outage.system == "cad":
            return desk.records.outage_calls(self.outage.number)
        return desk.records.calls(self.since, self.until)


def read_period(desk: Desk, since: str = "", until: str = "", outage: str = "") -> Period:
    """Raises `Refusal`."""
    if outage and (since or until):
        raise Refusal("Give an outage or a date range, not both.")
    if outage:
        found = _outage(desk, outage)
        return Period(found.began, LATEST if found.ended is None else found.ended + 1, found, f"outage {found.number}")
    if not (since or until):
        return Period()
    start, end = _moment(desk, since, 0) if since else EARLIEST, _moment(desk, until, 1) if until else LATEST
    if start >= end:
        raise Refusal(f"{since} is not before {until}. Give the earlier one first.")
    return Period(start, end, name=" ".join(filter(None, (since and f"from {since}", until and f"to {until}"))))


def _outage(desk: Desk, name: str) -> Outage:
    outages = sorted(desk.board.outages.values(), key=lambda each: each.number)
    found = [each for each in outages if str(each.number) == name or (name.lower() == "last" and each.system == "cad")]
    if not found:
        known = ", ".join(str(each.number) for each in outages)
        raise Refusal(f"There is no outage {name}. " + (f"Use {known} or last." if known else "None is on record."))
    return found[-1]


def _moment(desk: Desk, text: str, days_on: int) -> int:
    """A date alone is its first moment, `days_on` days later."""
    try:
        when = datetime.fromisoformat(text.strip()) + timedelta(days_on if len(text.strip()) <= 10 else 0)
        return instant(when if when.tzinfo else when.replace(tzinfo=desk.profile.tz))
    except (ValueError, OverflowError, OSError):
        raise Refusal(f"{text} is not a date. Write it as 2026-03-02, or 2026-03-02 14:00.") from None
