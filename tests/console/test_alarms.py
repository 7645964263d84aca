def test_the_bell_repeats_until_the_emergency_is_acknowledged(seat):
    me = seat("EMER 305")
    assert me.wait(5) == ["emergency"] * 5
    me.keys("<f11>")
    assert me.wait(30) == []


def test_acknowledging_leaves_a_half_filled_form_alone(seat):
    me = seat("ON 214").keys("<f6>214<tab>Hwy")
    me.shift.do("EMER 305")
    assert me.keys("<ctrl+e> 0<enter>").entered()[-2:] == ["ACK 305", "TS 214 Hwy 0"]


def test_holding_the_emergency_key_does_not_go_on_to_raise_one(seat):
    assert seat("EMER 305").keys("<f11><f11><f11>").station.form is None


def test_a_check_coming_due_sounds_once(seat):
    me = seat("ON 214", "TS 214 Sample St")
    assert me.wait(599) == []
    assert me.wait(50) == ["overdue"]


def test_a_duty_from_the_dispatchers_own_entry_makes_no_sound(seat):
    assert seat("ON 214").keys("TS 214 Sample St; WI XMPL1<enter>").wait(5) == []


def test_urgent_backup_keeps_sounding_until_it_is_sent(seat):
    me = seat("ON 1,2", "HELP 1 Sample St")
    assert len(me.wait(50)) == 4
    assert me.keys("<f3><enter>").wait(50) == []


def test_a_ladder_climbed_by_the_clock_does_not_blame_the_officer(seat):
    me = seat("ON 214,215", "TS 214 Sample St")
    me.shift.at("14:21")
    assert "Send urgent backup to 214  3 missed, not yet called" in me.screen()
    assert "NOT CALLED" in me.screen()


def test_the_forms_that_end_an_emergency_offer_its_unit(seat):
    assert seat("ON 1,2", "EMER 2").keys("SAFE<enter>").station.form.values["unit"] == "2"
