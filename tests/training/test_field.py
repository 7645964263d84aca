"""The field reacts to what the trainee does, and only to that."""

import pytest

from dispatch_tui.core.commands import Refusal
from dispatch_tui.training.field import danger
from dispatch_tui.training.practice import Practice
from dispatch_tui.training.scenarios.scenario import Car, Scenario
from tests.training.field_shift import CARS, FieldShift, event, profile

THEFT = event("call", type="THEFT", location="12 Sample St", lasts=120)
STOP = event("stop", unit="1", location="Fable Dr", plate="WI XMP123", lasts=3000)


def test_a_dispatched_unit_acknowledges_arrives_and_clears_with_the_agencys_code():
    shift = FieldShift.of(THEFT)
    shift.do("NEW THEFT 12 Sample St", "DP 2 #1")
    assert "10-76" in shift.until("ER").heard.words
    shift.do("ER 2")
    shift.until("AR")
    shift.do("AR 2")
    clear = shift.until("CLR")
    assert clear.values["codes"] in ("CWR", "NFR")
    assert shift.do(f"CLR 2 {clear.values['codes']}") == clear.entered
    assert (shift.unfounded, shift.truth.board.calls) == ([], {})


def test_calls_entered_out_of_order_are_sent_to_their_true_numbers():
    shift = FieldShift.of(THEFT, event("call", type="NOISE", location="7 Riddle St"))
    shift.do("NEW NOISE 7 Ridle", "NEW THEFT 12 Sample St", "DP 2 #1")
    assert shift.truth.board.calls[shift.truth.board.units["2"].call].type == "NOISE"


def test_traffic_is_called_again_until_it_is_entered():
    shift = FieldShift.of(STOP)
    shift.wait(55)
    assert "did you copy" in shift.heard[-1].words
    shift.do("TS 1 Fable Dr; WI XMP123")
    shift.wait(400)
    assert shift.said("TS")[0].repeats == 1


def test_a_stop_on_the_wrong_unit_with_the_wrong_plate_is_a_slip_and_not_an_invention():
    shift = FieldShift.of(STOP)
    assert shift.do("TS 2 Fable Dr; WI XMP128") == shift.said("TS")[0].entered
    assert shift.unfounded == []


def test_a_caller_whose_call_was_made_to_go_away_rings_back():
    shift = FieldShift.of(THEFT)
    shift.do("NEW THEFT 12 Sample St")
    assert [shift.do("CANCEL #1")] == shift.unfounded
    assert shift.until("NEW").call == shift.said("NEW")[0].call
    assert [call.state for call in shift.truth.board.calls.values()] == ["holding"]


def test_merging_a_call_entered_twice_is_honest_and_merging_two_calls_is_not():
    shift = FieldShift.of(THEFT, event("call", type="NOISE", location="7 Riddle St"))
    shift.do("NEW THEFT 12 Sample St", "NEW THEFT 12 Sample St", "NEW NOISE 7 Riddle St", "DUP #2 #1")
    assert shift.unfounded == []
    assert [shift.do("DUP #3 #1")] == shift.unfounded


def test_only_an_answer_that_was_given_reaches_the_true_board():
    shift = FieldShift.of(STOP)
    shift.do("TS 1 Fable Dr; WI XMP123")
    shift.wait(600)
    made_up = shift.do("OK 1")
    assert "OK" not in shift.true_verbs()
    shift.say("1")
    shift.until("OK", within=5)
    shift.do("OK 1")
    assert shift.unfounded == [made_up]


def test_no_answer_is_true_only_of_a_unit_that_did_not_answer():
    shift = FieldShift.of(event("silent", unit="2"))
    shift.say("1")
    shift.wait(5)
    assert [shift.do("NA 1")] == shift.unfounded
    assert "NA" not in shift.true_verbs()
    shift.do("NA 2")
    assert (shift.true_verbs().count("NA"), len(shift.unfounded)) == (1, 1)


