import json

import pytest
from click.testing import CliRunner

from dispatch_tui.cli import dispatch
from dispatch_tui.training.scenarios.course import scenario_names
from tests.terminal import Terminal


def run(*arguments):
    return CliRunner().invoke(dispatch, list(map(str, arguments)), catch_exceptions=False)


def test_the_list_is_names_only():
    assert run("practice", "--list").stdout.splitlines() == scenario_names()


def test_bots_print_a_score_and_keep_nothing(tmp_path):
    model, absent = (
        json.loads(run("practice", "silent-officer", "--seed", 3, "--bot", bot, "--json").stdout)
        for bot in ("model", "absent")
    )
    assert model["score"] >= 95 and model["passed"]
    assert absent["score"] <= 20 and not absent["passed"] and absent["findings"]
    assert not list(tmp_path.iterdir())


def test_a_bot_with_no_scenario_plays_a_generated_shift_and_can_write_the_page(tmp_path):
    result = run("practice", "--bot", "absent", "--json", "--html", tmp_path / "debrief.html")
    assert json.loads(result.stdout)["scenario"] == "generated"
    assert "<html" in (tmp_path / "debrief.html").read_text("utf-8")


@pytest.mark.parametrize(
    "command", ["practice night.toml --bot model --html", "practice --progress --html", "print cards --out"]
)
def test_a_page_replaces_only_another_page(tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    scenario = 'title = "A night"\nlasts = "2 min"\nunits = ["214"]\nload = 60\n'
    (tmp_path / "night.toml").write_text(scenario)
    result = run(*command.split(), "night.toml")
    assert result.exit_code == 1 and "is not a web page" in result.stderr
    assert (tmp_path / "night.toml").read_text() == scenario
    assert [run(*command.split(), "page").exit_code for _ in range(2)] == [0, 0]


def test_a_shift_can_be_given_by_its_number_in_the_course():
    assert json.loads(run("practice", 2, "--bot", "absent", "--json").stdout)["scenario"] == scenario_names()[1]


def test_a_replay(tmp_path):
    night = tmp_path / "night.csv"
    night.write_text("received,type,location,sector\n2025-06-13 19:02,THEFT,12 Sample St,3\n")
    options = "--start", "2025-06-13 19:00", "--lasts", "10 min", "--district", 3, "--map", "beat=sector"
    assert "12 Sample St" in run("practice", "--replay", night, *options, "--bot", "model").stdout


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        ("practice silent-oficer --bot model", 2, "Did you mean silent-officer?"),
        ("practice showcase --profile standard --bot model", 2, "does not apply to standard"),
        ("practice --load 12 --lasts 8 --bot model", 2, '"8 h"'),
        ("practice 99 --bot model", 2, "numbered from 1 to"),
        ("--db x.db practice", 2, "dispatch practice takes no --db"),
        ("--profile standard practice", 2, "dispatch practice --profile NAME"),
        ("practice --load 0 --bot model", 1, "more than 0"),
        ("practice roll-call --load 5", 2, "its own calls"),
        ("practice --district 3", 2, "go with --replay"),
        ("practice roll-call --json", 2, "goes with --bot"),
        ("practice roll-call --speed fast", 1, "1 is real time"),
        ("practice roll-call --html nowhere/debrief.html", 2, "a folder that exists"),
        ("practice roll-call", 2, "needs a terminal"),
        ("practice --resume", 1, "No shift was left unfinished"),
        ("trainer emergency 214", 1, "No practice shift is being worked"),
        ("trainer emergancy 214", 1, "Did you mean emergency"),
    ],
)
def test_a_wrong_call_says_why(arguments, code, message):
    result = run(*arguments.split())
    assert (result.exit_code, message in result.stderr) == (code, True), result.stderr


def test_from_the_menu_through_a_trainers_event_and_a_kill_to_the_debrief(tmp_path):
    with Terminal("practice", "--trainee", "Robin", size=(80, 24)) as terminal:
        terminal.sees("Robin's best scores", "Which [1]")
        terminal.send("g<enter>")
        terminal.sees("PRACTICE >", "RADIO")
        assert run("trainer", "emergency 214").exit_code == 0
        terminal.sees("EMERGENCY 214")
        terminal.send("<f11>PAUSE<enter>")
        terminal.sees("PAUSED")
    with Terminal("practice", "--resume", "--trainee", "robin", size=(80, 24)) as terminal:
        terminal.sees("PAUSED", "EMERGENCY 214", "ack TRAINEE")
        terminal.send("END<enter>")
        terminal.sees("DEBRIEF", "Printable debrief")
    assert "generated" in run("practice", "--progress", "--trainee", "Robin").stdout
    assert not list(tmp_path.rglob("live.db"))
