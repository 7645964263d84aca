"""A long backlog is sent a turn at a time, while the dispatcher goes on working."""

import pytest

from dispatch_tui.desk.offline import turns
from dispatch_tui.desk.offline.overlay import Overlay
from tests.desk.offline_room import room  # noqa: F401
from tests.seat import Seat

NOTES = [f"NOTE 13 remark {n}" for n in range(40)]
IN_A_TURN = 5


@pytest.fixture
def far(room, monkeypatch):  # noqa: F811
    """Cut off, with a stop at each end of its backlog. A turn is counted and not timed."""
    monkeypatch.setattr(turns, "MOST_IN_A_TURN", IN_A_TURN)
    monkeypatch.setattr(turns, "TURN_S", float("inf"))
    room.cut()
    room.far.at("14:01", "TS 11 Ridge Rd", *NOTES, "TS 12 Dock St")
    room.far.room = room
    return room.far


def link_returns(far, taking=1):
    far.desk.journal.down = False
    far.now += 1
    for _ in range(taking):
        far.desk.catch_up()


def each_turn(far):
    while far.desk.working_on_backlog:
        yield
        far.desk.catch_up()


def sent(far):
    far.room.mend()
    assert not far.room.unsettled()
    return far.room.sent()


def test_no_turn_decides_more_than_a_few_and_no_timer_is_dropped(far, monkeypatch):
    far.room.near.at("14:02", "NEW FIGHT 2 Sample Rd")
    decided, again = [], Overlay.again
    monkeypatch.setattr(Overlay, "again", lambda *given: decided.append(1) or again(*given))
    due = [far.duty("check", unit).due for unit in ("11", "12")]
    far.at("14:03")
    link_returns(far)
    taken = 0
    for _ in each_turn(far):
        assert len(decided) <= IN_A_TURN + turns.SHORT_BACKLOG
        assert [far.duty("check", unit).due for unit in ("11", "12")] == due
        decided.clear()
        taken += 1
    assert taken > len(NOTES) / IN_A_TURN / 2
    assert sent(far) == ["TS 11 Ridge Rd", *NOTES, "TS 12 Dock St"]


def test_what_is_typed_meanwhile_goes_last_and_finds_the_call_that_was_meant(far):
    far.room.near.do("NEW FIGHT 2 Sample Rd")
    link_returns(far, taking=2)
    assert far.room.sent()[0] == "TS 11 Ridge Rd" and far.desk.held
    assert far.do("NOTE #T1 two aboard").delayed == "unsent"
    far.do("CLR 12 NFR", "UNDO", "EMER 12")
    assert far.unit("12").emergency and not far.desk.unrecorded()
    assert sent(far)[-6:] == [NOTES[-1], "TS 12 Dock St", "NOTE #2 two aboard", "CLR 12 NFR", "UNDO", "EMER 12"]
    assert far.call("#2").notes[-1].text == "two aboard" and far.unit("12").call
    assert far.do("NOTE #T1 one has left").entry.about == (far.call("#2").number,)


def test_another_console_s_emergency_is_shown_before_the_rest_is_sent(far):
    far.room.near.do("ON 14")
    link_returns(far, taking=2)
    far.room.near.at("14:02", "EMER 14")
    far.at("14:02")
    for _ in each_turn(far):
        if "14" in far.desk.board.units and far.unit("14").emergency:
            break
    assert len(far.desk.held) > turns.SHORT_BACKLOG and far.duty("check", "12")
    assert sent(far) == ["TS 11 Ridge Rd", *NOTES, "TS 12 Dock St"]


def test_a_busy_room_does_not_keep_it_from_being_sent(far):
    link_returns(far)
    for turn, _ in enumerate(each_turn(far)):
        far.room.near.do("NEW NOISE 1 Example Sq")
        assert turn < len(NOTES)
    assert sent(far) == ["TS 11 Ridge Rd", *NOTES, "TS 12 Dock St"]


@pytest.mark.parametrize("lose", ["answer", "commit"])
def test_the_link_breaks_again_half_way(far, lose):
    far.room.near.do("ON 14")
    link_returns(far, taking=3)
    far.desk.journal.lose = lose
    far.desk.catch_up()
    for _ in each_turn(far):
        assert far.duty("check", "11") and far.duty("check", "12")
    assert far.desk.offline and far.unit("14").on_duty
    far.do("NOTE #T1 still here")
    assert sent(far) == ["TS 11 Ridge Rd", *NOTES, "TS 12 Dock St", "NOTE #1 still here"]


def test_a_kill_half_way_loses_nothing(far, monkeypatch):
    link_returns(far, taking=2)
    far.do("NOTE #T1 two aboard")
    monkeypatch.setattr(far.desk.outbox.file, "remove", lambda tickets: None)  # it dies just after a commit
    far.desk.catch_up()
    far.room.kill(far)
    assert 0 < len(far.room.sent()) < len(NOTES)
    far.room.near.now = far.now
    far.room.far = again = far.room.open()
    assert again.duty("check", "11") and again.duty("check", "12")
    assert sent(far) == ["TS 11 Ridge Rd", *NOTES, "TS 12 Dock St", "NOTE #1 two aboard"]


def test_closing_sends_the_rest(far):
    link_returns(far)
    far.desk.close()
    assert far.room.sent() == ["TS 11 Ridge Rd", *NOTES, "TS 12 Dock St"]


def test_the_screen_says_that_it_is_sending_and_logs_each_command_once(far):
    me = Seat(far)
    link_returns(far)
    screen = me.screen()
    assert "SENDING" in screen and "NOT SENT" in screen and "OFFLINE" not in screen
    me.keys("OK 11<enter>")
    for _ in each_turn(far):
        me.screen()
    assert "SENDING" not in (screen := me.screen()) and "#T2 is #2" in screen
    assert [entry.text for entry in me.station.log][2:] == ["TS 11 Ridge Rd", *NOTES, "TS 12 Dock St", "OK 11"]
