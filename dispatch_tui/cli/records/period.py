"""Choosing a stretch of the record: a date range, or an outage."""

from collections.abc import Callable
from typing import TYPE_CHECKING, TypeVar

import click

if TYPE_CHECKING:
    from dispatch_tui.desk import Desk
    from dispatch_tui.desk.period import Period

F = TypeVar("F", bound=Callable[..., object])


def period_options(command: F) -> F:
    """Adds the parameters `since`, `until` and `outage`, for `chosen_period`."""
    when = "2026-03-02 or '2026-03-02 14:00', in the profile's time zone"
    command = click.option("--outage", metavar="N|last", help="Only this outage.")(command)
    command = click.option("--to", "until", metavar="DATE", help="Up to and including this day, or up to this time.")(
        command
    )
    return click.option("--from", "since", metavar="DATE", help=f"From this day or time: {when}.")(command)


def chosen_period(desk: "Desk", since: str | None, until: str | None, outage: str | None) -> "Period":
    from dispatch_tui.core.commands import Refusal
    from dispatch_tui.desk.period import read_period

    try:
        return read_period(desk, since or "", until or "", outage or "")
    except Refusal as refusal:
        raise click.UsageError(str(refusal)) from None
