import pytest


@pytest.mark.parametrize(
    ("typed", "hint"),
    [("OKK 214", "Did you mean OK"), ("OK 241", "Did you mean 214"), ("CLR 214 CRW", "Did you mean CWR")],
)
def test_a_mistyped_command_stays_on_the_line_with_the_nearest_valid_word(seat, typed, hint):
    me = seat("ON 214", "TS 214 Sample St").keys(f"{typed}<enter>")
    assert f"> {typed}" in me.screen()
    assert hint in me.screen()
    assert len(me.entered()) == 2
    assert me.station.alarm.take_sound() == "refused"


def test_a_refused_line_can_be_mended(seat):
    assert seat("ON 214").keys("OK 21<enter>4<enter>").entered()[-1] == "OK 214"


def test_a_command_typed_after_an_unnoticed_refusal_still_goes_in(seat):
    me = seat("ON 214").keys("OK 2144<enter>TS 214 Sample St<enter>")
    assert me.entered()[-1] == "TS 214 Sample St"
    assert me.station.line.text == ""
    assert me.keys("<up><up>").station.line.text == "OK 2144"


def test_a_refusal_that_was_typed_past_does_not_hide_the_next_offer(seat):
    me = seat("ON 214,215").keys("215 10-23<enter>new fight 9 Elm St; one has a gun<enter><tab><enter>")
    assert me.shift.call("#1").weapon


def test_a_refusal_is_left_in_the_history_once_a_form_has_gone_in(seat):
    me = seat("ON 214,215").keys("215 10-23<enter><f2>theft<tab>1 Ash St<enter>")
    assert me.station.line.text == ""
    assert me.keys("<up>").station.line.text == "215 10-23"


def test_holding_enter_makes_one_entry(seat):
    me = seat("ON 214,215").keys("<f9><f4>" + "<enter>" * 30)
    assert me.entered()[1:] == ["ROLL", "OK 214"]


def test_a_one_word_command_goes_in_after_a_refusal_too(seat):
    assert seat("ON 214", "EMER 214").keys("ar 299<enter>ack<enter>").entered()[-1] == "ACK"


def test_enter_pressed_again_and_again_is_not_taken_for_a_held_key(seat):
    me = seat("ON 214", "NEW THEFT 12 Sample St").keys("REC #1<enter>")
    for _ in range(4):
        me.elapsed += 0.4
        me.keys("<enter>")
    assert me.entered()[-1] == "DP 214 #1"


def test_a_note_is_shown_as_text(seat):
    me = seat("ON 214").keys('NOTE 214 [ARMED] [/] "Peña" {unit} ')
    me.station.paste("one\r\ntwo \x1b[31mred")
    assert 'Note on 214: [ARMED] [/] "Peña" {unit} one two ␛[31mred' in me.keys("<enter>").screen()


def test_tab_completes_verbs_units_and_calls(seat):
    me = seat("ON 214,305", "NEW NOISE 9 Sample St").keys("stac<tab>3<tab><tab>")
    assert me.station.line.text == "STACK 305 #1 "


def test_the_hint_gives_the_syntax_and_what_fits(seat):
    screen = seat("ON 214", "TS 214 Sample St").keys("CLR 214 ").screen()
    assert "CLR units [codes] [; note]" in screen
    assert "CWR Cleared with report" in screen


def test_history_brings_back_earlier_lines_and_the_unsent_one(seat):
    me = seat().keys("ON 1<enter>ON 2<enter>half<up><up>")
    assert me.station.line.text == "ON 1"
    assert me.keys("<down><down>").station.line.text == "half"


def test_a_pin_is_masked_as_typed_and_left_out_of_the_history(seat):
    me = seat(profile="florida").keys("ON 309; pin=482193")
    assert "pin=******" in me.screen()
    assert "482193" not in me.keys("<enter><up>").screen() + "".join(me.station.line.history)


def test_next_puts_the_top_duty_on_the_line_and_parks_what_was_there(seat):
    me = seat("ON 214,215", "HELP 214 Sample St").keys("NOTE 215 half<f12>")
    assert me.station.line.text == "BK 215 214"
    assert me.keys("<enter><ctrl+p>").station.line.text == "NOTE 215 half"


def test_next_asks_for_mutual_aid_when_nobody_is_free(seat):
    assert seat("HELP 214 Sample St").keys("<f12><enter>").entered()[-1] == "DONE mutual-aid 214"


def test_undo_says_what_it_will_take_back(seat):
    me = seat("ON 214", "TS 214 Sample St").keys("<ctrl+z>")
    assert "Press Enter to undo: TS 214 Sample St" in me.screen()
    assert "(struck out) 214 traffic stop" in me.keys("<enter>").screen()


def test_quitting_takes_two_keys(seat):
    me = seat().keys("<ctrl+q>")
    assert not me.station.leaving
    assert me.keys("<enter>").station.leaving
