"""at= counts from when it happened, and never outweighs what has happened since."""

import pytest


@pytest.fixture
def desk(shift):
    desk = shift()
    desk.do("ON 41,42")
    return desk


@pytest.mark.parametrize(
    ("since", "due"),
    [
        (["OK 41"], "14:20"),
        (["NA 41"], "14:15"),
        (["CLICK 41"], "14:10"),
        (["ROLL", "ROLL ABORT"], "14:10"),
        (["OK 41", "FREE 41"], "14:20"),
        (["CLR 41", "OFFAIR 41 120"], "16:10"),
        (["CLR 41", "NEW NOISE 9 Larch St", "DP 41 #2"], "14:13"),
        ([], "14:16"),
    ],
)
def test_a_late_answer_gives_way_to_later_news(desk, since, due):
    desk.do("TS 41 Ridge Rd")
    desk.at("14:10", *since)
    desk.at("14:10:30", "OK 41; at=14:06")
    assert desk.duty("check", "41").due == desk.moment(due)


def test_old_news_does_not_send_for_help_twice(desk):
    desk.at("14:02", "SS 41 Gravel pit", "NOHIT 41", "OK 41")
    desk.at("14:13", "NA 41", "BK 42 41", "DONE supervisor 41", "OK 41; at=14:01")
    assert desk.due() == []


def test_a_late_stop_may_be_overdue_at_once(desk):
    desk.at("14:30", "SS 41 Gravel pit; at=14:20")
    assert desk.duty("backup", "41").due == desk.moment("14:26")


@pytest.mark.parametrize("since", ["EMER 41", "HELP 41", "NA 41"])
def test_safe_cannot_be_dated_before_the_latest_alarm(desk, since):
    desk.do("EMER 41", "ACK")
    desk.at("14:04", since)
    assert "since that time" in desk.refused("SAFE 41; at=14:02")


def test_a_late_acknowledgement_keeps_the_no_answer(desk):
    desk.do("EMER 41")
    desk.at("14:00:30", "NA 41", "ACK; at=14:00:10")
    assert desk.duty("check", "41").due == desk.moment("14:05:10")


def test_a_late_dispatch_keeps_the_no_answer(desk):
    desk.at("15:01", "NA 41", "NEW NOISE 9 Larch St; at=14:50", "DP 41 #1; at=14:55")
    assert desk.duty("check", "41").detail == "1 missed"


def test_a_late_dispatch_never_slows_a_running_ladder(shift):
    desk = shift("florida")
    desk.do("ON 41", "TS 41 Ridge Rd", "NA 41", "FREE 41", "NEW NOISE 9 Larch St", "DP 41 #2; at=13:56")
    desk.at("14:01:15")
    assert desk.due()[0] == "backup 41"


def test_a_stop_entered_after_a_no_answer_gets_the_stops_ladder(desk):
    desk.at("15:01", "NA 41", "SS 41 Gravel pit; at=14:50")
    assert desk.duty("backup", "41").due == desk.moment("14:56")


def test_a_silent_unit_cannot_be_signed_off_in_the_past(desk):
    desk.at("15:01", "NA 41")
    assert "missed a check" in desk.refused("OFF 41; at=14:30")


@pytest.mark.parametrize("time", ["14:01", "01:59", "25:00", "noon"])
def test_a_time_that_cannot_be_right_is_refused(desk, time):
    assert f"at={time}" in desk.refused(f"OK 41; at={time}")


@pytest.mark.parametrize(
    ("since", "late"),
    [
        *((["SS 41 Gravel pit"], late) for late in ("CLR 41 NFR", "AV 41", "PA 41", "CL 41 Woods", "TR 41 Jail")),
        (["TR 41 Jail"], "TA 41"),
        (["TA 41"], "TR 41 Jail"),
        (["CLR 41"], "OS 41 meal"),
        (["CLR 41"], "OFF 41"),
    ],
)
def test_a_status_from_before_the_present_one_is_refused(desk, since, late):
    desk.do("TS 41 Ridge Rd", "TR 41 Hospital")
    desk.at("14:05", *since)
    desk.at("14:06")
    assert "since 14:05:00, which is later" in desk.refused(f"{late}; at=14:03")


def test_a_whole_call_can_be_caught_up_on(desk):
    desk.at("14:30", "ON 43", "OS 43 fuel; at=14:01", "AV 43; at=14:04", "NEW NOISE 9 Larch St", "DP 43 #1")
    desk.do("AR 43; at=14:10", "TR 43 Jail; at=14:15", "TA 43; at=14:20", "CLR 43 CWR; at=14:25")
    assert (desk.unit("43").status, desk.call("#1")) == ("AV", None)


def test_a_stop_from_before_the_present_one_is_filed_as_over(desk):
    desk.at("14:05", "SS 41 Gravel pit")
    assert "logged as over" in desk.at("14:06", "TS 41 Ridge Rd; WI XMPL123; at=14:01").message
    assert (desk.call("#2").state, desk.call("#2").cleared) == ("cleared", desk.moment("14:05"))
    desk.at("14:11")
    assert "Gravel pit" in desk.duty("backup", "41").say and desk.duty("disposition", "#2")


def test_a_late_stop_keeps_its_timer_though_the_unit_was_cleared_since(desk):
    desk.do("TS 41 Ridge Rd")
    desk.at("14:05", "CLR 41 NFR", "SS 41 Gravel pit; at=14:04")
    assert desk.call("#2").units == ["41"] and desk.duty("check", "41").due <= desk.moment("14:10")


@pytest.mark.parametrize("since", ["HIT 41 F", "COVER 41 fst"])
def test_a_late_code_4_does_not_outweigh_trouble_since(shift, since):
    desk = shift("netcom")
    desk.do("ON 41", "TS 41 Ridge Rd")
    desk.at("14:02", since)
    desk.at("14:03", "CODE4 41; at=14:01")
    assert desk.duty("check", "41").due <= desk.moment("14:07")


def test_a_late_waiver_or_copy_is_not_for_a_hit_since(desk):
    desk.do("TS 41 Ridge Rd", "HIT 41 M", "GO 41")
    desk.at("14:00:30", "HIT 41 F", "WAIVE 41; at=14:00:10")
    assert desk.duty("backup", "41").how == "urgent"
    assert "a hit since" in desk.refused("COPY 41; at=14:00:10")


@pytest.mark.parametrize("since", [["BK 42 41"], ["NEW NOISE 9 Larch St", "DP 41 #1", "AR 41"]])
def test_a_late_stop_that_may_still_be_going_on_has_its_timer(desk, since):
    desk.at("14:05:20", *since)
    desk.at("14:06", f"SS 41 Gravel pit; at={'14:05' if since[1:] else '14:03'}")
    assert desk.call("#2").units == ["41"] and desk.unit("41").location == "Gravel pit"


def test_a_late_clear_does_not_close_the_call_sent_since(desk):
    desk.do("TS 41 Ridge Rd", "NEW SHOOTING 9 Larch St", "STACK 41 #2")
    desk.at("14:08", "CLR 41 NFR")
    assert "sent to #2 at 14:08:00" in desk.refused("CLR 41 NFR; at=14:05")


def test_what_the_dispatcher_did_or_undid_since_does_not_stand_in_the_way(desk):
    desk.do("TS 41 Ridge Rd", "HIT 41 M", "GO 41")
    desk.at("14:05", "HIT 41 F", "UNDO", "COPY 41; at=14:00:30", "CLOSE #1 NFR", "OS 41 fuel; at=14:04")
    assert (desk.unit("41").status, desk.unit("41").hit) == ("OS", None)
