"""The main CAD fails again, before its feed has shown what was handed back."""

import pytest

from dispatch_tui.exchange.importers.calls.takeover import offer, read_export, take_over
from dispatch_tui.feeds.standby.taking import offer_picture
from tests.feeds.cad import HEADINGS, NOISE
from tests.feeds.test_standby import WHOLE, take


@pytest.fixture
def stood_down(cad):
    main = cad().write(WHOLE)
    take(main)
    main.shift.do("OK 214", "OK 215", "ON 301,302", "NEW THEFT 55 Myth Ln", "DP 301 #1", "AR 301", "DP 302 #501")
    main.shift.do("CANCEL #503", "OUTAGE END", "HANDBACK #1 26-510", "HANDBACK #501 26-501", "HANDBACK #502 26-502")
    main.shift.at("14:02", "STANDDOWN")
    return main


@pytest.mark.parametrize("from_file", [False, True])
def test_what_was_handed_back_since_the_picture_is_taken_over_again(stood_down, from_file):
    main, desk = stood_down, stood_down.shift.desk
    main.shift.at("14:04", "OUTAGE START")
    if from_file:
        offered = offer(desk, read_export(main.source, desk.profile, desk.now()))
    else:
        offered = offer_picture(desk, main.standby.picture)
    reply = take_over(desk, offered, offered.recent)
    assert "you stood down at 14:02" in reply.text and "26-510 THEFT, 55 Myth Ln (301)" in reply.text
    assert "closed here since: 26-503" in reply.text
    calls = desk.board.calls
    assert [calls[number].units for number in ("OUT26-000001", "26-501", "26-502")] == [
        ["301"],
        ["214", "302"],
        ["215"],
    ]
    assert [desk.board.units[name].status for name in ("301", "214", "302", "215")] == ["AR", "AR", "DP", "ER"]
    assert {"check 301", "check 302"} <= set(main.shift.due())
    assert (calls["OUT26-000001"].external_id, calls["OUT26-000001"].is_handed_back) == ("26-510", False)


def test_a_picture_from_after_the_stand_down_is_believed(stood_down):
    main = stood_down.wait(30).write(HEADINGS + NOISE.replace("503", "511"))
    offered = offer_picture(main.shift.desk, main.standby.picture)
    assert [call.number for call in offered.calls] == ["26-511"]
    assert not any("stood down" in doubt.text for doubt in offered.doubts)


@pytest.mark.parametrize(
    ("received", "status", "ticked"),
    [("14:22", "Pending", False), ("14:05", "Pending", False), ("14:22", "Closed", False), ("14:05", "Closed", True)],
)
def test_a_closed_card_is_ticked_off_only_against_a_closed_call_of_its_time(cad, received, status, ticked):
    main = cad().write(WHOLE)
    desk = take(main)
    main.shift.at("14:20", "CARD NOISE 8 Fir St; received=1405; cleared=1410", "OUTAGE END")
    main.wait(180).write(f"{WHOLE}26-510,2026-03-02 {received},NOISE,4,8 Fir St,,{status}\n")
    card = desk.records.closed_call("OUT26-000001")
    assert (card.is_handed_back, main.standby.likely.get(card.number)) == (ticked, None if ticked else "26-510")
