"""dispatch print"""

import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

import click

from dispatch_tui.cli.records.export import out_option, refusals, to_standard_output
from dispatch_tui.cli.records.period import chosen_period, period_options
from dispatch_tui.cli.shared import db_option, existing_database, live_database, open_desk, profile_flag

if TYPE_CHECKING:
    from dispatch_tui.desk import Desk

profile_option = profile_flag("Print from this profile, with no database.")


@click.group("print")
def command() -> None:
    """Make paper forms and lists, to keep for an outage.

    Each is an HTML file: open it in a browser, and print from there.

    \b
    Example:
      dispatch print cards --out cards.html
    """


def _print(page: Callable[["Desk"], str], db: Path | None, profile: str | None, out: Path | None) -> None:
    from dispatch_tui.exchange.exports.file import write_private

    # Printing never starts a database: without one, the page comes from the profile alone.
    stored = db or (not profile and os.path.exists(live_database(None)))
    path = existing_database(db) if stored else None
    with open_desk(path, profile) as desk, refusals():
        text = page(desk) + "\n"
        if out:
            write_private(out, [text], path, page=True)
            click.echo(f"Wrote {out}, for {desk.profile.agency}. Open it in a browser and print it.", err=True)
        else:
            to_standard_output([text])


@command.command("cards")
@db_option
@profile_option
@out_option
@click.option("--pages", type=click.IntRange(1, 500), default=1, help="How many pages. Each has two cards.")
def print_cards(db: Path | None, profile: str | None, out: Path | None, pages: int) -> None:
    """Make blank call cards, for when there is no computer.

    \b
    Example:
      dispatch print cards --pages 10 --out cards.html
    """
    from dispatch_tui.exchange.exports.printed import blank_cards

    _print(lambda desk: blank_cards(desk.profile, pages), db, profile, out)


@command.command("line-up")
@db_option
@profile_option
@out_option
def print_line_up(db: Path | None, profile: str | None, out: Path | None) -> None:
    """Make a sheet of the line-up, without PINs.

    If no line-up is stored, the sheet is blank.

    \b
    Example:
      dispatch print line-up --out line-up.html
    """
    from dispatch_tui.exchange.exports.printed import line_up

    _print(lambda desk: line_up(desk.profile, desk.board.line_up, desk.now()), db, profile, out)


@command.command("keys")
@db_option
@profile_option
@out_option
def print_keys(db: Path | None, profile: str | None, out: Path | None) -> None:
    """Make a one-page guide to keep by the console.

    It has the keys, the most used commands and the check intervals.

    \b
    Example:
      dispatch print keys --out keys.html
    """
    from dispatch_tui.console import features  # noqa: F401  (registers the actions)
    from dispatch_tui.console.registry import ACTIONS, SCREEN_VERBS
    from dispatch_tui.exchange.exports.printed import key_card

    actions = {name: action.summary for name, action in ACTIONS.items()}
    verbs = {name: verb for name, (verb, _) in SCREEN_VERBS.items()}
    _print(lambda desk: key_card(desk.profile, actions, verbs), db, profile, out)


@command.command("wreckers")
@db_option
@profile_option
@out_option
def print_wreckers(db: Path | None, profile: str | None, out: Path | None) -> None:
    """Make a sheet of the wrecker rotation as it stands.

    It has room to continue the rotation by hand.

    \b
    Example:
      dispatch print wreckers --out wreckers.html
    """
    from dispatch_tui.exchange.exports.printed import wrecker_list

    _print(lambda desk: wrecker_list(desk.board, desk.now()), db, profile, out)


@command.command("tows")
@db_option
@period_options
@out_option
def print_tows(db: Path | None, since: str | None, until: str | None, outage: str | None, out: Path | None) -> None:
    """Make a copy of the tow log.

    It includes refusals, and shows which details are still missing.

    \b
    Example:
      dispatch print tows --from 2026-03-01 --out tows.html
    """
    from dispatch_tui.exchange.exports.printed import tow_log_page

    _print(lambda desk: tow_log_page(desk, chosen_period(desk, since, until, outage)), existing_database(db), None, out)
