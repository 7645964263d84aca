"""dispatch standby: follow what the main CAD puts out, so as to know its board when it dies."""

import json
import os
import time
from contextlib import closing, suppress
from pathlib import Path
from typing import TYPE_CHECKING

import click

from dispatch_tui.cli.output import print_table
from dispatch_tui.cli.shared import db_option, json_option, live_database, open_desk, profile_option
from dispatch_tui.system import asked_to_stop

if TYPE_CHECKING:
    from dispatch_tui.feeds.standby.follower import Follower
    from dispatch_tui.feeds.standby.picture import Each

POLL_S = 0.4
SETTLING_LOOKS = 4


@click.command("standby")
@click.argument("source")
@db_option
@profile_option
@click.option("--once", is_flag=True, help="Read what is there, print the open calls, and exit.")
@click.option(
    "--each",
    type=click.Choice(["list", "change"]),
    help="Whether each file is the whole list of calls or one change, if that is guessed wrongly.",
)
@click.option(
    "--quiet-after", type=click.IntRange(1), metavar="MINUTES", help="Warn when the feed has been silent this long."
)
@click.option("--every", type=click.FloatRange(0.5, 3600), metavar="SECONDS", help="How often to fetch a URL.")
@click.option("--start-again", is_flag=True, help="Accept the last file that was rejected for its layout or its age.")
@json_option
def command(
    source: str,
    db: Path | None,
    profile: str | None,
    once: bool,
    each: "Each | None",
    quiet_after: int | None,
    every: float | None,
    start_again: bool,
    as_json: bool,
) -> None:
    """Follow the main CAD's calls, to be ready for an outage.

    SOURCE is the file, folder or URL where the main CAD puts them. What it last saw there is called the standby's
    picture.

    \b
    Example:
      dispatch standby active-calls.csv
    """
    from dispatch_tui.feeds.standby.follower import Follower
    from dispatch_tui.feeds.standby.made_up import is_made_up
    from dispatch_tui.feeds.standby.sources import Disk, SourceError
    from dispatch_tui.feeds.standby.store import Store, StoreError
    from dispatch_tui.feeds.standby.web import EVERY_S, Web, is_url

    if as_json and not once:
        raise click.UsageError("--json needs --once.")
    database, path = live_database(db), Path(os.path.abspath(os.path.expanduser(source)))
    try:
        web = Web(source, every or EVERY_S) if is_url(source) else None
        if not web:
            _check(path, database, once)
            if db is None and is_made_up(path):
                raise click.UsageError("Made-up calls would stay in the live history for good. Add --db try.db.")
        # The machine's own clock, unwatched: a console is what records that it stepped.
        with (
            open_desk(database, profile, "standby", clock=lambda: time.time()) as desk,
            closing(Store(database)) as store,
        ):
            feed = web or Disk(path, store, desk.profile.tz)
            follower = Follower(desk, store, feed, (lambda text: None) if once else _log)
            if store.notice:
                _log(store.notice, err=True)
            follower.begin(each, quiet_after and quiet_after * 60, start_again)
            if once:
                _read_once(follower)
                _report(follower, as_json)
            else:
                _follow(follower)
    except (SourceError, StoreError) as error:
        raise click.ClickException(str(error)) from None


def _check(path: Path, database: Path, once: bool) -> None:
    real = Path(os.path.realpath(database))
    if Path(os.path.realpath(path)) in (real, real.parent):
        raise click.UsageError(
            f"The source is never written to, so the database cannot be in {path}. Give another --db."
        )
    # A service may start before a share is mounted, so only a first start takes this for a slip.
    if not os.path.exists(path) and (once or not database.exists()):
        raise click.ClickException(f"There is no file or folder {path}. Check the name.")


def _log(text: str, err: bool = False) -> None:
    with suppress(OSError):  # a log that has gone or filled its disk must not stop the standby
        click.echo(f"{time.strftime('%Y-%m-%d %H:%M:%S')} {text}", err=err)


def _read_once(follower: "Follower") -> None:
    for _ in range(SETTLING_LOOKS):
        follower.step(time.time(), last=True)
        if not follower.source.unsettled:
            return
        time.sleep(POLL_S)


def _follow(follower: "Follower") -> None:
    follower.stopping = asked_to_stop()
    _log(f"Following {follower.source.shown}. If the main CAD goes down, run: dispatch outage")
    was_quiet = False
    while not follower.stopping():
        follower.step(now := time.time())
        if was_quiet != (quiet := follower.standby.is_quiet(int(now))):
            was_quiet = quiet
            _log("THE FEED IS QUIET. The picture is getting old." if quiet else "The feed is back.")
        if follower.desk.journal.out_of_place():
            raise click.ClickException("The database has been moved or replaced. Start dispatch standby again.")
        time.sleep(POLL_S)
    follower.step(time.time(), last=True)


def _report(follower: "Follower", as_json: bool) -> None:
    from dispatch_tui.core.outage.takeover import counted
    from dispatch_tui.core.times import iso
    from dispatch_tui.feeds.standby.picture import age

    standby, zone, now = follower.standby, follower.desk.profile.tz, int(time.time())
    picture, warnings = standby.picture, [*filter(None, [follower.source.notice]), *standby.warnings()]
    listed = sorted(picture.calls.values(), key=lambda each: each.call.received) if picture else []
    calls = [
        {
            "external_id": each.call.external_id or each.call.number,
            "number": each.call.number,
            "type": each.call.type,
            "priority": each.call.priority,
            "location": each.call.location,
            "received": iso(each.call.received, zone),
            "units": list(each.units),
            "notes": [note.text for note in each.call.notes],
        }
        for each in listed
    ]
    if as_json:
        click.echo(json.dumps({"as_of": picture and iso(picture.as_of, zone), "warnings": warnings, "calls": calls}))
    else:
        if picture:
            click.echo(f"The main CAD has {counted(len(calls), 'open call')}, {age(picture, now, zone)}.")
        rows = []
        for each in listed:
            units = ", ".join(f"{unit} {status}" for unit, status in each.units.items()) or "no unit"
            units += f"; {each.doubt.rstrip('?')}?" * bool(each.doubt)
            rows.append((each.call.number, f"{each.call.type}, {each.call.location or 'no location'}  ({units})"))
        print_table(rows, indent=2)
        if picture and (free := picture.free_units()):
            click.echo(f"Seen lately, and free: {', '.join(free)}.")
        for warning in warnings:
            click.echo(f"Warning: {warning}")
    if not picture:
        raise click.ClickException(f"No usable file has come from {standby.source}, so there is no picture.")
