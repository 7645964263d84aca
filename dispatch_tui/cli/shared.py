"""What several subcommands have in common."""

import json
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from dispatch_tui.system import reader_left

if TYPE_CHECKING:
    from click.shell_completion import CompletionItem

    from dispatch_tui.desk import Desk, Reply
    from dispatch_tui.journal.location import Shared

Decorated = TypeVar("Decorated", bound=Callable[..., Any])


class DatabaseFailed(click.ClickException):
    """The database could not be opened, read or written."""


class UserPath(click.Path):
    """A file's name, in which ~ is the home folder. Windows shells leave it alone, as others do in --db=~/live.db."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        return super().convert(os.path.expanduser(value), param, ctx)


class UserFile(click.File):
    """An open file, named as a `UserPath` is."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        return super().convert(os.path.expanduser(value) if isinstance(value, str) else value, param, ctx)


class Database(UserPath):
    """A file, or the address of a center on PostgreSQL, which stands for this machine's copy of it."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if isinstance(value, Path):
            return value
        from dispatch_tui.journal import JournalError
        from dispatch_tui.journal.location import is_address, shared_at

        try:
            if is_address(value):
                return shared_at(value, data_folder())
        except JournalError as error:
            self.fail(str(error), param, ctx)
        return super().convert(value, param, ctx)


def _names_or_files(names: list[str], typed: str) -> list["CompletionItem"]:
    from click.shell_completion import CompletionItem

    # A shell that is offered a file drops the other offers, so files come only when no name fits.
    return [CompletionItem(name) for name in names if name.startswith(typed)] or [CompletionItem(typed, "file")]


def complete_profile(context: click.Context, param: click.Parameter, typed: str) -> list["CompletionItem"]:
    from dispatch_tui.policy.bundled import profile_names

    return _names_or_files(profile_names(), typed)


def complete_scenario(context: click.Context, param: click.Parameter, typed: str) -> list["CompletionItem"]:
    from dispatch_tui.training.scenarios.course import scenario_names

    return _names_or_files(scenario_names(), typed)


def profile_flag(help: str) -> Callable[[Decorated], Decorated]:
    return click.option("--profile", metavar="NAME|FILE", shell_complete=complete_profile, help=help)


DATABASE = Database(dir_okay=False, path_type=Path)
db_option = click.option(
    "--db", type=DATABASE, metavar="FILE", help="The database to use, if not the live one: a file, or postgresql://..."
)
profile_option = profile_flag("The procedure for a new database: a bundled profile's name, or a TOML file.")
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON, for another program to read.")


def data_folder() -> Path:
    from platformdirs import user_data_path

    return user_data_path("dispatch-tui", appauthor=False)


def live_database(db: Path | None) -> Path:
    return db or data_folder() / "live.db"


def existing_database(db: Path | None) -> Path:
    """For what only reads: a mistyped path must not look like an empty board."""
    from dispatch_tui.journal import JournalError
    from dispatch_tui.journal.location import as_shared
    from dispatch_tui.journal.missing import refuse_missing
    from dispatch_tui.journal.side_files import lacks_its_log, refuse_strange_log

    path = live_database(db)
    try:
        refuse_strange_log(Path(os.path.realpath(path)), str(path))
        if not (os.path.exists(path) and os.path.getsize(path)) or lacks_its_log(Path(os.path.realpath(path))):
            refuse_missing(path)
    except JournalError as error:
        raise click.ClickException(str(error)) from None
    if shared := as_shared(path):
        if not os.path.exists(path):
            _need_center(shared)
    elif not (os.path.exists(path) and os.path.getsize(path)):
        raise click.ClickException(f"There is no database at {path}. Check --db, or start one with: dispatch")
    elif lacks_its_log(Path(os.path.realpath(path))):
        raise click.ClickException(
            f"{path} has no entries. If it was moved or copied, they are in the -wal file beside its old name: "
            "put it back there."
        )
    return path


def is_new(path: Path) -> bool:
    """A machine that has no copy of a center on PostgreSQL is joining it, not starting it."""
    from dispatch_tui.journal.missing import why_not_new

    try:
        existing_database(path)
    except click.ClickException:
        return not (path.exists() or os.path.exists(f"{path}-wal") or why_not_new(path))
    return False


def _need_center(where: "Shared") -> None:
    from dispatch_tui.journal import JournalError, LinkDown, need_psycopg

    try:
        need_psycopg()
        from dispatch_tui.journal.postgres.server import Server

        with closing(Server(where)) as server:
            begun = server.has_tables() and server.state()[0]
    except JournalError as error:
        more = " This machine has no copy of that center to work from." if isinstance(error, LinkDown) else ""
        raise click.ClickException(f"{error}{more}") from None
    if not begun:
        raise click.ClickException(f"There is no center at {where.center}. Check --db, or start one with: dispatch")


@contextmanager
def open_desk(
    path: Path | None,
    profile: str | None = None,
    operator: str = "script",
    console: str = "script",
    clock: Callable[[], float] = time.time,
    sign_in: bool = True,
    token: str | None = None,
) -> Iterator["Desk"]:
    """The gate for every subcommand. Only one that has a sign-in of its own may turn `sign_in` off.

    No database is created while DISPATCH_TOKEN is set, unless `token` is empty, as for the console, which takes none.
    """
    from dispatch_tui.cli.network_share import share_warning
    from dispatch_tui.cli.sign_in import admit
    from dispatch_tui.core.commands import Refusal
    from dispatch_tui.core.times import local
    from dispatch_tui.desk.access import Guard, NotAdmitted
    from dispatch_tui.desk.desk import UnguardedDesk
    from dispatch_tui.journal import JournalError
    from dispatch_tui.policy.mistake import Mistake

    if warning := share_warning(path):
        click.echo(f"WARNING: {warning}", err=True)
    try:
        with UnguardedDesk(path, profile, operator, console, clock, token=token) as desk:
            if desk.created:
                click.echo(desk.created, err=True)
            if path and sign_in:
                admit(Guard(desk), "" if operator in ("script", "import") else operator)
            if not desk.journal.link_up:
                last = f"{local(desk.confirmed.at, desk.profile.tz):%Y-%m-%d %H:%M:%S}"
                copy = f"This is this machine's copy, which ends at {last}."
                click.echo(f"OFFLINE COPY. {desk.journal.link_trouble} {copy}", err=True)
            if warning := other_profile(desk, profile):
                click.echo(warning, err=True)
            yield desk
    except Mistake as mistake:
        error = click.ClickException(str(mistake))
        error.exit_code = 2  # type: ignore[misc]
        raise error from None
    except (NotAdmitted, Refusal) as refusal:
        raise click.ClickException(str(refusal)) from None
    except JournalError as failure:
        raise DatabaseFailed(str(failure)) from None


@contextmanager
def open_copy(path: Path, profile: str | None = None, operator: str = "script") -> Iterator["Desk"]:
    """A desk in memory, to rehearse on, with all that the database holds if there is one."""
    with open_desk(None, None if path.exists() else profile, operator) as copy:
        if path.exists():
            with open_desk(path, profile, operator) as desk:
                desk.journal.connection.backup(copy.journal.connection)
            copy.state.confirmed = copy.state.board = copy.journal.load()
        yield copy


def other_profile(desk: "Desk", asked: str | None) -> str:
    """A flag never changes the rules under a working room, and never gets an emergency refused."""
    if not asked or desk.profile.origin == asked.lower():
        return ""
    from dispatch_tui.desk.desk import read_profile
    from dispatch_tui.desk.profile_changes import changes
    from dispatch_tui.policy.mistake import Mistake

    try:
        wanted = read_profile(asked)
    except Mistake as mistake:
        return f"This database keeps its profile, {desk.profile.name}. {mistake}"
    if wanted == desk.profile:
        return ""
    if wanted.origin == desk.profile.origin:
        found = changes(desk.profile)
        if found.newer or not found.tables:  # the console and the doctor tell of a newer one
            return ""
        return f"{asked} has been edited since it was put in force. To load the changes, type PROFILE at the console."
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
        if not reader_left(error):
            click.echo(f"Replies cannot be printed: {error.strerror}. Commands are still carried out.", err=True)
        return False
    return True


def head_lines(entry: int, digest: str) -> str:
    """What a backup, an export or a repair says of the journal's last entry."""
    return (
        f"Head: entry {entry}, hash {digest}\n"
        "That is the record's last entry and its fingerprint. Keep them, and dispatch verify --head can show later "
        "that nothing up to there was changed."
    )
