"""dispatch operator: accounts, and tokens for programs."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import click
from msgspec import structs

from dispatch_tui.cli.output import print_table
from dispatch_tui.cli.shared import db_option, existing_database, live_database, open_desk, profile_option
from dispatch_tui.cli.sign_in import admit, at_terminal, need_owner, piped_password, system_user
from dispatch_tui.cli.storage.verify import journal_errors
from dispatch_tui.core.commands import Refusal, Verb
from dispatch_tui.core.rows.operators import ROLES
from dispatch_tui.core.times import dated
from dispatch_tui.core.verbs.room import operators
from dispatch_tui.core.verbs.room.operators import ACCOUNT, PASSWORD, RECOVER, UNLOCK, Change
from dispatch_tui.desk.access import SUPERVISORS, TRAINERS, Guard, enter, seal_password, token_digest
from dispatch_tui.journal import need_psycopg
from dispatch_tui.journal.location import as_shared

_ROLE = click.Choice(ROLES, case_sensitive=False)
id_argument = click.argument("name", metavar="ID")
stdin_option = click.option(
    "--password-stdin",
    is_flag=True,
    help="Read passwords from standard input, one a line: first DISPATCH_OPERATOR's if needed, then any new one.",
)


@click.group("operator")
def command() -> None:
    """Manage operators' accounts and programs' tokens.

    Once there is one account, everyone must sign in.

    \b
    Example:
      dispatch operator add D12
    """


@contextmanager
def _signed_in(path: Path, roles: tuple[str, ...] = SUPERVISORS, profile: str | None = None) -> Iterator[Guard]:
    with open_desk(path, profile, sign_in=False) as desk:
        guard = Guard(desk)
        admit(guard)
        guard.need(roles, "This")
        yield guard


def _new_password(guard: Guard, name: str, piped: bool) -> str:
    """Its hash."""
    if at_terminal():
        typed = click.prompt(f"New password for {name}", hide_input=True, confirmation_prompt="Again", err=True)
    elif piped:
        typed = piped_password()
    else:
        raise Refusal("There is no terminal to ask for the password on. Pipe it in, with --password-stdin.")
    return seal_password(guard.desk, name, typed)


def _record(guard: Guard, verb: Verb, what: str, name: str, change: Change) -> None:
    click.echo(enter(guard.desk, verb, what, name, change).message)


@command.command("add")
@id_argument
@click.option("--role", type=_ROLE, help="Default: dispatcher. The first account is always a supervisor.")
@stdin_option
@db_option
@profile_option
def add(name: str, role: str | None, password_stdin: bool, db: Path | None, profile: str | None) -> None:
    """Add an operator's account.

    It asks for their password.

    \b
    Example:
      dispatch operator add D12 --role dispatcher
    """
    with _signed_in(live_database(db), profile=profile) as guard:
        first = not guard.desk.board.operators
        operators.check_new(guard.desk.board, name)
        sealed = _new_password(guard, name, password_stdin)
        _record(guard, ACCOUNT, "add", name, partial(operators.add, name=name, role=role or ROLES[0], sealed=sealed))
        if first:
            click.echo(
                "The first account is always a supervisor. Open consoles now ask for a sign-in, and programs such as "
                "a radio gateway are refused until they have a token: dispatch operator token add NAME"
            )


@command.command("list")
@stdin_option
@db_option
def list_operators(password_stdin: bool, db: Path | None) -> None:
    """List the operators, their roles, and who is locked out.

    \b
    Example:
      dispatch operator list
    """
    with _signed_in(existing_database(db), ROLES) as guard:
        now, zone, rows = guard.desk.now(), guard.desk.board.profile.tz, operators.accounts(guard.desk.board)
        locks = {row.id: f"locked until {dated(row.locked_until, zone)}" for row in rows if row.locked_until > now}
        print_table(((row.id, row.role, locks.get(row.id, "")) for row in rows), ("Operator", "Role", ""))
        if not rows:
            click.echo("There are no accounts, so anyone can use the database. To add one: dispatch operator add ID")


@command.command("password")
@id_argument
@stdin_option
@db_option
def password(name: str, password_stdin: bool, db: Path | None) -> None:
    """Change a password.

    You can change your own, and a supervisor can change anyone's.

    \b
    Example:
      dispatch operator password D12
    """
    with _signed_in(existing_database(db), ROLES) as guard:
        if not guard.is_own(name):
            guard.need(SUPERVISORS, "Changing someone else's password")
        sealed = _new_password(guard, operators.known(guard.desk.board, name).id, password_stdin)
        _record(guard, PASSWORD, "", name, partial(operators.set_password, name=name, sealed=sealed))


@command.command("role")
@id_argument
@click.argument("role", type=_ROLE)
@stdin_option
@db_option
def set_role(name: str, role: str, password_stdin: bool, db: Path | None) -> None:
    """Change an operator's role.

    \b
    Example:
      dispatch operator role D12 supervisor
    """
    with _signed_in(existing_database(db)) as guard:
        _record(guard, ACCOUNT, "role", name, partial(operators.set_role, name=name, role=role))


@command.command("remove")
@id_argument
@stdin_option
@db_option
def remove(name: str, password_stdin: bool, db: Path | None) -> None:
    """Remove an operator's account.

    Any console they are signed in at will lock.

    \b
    Example:
      dispatch operator remove D12
    """
    with _signed_in(existing_database(db)) as guard:
        _record(guard, ACCOUNT, "remove", name, partial(operators.remove, name=name))


@command.command("unlock")
@id_argument
@stdin_option
@db_option
def unlock(name: str, password_stdin: bool, db: Path | None) -> None:
    """Let a locked-out operator sign in again now.

    Five wrong passwords lock an account for ten minutes.

    \b
    Example:
      dispatch operator unlock D12
    """
    with _signed_in(existing_database(db), TRAINERS) as guard:
        _record(guard, UNLOCK, "", name, partial(operators.unlock, name=name))


@command.command("recover")
@id_argument
@stdin_option
@db_option
def recover(name: str, password_stdin: bool, db: Path | None) -> None:
    """Get back in when nobody can sign in.

    It makes ID a supervisor with a new password, and only the database's owner can run it. It is recorded, and
    every console shows a notice for 24 hours.

    \b
    Example:
      dispatch operator recover S1
    """
    path = existing_database(db)
    if shared := as_shared(path):  # whose copy belongs to whoever sits at this machine
        with journal_errors():
            need_psycopg()
            from dispatch_tui.journal.postgres.roles import need_owners_login

            need_owners_login(shared, "Recovering an account")
    else:
        need_owner(path)
    with open_desk(path, sign_in=False) as desk:
        if not desk.board.operators:
            raise Refusal("There are no accounts, so there is nothing to recover. Use: dispatch operator add ID")
        operators.check_id(name)
        guard, owner = Guard(desk), system_user()
        sealed = _new_password(guard, name, password_stdin)
        desk.seat = structs.replace(desk.seat, operator="(owner)")
        _record(guard, RECOVER, "", name, partial(operators.recover, name=name, sealed=sealed, owner=owner))


@command.group("token")
def token() -> None:
    """Manage the tokens that programs sign in with.

    A program gives its token in DISPATCH_TOKEN.

    \b
    Example:
      dispatch operator token add radio-gateway
    """


@token.command("add")
@click.argument("name")
@click.option("--role", type=_ROLE, default=ROLES[0], show_default=True)
@stdin_option
@db_option
def add_token(name: str, role: str, password_stdin: bool, db: Path | None) -> None:
    """Make a token for a program.

    It is printed only once, by itself on standard output.

    \b
    Example:
      dispatch operator token add radio-gateway
    """
    with _signed_in(existing_database(db)) as guard:
        secret = f"dispatch_{secrets.token_urlsafe(32)}"
        change = partial(operators.add_token, name=name, role=role, digest=token_digest(secret))
        reply = enter(guard.desk, ACCOUNT, "token add", name, change)
        click.echo(f"{reply.message} Put it in the program's DISPATCH_TOKEN; it cannot be shown again.", err=True)
        click.echo(secret)


@token.command("list")
@stdin_option
@db_option
def list_tokens(password_stdin: bool, db: Path | None) -> None:
    """List the tokens' names and roles.

    \b
    Example:
      dispatch operator token list
    """
    with _signed_in(existing_database(db)) as guard:
        board = guard.desk.board
        rows = [
            (row.name, row.role, f"made {dated(row.made, board.profile.tz)} by {row.made_by}")
            for _, row in sorted(board.tokens.items())
        ]
        print_table(rows, ("Token", "Role", ""))
        if not board.tokens:
            click.echo("There are no tokens.")


@token.command("revoke")
@click.argument("name")
@stdin_option
@db_option
def revoke_token(name: str, password_stdin: bool, db: Path | None) -> None:
    """Cancel a token.

    It stops working at once.

    \b
    Example:
      dispatch operator token revoke radio-gateway
    """
    with _signed_in(existing_database(db)) as guard:
        _record(guard, ACCOUNT, "token revoke", name, partial(operators.revoke_token, name=name))
