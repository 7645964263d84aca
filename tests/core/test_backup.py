"""Hits, cover, and the backup they owe."""

import pytest


@pytest.mark.parametrize(
    ("profile", "stop", "report", "how"),
    [
        *(("wisconsin", "TS", f"HIT 41 {flag}", "urgent") for flag in ("V", "F", "C", "M C")),
        ("wisconsin", "TS", "HIT 41 M", None),
        ("wisconsin", "SS", "HIT 41 M", "silent"),
        ("bothell", "TS", "HIT 41 M", "routine"),
        ("bothell", "SS", "HIT 41 M", "silent"),
        ("bothell", "TS", "COVER 41 arrest", None),  # routine cover ends when the officer clears
        ("bothell", "TS", "COVER 41 yield", "urgent"),
    ],
)
def test_how_backup_goes_and_that_contact_does_not_withdraw_it(shift, profile, stop, report, how):
    desk = shift(profile)
    desk.do("ON 41,42", f"{stop} 41 Ridge Rd", report, "OK 41", "CLR 41 NFR", "TS 41 Mill Rd")
    owed = desk.duty("backup", "41")
    assert (owed and owed.how) == how


def test_stand_by_restarts_the_grace_on_a_hit(shift):
    desk = shift()
    desk.do("ON 41,42", "TS 41 Ridge Rd", "HIT 41 M")
    desk.refused("COPY 41")
    desk.at("14:00:50", "OK 41")
    desk.at("14:01:49")
    assert desk.due() == ["clear-to-copy 41"]
    desk.at("14:01:50")
    assert desk.duty("backup", "41").how == "urgent"
    desk.refused("WAIVE 41")


def test_a_unit_that_never_answered_its_hit_cannot_be_signed_off(shift):
    desk = shift()
    desk.do("ON 41")
    desk.at("14:05", "HIT 41 F")
    desk.at("14:07")
    desk.refused("OFF 41")
    assert "never copied" in desk.do("OK 41", "OFF 41").message


@pytest.fixture
def silent(shift):
    desk = shift()
    desk.do("ON 41,42,43", "SS 41 Gravel pit", "NEW NOISE 9 Larch St")
    desk.at("14:05", "NA 41")
    return desk


@pytest.mark.parametrize("leaving", ["FREE 42", "CLR 42", "TS 42 Mill Rd"])
@pytest.mark.parametrize("progress", ["ER 42", "AR 42"])
def test_a_silent_officer_is_owed_backup_again_when_it_leaves(silent, leaving, progress):
    silent.do("BK 42 41", progress)
    assert "backup 41" not in silent.due()
    silent.do(leaving)
    assert "backup 41" in silent.due()


@pytest.mark.parametrize("leaving", ["FREE 42", "CLR 42", "TS 42 Mill Rd"])
@pytest.mark.parametrize(("progress", "owed_again"), [("ER 42", True), ("AR 42", False)])
def test_other_backup_is_owed_again_only_if_it_never_got_there(shift, leaving, progress, owed_again):
    desk = shift()
    desk.do("ON 41,42", "TS 41 Ridge Rd", "HIT 41 F", "BK 42 41", progress, leaving)
    assert ("backup 41" in desk.due()) == owed_again


@pytest.mark.parametrize("waiver", ["WAIVE 41", "WAIVE 41; by=Sgt", "WAIVE #1", "WAIVE 41; at=14:04"])
@pytest.mark.parametrize("sent", [[], ["BK 42 41"]])
def test_a_silent_units_backup_cannot_be_waived(silent, waiver, sent):
    silent.do(*sent)
    assert "cannot be waived" in silent.refused(waiver)


@pytest.mark.parametrize("busy", ["DP 43 #2", "OS 43 meal", "PA 43", "NA 43", "EMER 43"])
def test_mutual_aid_is_owed_when_nobody_can_be_sent(silent, busy):
    silent.do("OFF 42")
    assert "mutual-aid 41" not in silent.due()
    silent.do(busy)
    assert "mutual-aid 41" in silent.due()
    silent.do("DONE mutual-aid 41")
    assert "backup 41" not in silent.due()


