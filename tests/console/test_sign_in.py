from functools import partial

import pytest

from dispatch_tui.core.verbs.room import operators
from dispatch_tui.desk.access import enter, seal_password
from dispatch_tui.desk.desk import UnguardedDesk
from dispatch_tui.journal import JournalError
from tests.seat import Seat
from tests.terminal import Terminal

PASSWORD = "correct horse"
SIGN_IN = f"{PASSWORD}<enter>"


@pytest.fixture
def room(shift, tmp_path):
    """A console waiting for D12's password, and a desk elsewhere on the same database."""
    worked = shift(path=tmp_path / "live.db")
    worked.do("ON 214,215", "NEW THEFT 12 Quince St; took the mower; caller=Ada Quill", "DP 214 #1", "AR 214")
    with UnguardedDesk(tmp_path / "live.db", clock=lambda: worked.now) as other:
        sealed = seal_password(other, "", PASSWORD)
        for name, role in (("S1", "supervisor"), ("D12", "dispatcher"), ("R1", "read-only")):
            enter(other, operators.ACCOUNT, "add", name, partial(operators.add, name=name, role=role, sealed=sealed))
        worked.desk.catch_up()
        yield Seat(worked), other


def full(*_):
    raise JournalError("The disk is full.")


def messages(me):
    return [entry.message for entry in me.shift.desk.records.entries_after(1)]


def test_with_no_accounts_the_console_says_it_is_open(seat):
    me = seat()
    assert "OPEN" in me.screen(80, 24).splitlines()[0]
    assert "nobody could unlock it" in me.keys("LOCK<enter>").screen()


def test_a_password_is_masked_and_kept_nowhere(room):
    me, _ = room
    screen = me.keys(PASSWORD).screen(80, 24)
    assert "restricted system" in screen
    assert "*" * len(PASSWORD) in screen
    assert "Quince" in me.keys("<enter>").screen()
    me.keys(f"LOCK<enter><escape>{SIGN_IN}oops<enter>")
    assert PASSWORD not in me.screen() + me.shift.stored() + "".join(me.station.line.history)
    assert messages(me)[-3:] == [
        "D12 signed in at the console.",
        "D12 signed out: locked the console.",
        "Sign-in failed for an unknown id.",
    ]


def test_a_locked_console_alarms_and_shows_no_caller(room):
    me, other = room
    me.keys(f"{SIGN_IN}LOCK<enter>")
    me.shift.now += 3600
    assert "overdue" in me.wait(1)
    assert "214 AR NOT CALLED +" in me.screen(80, 24)
    assert other.submit("EMER 214").ok
    assert "emergency" in me.wait(2)
    me.keys("<f1><f2><up><escape>OK 214<enter>")
    assert me.entered()[-1] == "EMER 214"
    me.keys(f"<{me.station.desk.profile.keys['acknowledge'][0]}>")
    assert me.shift.unit("214").emergency.acknowledged_by == "(locked)"
    for size in ((80, 24), (200, 50), (40, 8)):
        screen = me.screen(*size)
        assert "EMERGENCY" in screen
        assert not [word for word in ("Quince", "Quill", "mower") if word in screen]


def test_five_failures_lock_for_ten_minutes(room):
    me, _ = room
    me.keys("wrong<enter>" * 5)
    me.shift.now += 599
    assert "locked for 1 more min" in me.keys(SIGN_IN).screen()
    me.shift.now += 1
    assert "D12 is signed in" in me.keys(SIGN_IN).screen()


def test_the_next_operator_signs_in_and_finds_the_parked_draft(room):
    me, _ = room
    me.keys(f"{SIGN_IN}NOTE 214 half a thought")
    me.station.act("park")
    assert "Sign in" in me.keys("OPERATOR S1<enter>").screen()
    assert "BRIEFING" in me.keys(SIGN_IN).screen()
    me.keys("PARK<enter>.<enter>")
    assert (me.station.log[-1].operator, me.entered()[-1]) == ("S1", "NOTE 214 half a thought.")


def test_a_locked_screen_does_not_show_a_parked_call(room):
    me, _ = room
    screen = me.keys(f"{SIGN_IN}<f2>stab<tab>12 Private Rd<ctrl+p>OPERATOR S1<enter>").screen()
    assert "Sign in" in screen and "1 parked" in screen
    assert "Private" not in screen and "STAB" not in screen


