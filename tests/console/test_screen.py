import pytest
from rich.cells import cell_len

from dispatch_tui.console import registry
from dispatch_tui.console.app import Console
from dispatch_tui.console.draw import frame
from dispatch_tui.exchange.importers.directory import load_directory
from dispatch_tui.policy.bundled import DATA

BUSY = (
    "ON 1,2,3,4,5,6,7,8,9,10,11,12",
    "TS 9 東京 Peña Blvd; WI XMPL1",
    "NEW FIGHT Sample St",
    "BOLO gray van",
    "EMER 3",
)


@pytest.mark.parametrize(
    "opened", ["", "<f2>", "<f1>", "<f9>", "SHOW #1<enter>", "LOG<enter>", "BOLOS<enter>", "<ctrl+y>"]
)
def test_every_size_is_filled_exactly_and_shows_the_emergency(seat, opened):
    me = seat(*BUSY).keys(opened)
    for width, height in [(1, 1), (5, 2), (20, 6), (40, 12), (80, 24), (120, 36), (200, 55), (400, 8)]:
        screen = me.screen(width, height)
        assert [cell_len(line) for line in screen.split("\n")] == [width] * height
        assert "EMERGENCY 3" in screen or width < 80


def test_the_smallest_screen_has_every_part(seat):
    screen = seat("ON 214", "TS 214 Sample St; WI XMPL1", "NEW THEFT Example Rd").screen(80, 24)
    for part in ("LIVE", "Run WI XMPL1 for 214", "214 AR #1 TS Sample St", "10:00", "P4 #2 THEFT", "15:00", "LOG"):
        assert part in screen
    assert screen.endswith(" F1 Help F2 Call F3 Send F4 OK F5 NA F6 10-87 F7 10-38 F8 Clear F9 Roll F11 Ack ")


def test_a_silent_unit_is_never_scrolled_out_of_sight(seat):
    me = seat(f"ON {','.join(map(str, range(1, 60)))}", "NA 59")
    assert "59  AV" in me.screen(80, 24)


def test_a_pick_stays_on_its_unit_when_rows_re_sort(seat):
    me = seat("ON 1,2,3").keys("<tab><down>")
    me.shift.do("TS 3 Sample St")
    assert me.keys("<f4><enter>").entered()[-1] == "OK 2"


def test_a_key_does_not_land_on_another_unit_when_the_pick_has_gone(seat):
    me = seat("ON 1,2", "CLICK 2").keys("<tab>")
    me.shift.do("OFF 1")
    assert me.keys("<f4>").station.form.values["unit"] == ""


def test_roll_call_goes_past_a_unit_that_does_not_answer_and_comes_back(seat):
    me = seat("ON 1,2,10").keys("<f9><f5><enter><f4><enter><f4><enter>")
    assert "[!] 1" in me.screen()
    assert "2 of 3 answered" in me.screen()
    assert me.keys("<f4><enter>").entered()[2:] == ["NA 1", "OK 2", "OK 10", "OK 1"]


def test_why_shows_the_rule_and_the_attempts(seat):
    me = seat("ON 214", "TS 214 Sample St")
    me.shift.at("14:10:20", "NA 214")
    me.shift.at("14:15:30")
    screen = me.keys("<ctrl+y>").screen()
    assert "check 10 min after the last contact" in screen
    assert "attempt 1 by radio: called 14:10:20, no answer" in screen


def test_a_fault_in_one_pane_leaves_the_others_drawn(seat, monkeypatch):
    monkeypatch.setattr(frame, "call_queue", lambda *_: 1 / 0)
    me = seat("EMER 305")
    text = "\n".join("".join(text for text, _ in line) for line in me.frame.draw(80, 24))
    assert "EMERGENCY 305" in text
    assert "could not be drawn" in text


async def test_no_exception_ends_the_console(seat, monkeypatch):
    me = seat("ON 214")
    monkeypatch.setitem(registry.ACTIONS, "help", registry.Action("", "", "", lambda _: 1 / 0))
    async with Console(me.station).run_test() as pilot:
        await pilot.press("f1")
        assert "Internal fault (ZeroDivisionError)" in me.station.reply.message
        await pilot.press(*"OK", "space", *"214", "enter")
    assert me.entered()[-1] == "OK 214"


def test_the_top_dutys_phone_number_is_whole_on_the_smallest_screen(seat):
    me = seat("NEW HAZARD Sample St")
    load_directory(me.shift.desk, DATA / "town" / "directory.csv")
    phones = me.shift.duty("notify", "#1").phones
    assert phones
    assert all(phone.split()[-1] in me.screen(80, 24) for phone in phones)
