"""Radio traffic typed into a box that was meant for something else."""

import pytest

from dispatch_tui.console.forms.special import form_for
from dispatch_tui.console.registry import SCREEN_VERBS
from dispatch_tui.desk.desk import all_verbs
from dispatch_tui.language.grammar import CONSOLE_VERBS


@pytest.fixture
def restarted(seat):
    me = seat("ON 214,215", "TS 214 100 Main St")
    me.station.open(form_for(me.station, "OPERATOR", id="D12"))
    return me


def test_a_call_for_help_in_the_id_box_is_taken(restarted):
    me = restarted.keys("214 shots fired<enter>")
    assert me.shift.unit("214").emergency and me.shift.desk.seat.operator == "D12"
    assert "logged under D12" in me.station.reply.message and not me.station.form


def test_after_routine_traffic_the_id_box_still_asks(restarted):
    me = restarted.keys("214 ok<enter>Pat Example<enter>")
    assert "OK 214" in me.entered() and me.shift.desk.seat.operator == "Pat Example"


def test_traffic_in_the_id_box_that_is_not_understood_is_refused_and_kept(restarted):
    me = restarted.keys("214 zzz qqq<enter>")
    assert (me.station.reply.ok, me.station.line.text, me.shift.desk.seat.operator) == (False, "214 zzz qqq", "D12")


def test_traffic_typed_into_a_form_that_was_picked_up_goes_in(seat):
    me = seat("ON 215").keys("<f2>theft<tab>1 ash st<tab>bike<ctrl+p><ctrl+p>215 needs help<enter>")
    assert me.shift.unit("215").emergency and me.station.parked[0].values["text"] == "bike"


@pytest.mark.parametrize("held", ["88 Lake Ave", "88 Lake Ave ", ""])
@pytest.mark.parametrize("typed", ["214 okk", "214 out with one at the shell"])
def test_traffic_that_is_not_understood_stays_out_of_a_form_that_was_picked_up(seat, held, typed):
    me = seat("ON 214").keys(f"<f2>burg<tab>{held}<ctrl+p><ctrl+p>{typed}<enter>")
    assert (me.station.reply.ok, me.station.line.text) == (False, typed)
    assert me.station.parked[0].values["location"] == held.strip()


@pytest.mark.parametrize(("held", "typed"), [("", "214 Main St"), ("88 Lake Ave apt ", "214 rear")])
def test_a_house_or_room_with_a_units_number_stays_in_a_form_that_was_picked_up(seat, held, typed):
    me = seat("ON 214").keys(f"<f2>burg<tab>{held}<ctrl+p><ctrl+p>{typed}<enter>")
    assert me.shift.call("#1").location.lower() == (held + typed).lower()


def test_a_call_for_help_run_on_from_a_word_is_pointed_out_and_a_key_away(seat):
    me = seat("ON 215").keys("<f2>theft<tab>1 ash st<tab>bike215 needs help<enter>")
    assert "No emergency was raised for 215" in me.screen()
    assert me.keys("<tab><enter>").shift.unit("215").emergency


def test_a_call_for_help_in_a_box_for_units_goes_in(seat):
    me = seat("ON 215,216", "NEW THEFT 1 Ash St").keys("<f3>216 needs help<enter>")
    assert me.shift.unit("216").emergency and not me.station.parked


def test_a_weapon_in_a_note_is_marked_with_tab_and_enter(seat):
    me = seat("NEW THEFT 1 Ash St").keys("#1 he has a knife<enter>")
    assert "Tab EDIT #1; weapon=yes" in me.screen()
    assert me.keys("<tab><enter>").shift.call("#1").weapon


def test_a_refused_form_puts_the_cursor_on_the_bad_box(seat):
    me = seat("ON 214")
    values = {"type": "THEFT", "location": "1 Ash St", "received": "13:00", "cleared": "13:30", "codes": "ZZZ"}
    me.station.open(form_for(me.station, "CARD", start="text", **values))
    assert not me.keys("<enter>").station.reply.ok and me.station.form.box.field.name == "codes"


def test_the_language_knows_the_name_of_every_verb_that_needs_the_console():
    assert SCREEN_VERBS.keys() - all_verbs().keys() - {"?"} == CONSOLE_VERBS
