"""Remakes reference.md from the definitions of the keys, verbs and subcommands: python docs/reference.py"""

from pathlib import Path

import click

from dispatch_tui.cli import dispatch
from dispatch_tui.console.control.controller import Controller
from dispatch_tui.console.panels.help import FIXED_KEYS
from dispatch_tui.console.registry import ACTIONS
from dispatch_tui.desk import Desk
from dispatch_tui.desk.desk import all_verbs

PAGE = Path(__file__).with_suffix(".md")

GRAMMAR = """\
These are the strict forms; [typing](typing.md) has the looser ones.
The verb comes first, in any letter case. `;` separates fields, and `key=value` is an option where the verb knows
the key. Units are joined by commas. A call is `#` and the last digits of its number, or the whole number. Every
command that changes the board, but `NOTE` and `MDC`, takes `at=14:02` for something that happened up to 12 hours
ago. A verb typed alone opens its form. Aliases are the `standard` profile's. Commands marked † need the console.\
"""


def table(*rows):
    lines = ["| " + " | ".join(cell.replace("|", "\\|") for cell in row) + " |" for row in rows]
    return "\n".join([lines[0], "|" + "---|" * len(rows[0]), *lines[1:]])


def subcommands(command, path):
    context = click.Context(command, info_name=path)
    options = [p.opts[0] for p in command.params if isinstance(p, click.Option) and not p.hidden]
    arguments = [
        piece for p in command.params if isinstance(p, click.Argument) for piece in p.get_usage_pieces(context)
    ]
    if not isinstance(command, click.Group) or command.invoke_without_command:
        summary = " ".join((command.help or "").split("\b")[0].split())  # all but its examples and tables
        yield f"`{' '.join([path, *arguments])}`", summary, " ".join(f"`{option}`" for option in options)
    for name in command.list_commands(context) if isinstance(command, click.Group) else ():
        yield from subcommands(command.get_command(context, name), f"{path} {name}")


def page():
    with Desk() as desk:
        station = Controller(desk)
        language = station.language
        keys = [(station.key_for(name, every=True), f"`{name}`", ACTIONS[name].summary) for name in desk.profile.keys]
    keys += [(key, "", meaning) for key, meaning in FIXED_KEYS.items()]
    parts = ["# Reference", "Made by `python docs/reference.py` from the program's own definitions.", "## Keys"]
    parts += ["`^` is Ctrl. A profile rebinds a key by its action's name.", table(("Key", "Action", "Does"), *keys)]
    parts += ["## Commands", GRAMMAR]
    for group, verbs in language.by_group().items():
        rows = [
            (
                f"`{verb.usage}`{' †' if verb.name not in all_verbs() else ''}",
                verb.summary,
                ", ".join(alias for alias, meaning in language.aliases.items() if meaning == verb.name),
            )
            for verb in verbs
        ]
        parts += [f"### {group}", table(("Command", "Does", "Alias"), *rows)]
    parts += ["## Subcommands", "`--help` on any of them explains its options. Wrong usage exits 2."]
    parts += [table(("Call", "Does", "Options"), *subcommands(dispatch, "dispatch"))]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
