"""dispatch rebuild"""

import time
from pathlib import Path

import click

from dispatch_tui.cli.output import working
from dispatch_tui.cli.shared import db_option, existing_database, head_lines
from dispatch_tui.cli.sign_in import admit_to_repair
from dispatch_tui.cli.storage.verify import journal_errors
from dispatch_tui.journal.location import as_shared


@click.command("rebuild")
@db_option
def command(db: Path | None) -> None:
    """Repair the search index and history tables.

    It makes them, and everything else that is worked out from the journal, again. No entry changes. Close the
    consoles first.

    \b
    Example:
      dispatch rebuild
    """
    from dispatch_tui.journal.backups.restoring import rebuild

    if as_shared(db):
        raise click.ClickException(
            f"There is nothing to rebuild on PostgreSQL. To remake this machine's copy, close its consoles and move "
            f"{db} away. The next console makes a new one."
        )
    admit_to_repair(path := existing_database(db))
    with journal_errors(), working("Rebuilding"):
        done = rebuild(path, time.time())
    click.echo(f"Rebuilt {path} from its entries.\n{head_lines(done.verdict.last, done.verdict.hash)}")
    click.echo(f"The old file is kept as {done.aside}.")
