"""When a unit is checked, and what its silence owes."""

from datetime import date

import pytest

STOP = ["TS 41 Ridge Rd"]
SENT = ["NEW NOISE 9 Larch St", "DP 41 #1"]
ON_SCENE = [*SENT, "AR 41"]
HIGH_RISK = ["NEW ROBBERY 9 Larch St", "DP 41 #1", "AR 41"]


@pytest.mark.parametrize(
    ("profile", "commands", "check", "backup", "supervisor"),
    [
        ("wisconsin", STOP, "14:10", "14:21", "14:21"),
        ("wisconsin", ["SS 41 Gravel pit"], "14:05", "14:06", "14:11"),
        ("wisconsin", [], "15:00", None, "15:20"),
        ("standard", SENT, "14:03", "14:14", "14:14"),
        ("standard", [*SENT, "ER 41"], "14:20", "14:31", "14:31"),
        ("standard", [*ON_SCENE, "CODE4 41"], "14:30", "14:41", "14:41"),
        ("standard", [*HIGH_RISK, "CODE4 41"], "14:30", "14:31", "14:36"),
        ("standard", [*ON_SCENE, "TIMER 41 45", "CODE4 41"], "14:45", "14:56", "14:56"),
        ("standard", [*ON_SCENE, "CODE4 41", "TR 41 Jail"], "14:10", "14:21", "14:21"),
        ("milwaukee", ["PA 41"], "15:00", None, "15:20"),
        ("milwaukee", [*ON_SCENE, "PA 41"], "15:00", "15:20", "15:20"),
        ("bothell", ["OFFAIR 41 100"], "15:40", "15:43", "15:43"),
        ("netcom", STOP, "14:05", "14:09", "14:09"),
        ("netcom", [*STOP, "CODE4 41"], "15:00", "15:04", "15:04"),
        ("netcom", [*STOP, "CODE4 41", "CL 41 Dock St"], "14:05", "14:09", "14:09"),
        ("netcom", [], "15:00", "15:20", "15:20"),
        ("florida", STOP, "14:03", "14:05:15", "14:05:15"),
        ("florida", [*STOP, "OK 41"], "14:05", "14:07:15", "14:07:15"),
    ],
)
def test_the_ladder_climbs_by_the_clock_alone(shift, profile, commands, check, backup, supervisor):
    desk = shift(profile)
    desk.do("ON 41,42", *commands)
    assert desk.duty("check", "41").due == desk.moment(check)
    desk.at("18:00")
    assert desk.duty("supervisor", "41").due == desk.moment(supervisor)
    owed = desk.duty("backup", "41")
    assert (owed and (owed.due, owed.how)) == (backup and (desk.moment(backup), "urgent"))
    assert "not yet called" in desk.duty("check", "41").detail


@pytest.mark.parametrize(
    ("command", "due"),
    [
        *((line, "14:14") for line in ("OK 41", "CODE4 41", "MDC 41 writing", "CL 41 Dock St", "COVER 41 fst")),
        *((line, "14:14") for line in ("WAIVE 41", "PA 41", "MODE 41 normal", "AR 41")),
        *((line, "14:10") for line in ("NOTE 41 tow due", "NOHIT 41", "BK 42 41", "WAIVE 41; by=Sgt", "ON 41")),
        *((line, "14:10") for line in ("FREE 41", "CANCEL #1", "HIT 41 M")),
    ],
)
def test_only_the_officer_restarts_the_timer(shift, command, due):
    desk = shift()
    desk.do("ON 41,42", *STOP)
    desk.at("14:04", command)
    assert desk.duty("check", "41").due == desk.moment(due)


@pytest.mark.parametrize("command", ["FREE 41", "CANCEL #1", "CLOSE #1 NFR", "DUP #1 #2", "EDIT #1; type=NOISE"])
def test_a_silent_unit_stays_silent_whatever_happens_to_its_call(shift, command):
    desk = shift()
    desk.do("ON 41,42", *STOP, "NEW NOISE 9 Larch St")
    desk.at("14:10:30", "NA 41", command)
    desk.refused("OFF 41")
    desk.at("14:21")
    assert desk.due()[:2] == ["backup 41", "supervisor 41"]


def test_one_no_answer_covers_every_attempt_so_far_and_checks_never_stop(shift):
    desk = shift()
    desk.do("ON 41", *STOP)
    desk.at("14:17", "NA 41")
    assert desk.duty("check", "41").due == desk.moment("14:20")
    desk.at("15:32", "NA 41")
    assert desk.duty("check", "41").due == desk.moment("15:35")


def test_an_idle_silent_unit_given_a_call_gets_backup_too(shift):
    desk = shift()
    desk.do("ON 41")
    desk.at("15:06", "NEW NOISE 9 Larch St", "DP 41 #1")
    desk.at("15:20")
    assert desk.due()[:3] == ["backup 41", "mutual-aid 41", "supervisor 41"]


@pytest.mark.parametrize("commands", [["OS 41 court"], [*ON_SCENE, "TR 41 Jail", "TA 41"]])
def test_a_unit_that_is_not_checked_gets_one_reminder(shift, commands):
    desk = shift("standard")
    desk.do("ON 41", *commands)
    desk.at("15:59:59")
    assert desk.due() == []
    desk.at("16:00")
    assert desk.due() == ["notify 41"]
    desk.do("DONE notify 41")
    desk.at("22:00")
    assert desk.due() == []


@pytest.mark.parametrize("command", ["FREE 41", "CANCEL #1", "DUP #1 #2"])
def test_time_off_the_air_outlasts_the_call(shift, command):
    desk = shift("netcom")
    desk.do("ON 41", *ON_SCENE, "OFFAIR 41 120", "NEW NOISE 11 Larch St")
    desk.at("14:05", command)
    assert desk.duty("check", "41").due == desk.moment("16:00")


@pytest.mark.parametrize(("signed_on", "due"), [("00:10", "00:40"), ("05:29:59", "05:59:59"), ("05:30", "06:30")])
def test_night_checks_keep_to_their_hours(shift, signed_on, due):
    desk = shift("florida")
    desk.at(signed_on, "ON 41")
    assert desk.duty("check", "41").due == desk.moment(due)


def test_a_stop_gets_ten_real_minutes_when_the_clocks_go_forward(shift):
    desk = shift(day=date(2026, 3, 8))
    desk.at("01:56", "ON 41", *STOP)
    assert desk.duty("check", "41").due == desk.moment("03:06")


def test_a_check_due_on_a_held_channel_gets_five_minutes(shift):
    desk = shift()
    desk.do("ON 41,42", "SS 41 Gravel pit", "HOLD")
    desk.at("14:07", "RESUME")
    assert desk.duty("backup", "41") is None
    desk.at("14:10")
    assert desk.due()[0] == "backup 41"


def test_an_aborted_roll_call_makes_the_unreached_due_a_check(shift):
    desk = shift("netcom")
    desk.do("ON 10,9,2", "OS 9 meal", "ROLL", "OK 2")
    desk.at("14:30")
    assert desk.due() == ["roll-answer 9", "roll-answer 10"]
    desk.refused("ROLL END")
    desk.do("ROLL ABORT")
    assert sorted(desk.due()) == ["check 10", "check 9"]


def test_the_night_s_ladder_is_not_used_by_day(shift):
    desk = shift("florida")
    desk.do("ON 41,42", *STOP, "TR 41 Jail", "TA 41", "NA 41")
    assert not desk.duty("supervisor", "41") and not desk.duty("backup", "41")
    desk.at("14:20")
    assert desk.duty("supervisor", "41").due == desk.moment("14:20")
