"""dispatch restore"""

import time
from pathlib import Path

import click

from dispatch_tui.cli.shared import db_option, live_database
from dispatch_tui.cli.sign_in import admit_to_repair
from dispatch_tui.cli.storage.verify import FROM_BACKUP, journal_errors
from dispatch_tui.journal.location import as_shared


@click.command("restore")
@click.argument("backup", required=False, type=click.Path(exists=True, dir_okay=False, path_type=Path))
@db_option
def command(backup: Path | None, db: Path | None) -> None:
    """Put a backup, the newest if none is named, in the database's place. The file it replaces is kept."""
    from dispatch_tui.journal.backups.restoring import restore
    from dispatch_tui.journal.backups.taking import backup_folder, latest_backup

    path = live_database(db)
    if as_shared(path):
        raise click.ClickException(f"A center on PostgreSQL is restored into a new, empty database. {FROM_BACKUP}")
    admit_to_repair(path)
    if not backup:
        if not (latest := latest_backup(path)):
            raise click.ClickException(f"There are no backups in {backup_folder(path)}. Name one, or check --db.")
        backup = latest.path
    with journal_errors():
        done = restore(path, backup, time.time())
    click.echo(f"Restored {path} from {backup}.\nHead: entry {done.verdict.last}, hash {done.verdict.hash}")
    if done.aside:
        click.echo(f"What was there is kept as {done.aside}.")
    if done.reached and done.reached > done.verdict.last:
        click.echo(f"It went on to entry {done.reached}. Anything after entry {done.verdict.last} is only there.")
    click.echo("The board is as it was at the backup. Hold a roll call before relying on it.")
    click.echo("So are the accounts and tokens, if it had any: see dispatch operator list.")
