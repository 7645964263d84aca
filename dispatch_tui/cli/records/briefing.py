"""dispatch briefing"""

import json
from pathlib import Path
from typing import TYPE_CHECKING

import click

from dispatch_tui.cli.shared import db_option, existing_database, json_option, open_desk
from dispatch_tui.cli.storage.verify import HEAD

if TYPE_CHECKING:
    from dispatch_tui.desk import Desk


@click.command("briefing")
@db_option
@click.option("--html", "page", type=click.Path(path_type=Path), metavar="FILE", help="Write it as a page to print.")
@click.option(
    "--check",
    type=HEAD,
    metavar="ENTRY HASH",
    help="Only check that this entry and hash, from an earlier briefing, are still in the journal.",
)
@json_option
def command(db: Path | None, page: Path | None, check: tuple[int, str] | None, as_json: bool) -> None:
    """Print the handover briefing for the next shift.

    It lists the calls, units, duties, BOLOs, outages and the shift log.

    \b
    Example:
      dispatch briefing --html briefing.html
    """
    from dispatch_tui.core.commands import Refusal
    from dispatch_tui.desk.briefing import brief

    if check and (page or as_json):
        raise click.UsageError("--check makes no briefing. Give it without --html and --json.")
    path = existing_database(db)
    with open_desk(path) as desk:
        if check:
            click.echo(_checked(desk, *check))
            return
        made = brief(desk)
    if page:
        from dispatch_tui.exchange.exports.file import write_private
        from dispatch_tui.exchange.exports.pages import render

        html = render("briefing.html", title="Handover briefing", subtitle=made.subtitle, sections=made.sections)
        try:
            write_private(page, [html], path, page=True)
        except Refusal as refusal:
            raise click.ClickException(str(refusal)) from None
        click.echo(f"Handover briefing written to {page}.", err=as_json)
    if as_json:
        click.echo(json.dumps(made.json))
    elif not page:
        click.echo("\n".join([f"Handover briefing: {made.subtitle}", *made.lines]))


def _checked(desk: "Desk", entry: int, digest: str) -> str:
    from dispatch_tui.desk.briefing import hash_of

    held = hash_of(desk, entry)
    if not held:
        raise click.ClickException(
            f"There is no entry {entry}; the last is {desk.board.seq}. Entries are missing, or --db is wrong."
        )
    if not held.startswith(digest):
        raise click.ClickException(
            f"Entry {entry} has the hash {held}. Check what you typed: if it is right, this is not the same journal."
        )
    return f"Entry {entry} is there, with that hash. The last entry is {desk.board.seq}."
