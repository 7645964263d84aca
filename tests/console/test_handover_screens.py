import pytest


def test_a_handover_waits_through_a_restart(seat, tmp_path):
    path = tmp_path / "live.db"
    seat("TS 1 Hwy 0", path=path).keys("HANDOVER; watch [1]<enter>")
    me = seat(path=path)
    assert "HANDOVER WAITING" in me.screen(80, 24).splitlines()[0]
    screen = me.keys("OPERATOR D14<enter>").screen(80, 24)
    assert "NOT YET ACKNOWLEDGED · watch [1]" in screen
    assert "Enter acknowledges" in screen
    for _ in range(2):
        me.wait(1)
        me.keys("<enter>")
    assert me.entered()[-1] == "RELIEVE D12"
    assert "HANDOVER WAITING" not in me.screen()
    assert me.station.panel is None


def test_only_a_change_of_operator_brings_up_the_briefing(seat):
    me = seat()
    assert "BRIEFING" not in me.keys("OPERATOR D12<enter>").screen()
    assert "BRIEFING" in me.keys("OPERATOR D14<enter>").screen()
    me.shift.do("SHIFTLOG ice on Hwy 0")
    assert "D14: ice on Hwy 0" in me.screen()


@pytest.mark.parametrize("verb", ["BRIEFING", "LOGS", "LOGS chri", "LINEUP"])
def test_the_banner_and_the_top_duty_stay_in_view(seat, verb):
    screen = seat("EMER 2").keys(f"{verb}<enter>").screen(80, 24)
    assert "!! EMERGENCY 2" in screen
    assert "Acknowledge 2's emergency" in screen


def test_writing_in_a_log_from_its_panel(seat):
    me = seat().keys("LOGS<enter><down><enter><up><enter>Hmong<tab>statement<enter>")
    assert "14:00 D12    Interpreter used: Hmong; statement." in me.screen()
    assert "No entries." in me.keys("UNDO<enter>").screen()


def test_working_the_line_up(seat):
    me = seat("ROSTER 1; hours=0500-1300", "ROSTER 2; beat=4; traits=k9; ids=9002")
    assert "ended" not in me.keys("LINEUP<enter>").screen(80, 24)
    assert "0500-1300 ended" in me.keys("<down><down><enter>").screen(80, 24)
    me.keys("<down>ROSTER<enter><backspace><tab><tab><tab>Jo Sample<enter>")
    assert me.entered()[-2:] == ["ON 1", "ROSTER 2; beat=none; officers=Jo Sample"]
    assert "Jo Sample" in me.screen(80, 24)
    me.keys("UNROSTER<enter>").wait(1)
    assert "1 of 1 on" in me.keys("<enter>").screen(80, 24)
