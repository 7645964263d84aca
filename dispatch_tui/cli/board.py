"""dispatch board"""

import json
from pathlib import Path

import click

from dispatch_tui.cli.shared import db_option, existing_database, json_option, open_desk


@click.command("board")
@db_option
@json_option
def command(db: Path | None, as_json: bool) -> None:
    """Print the duties, units and open calls as they are now.

    \b
    Example:
      dispatch board
    """
    with open_desk(existing_database(db)) as desk:
        reply = desk.submit("BOARD")
    if not reply.ok:
        raise click.ClickException(reply.message)
    click.echo(json.dumps(reply.data["board"]) if as_json else reply.text)
