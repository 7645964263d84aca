"""dispatch restore"""

import time
from pathlib import Path
from typing import TYPE_CHECKING

import click

from dispatch_tui.cli.output import working
from dispatch_tui.cli.shared import UserPath, db_option, head_lines, live_database
from dispatch_tui.cli.sign_in import admit_to_repair, system_user
from dispatch_tui.cli.storage.verify import FROM_BACKUP, journal_errors
from dispatch_tui.core.commands import plain_text
from dispatch_tui.journal.location import as_shared

if TYPE_CHECKING:
    from dispatch_tui.journal.backups.restoring import Replaced


@click.command("restore")
@click.argument("backup", required=False, type=UserPath(exists=True, dir_okay=False, path_type=Path))
@db_option
def command(backup: Path | None, db: Path | None) -> None:
    """Replace the database with a backup.

    It uses the newest backup, unless you name one. The file that it replaces is kept. Close the consoles first.

    \b
    Example:
      dispatch restore
    """
    from dispatch_tui.journal.backups.restoring import restore
    from dispatch_tui.journal.backups.taking import backup_folder, latest_backup

    path = live_database(db)
    if as_shared(path):
        raise click.ClickException(f"A center on PostgreSQL is restored into a new, empty database. {FROM_BACKUP}")
    who = admit_to_repair(path)
    if not backup:
        if not (latest := latest_backup(path)):
            raise click.ClickException(f"There are no backups in {backup_folder(path)}. Name one, or check --db.")
        backup = latest.path
    with journal_errors():
        with working("Restoring"):
            done = restore(path, backup, time.time())
        click.echo(f"Restored {path} from {backup}.\n{head_lines(done.verdict.last, done.verdict.hash)}")
        _journal_it(path, backup, done, who)
    if done.aside:
        click.echo(f"The old file is kept as {done.aside}.")
    if done.reached and done.reached > done.verdict.last and done.lost.entries <= done.reached - done.verdict.last:
        click.echo(f"It went on to entry {done.reached}. Anything after entry {done.verdict.last} is only there.")
    elif count := done.lost.entries:
        click.echo(f"It has {count:,} {'entry' if count == 1 else 'entries'} that the restored database lacks.")
    for unit in done.lost.emergencies:
        click.echo(
            plain_text(f"WARNING: {unit} has an OPEN EMERGENCY in that file. Check on {unit}, and enter it again.")
        )
    for order in done.undone:
        click.echo(
            plain_text(f"The backup is older than order {order.order}. Use EXPUNGE to carry that order out again.")
        )
    click.echo("The board is as it was at the backup. Hold a roll call before relying on it.")
    click.echo("Any accounts and tokens are also as they were then. To see them: dispatch operator list")
    if done.lost.accounts:
        click.echo("WARNING: the backup has no accounts, so SIGN-IN IS NOW OFF. To turn it on: dispatch operator add")


def _journal_it(path: Path, backup: Path, done: "Replaced", who: str) -> None:
    from dispatch_tui.desk.access_log import AccessLog, Event
    from dispatch_tui.desk.desk import UnguardedDesk
    from dispatch_tui.journal.schema import FORMAT
    from dispatch_tui.journal.waiting import Waiting

    words = f"RESTORED from {backup.name}, which ends at entry {done.verdict.last}, by system user {system_user()}."
    if done.aside:
        reach = f" went on to entry {done.reached}, and" if done.reached else ""
        words += f" The file that it replaced{reach} is kept as {done.aside.name}."
    event = Event(who or "(owner)", "restored", int(time.time()), words=plain_text(words))
    if done.verdict.format < FORMAT:  # opening it would upgrade it, and the earlier version may be what is wanted
        Waiting(path).add(event.slip())
        return
    with UnguardedDesk(path, token="") as desk:
        AccessLog(desk).note(event)
    click.echo("The restore is noted in the journal, after that entry.")
