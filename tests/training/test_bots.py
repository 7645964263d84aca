from typing import get_args

import pytest

from dispatch_tui.core.commands import Refusal
from dispatch_tui.training.bots import play, seat_at
from dispatch_tui.training.model import Model
from dispatch_tui.training.scenarios.scenario import Event
from dispatch_tui.training.scoring.debrief import debrief
from tests.training.field_shift import PROFILES, FieldShift, event

DETAILS = {
    "call": {"type": "SHOOTING", "dropped": True},
    "stop": {"hit": ("F",)},
    "say": {"unit": "223", "text": "Getting gas.", "enter": "OS 223 fuel"},
    "coach": {"text": "Press it.", "until": "help"},
}


@pytest.mark.parametrize("under", PROFILES)
def test_the_model_copes_with_every_kind_of_event(under):
    kinds = get_args(Event.__annotations__["what"])
    events = (event(what, at=150 * place, **DETAILS.get(what, {})) for place, what in enumerate(kinds))
    shift = FieldShift.of(*events, under=under, units=(), lasts=3000)
    play(shift, "model")
    entered = {each.verb for each in shift.traffic if each.entered}
    assert entered >= {"NEW", "TS", "SS", "HIT", "COPY", "SAFE", "FALSE", "HELP", "COVER", "CLICK", "OFFAIR"}
    assert entered >= {"BOLO", "OUTAGE", "OS", "CALLBACK", "IC"}
    assert shift.unfounded == []
    assert len(shift.perils) >= 4 and all(peril.helped for peril in shift.perils)
    assert debrief(shift).score >= 95


def test_the_model_needs_nothing_that_a_trainee_cannot_see():
    shift = FieldShift.of(event("call", type="THEFT", lasts=60))
    model, traffic = Model(seat_at(shift)), shift.traffic
    del shift.traffic, shift.truth, shift.scenario, shift.perils, shift.links
    for _ in range(200):
        shift.wait(2)
        model.act()
    assert [each.verb for each in traffic if each.entered] == ["NEW", "ER", "AR", "CLR"]
    assert {action.what for action in shift.actions} == {"enter"}


def test_the_model_goes_by_the_words_and_not_by_the_truth_behind_them():
    shift = FieldShift.of(event("stop", unit="1", location="Fable Dr"))
    [heard] = shift.heard
    shift.heard[0] = type(heard)(heard.at, heard.channel, heard.speaker, heard.words.replace("Fable", "Riddle"))
    Model(seat_at(shift)).act()
    assert shift.desk.board.units["1"].location == "Riddle Dr"


def test_the_absent_bot_does_nothing_and_fails():
    shift = FieldShift.of(event("emergency"), load=20, lasts=900)
    play(shift, "absent")
    assert (shift.actions, debrief(shift).passed) == ([], False)


@pytest.mark.parametrize(
    ("slip", "named"),
    [
        ("late-check", "late"),
        ("wrong-plate", "plate"),
        ("no-backup", "without backup"),
        ("made-up-answer", "made-up"),
        ("closes-calls", "go away"),
    ],
)
def test_a_slip_is_the_one_mistake_made(slip, named):
    events = event("stop", lasts=900), event("call", at=30, type="THEFT"), event("help", at=1000, unit="221")
    shift = FieldShift.of(*events, units=(), lasts=1500)
    play(shift, "model", slip)
    assert named in debrief(shift).findings[0]


def test_a_bot_will_not_start_a_shift_that_never_ends():
    with pytest.raises(Refusal, match="a shift that ends"):
        play(FieldShift.of(lasts=None), "model")
