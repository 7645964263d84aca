import re
from pathlib import Path
from typing import get_args

import pytest
from click.testing import CliRunner

from dispatch_tui.cli.training.scenario import command
from dispatch_tui.core.commands import Refusal
from dispatch_tui.desk.desk import read_profile
from dispatch_tui.policy.bundled import profile_names
from dispatch_tui.policy.mistake import Mistake
from dispatch_tui.training.injection import INJECTIONS, read_event
from dispatch_tui.training.practice import Practice
from dispatch_tui.training.scenarios.checks import TAKES
from dispatch_tui.training.scenarios.course import (
    applies_to,
    generated,
    load_scenario,
    scenario_faults,
    scenario_names,
)
from dispatch_tui.training.scenarios.scenario import Car, Event, Scenario

DOCS = (Path(__file__).parents[2] / "docs" / "scenarios.md").read_text("utf-8")
KINDS = set(get_args(Event.__annotations__["what"]))
TOP = 'title = "Café"\nlasts = "10 min"\nunits = ["214", "215"]\n'


def event(what, *keys, at="1 min"):
    return "\n".join(["[[events]]", f'at = "{at}"', f'what = "{what}"', *keys, ""])


@pytest.fixture
def write(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "night.toml").write_bytes(text.encode(encoding))
        return str(tmp_path / "night.toml")

    return write


def run(*words):
    return CliRunner().invoke(command, words)


@pytest.mark.parametrize("name", scenario_names())
def test_a_bundled_scenario_suits_every_profile_it_applies_to(name):
    scenario = load_scenario(name)
    assert scenario.about
    for profile in applies_to(scenario):
        assert scenario_faults(scenario, read_profile(profile)) == []


def test_the_course_is_graded_and_uses_every_kind_of_event():
    course = [load_scenario(name) for name in scenario_names()]
    assert [each.grade for each in course] == list(range(1, len(course) + 1))
    assert len(course) > 10
    assert applies_to(course[0]) == profile_names()
    assert {event.what for each in course for event in each.events} == KINDS == set(TAKES) == set(INJECTIONS)
    assert re.findall(r"^\S+", run("list").output, re.MULTILINE) == scenario_names()


@pytest.mark.parametrize("profile", profile_names())
def test_doing_just_what_the_coach_says_gets_through_the_first_shift(profile):
    practice = Practice(load_scenario("first-shift"), read_profile(profile), 1)
    steps = ["next_duty", "TS 211 Sample St at Fable Ave; WI XMPL123", "TIMER 211 1"]
    steps += ["NOHIT 211"] * bool(practice.profile.inquiry.plates or practice.profile.inquiry.always)
    steps += ["NEW THEFT 12 Example Pkwy"]
    steps += ["DP 212 #2", "OS S1 fuel", "say", "OK 211", "AV S1", "ACK", "FALSE 215 Madeup Park"]
    for step in [*steps, "HELP 214 40 Storybook Ln", "BK 213 214", "DONE supervisor 214"]:
        practice.advance(practice.began + 120)
        assert practice.waiting_for == step.split()[0]
        if step == "next_duty":
            practice.did(step)
        elif step == "say":
            assert "211" in practice.say().message
        else:
            pin = re.search(r"PIN is (\d+)", " ".join(each.words for each in practice.heard[-3:]))
            assert practice.desk.submit(f"{step}; pin={pin[1]}" if pin and "FALSE" in step else step).ok
    assert (practice.waiting_for, practice.unfounded) == ("", [])


def test_the_manual_names_every_key_and_its_example_is_sound(write):
    keys = {key for part in (Scenario, Car, Event) for key in part.__struct_fields__} - {"name"}
    assert [key for key in keys | KINDS if f"`{key}`" not in DOCS] == []
    for what, takes in TAKES.items():
        row = next(line for line in DOCS.splitlines() if line.startswith("|") and f"`{what}`" in line.split("|")[1])
        assert set(re.findall(r"`(\w+)`", row.split("|")[3])) & keys == set(takes)
    assert run("check", write(re.search(r"```toml\n(.*?)```", DOCS, re.DOTALL)[1])).exit_code == 0


@pytest.mark.parametrize(
    ("text", "key", "fix"),
    [
        (event("stop", 'locaton = "Hwy 0"'), "events.1.locaton", "Did you mean location?"),
        (event("emergancy"), "events.1.what", "Did you mean emergency?"),
        (event("stop", 'unit = "241"'), "events.1.unit (the stop at 1 min)", "241 is not among the units"),
        (event("call", 'type = "theif"'), "events.1.type", "Did you mean THEFT?"),
        (event("call", 'type = "TS"'), "events.1.type", 'what = "stop"'),
        (event("call", 'priority = "high"'), "events.1.priority", "Use one of: 0, 1"),
        (event("stop", 'hit = "X"'), "events.1.hit", "Use V ("),
        (event("call", 'hit = "F"'), "events.1.hit", "goes with stop or suspicious"),
        (event("cover", 'text = "safty"'), "events.1.text", "Did you mean safety?"),
        (event("say", 'text = "Okay"', 'enter = "OKK 214"'), "events.1.enter", "There is no command OKK"),
        (event("say", 'text = "Okay"', 'enter = "OK 219"'), "events.1.enter", "219 is not among the units"),
        (event("coach", 'text = "Press {answerd}"'), "events.1.text", "Did you mean answered?"),
        (event("coach", 'text = "Go"', 'until = "trafic_stop"'), "events.1.until", "Did you mean traffic_stop?"),
        (event("coach"), "events.1.text", "Give the words"),
        (event("stop", at="11 min"), "events.1.at", "over at 10 min"),
        (event("stop", at="14:05"), "events.1.at", "since the start"),
        (event("stop", at="5"), "events.1.at", "Give the unit"),
        (event("stop", "unit = 214") + event("help", "unit = 214"), "events.2.unit", "at this very time"),
        (
            event("stop", "unit = 214", at="2 min") + event("off-air", "unit = 214", 'lasts = "5 min"'),
            "events.1.unit",
            "until 6 min",
        ),
        (event("stop", 'lasts = "1 min"', 'silent_after = "2 min"'), "events.1.silent_after", "over by then"),
        (event("duress"), "events.1.what", "asks for no PIN"),
        (event("cad-up"), "events.1.what", "It is not down"),
        (event("stop", "load = 4"), "events.1.load", "Move load to the top"),
        ('[[events]]\nwhat = "stop"', "events.1.at", "This key is needed"),
        ('what = "stop"', "what", "under a [[events]] heading"),
        ('profiles = ["florda"]\nload = 5', "profiles", "Did you mean florida?"),
        ('profiles = ["milwaukee"]\n' + event("stop", 'hit = "F"'), "events.1.hit", "runs no wanted checks"),
        ("load = -1", "load", "from 0 to"),
        ("", "events", "Nothing would happen"),
    ],
)
def test_the_checker_names_file_key_and_fix(write, text, key, fix):
    file = write(TOP + text)
    result = run("check", file)
    assert result.exit_code == 1
    assert result.output.startswith(f"{file}: {key}")
    assert fix in result.output


