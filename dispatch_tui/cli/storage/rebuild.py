"""dispatch rebuild"""

import time
from pathlib import Path

import click

from dispatch_tui.cli.output import working
from dispatch_tui.cli.shared import db_option, existing_database
from dispatch_tui.cli.sign_in import admit_to_repair
from dispatch_tui.cli.storage.verify import journal_errors
from dispatch_tui.journal.location import as_shared


@click.command("rebuild")
@db_option
def command(db: Path | None) -> None:
    """Make everything that is derived from the journal again. No entry changes. Close the consoles first."""
    from dispatch_tui.journal.backups.restoring import rebuild

    if as_shared(db):
        raise click.ClickException(
            f"Nothing derived is kept on PostgreSQL. To make this machine's copy again, close its consoles and move "
            f"{db} away. The next console makes a new one."
        )
    admit_to_repair(path := existing_database(db))
    with journal_errors(), working("Rebuilding"):
        done = rebuild(path, time.time())
    click.echo(f"Rebuilt {path} from its entries.\nHead: entry {done.verdict.last}, hash {done.verdict.hash}")
    click.echo(f"What was there is kept as {done.aside}.")
