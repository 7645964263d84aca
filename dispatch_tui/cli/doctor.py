"""dispatch doctor"""

from pathlib import Path

import click

from dispatch_tui.cli.shared import db_option, existing_database, open_desk


@click.command("doctor")
@db_option
def command(db: Path | None) -> None:
    """Say whether the database opens."""
    with open_desk(path := existing_database(db)):
        click.echo(f"ok  database  {path} opens.")
