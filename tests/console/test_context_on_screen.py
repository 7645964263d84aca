import pytest

from tests.shift import Shift

DOG = "PREMISE 100 Sample St; [dog] bites; hazard=yes"
BAR = "!! HAZARD at 100 Sample St: [dog] bites."
FIRST = "NEW FIGHT 100 Sample St"


def merges(console):
    return [text for text in console.entered() if text.startswith("DUP")]


@pytest.mark.parametrize(
    "typed", ["<f2>fight<tab>100 sample", "<f6>214<tab>100 sample", "NEW FIGHT 100 sample", "DP 214 #1", "<f3>"]
)
def test_a_hazard_shows_before_enter_even_under_an_emergency(seat, typed):
    console = seat("ON 214,215", DOG, FIRST, "EMER 215", "ACK")
    if typed == "<f3>":  # with the officer still alone, the key would be for backup
        console.shift.do("ON 216", "BK 216 215")
    screen = console.keys(typed).screen(80, 24)
    assert BAR in screen and "EMERGENCY 215" in screen and "DO NOW" in screen


def test_after_the_entry_it_stays_in_the_header_and_the_detail(seat):
    console = seat("ON 214", DOG).keys(f"{FIRST}<enter>OK 2")
    assert BAR in console.screen(80, 24) and console.station.line.text == "OK 2"
    screen = console.keys("14<enter>").screen()
    assert BAR in screen and "HAZARD #1" in screen.splitlines()[0]


def test_a_long_hazard_does_not_hide_the_next(seat):
    console = seat(DOG, f"PREMISE 100 Sample St; {'very ' * 150}long; hazard=yes").keys(f"{FIRST}<enter>")
    screen = console.screen(80, 24)
    assert BAR in screen and "SHOW the call to read it all" in screen


def test_the_stop_form_shows_earlier_stops_and_asks_the_history_once(seat, monkeypatch):
    console = seat("ON 214", "TS 214 Hwy 0 MM 3; WI ABC123", "CLR 214 NFR").keys("<f6>214<tab>Hwy 0 MM 9<tab>wi abc123")
    assert "1 earlier stop of ABC123" in console.screen(80, 24)
    monkeypatch.setattr("dispatch_tui.journal.history.matches", None)
    console.keys("<tab><tab>speed").wait(2)
    assert "1 earlier stop of ABC123" in console.screen(80, 24)


def test_one_key_merges_and_undo_parts_them(seat):
    console = seat(FIRST).keys(f"{FIRST}<enter>half typed")
    assert "ALT+J or INSERT merges them (DUP #2 #1)" in console.screen(80, 24)
    console.keys("<alt+j><alt+j>")
    assert merges(console) == ["DUP 26-000002 26-000001"] and console.station.line.text == "half typed"
    console.shift.do("UNDO")
    assert console.shift.call("#2").state == "holding"


def test_the_key_sends_a_form_and_merges_only_with_what_it_showed(seat):
    console = seat(FIRST).keys("<f2>fight<tab>100 sample st<insert>")
    assert console.station.form and len(console.entered()) == 1
    assert "merged with #1" in console.screen(80, 24)
    assert merges(console.keys("x<backspace><insert>")) == ["DUP 26-000002 26-000001"]


@pytest.mark.parametrize("meanwhile", ["CANCEL #1", "EDIT #1; loc=9 Fable Ave", "EDIT #2; type=NOISE", "DUP #1 #2"])
def test_the_key_merges_nothing_once_another_console_has_moved_on(seat, tmp_path, meanwhile):
    console = seat(FIRST, path=tmp_path / "live.db").keys(f"{FIRST}<enter>")
    other = Shift(path=tmp_path / "live.db", operator="D13")
    other.do(meanwhile, FIRST)
    other.desk.close()
    console.station.press("insert")
    assert "Nothing was merged" in console.station.reply.message
    assert console.entered()[-1] == FIRST


def test_once_the_offer_has_left_the_screen_the_key_only_puts_it_on_the_line(seat):
    console = seat("ON 214", FIRST).keys(f"{FIRST}<enter>OK 214<enter><insert>")
    assert not merges(console) and console.station.line.text == "DUP 26-000002 26-000001"


def test_the_panel_finds_changes_and_removes(seat):
    console = seat(DOG, "PREMISE 5 Fable Ave; gate shut").keys("PREMISES<enter>gate")
    assert "5 Fable Ave" in console.screen(80, 24) and "bites" not in console.screen(80, 24)
    console.keys("<down><enter>gate open<enter>")
    assert console.entered()[-1] == "REPREMISE 2; gate open"
    console.keys("<down><enter>").wait(1)
    assert console.keys("<enter>").entered()[-1] == "UNPREMISE 2"
