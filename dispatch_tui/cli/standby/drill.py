"""dispatch drill: rehearse the take-over from today's picture, on a copy of the database."""

import json
import time
from pathlib import Path
from typing import TYPE_CHECKING

import click

from dispatch_tui.cli.output import print_findings
from dispatch_tui.cli.shared import db_option, existing_database, json_option, open_copy

if TYPE_CHECKING:
    from dispatch_tui.desk import Desk
    from dispatch_tui.feeds.standby.picture import Standby


@click.command("drill")
@db_option
@click.option("--screen", is_flag=True, help="Try the take-over yourself first, on a practice console.")
@json_option
def command(db: Path | None, screen: bool, as_json: bool) -> None:
    """Rehearse taking over from the main CAD.

    It uses the calls that dispatch standby last saw, and changes nothing live. Exits with 1 if there is a problem.

    \b
    Example:
      dispatch drill
    """
    from dispatch_tui.feeds.standby.drill import rehearse
    from dispatch_tui.feeds.standby.picture import age
    from dispatch_tui.feeds.standby.store import is_running
    from dispatch_tui.feeds.standby.taking import likeliest

    path = existing_database(db)
    if screen:
        with open_copy(path) as copy:
            _by_hand(copy, _standby_at(path))
    with open_copy(path) as copy:
        standby = _standby_at(path)
        picture, began = likeliest(standby.pictures()), time.perf_counter()
        said, flaws = rehearse(copy, standby, picture, is_running(path))
        seconds, old = time.perf_counter() - began, age(picture, copy.now(), copy.profile.tz)
    problems = sum(flaw.state == "problem" for flaw in flaws)
    if as_json:
        click.echo(json.dumps({"ready": not problems, "said": said, "flaws": [flaw._asdict() for flaw in flaws]}))
    else:
        lines = [f"DRILL on a copy of the database, from the picture {old}.", *(f"  {each}" for each in said), ""]
        click.echo("\n".join(lines))
        print_findings(((flaw.state,), flaw.detail, flaw.fix) for flaw in flaws)
        outcome = "would NOT have gone well" if problems else "would have worked"
        click.echo(f"The take-over took {seconds:.1f} s, and {outcome}. Nothing live was changed.")
    raise SystemExit(1 if problems else 0)


def _standby_at(path: Path) -> "Standby":
    from dispatch_tui.feeds.standby.store import StoreError, read_standby

    try:
        standby = read_standby(path)
    except StoreError as error:
        raise click.ClickException(str(error)) from None
    if not (standby and standby.pictures()):
        raise click.ClickException("There is no picture of the main CAD to rehearse from. Run: dispatch standby SOURCE")
    return standby


def _by_hand(copy: "Desk", standby: "Standby") -> None:
    from dispatch_tui.cli.live import need_terminal, show
    from dispatch_tui.console.control.controller import Controller
    from dispatch_tui.console.panels.outage.from_standby import offer_standby
    from dispatch_tui.console.panels.outage.standby import Watch

    need_terminal()
    station = Controller(copy, practice=True)
    station.memory(Watch).standby = standby
    offer_standby(station)
    show(station)
