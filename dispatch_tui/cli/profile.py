"""dispatch profile"""

import os
from pathlib import Path

import click

from dispatch_tui.cli.authoring import exit_with, toml_path, write_new
from dispatch_tui.cli.output import print_table
from dispatch_tui.cli.shared import complete_profile, db_option, existing_database, live_database, open_desk
from dispatch_tui.desk.desk import read_profile
from dispatch_tui.policy.bundled import DEFAULT_PROFILE, profile_names
from dispatch_tui.policy.card import UNOFFICIAL, card
from dispatch_tui.policy.loader import idle_settings
from dispatch_tui.policy.mistake import Mistake, raise_any
from dispatch_tui.policy.profile import Profile
from dispatch_tui.policy.starter import starter_text
from dispatch_tui.system import quoted


@click.group("profile")
def command() -> None:
    """Read, write or check your agency's procedure.

    The file that holds it is called a profile.

    \b
    Example:
      dispatch profile show
    """


@command.command("list")
def list_bundled() -> None:
    """List the profiles that come with the program.

    \b
    Example:
      dispatch profile list
    """
    profiles = {name: read_profile(name) for name in profile_names()}
    rows = [(name, f"{each.agency}: {each.source}") for name, each in profiles.items()]
    print_table(rows, ("Profile", "Agency and source"))
    click.echo(f"\n{UNOFFICIAL}", err=True)


@command.command()
@click.argument("name", metavar="[NAME|FILE]", required=False, shell_complete=complete_profile)
@db_option
def show(name: str | None, db: Path | None) -> None:
    """Print a profile's rules in plain words.

    With no name, it prints the one that the database uses.

    \b
    Example:
      dispatch profile show standard
    """
    if name and db:
        raise click.UsageError("Give a profile or --db, not both.")
    if name:
        profile = _read(name)
    elif db or os.path.exists(live_database(None)):
        with open_desk(existing_database(db)) as desk:
            profile = desk.profile
    else:
        profile = _read(DEFAULT_PROFILE)
    click.echo("\n".join(card(profile)))


@command.command()
@click.argument("file")
@click.option(
    "--extends",
    type=click.Choice(profile_names(), case_sensitive=False),
    default=DEFAULT_PROFILE,
    show_default=True,
    help="The bundled profile to start from.",
)
def new(file: str, extends: str) -> None:
    """Start a profile for your own agency.

    It writes a short file with comments for you to edit, and never overwrites one.

    \b
    Example:
      dispatch profile new lakeside.toml
    """
    path = toml_path(file, "lakeside.toml")
    write_new(path, starter_text(path.stem, read_profile(extends)).encode(errors="replace"))
    click.echo(f"Wrote {path}, which extends {extends}. Edit it, then run: dispatch profile check {quoted(str(path))}")


@command.command()
@click.argument("name", metavar="NAME|FILE", shell_complete=complete_profile)
def check(name: str) -> None:
    """Check a profile for mistakes.

    Exits with 1 if there are any.

    \b
    Example:
      dispatch profile check lakeside.toml
    """
    profile = _read(name, strictly=True)
    click.echo(f"{name} has no mistakes: {profile.agency}, {len(profile.types)} call types.")
    click.echo(f"To put it in force, type at the console: PROFILE {profile.origin}")


def _read(name: str, strictly: bool = False) -> Profile:
    try:
        profile = read_profile(name)
        raise_any(idle_settings(profile) if strictly else [])
        return profile
    except Mistake as mistake:
        exit_with(mistake)
