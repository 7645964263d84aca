import re
from pathlib import Path

import pytest
from click.testing import CliRunner

from dispatch_tui.cli import dispatch
from dispatch_tui.desk.desk import read_profile
from dispatch_tui.policy.bundled import profile_names


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(*args):
    return CliRunner().invoke(dispatch, args, catch_exceptions=False)


def test_list_names_the_bundled_profiles():
    assert [line.split()[0] for line in run("profile", "list").stdout.splitlines()] == profile_names()


@pytest.mark.parametrize("name", profile_names())
def test_every_card_fits_a_terminal_and_says_it_is_unofficial(name):
    text = run("profile", "show", name).stdout
    assert max(map(len, text.splitlines())) < 80
    assert "unofficial, and need the agency's review before live use" in " ".join(text.split())


def test_the_card_says_whose_each_rule_is():
    Path("ours.toml").write_text(
        'extends = "wisconsin"\ntimers.stop = { rule = "GO 3", after = "8 min" }\nhold = { reading = true, rule = "4" }'
    )
    text = " ".join(run("profile", "show", "ours.toml").stdout.split())
    assert "check 8 min after the last contact. An attempt is missed after 1 min. [ours GO 3; the agency's]" in text
    assert "[ours 4; the agency's reading]" in text
    assert "[wisconsin VII.A.1; inherited from wisconsin]" in text
    assert "[standard S2; inherited from standard, the project's reading]" in text


def test_show_alone_prints_the_profile_in_force():
    assert run("profile", "show").stdout.startswith("Standard procedure")
    run("do", "ON 1", "--profile", "florida")
    assert run("profile", "show").stdout.startswith("Florida Highway Patrol")


@pytest.mark.parametrize("parent", profile_names())
def test_a_new_file_is_valid_with_none_or_all_of_its_examples(parent):
    assert run("profile", "new", "ours", "--extends", parent).exit_code == 0
    assert read_profile("ours.toml").timers == read_profile(parent).timers
    file = Path("ours.toml")
    file.write_text(re.sub(r"(?m)^# ", "", file.read_text()))
    profile = read_profile("ours.toml")
    assert (profile.agency, profile.timers["stop"].after) == ("Lakeside Police", 480)
    assert profile.ladders[profile.timers["stop"].ladder].spacing == 120


def test_each_example_is_valid_by_itself():
    run("profile", "new", "ours.toml")
    text = Path("ours.toml").read_text()
    examples = list(re.finditer(r"(?m)^#(?= )", text))
    assert len(examples) > 10
    for example in examples:
        Path("ours.toml").write_text(text[: example.start()] + text[example.end() :])
        assert run("profile", "check", "ours.toml").exit_code == 0


def test_new_never_overwrites():
    Path("ours.toml").write_text("a week's work")
    assert run("profile", "new", "ours").exit_code == 1
    assert Path("ours.toml").read_text() == "a week's work"
    assert "cannot be written" in run("profile", "new", "no/such/folder").stderr


def test_check_lists_the_mistakes_and_exits_1():
    Path("ours.toml").write_text('zone = "Central"\nladders.stop.attempts = [{}]')
    result = run("profile", "check", "ours.toml")
    assert result.exit_code == 1
    assert [line.split(": ")[:2] for line in result.stderr.splitlines()] == [
        ["ours.toml", "zone"],
        ["ours.toml", "ladders.stop.attempts"],
    ]
