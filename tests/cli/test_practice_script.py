import json
import subprocess
import sys

import pytest
from click.testing import CliRunner

from dispatch_tui.cli import dispatch

SCENARIO = """
title = "A note"
lasts = "3 min"
units = ["214", "215"]
events = [
    { at = "0 s", what = "call", type = "NOISE", location = "50 Sample St", text = "Drums.", caller = "Kit Fable" },
    { at = "30 s", what = "say", caller = "Kit Fable", text = "Use the side door.", enter = "NOTE TARGET side door" },
]
"""


@pytest.fixture
def play(tmp_path):
    def play(*lines, target="#1"):
        (tmp_path / "note.toml").write_text(SCENARIO.replace("TARGET", target))
        arguments = ["practice", str(tmp_path / "note.toml"), "--script", "-", "--json"]
        result = CliRunner().invoke(dispatch, arguments, input="\n".join(lines), catch_exceptions=False)
        assert result.exit_code == 0, result.stderr
        return [json.loads(line) for line in result.stdout.splitlines()]

    return play


def test_each_line_is_answered_with_what_was_heard_and_the_last_object_is_the_result(play):
    new, wait, wrong, result = play("# a remark", "NEW NOISE 50 Sample St", "", "WAIT", "FROB")
    assert (new["line"], new["ok"], new["heard"][0]["speaker"]) == (2, True, "Kit Fable")
    assert [each["words"] for each in wait["heard"]] == ["Use the side door."] and "T14:00:30" in wait["at"]
    assert (wrong["ok"], wrong["heard"]) == (False, [])
    assert any("never entered" in each for each in result["findings"]) and result["score"] < 100


def test_times_are_on_the_shifts_clock(play):
    timed, early, waited, unread, _, late, _ = play(
        "14:01 BOARD", "00:05 BOARD", "WAIT 1 min", "WAIT soon", "END", "BOARD"
    )
    assert "T14:01:00" in timed["at"] and "T14:02:02" in waited["at"]
    assert "14:01:00" in early["message"] and not (early["ok"] or unread["ok"] or late["ok"])


@pytest.mark.parametrize("target", ["#1", "26-000001", "214"])
def test_a_note_that_the_scenario_asks_for_counts_as_entered(play, target):
    *_, result = play("NEW NOISE 50 Sample St", "DP 214 #1", f"14:00:35 NOTE {target} side door", target=target)
    assert [each for each in result["findings"] if "side door" in each] == []


def test_a_pipe_is_answered_a_line_at_a_time():
    arguments = [sys.executable, "-m", "dispatch_tui", "practice", "first-shift", "--script", "-", "--json"]
    with subprocess.Popen(arguments, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        print("WAIT 5", file=process.stdin, flush=True)
        assert "XMPL123" in json.dumps(json.loads(process.stdout.readline())["heard"])
        assert json.loads(process.communicate()[0])["passed"] is False


def test_a_command_of_the_screen_is_explained(play):
    bare, paused, down, _ = play("RADIO", "PAUSE", "RADIO down")
    assert "a script has none" in bare["message"] and "a script has none" in paused["message"] and down["ok"]