def test_mistakes_are_reported_together(write):
    with pytest.raises(Mistake) as raised:
        load_scenario(write(TOP + event("stpo") + event("call", "wepon = true", at="soon")))
    assert [each.key for each in [raised.value, *raised.value.others]] == [
        "events.1.what",
        "events.2.at",
        "events.2.wepon",
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_from_notepad_is_read_however_it_is_typed(write, encoding):
    text = 'Title = "Café"\nunits = "1a, 2b"\n' + event("Off Air", 'Unit = "2b"', at="2 mins")
    text += event("STOP", 'hit = "v, f"', 'silent-after = "1 min"')
    scenario = load_scenario(write(text.replace("events", "event").replace("\n", "\r\n"), encoding))
    assert (scenario.name, scenario.title, scenario.units) == ("night", "Café", (Car(id="1A"), Car(id="2B")))
    assert scenario.events == (
        Event(at=60, what="stop", hit=("V", "F"), silent_after=60),
        Event(at=120, what="off-air", unit="2B"),
    )


def test_a_scenario_can_name_a_profile_beside_it(write, tmp_path):
    (tmp_path / "lakeside.toml").write_text('extends = "florida"')
    scenario = load_scenario(write(TOP + 'profiles = "lakeside"\n' + event("duress")))
    assert applies_to(scenario) == [str((tmp_path / "lakeside.toml").resolve())]


def test_the_checker_says_which_profiles_a_scenario_does_not_suit(write):
    file = write(TOP + event("stop", 'hit = "F"'))
    assert "Not under milwaukee" in run("check", file).output
    assert run("check", file, "--profile", "milwaukee").exit_code == 1
    assert "Did you mean roll-call?" in run("check", "rolcall").output


def test_a_new_scenario_is_sound_and_overwrites_nothing(tmp_path):
    file = str(tmp_path / "mine")
    assert run("new", file).exit_code == 0
    assert f"It plays under {', '.join(profile_names())}." in run("check", file).output
    assert "already exists" in run("new", file, "--from", "roll-call").output
    assert load_scenario(file).title == "My scenario"
    run("new", f"{file}2", "--from", "roll-call")
    assert load_scenario(f"{file}2").events == load_scenario("Roll call").events


def test_a_generated_shift_has_a_line_up_for_its_load():
    quiet, busy = generated(3, 3600, None), generated(40, None, None)
    assert (busy.load, busy.lasts, busy.events) == (40, None, ())
    assert (len(quiet.units), len(busy.units)) == (6, 34)
    assert [car.role for car in generated(40, None, 3).units] == ["officer", "officer", "supervisor"]
    assert scenario_faults(busy, read_profile("standard")) == []


@pytest.mark.parametrize("asked", [(0, None, None), (float("nan"), None, None), (1e9, 60, 5), (5, 0, 5), (5, 60, 1)])
def test_a_shift_that_cannot_be_generated_is_refused(asked):
    with pytest.raises(Refusal):
        generated(*asked)


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("emergency 214", {"what": "emergency", "unit": "214"}),
        (" F11 ", {"what": "emergency"}),
        ("silent 2a 5", {"what": "silent", "unit": "2A", "lasts": 300}),
        ("off air 214 90 s", {"what": "off-air", "unit": "214", "lasts": 90}),
        ("CAD down", {"what": "cad-down"}),
        ("stop any Hwy 0; hit=v,f", {"what": "stop", "location": "Hwy 0", "hit": ("V", "F")}),
        (
            "call fight 12 Sample St; two men; weapon=yes",
            {"what": "call", "type": "FIGHT", "location": "12 Sample St", "text": "two men", "weapon": True},
        ),
        (
            "say 214 out for fuel; enter=OS 214 fuel; loc=depot",
            {"what": "say", "unit": "214", "text": "out for fuel", "enter": "OS 214 fuel; loc=depot"},
        ),
    ],
)
def test_a_trainers_typing_becomes_an_event(text, keys):
    assert read_event(text) == Event(at=0, **keys)


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("", "Type what"),
        ("silnet 214", "Did you mean silent"),
        ("silent 214 ages", "length of time"),
        ("bolo", "needs"),
    ],
)
def test_a_trainers_slip_is_explained(text, why):
    with pytest.raises(Refusal, match=why):
        read_event(text)
