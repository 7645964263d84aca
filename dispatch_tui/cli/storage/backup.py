"""dispatch backup"""

import os
from datetime import UTC, datetime
from pathlib import Path

import click

from dispatch_tui.cli.output import print_table, working
from dispatch_tui.cli.shared import db_option, existing_database, head_lines, live_database, open_desk


@click.command("backup")
@db_option
@click.option(
    "--out", type=click.Path(), metavar="FILE", help="Write the backup here, instead of in the backup folder."
)
@click.option("--list", "listing", is_flag=True, help="List the backups, newest first, and make none.")
def command(db: Path | None, out: str | None, listing: bool) -> None:
    """Back up the database, and check the copy.

    The consoles can stay open.

    \b
    Examples:
      dispatch backup
      dispatch backup --list
    """
    from dispatch_tui.journal.backups import taking as backups

    if listing and out:
        raise click.UsageError("--list makes no backup. Give it without --out.")
    if listing:
        found = backups.backups_of(live_database(db))
        rows = [
            (f"{datetime.fromtimestamp(each.at, UTC).astimezone():%Y-%m-%d %H:%M}", each.kind, str(each.path))
            for each in reversed(found)
        ]
        print_table(rows, ("Made", "Kind", "File"), wrap=False)
        if not found:
            click.echo(f"There are no backups in {backups.backup_folder(live_database(db))}.")
        return
    with open_desk(path := existing_database(db)) as desk, working("Backing up"):
        if out:
            file = Path(os.path.expanduser(out))
            if os.path.isdir(file):
                file /= f"{path.stem}-{backups.stamp(desk.now())}.db"
            elif not os.path.basename(out):  # a stick that is not plugged in, say
                raise click.ClickException(f"There is no folder {out}. No backup was made.")
            verdict = backups.back_up_to(path, file)
        else:
            file, verdict = backups.back_up(path, desk.now())
    click.echo(f"Backed up to {file}, and checked.\n{head_lines(verdict.last, verdict.hash)}")