def test_a_removed_operator_is_stopped_at_once(room):
    me, other = room
    me.keys(f"{SIGN_IN}OK 214")
    enter(other, operators.ACCOUNT, "remove", "D12", partial(operators.remove, name="D12"))
    assert "no longer works" in me.shift.desk.submit("OK 214").message
    assert "Your account was removed" in me.screen()
    me.keys(f"S1<enter>{SIGN_IN}")
    assert me.station.parked == ["OK 214"]


def test_read_only_enters_nothing(room):
    me, _ = room
    screen = me.keys(f"<escape>R1<enter>{SIGN_IN}OK 214<enter>").screen()
    assert "READ-ONLY" in screen
    assert "OK 214" not in me.entered()


def test_an_unwritable_database_keeps_nobody_out_and_still_counts(room, monkeypatch):
    me, _ = room
    with monkeypatch.context() as patch:
        patch.setattr(me.shift.desk.journal, "append", full)
        patch.setattr(me.shift.desk.journal, "probe", full)
        assert "D12 is locked" in me.keys("wrong<enter>" * 5 + SIGN_IN).screen()
        assert "was not recorded" in me.keys(f"<escape>S1<enter>{SIGN_IN}").screen()
    me.wait(1)
    assert messages(me)[-1].startswith("S1 signed in")


def test_what_waits_for_the_disk_names_no_place_while_locked(room, monkeypatch):
    me, _ = room
    desk = me.keys(SIGN_IN).station.desk
    desk.writer.hold(desk.language.parse("HELP 214 12 Quince St"))
    monkeypatch.setattr(desk.journal, "append", full)
    screen = me.keys("LOCK<enter>").screen()
    assert "on this console only: HELP 214" in screen
    assert "Quince" not in screen


def test_florida_asks_for_the_first_account_only_at_a_guided_start(tmp_path):
    with Terminal("--db", tmp_path / "a.db", "--profile", "florida", "--operator", "S1", size=(80, 24)) as terminal:
        terminal.sees("OPEN", "UNITS")
    with Terminal("--db", tmp_path / "a.db", size=(80, 24)) as terminal:
        terminal.sees("The first account")
        terminal.send(f"S1<enter>{SIGN_IN}{SIGN_IN}")
        terminal.sees("needs a token")
        terminal.send("ON 214<enter>")
        terminal.sees("S1 signed in", "1 on")
        assert PASSWORD.encode() not in terminal.raw


def with_idle_lock(room, tmp_path):
    me, other = room
    (file := tmp_path / "ours.toml").write_text('extends = "wisconsin"\nidle_lock = "2 min"\n')
    assert (reply := other.submit(f"PROFILE {file}")).ok, reply.message
    return me.keys(f"{SIGN_IN}<escape>")


def test_a_profile_may_lock_an_idle_console_and_the_draft_is_kept(room, tmp_path):
    me = with_idle_lock(room, tmp_path)
    me.wait(119)
    me.keys("NOTE 214 half").wait(119)
    assert not me.station.sign_in
    me.wait(1)
    assert "locked because it was idle" in me.screen() and "Quince" not in me.screen()
    assert messages(me)[-1] == "D12 signed out: the console was idle."
    assert me.keys(f"D12<enter>{SIGN_IN}").station.line.text == "NOTE 214 half"


def test_it_does_not_lock_during_an_emergency(room, tmp_path):
    me = with_idle_lock(room, tmp_path)
    me.keys("EMER 214<enter>").wait(130)
    assert not me.station.sign_in


def test_an_export_from_the_console_is_journalled(room, tmp_path):
    me = room[0].keys(f"{SIGN_IN}<escape>EXPORT {tmp_path / 'calls.csv'}<enter>")
    assert messages(me)[-1] == f"D12 read the record: EXPORT {tmp_path / 'calls.csv'}"


def test_radio_traffic_in_the_id_box_is_refused_and_kept_for_after_the_sign_in(room):
    me, _ = room
    assert "NOT ENTERED" in me.keys("<escape>214 shots fired<enter>").screen()
    assert "NOT ENTERED" in me.keys(f"D12<enter>{SIGN_IN}").screen()
    assert me.keys("<ctrl+p><enter>").shift.unit("214").emergency
