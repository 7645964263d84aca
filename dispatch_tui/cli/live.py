"""dispatch, with no subcommand: the live console."""

import logging
import os
import socket
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

import click
from msgspec import structs

from dispatch_tui.cli.network_share import share_warning
from dispatch_tui.cli.shared import data_folder, existing_database, is_new, live_database, open_desk, other_profile
from dispatch_tui.console.room.position import ALL, WALL, read_position
from dispatch_tui.core.commands import Refusal
from dispatch_tui.system import private_file

if TYPE_CHECKING:
    from dispatch_tui.console.control.controller import Controller
    from dispatch_tui.desk import Desk


def open_console(
    db: Path | None,
    profile: str | None,
    operator: str | None,
    begin: Callable[["Controller", bool], None] | None = None,
    position: str | None = None,
) -> None:
    """`begin` may open a form of its own, and is told whether that must ask who the operator is."""
    try:
        place = read_position(ALL if position is None else position)
    except Refusal as refusal:
        raise click.BadParameter(str(refusal), param_hint="--position") from None
    need_terminal()
    wall = place.kind == WALL
    # On a wall, a mistyped path would look like a quiet night.
    path = existing_database(db) if wall else live_database(db)
    guided, share = not (wall or (db and profile and operator)), share_warning(path)
    operator = operator or os.environ.get("DISPATCH_OPERATOR") or ("wall" if wall else None)
    if not wall and is_new(path):
        profile = profile or _ask_profile()
        if not (operator or begin):
            operator = click.prompt("Your operator id").strip()

    from dispatch_tui.console.control.controller import Controller
    from dispatch_tui.console.control.profile_notice import tell_of_newer_profile
    from dispatch_tui.console.control.saved_drafts import SavedDrafts
    from dispatch_tui.console.forms.special import form_for
    from dispatch_tui.console.panels.outage.standby import stand_by
    from dispatch_tui.console.panels.room.positions import unknown_names
    from dispatch_tui.desk import Reply

    console = f"{socket.gethostname()}:{os.getpid()}"
    with open_desk(path, profile, operator or "", console, sign_in=False, token="") as desk:
        if not operator:
            desk.seat = structs.replace(desk.seat, operator=_last_operator(desk))
        station = Controller(desk)
        station.membership.warning = share
        station.membership.take(place)
        station.membership.join()
        if guided and desk.profile.ask_for_account and not desk.board.operators:
            station.ask_for_first_account(operator or "", "This agency gives each operator an id and a password.")
        elif station.sign_in and not operator:
            station.sign_in.start_again()
        ask_operator = not (operator or desk.board.operators)
        if ask_operator:
            # Asked on the board rather than before it, so that an alarm sounds meanwhile.
            station.open(form_for(station, "OPERATOR", id=desk.seat.operator))
        if not wall:
            stand_by(station)
            tell_of_newer_profile(station)
        if begin:
            begin(station, ask_operator)
        warnings = (desk.created, share, other_profile(desk, profile), unknown_names(station, place))
        drafts = SavedDrafts(station, path)
        left_behind = "" if wall else drafts.take_up()
        station.start_ticking(drafts.follow)
        station.say(Reply(True, " ".join(filter(None, (left_behind, *warnings))), warned=True))
        try:
            show(station)
        finally:
            drafts.close()
            station.guard.record_late()
            station.guard.sign_out("closed the console")
            _save_last_copy(station)
            station.membership.leave()


def _save_last_copy(station: "Controller") -> None:
    """A file that was deleted under the console goes for good when the console closes it."""
    from dispatch_tui.console.panels.records.backups import save_own_copy
    from dispatch_tui.journal import JournalError

    if station.desk.journal.out_of_place() and not station.desk.journal.shared:
        try:
            said = save_own_copy(station)
        except JournalError as error:
            said = str(error)
        with suppress(OSError):  # the terminal may be gone
            click.echo(f"The database is not in its place. {said}", err=True)


def _last_operator(desk: "Desk") -> str:
    entries = reversed(desk.records.latest_entries(500))
    names = (entry.operator for entry in entries if entry.console != "script")
    if desk.board.operators:
        from dispatch_tui.core.verbs.room.operators import account

        return next((name for name in names if account(desk.board, name)), "")
    return next(names, "console")


def _ask_profile() -> str:
    from dispatch_tui.cli.output import print_table
    from dispatch_tui.desk.desk import read_profile
    from dispatch_tui.policy.bundled import profile_names
    from dispatch_tui.policy.mistake import Mistake

    names = profile_names()
    click.echo("Whose procedure should this console run? The bundled profiles are unofficial.\n")
    numbered = {str(number): name for number, name in enumerate(names, 1)}
    print_table(((number, name, read_profile(name).agency) for number, name in numbered.items()), indent=2)
    while True:
        answer = click.prompt("\nAgency profile (a number, a name or your own TOML file)", default=names[0]).strip()
        try:
            return read_profile(numbered.get(answer, answer)).origin
        except Mistake as mistake:
            click.echo(str(mistake))


def need_terminal() -> None:
    if not (sys.stdin.isatty() and sys.stdout.isatty()):
        raise click.UsageError("The console needs a terminal. From a program, use dispatch do, board or run.")


def show(station: "Controller") -> None:
    from dispatch_tui.console.running import run

    # Anything logged to standard error would be drawn over the board.
    log = logging.getLogger("dispatch_tui")
    log.addHandler(logging.NullHandler())
    if not station.practice:
        with suppress(OSError):
            handler = logging.FileHandler(private_file(data_folder() / "faults.log"), encoding="utf-8", delay=True)
            handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
            log.addHandler(handler)
    if not run(station):
        raise click.ClickException(
            "The screen failed each time it was started, so NO ALARM WILL SOUND HERE. Use another console or terminal."
            + ("" if station.practice else f" Faults are logged in {data_folder() / 'faults.log'}.")
        )
