"""Loose lines at the console: the hint, the offer, the forms and the sound of an update."""


def test_the_hint_says_what_a_loose_line_will_mean(seat):
    me = seat("ON 214", "NEW NOISE 5 Oak St", "DP 214 #1").keys("214 on scene")
    assert "means AR 214" in me.screen()
    assert "[AR 214]" in me.keys("<enter>").screen()


def test_a_line_that_is_asked_about_is_a_key_from_the_likeliest_command(seat):
    me = seat("ON 214,215", "NEW NOISE 5 Oak St", "DP 215 #1").keys("cancel 215<enter>")
    assert "Tab FREE 215" in me.screen() and me.entered()[-1] == "DP 215 #1"
    assert me.keys("<tab><enter>").entered()[-1] == "FREE 215"


def test_tab_completes_a_phrase_after_a_call_sign(seat):
    me = seat("ON 214", "NEW NOISE 5 Oak St", "DP 214 #1").keys("214 en ro<tab><enter>")
    assert me.entered()[-1] == "ER 214"


def test_a_loose_line_typed_straight_after_a_missed_refusal_goes_in(seat):
    me = seat("ON 214").keys("zzz<enter>214 shots fired<enter>")
    assert me.entered()[-1] == "COVER 214 shots"


def test_help_on_a_word_opens_the_help_screen(seat):
    me = seat("ON 214").keys("help tow<enter>")
    assert "TOWNO" in me.screen() and me.entered() == ["ON 214"]


def test_a_form_s_boxes_are_read_like_a_line(seat):
    me = seat("ON 214").keys("214<f6>Elm St<tab>xyz789<enter>214<f4>one in custody<enter>")
    assert (me.shift.call("#1").plate, me.shift.unit("214").location) == ("XYZ789", "Elm St")
    assert "inquiry 214" in me.shift.due()
    assert me.keys("<f2>mva<tab>Hwy 9<enter>").shift.call("#2").type == "CRASH"


def test_an_update_sounds_at_the_console_that_made_the_change(seat):
    me = seat("ON 214", "NEW NOISE 5 Oak St", "DP 214 #1")
    me.wait(1)
    assert me.keys("EDIT #1; loc=50 Oak St<enter>").wait(2) == ["overdue"]