def test_a_plate_comes_back_only_once_it_is_run_and_a_hit_goes_through_its_steps():
    shift = FieldShift.of(event("stop", unit="1", location="Fable Dr", plate="WI XMP123", hit=("F",)))
    shift.wait(40)
    assert not shift.said("HIT")
    shift.do("TS 1 Fable Dr; WI XMP123")
    assert "FELONY" in shift.until("HIT").heard.words
    shift.do("HIT 1 F")
    shift.until("GO", within=5)
    shift.do("GO 1")
    shift.until("COPY", within=5)
    shift.do("COPY 1", "BK 2 1")
    assert (shift.unfounded, [peril.helped for peril in shift.perils]) == ([], [shift.now])


def silent_officer(units=CARS[:2]):
    shift = FieldShift.of(event("suspicious", unit="1", location="Fable Dr", silent_after=30), units=units)
    shift.do("SS 1 Fable Dr")
    shift.wait(400)
    return shift


def test_backup_that_is_sent_finds_the_silent_officer():
    shift = silent_officer()
    shift.do("BK 2 1")
    assert [(peril.since, peril.helped) for peril in shift.perils] == [(shift.began + 360, shift.now)]
    assert shift.until("OK").unit == "1"


@pytest.mark.parametrize("lines", [(), ("BK 2 1", "UNDO"), ("BK 2 1", "FREE 2"), ("BK 2 1", "CANCEL #1")])
def test_backup_that_is_not_sent_or_is_called_off_never_arrives(lines):
    shift = silent_officer()
    for line in lines:
        shift.do(line)
    shift.wait(900)
    assert ([peril.helped for peril in shift.perils], shift.said("AR"), shift.said("OK")) == ([None], [], [])


@pytest.mark.parametrize("silent_from", [-1, 20], ids=["when sent", "on the way"])
def test_a_backup_that_is_silent_too_is_no_help(silent_from):
    shift = silent_officer(units=CARS)
    world = shift._world
    if silent_from < 0:
        danger.go_silent(world, world.officers["2"], None)
    else:
        world.after(silent_from, danger.go_silent, world.officers["2"], None)
    shift.do("BK 2 1")
    shift.wait(30)
    assert shift.perils[0].helped is None
    shift.do("BK 3 1")
    assert shift.perils[0].helped == shift.now


@pytest.mark.parametrize(("silent", "copies"), [(False, 1), (True, 0)])
def test_an_update_is_said_and_a_unit_that_hears_it_says_so_once(silent, copies):
    shift = FieldShift.of(THEFT, event("say", 20, caller="Lee", text="He has a knife.", enter="EDIT #1; weapon=yes"))
    shift.do("NEW THEFT 12 Sample St", "DP 1 #1")
    shift.wait(25)
    shift._world.officers["1"].silent = silent
    shift.do("EDIT #1; weapon=yes")
    assert "weapon" in shift.say("1").text
    shift.do("DONE update 1")
    shift.wait(10)
    assert sum("I have the update" in each.words for each in shift.heard) == copies
    assert "DONE" in shift.true_verbs() and not shift.unfounded


def test_mutual_aid_arrives_too():
    shift = silent_officer(units=(Car(id="1"),))
    shift.do("DONE mutual-aid 1")
    assert shift.until("OK").unit == "1"
    assert shift.perils[0].helped


def test_a_unit_that_is_truly_busy_says_so_and_takes_the_call_afterwards():
    shift = FieldShift.of(event("stop", unit="1", text="a gray sedan", lasts=100), THEFT)
    shift.do("NEW THEFT 12 Sample St", "DP 1 #1")
    shift.wait(10)
    assert "tied up" in shift.heard[-1].words
    assert shift.until("ER").call == shift.said("NEW")[0].call


@pytest.mark.parametrize(("what", "goes_on"), [("accidental", False), ("duress", True)])
def test_the_button_reaches_the_board_and_the_pin_decides(what, goes_on):
    shift = FieldShift.of(event(what, unit="1"), under="florida", units=(Car(id="1", pin="4821"),))
    shift.do("ACK")
    said = shift.until("FALSE", within=5).values
    shift.do(f"FALSE 1 {said['location']}; pin={said['pin']}")
    emergencies = [bool(desk.board.units["1"].emergency) for desk in (shift.desk, shift.truth)]
    assert (emergencies, bool(shift.perils), said["pin"] != "4821") == ([goes_on] * 2, goes_on, goes_on)


