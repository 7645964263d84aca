"""Every --help says its task in a line, and gives an example that can be typed."""

import re
import shlex

import click
import pytest
from click.testing import CliRunner

from dispatch_tui.cli import dispatch


def every_command(command=dispatch, path=()):
    yield path, command
    context = click.Context(command)
    for name in command.list_commands(context) if isinstance(command, click.Group) else ():
        yield from every_command(command.get_command(context, name), (*path, name))


COMMANDS = dict(every_command())


@pytest.mark.parametrize("path", COMMANDS, ids=" ".join)
def test_the_task_fits_the_list_of_commands_and_the_examples_parse(path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "shift.txt").touch()
    assert not COMMANDS[path].get_short_help_str(limit=60).endswith("...")
    shown = CliRunner().invoke(dispatch, [*path, "--help"]).output
    examples = re.findall(r"dispatch ([^)|\n]+)", re.search(r"Examples?:\n(.+?)\n\n", shown, re.DOTALL)[1])
    assert examples
    for words in map(shlex.split, examples):
        named = max((each for each in COMMANDS if tuple(words[: len(each)]) == each), key=len)
        assert named[: len(path)] == path
        COMMANDS[named].make_context("dispatch", words[len(named) :]).close()
