"""The standby's screen, and taking over from its picture."""

import pytest

from dispatch_tui.console.panels.outage.standby import stand_by
from dispatch_tui.core.outage.outages import running
from tests.feeds.cad import FIGHT, HEADINGS, NOISE, THEFT
from tests.seat import Seat


def console(main):
    seat = Seat(main.shift)
    stand_by(seat.station)
    return seat


def test_an_idle_console_shows_the_main_cad_and_says_loudly_when_it_goes_quiet(cad):
    main = cad().write(HEADINGS + FIGHT + THEFT).write(HEADINGS + FIGHT + NOISE)
    seat = console(main)
    screen = seat.screen(80, 24)
    assert all(text in screen for text in ("STANDBY 0:01", "40 Fable Ave", "214 AR", "Last seen  215", "0:01 old"))
    seat.keys("<down><enter>")
    assert seat.entered() == []
    main.shift.now += 595
    assert len(seat.wait(20)) == 1
    assert "FEED QUIET FOR 10:16" in seat.screen(80, 24)
    main.write(HEADINGS + THEFT.replace("502", "507").replace("13:45", "14:09"))
    assert "QUIET" not in seat.screen()


def test_one_enter_takes_over_with_the_units_seen_lately(cad):
    main = cad().write(HEADINGS + FIGHT + THEFT).write(HEADINGS + FIGHT + NOISE)
    seat = console(main).keys("OUTAGE<enter>")
    assert "Enter takes over the 2 ticked calls and 1 unit, with 1 more on duty" in seat.screen(80, 24)
    assert seat.entered() == []
    seat.wait(1)
    board = seat.keys("<enter>").shift.desk.board
    assert running(board)
    assert sorted(board.calls) == ["26-501", "26-503"]
    assert {unit.id: unit.status for unit in board.units.values()} == {"214": "AR", "215": "AV"}
    assert "check 214" in main.shift.due()


def test_the_checklist_follows_the_feed_and_keeps_what_was_unticked(cad):
    main = cad().write(HEADINGS + FIGHT + THEFT)
    seat = console(main).keys("OUTAGE<enter>")
    seat.station.panel.picked = ("26-502",)
    seat.wait(1)
    seat.keys("<enter>")
    main.write(HEADINGS + FIGHT + THEFT + NOISE)
    assert "the 2 ticked calls" in seat.screen()
    assert "[ ] 26-502" in seat.screen()


@pytest.mark.parametrize(("keys", "calls"), [("", ["26-501", "26-502"]), ("<down><enter>", [])])
def test_when_every_call_went_at_once_enter_takes_the_picture_before(cad, keys, calls):
    seat = console(cad().write(HEADINGS + FIGHT + THEFT).write(HEADINGS)).keys("OUTAGE<enter>")
    assert "Every call left the main CAD's list at once" in seat.screen()
    seat.keys(keys).screen()
    seat.wait(1)
    assert sorted(seat.keys("<enter>").shift.desk.board.calls) == calls


def test_the_picture_before_an_empty_list_can_be_chosen(cad):
    main = cad().write(HEADINGS + FIGHT + THEFT).write(HEADINGS).wait(3700).write(HEADINGS)
    seat = console(main).keys("OUTAGE<enter>")
    assert "Use the earlier picture instead: 2 calls at 14:00:00" in seat.screen()
    seat.keys("<down><enter>").screen()
    seat.wait(1)
    assert sorted(seat.keys("<enter>").shift.desk.board.calls) == ["26-501", "26-502"]


def test_the_guided_start_is_still_there_and_ends_at_the_picture(cad):
    seat = console(cad().write(HEADINGS + FIGHT)).keys("OUTAGE<enter><down><enter>13:55")
    for _ in range(6):
        seat.wait(1)
        seat.keys("<enter>")
    board = seat.shift.desk.board
    assert (running(board).began, list(board.calls)) == (seat.shift.moment("13:55"), ["26-501"])


def test_a_doubt_is_settled_on_the_screen_and_remembered_for_the_feed(cad):
    odd = THEFT.replace("215,Enroute", ",ZQ")
    main = cad().write(HEADINGS + FIGHT + odd)
    seat = console(main).keys("OUTAGE<enter>")
    assert "the 2 ticked calls" in seat.screen()
    seat.keys("<down><down><enter>")
    panel = seat.station.panel
    next(row for row in panel.rows(100) if row.enter and "closed" in "".join(t for t, _ in row.line).lower()).enter()
    assert "the 1 ticked call " in seat.screen()
    assert list(main.write(HEADINGS + FIGHT + odd + NOISE).open) == ["26-501", "26-503"]


def test_the_re_entry_list_offers_the_number_that_the_feed_suggests(cad):
    main = cad().write(HEADINGS)
    main.shift.do("OUTAGE START", "NEW THEFT 40 Fable Ave")
    main.wait(3).shift.at("15:00", "OUTAGE END")
    main.write(HEADINGS + FIGHT.replace("13:40", "14:58"))
    seat = Seat(main.shift).keys("REENTRY<enter>")
    assert "26-501?" in seat.screen()
    seat.wait(1)
    assert seat.keys("<enter>").station.form.values["number"] == "26-501"


def test_the_main_cads_calls_give_way_to_live_work(cad):
    main = cad().write(HEADINGS + FIGHT)
    seat = console(main)
    main.shift.do("TS 216 Hwy 0")
    seat.wait(1)
    assert "40 Fable Ave" not in seat.screen()
    assert "40 Fable Ave" in seat.keys("STANDBY<enter>").screen()
