"""Runs `dispatch` in this process, as another program would from outside."""

import json

from click.testing import CliRunner

from dispatch_tui.cli import dispatch


def run(*arguments, given=None):
    """What it printed. It must succeed."""
    result = CliRunner().invoke(dispatch, list(map(str, arguments)), input=given, catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


def ask(*arguments):
    """Its answer to --json."""
    return json.loads(run(*arguments, "--json"))


def script(db, lines, *options):
    """The answer to each line of a timed script, all of which must be accepted."""
    return [json.loads(line) for line in run("run", "-", "--json", "--db", db, *options, given=lines).splitlines()]
