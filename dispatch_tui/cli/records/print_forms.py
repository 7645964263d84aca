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
    """Pages to print before they are needed. Open the HTML in a browser, and print from there."""


def _print(page: Callable[["Desk"], str], db: Path | None, profile: str | None, out: Path | None) -> None:
    from dispatch_tui.exchange.exports.file import write_private

    # Printing never starts a database: without one, the page comes from the profile alone.
    stored = db or (not profile and os.path.exists(live_database(None)))
    path = existing_database(db) if stored else None
    with open_desk(path, profile) as desk, refusals():
        text = page(desk) + "\n"
        if out:
            write_private(out, [text], path)
            click.echo(f"Wrote {out}, for {desk.profile.agency}. Open it in a browser and print it.", err=True)
        else:
            to_standard_output([text])


@command.command("cards")
@db_option
@profile_option
@out_option
@click.option("--pages", type=click.IntRange(1, 500), default=1, help="How many, at two cards a page.")
def print_cards(db: Path | None, profile: str | None, out: Path | None, pages: int) -> None:
    """Blank call cards, for when there is no computer at all."""
    from dispatch_tui.exchange.exports.printed import blank_cards

    _print(lambda desk: blank_cards(desk.profile, pages), db, profile, out)


@command.command("line-up")
@db_option
@profile_option
@out_option
def print_line_up(db: Path | None, profile: str | None, out: Path | None) -> None:
    """The stored line-up, without PINs. With none stored, a blank sheet."""
    from dispatch_tui.exchange.exports.printed import line_up

    _print(lambda desk: line_up(desk.profile, desk.board.line_up, desk.now()), db, profile, out)


@command.command("keys")
@db_option
@profile_option
@out_option
def print_keys(db: Path | None, profile: str | None, out: Path | None) -> None:
    """One page: the keys, the commonest commands and the check intervals."""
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
    """The wrecker rotation as it stands, with room to carry it on by hand."""
    from dispatch_tui.exchange.exports.printed import wrecker_list

    _print(lambda desk: wrecker_list(desk.board, desk.now()), db, profile, out)


@command.command("tows")
@db_option
@period_options
@out_option
def print_tows(db: Path | None, since: str | None, until: str | None, outage: str | None, out: Path | None) -> None:
    """The tow log, with refusals and whatever is still missing."""
    from dispatch_tui.exchange.exports.printed import tow_log_page

    _print(lambda desk: tow_log_page(desk, chosen_period(desk, since, until, outage)), existing_database(db), None, out)
