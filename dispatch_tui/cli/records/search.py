"""dispatch search"""

import json
import sys
from pathlib import Path

import click

from dispatch_tui.cli.shared import db_option, existing_database, json_option, open_desk


@click.command("search")
@click.argument("words", nargs=-1)
@click.option("--unit", metavar="UNIT", help="Only this call sign.")
@click.option("--plate", metavar="PLATE", help="Only this whole plate.")
@click.option("--from", "since", metavar="DATE", help="From this day or time: 2026-03-02, or '2026-03-02 14:00'.")
@click.option("--to", "until", metavar="DATE", help="Up to and including this day, or up to this time.")
@click.option("--only", type=click.Choice(["calls", "entries"]), help="Search only calls, or only log entries.")
@click.option("--limit", metavar="N", help="How many matches to print. The default is 50.")
@db_option
@json_option
def command(
    words: tuple[str, ...], since: str | None, until: str | None, db: Path | None, as_json: bool, **options: str | None
) -> None:
    """Search all calls and log entries, newest first.

    WORDS can be a number, plate, address, unit, name, phone, date, or the start of any word. Exits with 1 if
    nothing matches.

    \b
    Example:
      dispatch search sample st --from 2026-03-01
    """
    from dispatch_tui.core import commands
    from dispatch_tui.desk.queries.search import FIND, find

    given = {"words": " ".join(words), "from": since, "to": until, **options}
    with open_desk(existing_database(db)) as desk:
        try:
            reply = find(desk, commands.command(FIND, {name: value or "" for name, value in given.items()}))
        except commands.Refusal as refusal:
            raise click.UsageError(str(refusal)) from None
    click.echo(json.dumps(reply.data) if as_json else reply.text)
    sys.exit(0 if reply.data["found"] else 1)
