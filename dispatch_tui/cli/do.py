"""dispatch do"""

import sys
from pathlib import Path

import click

from dispatch_tui.cli.shared import (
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
    """Enter one command now, such as "EMER 214". Exits 1 if it is refused."""
    with open_desk(live_database(db), profile) as desk:
        reply = desk.submit(" ".join(words))
        print_reply(reply, 1, as_json)
    sys.exit(0 if reply.ok else 1)
