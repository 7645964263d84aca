import pytest

from dispatch_tui.console.registry import ACTIONS


def test_a_suspicious_stop_keeps_both_locations_when_the_repeat_differs(seat):
    me = seat("ON 214").keys("<f7>214<tab>Hwy 0 MM 15<tab>man on foot; dark coat<tab>Hwy 0 MM 50<enter>")
    assert me.shift.call("#1").location == "Hwy 0 MM 15 (repeated as Hwy 0 MM 50)"
    assert me.shift.call("#1").description == "man on foot; dark coat"


@pytest.mark.parametrize("typed", ["wi abc123 trk", "wi<tab>abc123 trk", "wi<tab>abc123<tab>trk"])
def test_a_plate_is_a_plate_with_spaces_or_tabs_between_its_parts(seat, typed):
    call = seat("ON 214").keys(f"<f6>214<tab>Hwy 0<tab>{typed}<enter>").shift.call("#1")
    assert (call.location, call.plate_state, call.plate, call.plate_type) == ("Hwy 0", "WI", "ABC123", "TRK")


def test_a_second_tab_leaves_a_state_that_has_no_plate(seat):
    me = seat("ON 214").keys("<f6>214<tab>Hwy 0<tab>wi<tab><tab>Hwy 00<enter>")
    assert me.shift.call("#1").location == "Hwy 0 (repeated as Hwy 00)"


def test_enter_moves_to_what_is_missing(seat):
    me = seat("ON 214").keys("<f6>214<enter>Sample St<enter>")
    assert me.entered()[-1] == "TS 214 Sample St"


def test_a_call_type_is_found_by_its_description_and_brings_its_prompts(seat):
    me = seat().keys("<f2>loose anim<tab>")
    assert me.shift.desk.profile.types["ANIMAL"].ask[0] in me.screen(200, 55)
    assert me.keys("Sample St; by the gate; p=0<enter>").shift.call("#1").location == "Sample St; by the gate; p=0"


def test_a_refused_form_stays_open_with_what_was_typed(seat):
    me = seat("ON 214", "TS 214 Sample St").keys("<f8>214<tab>XYZ<enter>")
    assert me.station.form.values["codes"] == "XYZ"
    assert "not a disposition" in me.screen()


def test_the_picker_takes_several_dispositions(seat):
    me = seat("ON 1", "TS 1 Sample St", profile="milwaukee").keys("1<f8><down>,state<down><enter>")
    assert me.entered()[-1] == "CLR 1 C1,C11"


def test_send_offers_the_top_call_and_a_free_unit_from_its_beat(seat):
    me = seat("ON 1; beat=A", "ON 2; beat=B", "NEW NOISE Sample St", "NEW FIGHT Example Rd; beat=B")
    assert me.keys("<f3><enter>").entered()[-1] == "DP 2 #2"


def test_typing_replaces_an_offered_unit(seat):
    assert seat("ON 1,2", "NEW FIGHT Example Rd").keys("<f3>2<enter>").entered()[-1] == "DP 2 #1"


def test_a_form_closed_by_mistake_comes_back(seat):
    assert seat().keys("<f2>theft<escape><ctrl+p>").station.form.values["type"] == "theft"


def test_the_menu_finds_a_form_by_a_word_of_it(seat):
    me = seat().keys("<f10>lookout<enter>gray van<enter>")
    assert me.entered() == ["BOLO gray van"]


def test_a_verb_alone_opens_its_form_but_help_alone_opens_help(seat):
    me = seat()
    assert me.keys("10-87<enter>").station.form.verb.name == "TS"
    assert "KEYS" in me.keys("<escape>HELP<enter>").screen()


def test_a_calls_panel_opens_its_forms(seat):
    me = seat("ON 1", "NEW SHOOTING Sample St", "DP 1 #1").keys("SHOW #1<enter>" + "<down>" * 5)
    me.keys("<enter>1<tab>the bakery<enter>")
    assert me.entered()[-1] == "IC #1 1; post=the bakery"
    assert "Command post: the bakery" in me.screen()


@pytest.mark.parametrize("size", [(80, 24), (120, 36)])
def test_every_form_leaves_the_banner_and_the_top_duty_in_view(seat, size):
    me = seat("ON 1,2", "TS 1 Sample St", "EMER 2")
    for name, verb in me.station.language.verbs.items():
        if verb.fields:
            screen = me.keys(f"<escape>FORM {name}<enter>").screen(*size)
            assert "EMERGENCY 2" in screen, name
            assert "Acknowledge 2's emergency" in screen, name
            assert me.station.form.verb is verb


def test_help_lists_every_key_and_command(seat):
    me = seat().keys("<f1>")
    screen = me.screen(200, 400)
    assert all(verb.summary in screen for verb in me.station.language.verbs.values())
    assert all(action.summary in screen for action in ACTIONS.values())
    assert set(ACTIONS) == set(me.shift.desk.profile.keys)


def test_a_closed_form_outlasts_one_that_was_only_looked_at(seat):
    me = seat("ON 214").keys("<f2>theft<tab>75 Sample St<escape><f4><escape><ctrl+p><enter>")
    assert me.shift.call("#1").location == "75 Sample St"


def test_a_space_adds_to_a_stored_note(seat):
    me = seat("PREMISE 7 Madeup Ct; keeps a shotgun").keys("premises<enter><down><down><enter> and a dog<enter>")
    assert [row.note for row in me.shift.desk.board.premises.values()] == ["keeps a shotgun and a dog"]


def test_a_stop_with_no_location_takes_one_more_enter(seat):
    me = seat("ON 214").keys("214<f6><enter>")
    assert me.entered()[-1] == "ON 214"
    assert me.keys("<enter>").entered()[-1] == "TS 214"
