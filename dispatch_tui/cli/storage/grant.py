"""dispatch grant"""

from pathlib import Path

import click

from dispatch_tui.cli.shared import db_option
from dispatch_tui.cli.storage.verify import journal_errors


@click.command("grant")
@click.argument("role")
@db_option
def command(role: str, db: Path | None) -> None:
    """Give a PostgreSQL role the rights that a console needs.

    It may read the record and add to it, and nothing more. Give --db with the owner's login.

    \b
    Example:
      dispatch grant console --db postgresql://owner@server/dispatch
    """
    from dispatch_tui.journal import need_psycopg
    from dispatch_tui.journal.location import as_shared

    if not (shared := as_shared(db)):
        raise click.UsageError("This is for a center on PostgreSQL. Give --db postgresql://OWNER@HOST/DATABASE")
    with journal_errors():
        need_psycopg()
        from dispatch_tui.journal.postgres.roles import grant_console

        grant_console(shared, role)
    click.echo(f"{role} may read {shared.center} and append to it.")
    click.echo("Put it in each console's address. Then change the owner's password, and keep that off the consoles.")
