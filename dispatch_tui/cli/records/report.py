"""dispatch report"""

import json
import os
from pathlib import Path

import click

from dispatch_tui.cli.output import print_report
from dispatch_tui.cli.records.export import public_option
from dispatch_tui.cli.records.period import chosen_period, period_options
from dispatch_tui.cli.shared import db_option, existing_database, json_option, open_desk
from dispatch_tui.reports import NAMES

_SQLITE = b"SQLite format 3"


@click.command("report")
@click.argument("name", type=click.Choice(list(NAMES), case_sensitive=False), default="summary", metavar="[NAME]")
@click.argument("subject", default="", metavar="[UNIT|CALL]")
@db_option
@period_options
@click.option("--same-priorities", is_flag=True, help="Compare imported calls with this profile's dispatch targets.")
@click.option(
    "--html", "page", type=click.Path(dir_okay=False), metavar="FILE", help="Write it as a web page with charts."
)
@public_option
@json_option
def command(
    name: str,
    subject: str,
    db: Path | None,
    since: str | None,
    until: str | None,
    outage: str | None,
    same_priorities: bool,
    page: str | None,
    public: bool,
    as_json: bool,
) -> None:
    """Print a report, such as response times or compliance.

    There are also reports on units, on outages, and on the timeline of a call or an emergency.

    \b
    summary           Every report that applies, in brief (the default)
    response          Response times by priority, hour and beat
    compliance        Every duty: when it was due, when done, and by whom
    unit [UNIT]       Activity and noncompliance, of one unit or all
    call CALL         A call's timeline, by its number or last digits
    emergency [UNIT]  The latest emergency's timeline
    outage            Outages, and what is left to hand back

    \b
    Examples:
      dispatch report response --from 2026-03-01 --to 2026-03-31
      dispatch report unit 214
    """
    from dispatch_tui.core.commands import Refusal
    from dispatch_tui.reports.catalog import build
    from dispatch_tui.reports.public import made_public

    with open_desk(existing_database(db)) as desk:
        try:
            period = chosen_period(desk, since, until, outage)
            report = build(desk, name, subject, period, same_priorities)
            report = made_public(desk, report, period) if public else report
        except Refusal as refusal:
            raise click.ClickException(str(refusal)) from None
    if page:
        from dispatch_tui.reports.as_page import as_page

        _write(Path(os.path.expanduser(page)), as_page(report))
        click.echo(f"{report.title} written to {page}.", err=as_json)
    if as_json:
        from dispatch_tui.reports.as_json import as_json as to_json

        click.echo(json.dumps(to_json(report)))
    elif not page:
        print_report(report)


def _write(path: Path, html: str) -> None:
    from dispatch_tui.core.commands import Refusal
    from dispatch_tui.exchange.exports.file import check_place_for_page

    try:
        if path.is_file():
            with path.open("rb") as old:
                if old.read(len(_SQLITE)) == _SQLITE:
                    raise click.ClickException(f"{path} is a database, and was left untouched. Name another file.")
        check_place_for_page(path)
        path.write_text(html, encoding="utf-8")
    except Refusal as refusal:
        raise click.ClickException(str(refusal)) from None
    except OSError as error:
        raise click.ClickException(f"{path} cannot be written: {error.strerror}.") from None
