"""What several subcommands have in common."""

import json
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from dispatch_tui.desk import Desk, Reply

db_option = click.option(
    "--db",
    type=click.Path(dir_okay=False, path_type=Path),
    # Shells leave the ~ in --db=~/live.db alone, which would start a second database in a folder named ~.
    callback=lambda _context, _option, path: path and Path(os.path.expanduser(path)),
    metavar="FILE",
    help="The database.",
)
profile_option = click.option(
    "--profile", metavar="NAME|FILE", help="For a new database: a bundled profile or a TOML file."
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")


def data_folder() -> Path:
    from platformdirs import user_data_path

    return user_data_path("dispatch-tui", appauthor=False)


def live_database(db: Path | None) -> Path:
    return db or data_folder() / "live.db"


def existing_database(db: Path | None) -> Path:
    """For what only reads: a mistyped path must not look like an empty board."""
    path = live_database(db)
    if not (os.path.exists(path) and os.path.getsize(path)):
        raise click.ClickException(f"There is no database at {path}. Check --db, or start one with: dispatch")
    return path


@contextmanager
def open_desk(
    path: Path | None,
    profile: str | None = None,
    operator: str = "script",
    console: str = "script",
    clock: Callable[[], float] = time.time,
    sign_in: bool = True,
) -> Iterator["Desk"]:
    """The gate for every subcommand. Only one that has a sign-in of its own may turn `sign_in` off."""
    from dispatch_tui.cli.sign_in import admit
    from dispatch_tui.core.commands import Refusal
    from dispatch_tui.desk import Desk
    from dispatch_tui.desk.access import Guard
    from dispatch_tui.journal import JournalError
    from dispatch_tui.policy.mistake import Mistake

    try:
        with Desk(path, profile, operator, console, clock) as desk:
            if path and sign_in:
                admit(Guard(desk), "" if operator in ("script", "import") else operator)
            if warning := other_profile(desk, profile):
                click.echo(warning, err=True)
            yield desk
    except Mistake as mistake:
        error = click.ClickException(str(mistake))
        error.exit_code = 2  # type: ignore[misc]
        raise error from None
    except (JournalError, Refusal) as failure:
        raise click.ClickException(str(failure)) from None


def other_profile(desk: "Desk", asked: str | None) -> str:
    """A flag never changes the rules under a working room, and never gets an emergency refused."""
    if not asked or desk.profile.origin == asked.lower():
        return ""
    from dispatch_tui.desk.desk import read_profile
    from dispatch_tui.policy.mistake import Mistake

    try:
        wanted = read_profile(asked)
    except Mistake as mistake:
        return f"This database keeps its profile, {desk.profile.name}. {mistake}"
    if wanted == desk.profile:
        return ""
    if wanted.origin == desk.profile.origin:
        return f"{asked} has been edited since it was put in force. The command PROFILE takes up the changes."
    return f"This database keeps its profile, {desk.profile.name}. The command PROFILE {asked} changes it."


def print_reply(reply: "Reply", line: int, as_json: bool, prefix: str = "") -> bool:
    """False if it could not be printed. The command stands all the same, and the exit code must say so."""
    if as_json:
        message = reply.message if "board" in reply.data else reply.text
        text = json.dumps({"line": line, "ok": reply.ok, "message": message, **reply.data})
    else:
        text = f"{prefix}{'' if reply.ok else 'REFUSED: '}{reply.text}"
    try:
        click.echo(text)
    except OSError as error:
        # Later writes, and the flush at exit, would fail in the same way.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            click.echo(f"Replies cannot be printed: {error.strerror}. Commands are still carried out.", err=True)
        return False
    return True
