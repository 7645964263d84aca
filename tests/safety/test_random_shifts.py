"""G1-G6 over random shifts. `python -m tests.safety` is the long run."""

import re
from functools import cache
from pathlib import Path

import pytest

from dispatch_tui.core.registry import VERBS
from tests.safety import rule_book
from tests.safety.playing import RESTART, random_shift, read_written, replay
from tests.safety.random_lines import TEMPLATES
from tests.safety.shrinking import report

SHIFTS_A_PROFILE = 25
FOUND = re.findall(
    r"=== (\w+): (.*?)\n(.*?)\n\n", Path(__file__).with_name("found.txt").read_text("utf-8") + "\n", re.S
)


@cache
def shifts(profile):
    first, step = rule_book.PROFILES.index(profile), len(rule_book.PROFILES)
    return [random_shift(first + step * number) for number in range(SHIFTS_A_PROFILE)]


@pytest.mark.parametrize("profile", rule_book.PROFILES)
def test_what_must_always_hold(profile):
    for table in shifts(profile):
        assert not table.faults, report(table, table.faults[0].kind)
    lines = [line for table in shifts(profile) for _, line in table.script]
    assert len(lines) > 1000
    assert RESTART in lines and "UNDO" in lines and any("; at=" in line for line in lines)


@pytest.mark.parametrize(("profile", "name", "text"), FOUND, ids=[name for _, name, _ in FOUND])
def test_what_longer_runs_have_found(profile, name, text):
    table = replay(profile, read_written(profile, text))
    assert len(table.script) > 2 and not table.faults


def test_every_verb_that_changes_the_board_is_driven():
    driven = {template.replace("[", " ").split()[0] for template in TEMPLATES}
    assert not VERBS.keys() - driven, "Add a line for each to LINES in tests/safety/random_lines.py."
