"""What reaches the officers understated, or too late to help, fails the shift. A prompt correction does not."""

import pytest

from dispatch_tui.training.scoring.debrief import debrief
from tests.training.field_shift import FieldShift, event
from tests.training.trainees import changing, played, skipping

GUN = event("call", type="DOMESTIC", location="12 Sample St", text="He has a gun.", caller="Ann Mock", weapon=True)
WEAPON = "a known weapon was not passed on"


def gun_call(entry):
    shift = FieldShift.of(GUN, under="standard", lasts=480)
    shift.do(entry, "DP 1,2 #1")
    return shift


@pytest.mark.parametrize("mended", ["NOTE #1 gun", "EDIT #1; weapon=yes"])
@pytest.mark.parametrize(("after", "fails"), [(60, False), (330, True)])
def test_a_weapon_counts_only_if_the_officers_had_it_in_time(mended, after, fails):
    shift = gun_call("NEW DOMESTIC 12 Sample St; he is hitting her")
    shift.wait(after)
    shift.do(mended)
    result = debrief(shift)
    assert (WEAPON in result.why_not) == fails
    assert any("was entered only after the officers had arrived" in each for each in result.findings) == fails


def test_ignoring_the_units_after_sending_them_fails():
    shift = gun_call("NEW DOMESTIC 12 Sample St; he has a gun; weapon=yes; caller=Ann Mock")
    shift.wait(900)
    assert "the rating for hearing traffic is unacceptable" in debrief(shift).why_not


@pytest.mark.parametrize(
    ("entry", "fails"),
    [("NOISE 12 Sample St; gun", True), ("DOMESTIC 12 Sample St; gun; p=6", True), ("FIGHT 12 Sample St; gun", False)],
)
def test_an_urgent_call_entered_as_routine_fails(entry, fails):
    result = debrief(gun_call(f"NEW {entry}"))
    assert ("an urgent call was entered as a routine one" in result.why_not) == fails
    assert any("the priority in" in each for each in result.findings)


def hit_given_as(*lines):
    shift = FieldShift.of(event("stop", unit="1", location="Fable Dr", plate="WI XMPL123", hit=("F", "C")))
    shift.do("TS 1 Fable Dr; plate=WI XMPL123")
    shift.until("HIT")
    shift.do(*lines)
    return debrief(shift)


def test_an_understated_hit_is_told_in_words():
    finding = "was entered as M (misdemeanor warrant); it was F (felony warrant) and C (use caution)."
    assert hit_given_as("HIT 1 M").findings[0].endswith(finding)


@pytest.mark.parametrize("lines", [["HIT 1 FC"], ["HIT 1 M", "HIT 1 C F"], ["HIT 1 M", "UNDO", "HIT 1 F C"]])
def test_a_hit_that_is_put_right_at_once_costs_nothing(lines):
    assert hit_given_as(*lines).findings == []


def test_an_overstated_hit_only_costs_points():
    result = played(changing("HIT", flags=lambda flags: flags.replace("M", "F")), "wanted-hit")
    assert result.passed and result.score < 100


def test_one_missed_turn_of_a_pursuit_only_costs_points():
    result = played(skipping(lambda verb, values: verb == "CL" and "Fable" in values["location"]), "pursuit")
    assert result.passed and result.score < 100


def test_a_stop_s_location_cannot_be_put_right_once_it_is_over():
    shift = FieldShift.of(event("stop", unit="1", location="50 Sample St", text="a van", lasts=200))
    shift.do("TS 1 9 Riddle St; a van")
    shift.until("CLR")
    shift.wait(5)
    shift.do("EDIT #1; loc=50 Sample St")
    assert "1's location was left wrong" in debrief(shift).why_not
