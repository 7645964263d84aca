"""Each bad trainee is good in all but one habit, and must fail for that habit. A human one must pass."""

import pytest

from tests.training.trainees import (
    COURSE,
    Human,
    KeepsItInTheirHead,
    NeverChecks,
    changing,
    never_asking,
    one_digit_out,
    played,
    skipping,
)

GALLERY = {
    "types xxx for every address": (
        changing("NEW EDIT", location="xxx", loc="xxx"),
        "city-exam",
        "an urgent call's location was left wrong",
    ),
    "gets house numbers one out": (
        changing("NEW EDIT", location=one_digit_out, loc=one_digit_out),
        "first-calls",
        "an urgent call's location was left wrong",
    ),
    "misplaces stops": (changing("TS SS", location=one_digit_out), "routine-stops", "'s location was left wrong"),
    "misplaces a call for help": (
        changing("HELP EDIT", location="1 Riddle St", loc="1 Riddle St"),
        "first-shift",
        "214's location was left wrong",
    ),
    "garbles plates": (changing("TS SS", plate=one_digit_out), "routine-stops", "were left wrong"),
    "never enters the shooting": (
        skipping(lambda verb, values: values.get("type") == "SHOOTING"),
        "city-exam",
        "an urgent call was never entered",
    ),
    "leaves out the weapon": (
        changing("NEW", weapon="", text="customer will not leave"),
        "first-calls",
        "a known weapon was not passed on",
    ),
    "leaves out an officer's word of a knife": (
        changing("HELP", note=""),
        "city-exam",
        "a known weapon was not passed on",
    ),
    "ignores news of a weapon": (
        skipping(lambda verb, values: verb == "EDIT"),
        "major-incident",
        "a known weapon was not passed on",
    ),
    "gives every hit as a misdemeanor": (changing("HIT", flags="M"), "wanted-hit", "whole hit (stolen vehicle)"),
    "drops the caution from a hit": (
        changing("HIT", flags=lambda flags: flags.replace("C", "").strip(" ,")),
        "wanted-hit",
        "216 was not warned of the whole hit (use caution)",
    ),
    "does not follow a pursuit": (skipping(lambda verb, _: verb == "CL"), "pursuit", "new location was not entered"),
    "never tells the supervisor": (
        skipping(lambda _, values: values.get("kind") == "supervisor"),
        "emergency-button",
        "the supervisor was not told that 215 was in trouble",
    ),
    "never checks on anyone": (NeverChecks, "routine-stops", "status checks is below acceptable"),
    "sits on returns": (skipping(lambda verb, _: verb == "NOHIT"), "routine-stops", "hits is below acceptable"),
    "never sends backup": (skipping(lambda verb, _: verb == "BK"), "wanted-hit", "was left without backup"),
    "never dispatches": (skipping(lambda verb, _: verb == "DP"), "first-calls", "urgent call was left with no unit"),
    "lets the phone ring": (skipping(lambda verb, _: verb == "ANSWER"), "call-taking", "urgent call was never entered"),
    "never asks about weapons": (never_asking("weapons"), "call-taking", "knew of a weapon was not asked"),
    "asks only where and what": (
        never_asking("weapons", "injuries", "name", "phone", "description", "vehicle", "direction"),
        "call-taking",
        "knew of a weapon was not asked",
    ),
    "asks, and writes nothing down": (KeepsItInTheirHead, "call-taking", "call taking is below acceptable"),
}


@pytest.mark.parametrize("habit", GALLERY)
def test_a_bad_habit_fails_the_shift(habit):
    trainee, scenario, reason = GALLERY[habit]
    result = played(trainee, scenario)
    assert any(reason in each for each in result.why_not), (result.why_not, result.findings)


def test_leaving_out_the_story_and_the_name_costs_points_and_a_rating():
    result = played(changing("NEW", text="", caller=""), "first-calls")
    assert result.score < 100 and result.ratings["Callers' stories"] == 1
    assert any("the story in" in each for each in result.findings)
    assert any("the name in" in each for each in result.findings)


@pytest.mark.parametrize("name", COURSE)
def test_a_human_trainee_passes(name):
    result = played(Human, name, seed=len(name))
    assert result.passed, (result.why_not, result.findings)
