"""A key acts on the unit that the dispatcher means."""

import pytest


@pytest.mark.parametrize("picked", ["<f9>", "SHOW 211<enter>", "<tab><down>"])
def test_after_acknowledging_the_keys_are_for_the_emergency(seat, picked):
    me = seat("ON 211,212,214").keys(picked)
    me.shift.do("EMER 214")
    me.keys("<f11><f5><enter><f3><enter>")
    assert me.entered()[-2] == "NA 214" and me.entered()[-1].endswith(" 214") and me.entered()[-1].startswith("BK")


@pytest.mark.parametrize("picked", ["<f9>", "SHOW 211<enter>", "<tab>"])
def test_a_stop_goes_to_the_call_sign_typed_whoever_was_picked(seat, picked):
    me = seat("ON 211,215").keys(f"{picked}<f6>215<tab>Hwy 0<tab>wi xmp123<enter>")
    call = me.shift.call("#1")
    assert (call.units, call.location, call.plate) == (["215"], "Hwy 0", "XMP123")


def test_the_roll_call_s_own_pick_is_not_sent_to_a_call(seat):
    me = seat("ON 211,212", "OS 211 fuel", "NEW THEFT 12 Sample St").keys("<f9><f3><enter>")
    assert me.entered()[-1] == "DP 212 #1"


@pytest.mark.parametrize("key", ["<f3>", "<f4>", "<f5>", "<f8>"])
def test_a_mistyped_call_sign_does_not_fall_on_the_overdue_unit(seat, key):
    me = seat("ON 214,216", "TS 214 Hwy 0", "NA 214").keys(f"241{key}<enter>")
    assert me.entered()[-1] == "NA 214" and len(me.entered()) == 3
    assert "241" in me.screen()


def test_a_call_sign_typed_after_a_refusal_is_the_one_meant(seat):
    me = seat("ON 214,216", "TS 214 Hwy 0", "NA 214").keys("ar 299<enter>216<f4><enter>")
    assert (me.entered()[-1], me.station.line.text) == ("OK 216", "")
    assert "ar 299" in me.station.line.history


def test_after_raising_an_emergency_the_keys_are_for_it(seat):
    me = seat("ON 215,216", "TS 215 Hwy 0").keys("<tab>216<f11><enter><f5><enter>")
    assert me.entered()[-1] == "NA 216"


def test_a_typed_call_sign_stands_though_the_location_is_like_another(seat):
    call = seat("ON 4,214").keys("214<f6>4<tab>WI <tab>ABC123<enter>").shift.call("#1")
    assert (call.units, call.location, call.plate) == (["214"], "4", "ABC123")


def test_the_end_of_a_correction_is_not_a_call_sign(seat):
    me = seat("ON 4,214").keys("OK 21<enter>4<f11>")
    assert (me.station.form.values["unit"], me.station.line.text) == ("", "OK 214")


def test_the_send_key_backs_up_an_officer_alone_in_an_emergency_before_any_waiting_call(seat):
    me = seat("ON 211,214", "TS 214 Oak St", "NEW FIGHT 5 Elm St", "EMER 214").keys("<f11><f3><enter>")
    assert me.entered()[-1] == "BK 211 214"


def test_the_log_gives_way_before_an_urgent_call_is_hidden_on_a_small_screen(seat):
    me = seat("ON 211,214", "HELP 214 9 Larch St", "NEW FIGHT 5 Elm St", "NEW ROBBERY 7 Elm St")
    assert "Dispatch #1 FIGHT" in me.screen(80, 24)
