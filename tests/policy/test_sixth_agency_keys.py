"""Quiet types, timers by priority and by status, a phone attempt, and a unit that has not arrived."""

import pytest
from click.testing import CliRunner

from dispatch_tui.cli import dispatch
from dispatch_tui.policy.card import card

NOISE = "NEW NOISE 5 Oak St"


@pytest.fixture
def under(shift, load):
    def under(text):
        made = shift(load(text))
        made.do("ON 1,2,3")
        return made

    return under


def minutes_to_check(s, unit="1"):
    return (s.duty("check", unit).due - s.now) / 60


def test_the_first_check_on_scene_is_the_first_only(under):
    s = under('[timers.on_scene]\nfirst = "3 min"')
    s.do(NOISE, "DP 1 #1", "AR 1")
    assert minutes_to_check(s) == 3
    for line in ("OK 1", "CL 1 9 Elm St", "PROFILE", "AR 1"):
        s.do(line)
        assert minutes_to_check(s) == 10


def test_a_longer_first_check_outlasts_taking_up_the_profile(under):
    s = under('[timers.on_scene]\nfirst = "15 min"')
    s.do(NOISE, "DP 1 #1", "AR 1", "PROFILE")
    assert minutes_to_check(s) == 15


BY_PRIORITY = """
timers.brisk = { after = "4 min", ladder = "routine" }
timers.easy = { after = "25 min", ladder = "routine" }
priorities.4.timer = "brisk"
priorities.7.timer = "easy"
"""


@pytest.mark.parametrize(
    ("call", "minutes"),
    [("NOISE 5 Oak St", 25), ("THEFT 5 Oak St", 4), ("ALARM 5 Oak St", 10), ("FIGHT Oak St; p=7", 5)],
)
def test_a_priority_sets_the_timer_unless_the_type_has_a_shorter(under, call, minutes):
    s = under(BY_PRIORITY)
    s.do(f"NEW {call}", "DP 1 #1", "AR 1")
    assert minutes_to_check(s) == minutes


def test_a_new_priority_shortens_a_running_timer_and_never_lengthens_it(under):
    s = under(BY_PRIORITY)
    s.do(NOISE, "DP 1 #1", "AR 1")
    s.at("14:01", "PRI #1 4")
    assert minutes_to_check(s) == 3
    s.do("PRI #1 7")
    assert minutes_to_check(s) == 3


def test_transports_and_time_out_of_service_are_checked(under):
    s = under(
        'timers.transporting = { after = "15 min", ladder = "routine" }\n'
        'timers.out_of_service = { after = "45 min", ladder = "available" }'
    )
    s.do(NOISE, "DP 1 #1", "AR 1", "TR 1 Jail", "OS 2 meal", "OS 3 court; by=Sgt Sample")
    assert [minutes_to_check(s, unit) for unit in "123"] == [15, 45, 45]
    s.do("TA 1")
    assert s.duty("check", "1") is None
    s.at("15:06")
    assert "supervisor 2" in s.due()


def test_an_attempt_by_phone(under):
    s = under('ladders.stop.attempts = [{}, { how = "phone", owes = ["backup", "supervisor"] }]')
    s.do("TS 1 Oak St")
    s.at("14:10", "NA 1")
    s.at("14:15")
    check = s.duty("check", "1")
    assert (check.how, check.text) == ("phone", "Check 1 by phone") and "by phone to 1" in check.say


@pytest.mark.parametrize(
    "lines",
    [
        ["NEW RAPE 5 Oak St; upstairs"],
        ["NEW NOISE 5 Oak St; upstairs", "EDIT #1; type=RAPE"],
        ["NEW NOISE 5 Oak St; upstairs", "NEW RAPE 5 Oak St", "DUP #2 #1"],
    ],
)
def test_a_quiet_type_stays_off_the_air_however_the_call_came_by_it(under, lines):
    s = under('extends = "bothell"\ntypes.RAPE.quiet = true')
    s.do(*lines)
    assert s.duty("broadcast", "#1") is None
    words = s.duty("dispatch", "#1").say + s.do("DP 1 #1").words + s.duty("backup", "#1").say
    assert "MDC" in words and "Oak" not in words and "upstairs" not in words
    s.do("AR 1", "HELP 1")
    assert "5 Oak St" in s.duty("backup", "1").say


def test_an_open_call_goes_quiet_when_the_profile_is_taken_up(under, load):
    s = under('extends = "standard"')
    s.do(NOISE)
    load("types.NOISE.quiet = true")
    s.do("PROFILE")
    assert s.call("#1").quiet


SLOW = """
[calls.slow]
owes = "supervisor"
when = "not-arrived"
after = "12 min"
text = "{unit} has not reached {call}"
say = "{unit} is still on the way to {location}"
"""


def test_each_unit_that_has_not_arrived_is_an_alert_though_it_answers(under):
    s = under(SLOW)
    s.do(NOISE, "DP 1,2 #1", "ER 1,2")
    s.at("14:05", "DP 3 #1", "ER 3", "AR 2")
    s.at("14:11:59", "OK 1")
    assert s.due() == []
    s.at("14:12")
    alert = s.duty("supervisor", "#1")
    assert (alert.text, alert.say) == ("1 has not reached #1", "1 is still on the way to 5 Oak St")
    assert "has not arrived 12 min after it was sent" in s.do("WHY supervisor #1").text
    s.do("DONE supervisor #1", "OK 2")
    assert s.due() == []
    s.at("14:17")
    assert s.duty("supervisor", "#1").text == "3 has not reached #1"
    s.do("AR 3")
    assert s.due() == []


def test_an_idle_key_fails_the_check_but_never_stops_a_center(under, tmp_path):
    s = under('timers.en_route.after_code4 = "33 min"')
    checked = CliRunner().invoke(dispatch, ["profile", "check", str(tmp_path / "ours.toml")])
    assert checked.exit_code == 1 and "timers.en_route.after_code4: This has no effect" in checked.output
    assert "have no effect: timers.en_route.after_code4" in s.do("PROFILE").message
    assert "33 min" not in " ".join(card(s.desk.profile))
