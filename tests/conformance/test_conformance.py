import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from dispatch_tui.cli import dispatch
from tests.conformance.case_file import read_cases
from tests.conformance.check import first_failure, main

STOP = """\
=== wisconsin: a stop with a check due
10:00 NEW NOISE 12 Sample St
10:00 TS 214 Hwy 0
10:10 {}
"""


def run_here(arguments, script):
    """Runs the program in this process, which saves starting Python for each case."""
    result = CliRunner().invoke(dispatch, arguments, input=script, catch_exceptions=False)
    return result.exit_code, result.stdout, result.stderr


@pytest.fixture
def stop_then(tmp_path):
    """Writes a case that ends with the given line, and returns its file."""

    def write(line):
        (file := tmp_path / "stop.txt").write_text(STOP.format(line), "utf-8")
        return file

    return write


@pytest.mark.parametrize("restart", [False, True], ids=["straight", "restarted"])
@pytest.mark.parametrize("case", read_cases(), ids=lambda case: case.name)
def test_case(case, restart):
    failure = first_failure(case, run_here, restart)
    assert not failure, failure


@pytest.mark.parametrize(
    "line",
    [
        "! OK 214",
        "OK 999",
        "? backup 214",
        "? check 214 urgent",
        "? check 214 at 10:11",
        "? no check *",
        "? quiet",
        "? first dispatch #1",
        '? says check 214 "10-99"',
        '? never-says check 214 "10-75"',
        "? cites check 214 VIII",
        "? channel held",
        "? queue",
        "? roll 214",
        '? replied "Fable Ave"',
        "? units 214 215",
        "? hides Sample",
        "? unit 214 status=AV",
        "? unit 215 status=AV",
        "? unit 214 location!~hwy",
        "? call #1 gone",
        "? call #1 if-any type=THEFT",
    ],
)
def test_the_checker_fails_a_line_that_is_untrue(line, stop_then):
    (case,) = read_cases([stop_then(line)])
    assert first_failure(case, run_here, restart=False).startswith("stop.txt:4: ")


def test_a_misspelt_kind_of_duty_is_an_error(stop_then):
    (case,) = read_cases([stop_then("? no bakcup 214")])
    with pytest.raises(ValueError, match="bakcup"):
        first_failure(case, run_here, restart=False)


def test_the_checker_runs_another_program_and_says_how_it_did(stop_then, capsys, monkeypatch):
    monkeypatch.chdir(Path(__file__).parents[2])
    program = ["--program", f'"{sys.executable}" -m dispatch_tui']
    assert main([*program, str(stop_then("? check 214"))]) == 0
    assert main([*program, str(stop_then("? quiet"))]) == 1
    assert "FAIL wisconsin: a stop with a check due" in capsys.readouterr().out
