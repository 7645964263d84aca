"""Signing in for one subcommand: a token from the environment, or a password from a hidden prompt."""

import getpass
import os
import sys
from collections.abc import Iterator
from pathlib import Path

import click

from dispatch_tui.core.commands import Refusal
from dispatch_tui.desk.access import SUPERVISORS, USE_NOTICE, WORKERS, Guard, given_token
from dispatch_tui.desk.desk import UnguardedDesk
from dispatch_tui.journal import JournalError

# Asked before any work is done. Entries are checked again, one by one, by the guard.
_NEEDS = {
    "backup": SUPERVISORS,
    "move": SUPERVISORS,
    "rebuild": SUPERVISORS,
    "restore": SUPERVISORS,
    "standby": SUPERVISORS,
    "import calls": SUPERVISORS,
    "import": WORKERS,
}
# Journalled with their arguments. A person's sign-in already names the subcommand, so the second set is for tokens.
_COPIES = ("export", "backup")
_SEARCHES = ("search", "report", "briefing", "print")


def _subcommand(context: click.Context | None) -> list[str]:
    return [*_subcommand(context.parent), context.info_name or ""] if context and context.parent else []


def admit(guard: Guard, name: str = "") -> None:
    """Raises `Refusal`. A subcommand that opens the database twice asks once."""
    if not guard.shut:
        return
    context = click.get_current_context(silent=True)
    words, passes = _subcommand(context), context.meta.setdefault(__name__, {}) if context else {}
    what, path = " ".join(["dispatch", *words]), guard.desk.state.journal.path
    if path in passes:
        guard.take(passes[path])
    elif token := given_token():
        guard.show_token(token)
    else:
        piped = bool(context and context.params.get("password_stdin"))
        _by_password(guard, name or os.environ.get("DISPATCH_OPERATOR", ""), piped, what)
    passes[path] = guard.held
    if guard.shut:
        raise Refusal("This account or token no longer works.")
    if roles := _NEEDS.get(" ".join(words)) or _NEEDS.get("".join(words[:1])):
        guard.need(roles, what)
    if context and words and (words[0] in _COPIES or (guard.by_token and words[0] in _SEARCHES)):
        guard.trace(" ".join([what, *_arguments(context)]))


def _arguments(context: click.Context) -> Iterator[str]:
    """Without the database, whose address may hold a password."""
    for param in context.command.params:
        if param.name and param.name != "db" and (value := context.params.get(param.name)):
            if isinstance(param, click.Option):
                yield param.opts[0]
            if value is not True:
                yield from map(str, value if isinstance(value, tuple) else [value])


def admit_to_repair(path: Path) -> str:
    """For what replaces the file. One too damaged to say who may sign in is left to its owner.

    Returns who signed in, if anyone did.
    """
    if not (path.exists() and path.stat().st_size):
        return ""
    try:
        with UnguardedDesk(path, token="") as desk:
            desk.state.waiting = None  # or the sign-in would take held commands into the file that is set aside
            admit(guard := Guard(desk))
            desk.journal.close(untouched=True)  # it is about to be set aside, as it was
            return desk.seat.operator if guard.role else ""
    except JournalError:
        need_owner(path)
        return ""
    except Refusal as refusal:
        raise click.ClickException(str(refusal)) from None


def system_user() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        return "unknown"


def need_owner(path: Path) -> None:
    # Only its owner, or an administrator, may set a file's times; being in its group is not enough.
    try:
        times = path.stat()
        os.utime(path, ns=(times.st_atime_ns, times.st_mtime_ns))
    except OSError as error:
        raise click.ClickException(f"Only the owner of {path} can do this ({error.strerror}).") from None


def _by_password(guard: Guard, name: str, piped: bool, what: str) -> None:
    terminal = at_terminal()
    if not (terminal or (piped and name)):
        raise Refusal(
            "This database needs a sign-in. Run this at a terminal to be asked for your password, "
            "or give a program a token in DISPATCH_TOKEN (dispatch operator token add NAME)."
        )
    click.echo(USE_NOTICE, err=True)
    name = name or click.prompt("Operator id", err=True)
    password = click.prompt("Your password", hide_input=True, err=True) if terminal else piped_password()
    if warning := guard.sign_in(name, password, f"for {what}"):
        click.echo(warning, err=True)


def at_terminal() -> bool:
    return sys.stdin is not None and sys.stdin.isatty()


def piped_password() -> str:
    try:
        line = sys.stdin.buffer.readline(4096).decode("utf-8-sig") if sys.stdin else ""
    except UnicodeDecodeError:
        raise Refusal("The password on standard input is not UTF-8 text.") from None
    if not line.strip():
        raise Refusal("Standard input has no more passwords. Give one a line: your own first, if you are signing in.")
    return line
