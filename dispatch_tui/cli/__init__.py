"""The `dispatch` program. Each subcommand is a module, imported only when it is run."""

import importlib
import io
import sys
from pathlib import Path
from typing import Any

import click

from dispatch_tui.cli.shared import db_option, profile_option

# name: module. The module's `command` is the click command.
SUBCOMMANDS = {
    "backup": "storage.backup",
    "board": "board",
    "completion": "completion",
    "briefing": "records.briefing",
    "demo": "training.demo",
    "do": "do",
    "doctor": "doctor.command",
    "drill": "standby.drill",
    "ear-drill": "training.ear_drill",
    "export": "records.export",
    "gps": "gps",
    "grant": "storage.grant",
    "import": "importing.command",
    "made-up-feed": "standby.made_up",
    "models": "training.models",
    "move": "storage.move",
    "operator": "operator",
    "outage": "outage",
    "practice": "training.practice",
    "print": "records.print_forms",
    "profile": "profile",
    "rebuild": "storage.rebuild",
    "report": "records.report",
    "restore": "storage.restore",
    "run": "run",
    "scenario": "training.scenario",
    "search": "records.search",
    "standby": "standby.follow",
    "trainer": "training.trainer",
    "verify": "storage.verify",
}


class Subcommands(click.Group):
    def __init__(self, modules: dict[str, str], **settings: Any) -> None:
        super().__init__(**settings)
        self.modules = modules

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """An address in the wrong place would be repeated in an error, or recorded as part of a command."""
        if not ctx.resilient_parsing and any("postgres" in word.lower() or "password" in word.lower() for word in args):
            from dispatch_tui.journal.location import STRAY, is_stray_address

            placed = {1, 2} if args[0] == "move" and not ctx.parent else set()
            placed |= {place + 1 for place, word in enumerate(args) if word == "--db"}
            for place, word in enumerate(args):
                if place not in placed and not word.startswith("--db=") and is_stray_address(word):
                    raise click.UsageError(STRAY, ctx)
        return super().parse_args(ctx, args)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted([*self.commands, *self.modules])

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.modules:
            return self.commands.get(cmd_name)
        found: click.Command = importlib.import_module(f"dispatch_tui.cli.{self.modules[cmd_name]}").command
        return found


@click.group(
    cls=Subcommands,
    modules=SUBCOMMANDS,
    invoke_without_command=True,
    context_settings={"help_option_names": ["-h", "--help"]},
)
@db_option
@profile_option
@click.option("--operator", metavar="ID", help="Your operator id.")
@click.option(
    "--position",
    metavar="POSITION",
    help=(
        "The work this console does: all (the default), call-taker, dispatcher:BEATS, talk-group:NAMES, supervisor "
        "or wall."
    ),
)
@click.version_option(package_name="dispatch-tui")
@click.pass_context
def dispatch(
    context: click.Context, db: Path | None, profile: str | None, operator: str | None, position: str | None
) -> None:
    """Open the dispatch console.

    It runs your agency's procedure, from the keyboard alone. The commands below do everything else, and each has
    its own --help.

    \b
    Examples:
      dispatch demo
      dispatch --operator D12
      dispatch outage
    """
    if context.invoked_subcommand is None:
        from dispatch_tui.cli.live import open_console

        open_console(db, profile, operator, position=position)
    elif position is not None:
        raise click.UsageError("--position is for the live console, which takes no subcommand.")
    elif db or profile or operator:
        # Ignoring --db here would quietly send a test command to the live database.
        option = "--db FILE" if db else "--profile NAME" if profile else "--operator ID"
        raise click.UsageError(_where_it_goes(context, context.invoked_subcommand, option))


def _where_it_goes(context: click.Context, name: str, option: str) -> str:
    command, flag = dispatch.get_command(context, name), option.split()[0]
    if command and any(flag in each.opts for each in command.params):
        return f"Put options after the subcommand: dispatch {name} {option}"
    if isinstance(command, click.Group):
        return f"Put options after the subcommand, at the end. dispatch {name} --help says what it takes."
    return f"dispatch {name} takes no {flag}. Leave it out."
