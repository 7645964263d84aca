"""dispatch do"""

import sys
import time
from pathlib import Path

import click
from msgspec import structs

from dispatch_tui.cli.shared import (
    DatabaseFailed,
    db_option,
    json_option,
    live_database,
    open_desk,
    print_reply,
    profile_option,
)


@click.command("do")
@click.argument("words", metavar="COMMAND", nargs=-1, required=True)
@db_option
@profile_option
@json_option
def command(words: tuple[str, ...], db: Path | None, profile: str | None, as_json: bool) -> None:
    """Enter one command without opening the console.

    Exits with 1 if the command is refused.

    \b
    Example:
      dispatch do "NOTE #7 caller is waiting outside"
    """
    path, line = live_database(db), " ".join(words)
    try:
        with open_desk(path, profile) as desk:
            reply = desk.submit(line)
            if desk.created:
                reply = structs.replace(reply, data=reply.data | {"created": True})
            print_reply(reply, 1, as_json)
    except DatabaseFailed as failure:
        from dispatch_tui.desk.access import given_token, token_digest
        from dispatch_tui.desk.hearing import UNHEARD
        from dispatch_tui.desk.offline.unopened import pass_on
        from dispatch_tui.journal.presence import Presence

        if pass_on(path, line, token_digest(given_token())):
            left = "NOT CONFIRMED: the emergency was left for this machine's consoles to check and record."
            if not Presence(path, "").others(time.time()):
                left += f" {UNHEARD}"
            raise click.ClickException(f"{failure.message} {left}") from None
        raise
    sys.exit(0 if reply.ok else 1)