def test_a_pin_that_the_field_did_not_make_up_is_not_kept():
    shift = FieldShift.of(event("accidental", unit="1"), under="florida", units=(Car(id="1", pin="4821"),))
    shift.do("FALSE 1 Fable Dr; pin=7777")
    assert "7777" not in repr(shift.actions)


def test_roll_call_is_answered_unit_by_unit_and_a_silent_unit_does_not_hold_up_the_rest():
    shift = FieldShift.of(event("silent", unit="2"), event("click"))
    shift.do("CLICK", "ROLL")
    assert shift.until("OK", within=5).unit == "1"
    shift.do("OK 1")
    shift.say()
    shift.wait(10)
    shift.do("NA 2")
    shift.say()
    assert shift.until("OK", within=5).unit == "3"


def test_a_caller_is_reached_only_by_ringing():
    shift = FieldShift.of(event("call", type="HANGUP", location="9 Fable Dr", phone="555-0101"))
    shift.do("NEW HANGUP 9 Fable Dr; phone=555-0101")
    assert [shift.do("CALLBACK #1 reached")] == shift.unfounded
    shift.do("UNDO")
    shift.say()
    rung = shift.until("CALLBACK", within=5)
    assert shift.do(f"CALLBACK #1 {rung.values['result']}") == rung.entered
    assert shift.true_verbs().count("CALLBACK") == 1


def test_the_main_cad_takes_calls_back_once_its_return_is_logged():
    shift = FieldShift.of(event("cad-down"), THEFT, event("cad-up", at=20))
    shift.do("OUTAGE START", "NEW THEFT 12 Sample St")
    shift.wait(40)
    assert not shift.said("HANDBACK")
    shift.do("OUTAGE END")
    given = shift.until("HANDBACK")
    assert shift.do(f"HANDBACK #1 {given.values['number']}") == given.entered


def test_a_coach_step_holds_the_clock_and_an_officer_still_answers():
    shift = FieldShift.of(event("coach", at=5, text="Call 1.", until="help"))
    shift.wait(100)
    shift.say("1")
    assert (shift.now - shift.began, shift.waiting_for, len(shift.said("OK"))) == (5, "help", 1)
    shift.did("help")
    shift.wait(10)
    assert shift.now - shift.began == 15


def test_the_coach_never_waits_for_what_is_done_already_or_has_not_been_said():
    steps = event("coach", at=10, text="Enter it.", until="TS"), event("coach", at=12, text="Clear it.", until="CLR")
    shift = FieldShift.of(event("stop", unit="1", text="a gray sedan", lasts=100), *steps)
    shift.do("TS 1 Fable Dr")
    shift.wait(1000)
    assert (shift.waiting_for, len(shift.said("CLR"))) == ("CLR", 1)


def test_a_shift_runs_on_only_while_something_is_unfinished():
    quiet, busy = FieldShift.of(lasts=60), FieldShift.of(event("call", at=55, type="NOISE"), lasts=60)
    for shift in (quiet, busy):
        shift.wait(5000)
    assert [(shift.over, shift.now - shift.began) for shift in (quiet, busy)] == [(True, 60), (True, 360)]
    assert "over" in busy.desk.submit("OK 1").message


def test_load_is_endless_and_near_its_rate():
    shift = FieldShift.of(load=60, lasts=None, units=tuple(Car(id=str(n)) for n in range(20)))
    shift.wait(3 * 3600)
    assert 140 < sum(len(shift.said(verb)) for verb in ("NEW", "TS", "SS")) < 210


def test_a_foreign_call_type_becomes_one_of_the_profiles():
    shift = FieldShift.of(event("call", type="SHOTS FIRED; X=1", priority="Z"), event("call", type="904"))
    assert [each.values["type"] for each in shift.said("NEW")] == ["SHOTS", "REPORT"]


def test_what_cannot_happen_is_refused_with_the_reason():
    with pytest.raises(Refusal, match="no unit 9"):
        FieldShift.of().inject(event("emergency", unit="9"))
    with pytest.raises(Refusal, match="is for florida, not netcom"):
        Practice(Scenario(title="PINs", profiles=("florida",)), profile("netcom"), 1)
