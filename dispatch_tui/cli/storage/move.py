"""dispatch move"""

from pathlib import Path

import click

from dispatch_tui.cli.output import working
from dispatch_tui.cli.shared import DATABASE, existing_database, head_lines, open_desk
from dispatch_tui.cli.storage.verify import journal_errors


@click.command("move")
@click.argument("source", metavar="FROM", type=DATABASE)
@click.argument("target", metavar="TO", type=DATABASE)
def command(source: Path, target: Path) -> None:
    """Move the record from a file to PostgreSQL, or back.

    TO must be empty. The copy is checked, and afterwards FROM takes no more entries.

    \b
    Example:
      dispatch move live.db postgresql://owner@server/dispatch
    """
    from dispatch_tui.journal import need_psycopg
    from dispatch_tui.journal.location import as_shared

    leaving, joining = as_shared(source), as_shared(target)
    if bool(leaving) == bool(joining):
        raise click.UsageError("Give one file and one postgresql:// address. To copy a file, use: dispatch backup")
    with journal_errors():
        need_psycopg()
        from dispatch_tui.journal.postgres.moving import move_to_file, move_to_server

        with open_desk(existing_database(source)):
            pass  # the sign-in
        with working("Moving the record"):
            if joining:
                verdict = move_to_server(source, joining)
            elif leaving:
                verdict = move_to_file(leaving, target)
    old, new = leaving.center if leaving else source, joining.center if joining else target
    click.echo(f"Moved {old} to {new}, and checked.\n{head_lines(verdict.last, verdict.hash)}")
    click.echo(f"{old} takes no more entries. Start every console again with the new --db.")
