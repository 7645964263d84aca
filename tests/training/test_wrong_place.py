import pytest

from dispatch_tui.training.field.variety import events_of
from dispatch_tui.training.likeness import can_be_found
from dispatch_tui.training.practice import Practice
from dispatch_tui.training.record import names_a_weapon
from dispatch_tui.training.scenarios.course import load_scenario
from dispatch_tui.training.scoring.debrief import debrief
from tests.training.field_shift import FieldShift, event, profile

FIGHT = event("call", type="FIGHT", location="50 Sample St", text="Help", caller="Kit Fable")


def test_a_unit_finds_nothing_at_the_wrong_place_and_arrives_once_the_caller_has_put_it_right():
    shift = FieldShift.of(FIGHT)
    shift.do("NEW FIGHT 15 Sample St", "DP 1 #1")
    rings_back = shift.until("EDIT")
    assert any("15 Sample St and there's nothing here" in each.words for each in shift.heard)
    assert (rings_back.heard.speaker, shift.said("AR")) == (
        "Kit Fable",
        [],
    ) and "50 Sample St" in rings_back.heard.words
    assert "an urgent call's location was left wrong" in debrief(shift).why_not
    shift.do("EDIT #1; loc=50 Sample St")
    shift.until("AR", within=70)
    assert "location" not in str(debrief(shift).why_not)


def test_backup_sent_to_the_wrong_place_is_told_by_the_officer():
    shift = FieldShift.of(event("stop", unit="1", location="50 Sample St", text="a van", lasts=3000))
    shift.do("TS 1 50 Riddle St; a van", "BK 2 1")
    assert shift.until("EDIT").heard.speaker == "1"


def test_a_shift_of_the_first_release_comes_back_as_it_was_played():
    scenario = FieldShift.of(FIGHT).scenario
    shift = FieldShift(scenario, profile("wisconsin"), 1, units_get_lost=False)
    shift.do("NEW FIGHT xxx", "DP 1 #1")
    assert shift.until("AR").unit == "1"


@pytest.mark.parametrize(
    ("said", "typed", "found"),
    [
        ("75 Sample St", "75 sampel", True),
        ("rear of 90 Placeholder Rd", "90 Placeholder", True),
        ("75 Sample St", "57 Sample St", False),
        ("75 Sample St", "75 Example Pkwy", False),
        ("25 Fable Ave", "25 Fable Dr", False),
        ("Hwy 0 EB MM 12", "Hwy 0 WB MM 12", False),
        ("Sample St at Fable Ave", "Sample St", False),
        ("the old mill", "xxx", False),
    ],
)
def test_what_an_officer_can_find(said, typed, found):
    assert can_be_found(said, typed) == found


@pytest.mark.parametrize(
    ("note", "names"),
    [("has a knife", True), ("not hurt, but he is armed", True), ("no weapons seen", False), ("weapons: none", False)],
)
def test_a_denial_passes_on_no_weapon(note, names):
    assert names_a_weapon([note]) == names


@pytest.mark.parametrize("name", ["city-exam", "highway-exam"])
def test_an_exam_differs_by_seed_and_is_the_same_for_one_seed(name):
    shifts = [events_of(load_scenario(name), profile("standard"), seed) for seed in range(8)]
    for key in ("at", "location", "plate"):
        assert len({tuple(getattr(each, key) for each in events) for events in shifts}) == 8
    assert len({tuple(each.type for each in events) for events in shifts}) > 3
    first, again = (Practice(load_scenario(name), profile("standard"), 3) for _ in range(2))
    first.advance(first.now + 300), again.advance(again.now + 300)
    assert first.heard == again.heard


def test_a_lookout_follows_its_shooting_to_the_new_street():
    events = events_of(load_scenario("city-exam"), profile("standard"), 5)
    street = next(each.location for each in events if each.type == "SHOOTING").split(None, 1)[1]
    assert street in next(each.text for each in events if each.what == "bolo")


def test_mending_the_address_does_not_answer_the_news_of_a_weapon():
    shift = FieldShift.of(FIGHT, event("say", at=5, caller="Kit Fable", text="A knife!", enter="EDIT #1; weapon=yes"))
    news = shift.until("EDIT")
    shift.do("NEW FIGHT 5 Sample St", "UNDO", "NEW FIGHT 15 Sample St", "EDIT #2; loc=50 Sample St")
    shift.wait(50)
    assert news.entered is None and shift.heard[-1].words.endswith("EDIT #2; weapon=yes")


@pytest.mark.parametrize(
    "note",
    [
        "no inj has gun",
        "no injuries gun seen",
        "unk male w/ knife",
        "not hurt has knife",
        "no mask has gun",
        "won't drop the gun\n    ",
        "no gun has knife",
        "susp has a 9mm",
        "blk hg",
        "10-32",
        "had a .38",
        ".45 in waistband",
        "45 cal",
        "12 ga",
        "has a 22",
        "sawed off",
        "AR-15",
    ],
)
def test_a_weapon_in_shorthand_is_passed_on(note):
    assert names_a_weapon([note.strip()])


@pytest.mark.parametrize(
    "note",
    [
        "no gun",
        "no shotgun, he is unarmed",
        "no inj or wpns",
        "no inj/wpns",
        "no inj no hg",
        "neg 10-32",
        "no .38",
        "no one has a gun\n    ",
        "unk if armed",
        "did not have a sawn-off shotgun",
        "no gun or knife",
        "Hwy 9 MM 12",
        "owes 3.45",
        "with a 22 year old",
    ],
)
def test_a_denial_in_shorthand_or_a_mere_number_is_no_weapon(note):
    assert not names_a_weapon([note.strip()])
