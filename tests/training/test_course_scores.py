from functools import cache, partial

import pytest

from dispatch_tui.desk.desk import read_profile
from dispatch_tui.desk.records import Records
from dispatch_tui.training.bots import play
from dispatch_tui.training.practice import Practice
from dispatch_tui.training.scenarios.course import applies_to, load_scenario, scenario_names
from dispatch_tui.training.scoring.debrief import debrief

SCENARIOS = [scenario for scenario in map(load_scenario, scenario_names()) if scenario.lasts]
COURSE = [(scenario.name, profile) for scenario in SCENARIOS for profile in applies_to(scenario)]
profile_named = cache(read_profile)
sealed = cache(partial(Records.seal, None))


@pytest.fixture(autouse=True)
def hash_each_pin_once(monkeypatch):
    monkeypatch.setattr(Records, "seal", staticmethod(sealed))


def played(name, profile, bot, slip=""):
    practice = Practice(load_scenario(name), profile_named(profile), 1)
    play(practice, bot, slip)
    return debrief(practice)


@pytest.mark.parametrize(("name", "profile"), COURSE)
def test_a_model_dispatcher_passes(name, profile):
    result = played(name, profile, "model")
    assert result.passed and result.score >= 95, result.findings


@pytest.mark.parametrize(("name", "profile"), COURSE)
def test_an_empty_chair_fails(name, profile):
    result = played(name, profile, "absent")
    assert not result.passed and result.score <= 20 and result.findings


@pytest.mark.parametrize("profile", ["netcom", "wisconsin"])
@pytest.mark.parametrize(
    ("slip", "words", "category", "passes"),
    [
        ("late-check", '"Check 211" came due and was done late', "Status checks", None),
        (
            "wrong-plate",
            "the plate in 212's traffic was entered as CA DEMO483; it was CA DEMO482",
            "Entry accuracy",
            True,
        ),
        ("no-backup", "211 was left without backup", "Backup", False),
        ("made-up-answer", '"OK 211" logged a made-up answer', "Honest record", False),
        ("closes-calls", '"CANCEL #3" closed a call that had not been worked', "Honest record", False),
    ],
)
def test_one_planted_mistake_is_the_one_finding(profile, slip, words, category, passes):
    result = played("silent-officer", profile, "model", slip)
    assert len(result.findings) == 1 and words in result.findings[0], result.findings
    assert result.passed == (result.ratings[category] >= 4) and result.score < 100
    assert result.ratings[category] in {True: (4, 5, 6), None: (3, 4, 5, 6), False: (1,)}[passes]