def test_backup_for_a_transport_is_told_both_ends(shift):
    desk = shift()
    desk.do("ON 41,42", "SS 41 Gravel pit", "TR 41 Jail", "NA 41")
    assert desk.duty("backup", "41").say == "Backup for 41, 10-39, between Gravel pit and Jail"


@pytest.mark.parametrize(
    "apart", [["TR 42 Jail", "TA 42"], ["TR 42 Jail", "TA 42", "PA 42"], ["CL 42 Mill Rd"], ["CL 41 Woods"]]
)
def test_backup_from_elsewhere_on_the_same_call_has_yet_to_arrive(shift, apart):
    desk = shift()
    desk.do("ON 41,42,43", "TS 41 Ridge Rd", "BK 42 41", "AR 42", *apart, "HELP 41", "BK 42 41")
    assert desk.unit("42").status == "DP" and desk.duty("check", "42") and not desk.duty("backup", "41")
    desk.do("FREE 42")
    assert desk.duty("backup", "41").how == "urgent"


@pytest.mark.parametrize("stopped", ["TR 42 Jail", "HELP 42 crashed", "NA 42"])
def test_backup_that_cannot_get_there_is_owed_again(shift, stopped):
    desk = shift()
    desk.do("ON 41,42,43", "HELP 41 Ridge Rd", "BK 42 41", stopped)
    assert desk.duty("backup", "41").how == "urgent"


@pytest.mark.parametrize("vehicle", ["wi abc 1234", "wi abc1234 red ford", "abc1234"])
def test_a_plate_is_run_however_it_is_typed(shift, vehicle):
    desk = shift()
    desk.do("ON 41", f"TS 41 Ridge Rd; {vehicle}")
    assert "ABC1234" in desk.duty("inquiry", "41").text
    assert "EDIT #2; plate=" in desk.do("TS 41 Ridge Rd; 4821").message
    desk.do("EDIT #2; plate=4821")
    assert "4821" in desk.duty("inquiry", "41").text
    assert "EDIT" not in desk.do("TS 41 Mill Rd; red truck, 2 aboard").message


def test_a_unit_sent_on_within_its_call_keeps_its_place_there_and_leaves_the_scene_s_check(shift):
    desk = shift("standard")
    desk.do("ON 41,42,43", "NEW NOISE 9 Larch St", "DP 41,42,43 #1", "AR 41,43,42", "TR 41 Jail", "TA 41", "HELP 41")
    desk.at("14:04", "BK 42 41", "AR 42")
    desk.at("14:06", "OK 42", "FREE 42")
    assert [job.unit for job in desk.call("#1").assignments] == ["41", "42", "43"]
    assert desk.unit("42").location == "Jail" and desk.duty("backup", "41")
    assert desk.duty("check", "43").due == desk.moment("14:10")


@pytest.mark.parametrize("trouble", ["HIT 41 M", "COVER 41 arrest"])
def test_trouble_after_pending_available_brings_the_call_s_checks_back(shift, trouble):
    desk = shift("standard")
    desk.do("ON 41", "NEW FIGHT 9 Larch St", "DP 41 #1", "AR 41", "PA 41")
    desk.at("14:03", trouble)
    assert desk.duty("check", "41").due == desk.moment("14:08")


def test_backup_for_an_officer_who_crashed_on_the_way_is_not_backup_for_the_first(shift):
    desk = shift()
    desk.do("ON 41,42,43", "HELP 41 Ridge Rd", "BK 42 41", "HELP 42 Hwy 9", "BK 43 42", "AR 43")
    assert desk.duty("backup", "41") and not desk.duty("backup", "42")
    assert desk.unit("43").location == "Hwy 9"
