"""Late entries against what the rest of the room did meanwhile."""

import pytest

from dispatch_tui.core.late import alarms
from tests.desk import offline_room

room = offline_room.room

EMERGENCY, STOP = ("EMER 11",), ("TS 11 1 Example Sq",)
LATE = {
    "OK 11": STOP,
    "CODE4 11": STOP,
    "CLR 11 NFR": STOP,
    "OFF 11": (),
    "ACK 11": EMERGENCY,
    "SAFE 11": EMERGENCY,
    "FALSE 11 Example Sq; pin=918273": ("ON 11; pin=918273", *EMERGENCY),
    "DONE supervisor 11": ("HELP 11",),
    "HELP 11": (),
    "TS 11 2 Sample Rd": (),
    "RESUME": ("HOLD",),
}
NEWER = {
    "emergency": [("14:02", "EMER 11")],
    "no-answer": [("14:02", "NA 11")],
    "escalation": [("14:02", "NA 11"), ("14:28", "BK 12 11")],
    "silence": [("14:28", "BK 12 11")],
}


@pytest.mark.parametrize("newer", NEWER)
@pytest.mark.parametrize("late", LATE)
def test_a_late_entry_never_clears_a_newer_alarm(room, late, newer):
    room.near.do(*LATE[late])
    room.cut()
    room.far.at("14:00:05", late)
    for clock, command in NEWER[newer]:
        room.near.at(clock, command)
    typed = room.near.moment("14:00:05")
    standing = {alarm for alarm in alarms(room.near.unit("11")) if alarm.at > typed}
    assert standing or newer == "silence"
    room.mend()
    unit = room.near.unit("11")
    assert standing <= alarms(unit) and unit.on_duty
    assert late.split(";")[0] in room.sent()[-1]


def test_an_alarm_in_the_same_seconds_counts_as_newer(room):
    room.near.do("EMER 11", "ACK 11")
    room.cut()
    room.near.at("14:01:00", "SAFE 11", "EMER 11")
    room.far.at("14:01:03", "SAFE 11")
    room.mend()
    assert (room.near.due()[0], room.unsettled()) == ("acknowledge 11", ["SAFE 11"])


def test_answers_given_on_time_leave_no_alarm_behind(room):
    room.far.do("TS 11 1 Example Sq")
    room.cut()
    for minute in range(2, 30, 2):
        room.far.at(f"14:{minute:02}", "NA 11", "OK 11")
    room.far.do("EMER 12", "ACK", "SAFE 12")
    room.mend("14:29")
    assert (alarms(room.near.unit("11")), room.near.unit("12").emergency, room.unsettled()) == (set(), None, [])


@pytest.mark.parametrize("meanwhile", [("OFF 11",), ("HELP 11", "SAFE 11"), ("TS 11 2 Sample Rd",)])
@pytest.mark.parametrize("alarm", ["EMER 11", "HELP 11"])
def test_an_emergency_is_never_dropped(room, alarm, meanwhile):
    room.cut()
    room.far.at("14:01", alarm)
    room.near.at("14:02", *meanwhile)
    room.mend()
    assert room.near.unit("11").on_duty and room.near.unit("11").emergency.at == room.near.moment("14:01")


@offline_room.with_pins
def test_a_wrong_pin_is_a_call_for_help_even_after_an_all_clear(room):
    room.near.do("ON 11; pin=918273", "EMER 11")
    room.cut()
    room.far.at("14:01", "FALSE 11 Example Sq; pin=1")
    room.near.at("14:02", "SAFE 11")
    room.mend()
    assert room.near.unit("11").emergency.confirmed


def test_what_follows_a_clash_never_lands_on_the_other_call(room):
    room.cut()
    room.far.at("14:01", "NEW NOISE 1 Example Sq", "DP 11 #T1", "AR 11", "CLR 11 NFR", "OS 12 fuel", "UNDO")
    room.near.at("14:02", "NEW FIGHT 3 Mock Ave", "DP 11,12 #1")
    room.mend()
    assert room.unsettled() == ["DP 11 #2", "AR 11", "CLR 11 NFR"]
    assert (room.near.unit("11").status, room.near.call("#2").state) == ("DP", "holding")


def test_a_stop_keeps_its_timer_though_the_unit_was_sent_elsewhere(room):
    room.cut()
    room.far.at("14:01", "TS 11 1 Example Sq")
    room.near.at("14:02", "NEW FIGHT 3 Mock Ave", "DP 11 #1")
    room.mend("14:03")
    assert (room.near.call("#2").units, room.near.call("#1").state) == (["11"], "holding")
    assert [row.carried_out for row in room.near.desk.board.unsettled.values()] == [True]


@pytest.mark.parametrize(
    ("late", "newer", "held"),
    [
        ("CANCEL #1", "NOTE #1 shots fired now", True),
        ("PRI #1 5", "PRI #1 1", True),
        ("EDIT #1; loc=1 Old St", "EDIT #1; loc=2 New St", True),
        ("TIMER 11 9", "TIMER 11 1", True),
        ("EDIT #1; caller=Ada Sample", "PRI #1 1", False),
    ],
)
def test_a_late_entry_never_overwrites_a_newer_word(room, late, newer, held):
    room.near.do("NEW THEFT 5 Sample Rd", *STOP)
    room.cut()
    room.far.at("14:00:05", late)
    room.near.at("14:00:20", newer)
    before = room.near.call("#1"), room.near.unit("11").interval_s
    room.mend("14:00:30")
    assert room.unsettled() == [late] * held
    assert ((room.near.call("#1"), room.near.unit("11").interval_s) == before) == held


def test_a_late_tow_keeps_the_company_that_was_rung_and_its_own_vehicle(room):
    room.near.do(*(f"WRECKER {name} Tow; phone=555-0100" for name in ("Ace", "Mid", "Zed")), "NEW CRASH 5 Sample Rd")
    room.cut()
    room.far.at("14:00:05", "TOW #1", "TOWNO #1 no driver", "TOWINFO #1; plate=AAA001")
    room.near.at("14:00:20", "TOW #1; plate=BBB001")
    room.mend()
    tows = room.near.desk.board.tows.values()
    assert [(tow.details["plate"], tow.company, [no.company for no in tow.refusals]) for tow in tows] == [
        ("BBB001", "Ace Tow", []),
        ("AAA001", "Mid Tow", ["Ace Tow"]),
    ]


def test_a_wall_leaves_an_unsent_emergency_for_a_dispatcher(room):
    room.cut()
    room.far.do("EMER 11")
    room.kill(room.far)
    assert not room.open(down=True, wall=True).desk.held
    assert room.open(down=True).unit("11").emergency
