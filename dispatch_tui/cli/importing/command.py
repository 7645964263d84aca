"""dispatch import"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import click
from msgspec import structs

from dispatch_tui.cli import Subcommands
from dispatch_tui.cli.importing.options import Meter, Request, import_options, plain_failures

if TYPE_CHECKING:
    from dispatch_tui.exchange.importers.calls.load_history import Loaded

REFERENCE_FILES = ("streets", "premises", "wreckers", "directory")


@click.group("import", cls=Subcommands, modules={name: f"importing.{name}" for name in REFERENCE_FILES})
def command() -> None:
    """Read another system's files: CSV, TSV, JSON, xlsx or xls, gzipped or not."""


@command.command("calls")
@import_options
@click.option("--dates", type=click.Choice(["mdy", "dmy"], case_sensitive=False), help="Month first, or day first.")
@click.option("--24-hour", "clock24", is_flag=True, help="Times with no AM or PM are on the 24-hour clock.")
@click.option("--zone", metavar="NAME", help="Of the file's times, such as UTC, if not the profile's.")
def import_calls(dates: str | None, clock24: bool, zone: str | None, **options: Any) -> None:
    """Load calls into the history, for reports and look-up. None goes on the live board."""
    from dispatch_tui.exchange.importers.calls.load_history import Loaded, load_history, preview_history
    from dispatch_tui.exchange.importers.calls.read import read_calls

    request, notes = Request(**options), list[str]()
    with plain_failures(), _uncollected(), Meter() as meter:
        with request.desk(create=False) as desk:
            profile = desk.profile
        meter.say("Reading")
        corrections = request.corrections("calls", notes, dates=dates, clock24=clock24 or None, zone=zone)
        read = read_calls(request.file, profile, corrections, meter.of("Reading"))
        if not read.calls:
            meter.say("")
            raise request.fail(read, notes, _counts(Loaded.of([])), f"No row of {request.file.name} could be read.")
        request.remember("calls", corrections, notes)
        with request.desk(create=not request.dry_run) as desk:
            if request.dry_run:
                loaded = preview_history(desk, read.calls)
            else:
                waiting = "Waiting for another import to finish"
                loaded = load_history(
                    desk, read.calls, request.file.name, meter.of("Saving"), lambda: meter.say(waiting)
                )
    if loaded.renumbered:
        read.warnings.append(
            f"Calls whose number a different call here has: {loaded.renumbered:,}. Each was given a longer number."
        )
    parts = (
        (loaded.updated, "updated"),
        (loaded.unchanged, "already there"),
        (loaded.worked, "worked here and left alone"),
    )
    others = "".join(f", {count:,} {what}" for count, what in parts if count)
    request.report(read, notes, _counts(loaded), f"Calls: {loaded.added:,} added to the history{others}.")


@contextmanager
def _uncollected() -> Iterator[None]:
    """Rows hold no cycles, and searching a large file's for them again and again only slows the import."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


def _counts(loaded: "Loaded") -> dict[str, int]:
    counts = structs.asdict(loaded)
    return {"calls": counts.pop("added"), **counts}


@command.command("units")
@import_options
@click.option("--on-duty", is_flag=True, help="Also put them on the board.")
def import_units(on_duty: bool, **options: Any) -> None:
    """Load a line-up: call signs, with their officers, beats, hours and PINs."""
    from dispatch_tui.exchange.importers.line_up import load_line_up, read_line_up

    request, notes = Request(**options), list[str]()
    with plain_failures():
        with request.desk(create=False) as desk:
            profile = desk.profile
        corrections = request.corrections("units", notes)
        read = read_line_up(request.file, profile, corrections)
        if fault := read.fault:
            raise request.fail(read, notes, {"units": 0}, fault)
        request.remember("units", corrections, notes)
    with request.desk(create=not request.dry_run) as desk:
        reply = load_line_up(desk, read, on_duty, request.dry_run)
        waiting = sum(not (known and known.on_duty) for known in (desk.board.units.get(u.id) for u in read.units))
    if not reply.ok:
        raise click.ClickException(reply.message)
    read.warnings += reply.lines
    way = " ON, or --on-duty, puts units on the board." if waiting and not on_duty else ""
    request.report(read, notes, {"units": len(read.units), **reply.data}, reply.message + way)
