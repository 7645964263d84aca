"""Units at one scene share one check."""

import pytest


@pytest.fixture
def scene(shift):
    desk = shift("standard")
    desk.do("ON 41,42,43", "NEW NOISE 9 Larch St", "DP 41,42 #1", "AR 41")
    desk.at("14:02", "AR 42")
    return desk


def test_the_check_is_named_on_the_first_to_arrive_and_either_may_answer(scene):
    scene.at("14:06", "OK 42")
    assert scene.duty("check", "41").due == scene.moment("14:16")
    assert scene.duty("check", "42") is None


@pytest.mark.parametrize("command", ["CLR 41", "FREE 41", "TR 41 Jail", "OFFAIR 41 60", "EMER 41"])
def test_the_second_unit_takes_over_the_check_when_the_first_leaves(scene, command):
    scene.do(command)
    assert scene.duty("check", "42").due == scene.moment("14:12")


@pytest.mark.parametrize("command", ["OK 42", "CODE4 42", "CLR 42", "OK 42; at=14:11"])
def test_a_partner_cannot_answer_for_a_silent_unit(scene, command):
    scene.at("14:12:20", "NA 41")
    reply = scene.at("14:13", command)
    assert "41 is still unaccounted for" in reply.message
    assert scene.duty("check", "41").due == scene.moment("14:17")


def test_a_unit_with_an_emergency_does_not_answer_for_its_partner(scene):
    scene.do("HELP 41")
    scene.at("14:06", "OK 41")
    assert scene.duty("check", "42").due == scene.moment("14:12")


def test_an_officers_own_interval_leaves_with_them(scene):
    scene.do("TIMER 42 40")
    assert scene.duty("check", "41").due == scene.moment("14:42")
    scene.at("14:05", "CLR 42")
    assert scene.duty("check", "41").due == scene.moment("14:15")


def test_a_short_interval_is_kept_on_joining_a_scene(scene):
    scene.do("DP 43 #1", "TIMER 43 2", "AR 43")
    assert scene.duty("check", "41").due == scene.moment("14:04")


def test_code_4_counts_though_a_unit_sent_there_has_not_answered(scene):
    scene.do("DP 43 #1")
    scene.at("14:07", "CODE4 41")
    assert scene.duty("check", "41").due == scene.moment("14:37")
    assert scene.duty("check", "43").due == scene.moment("14:05")


def test_merging_two_scenes_keeps_the_sooner_check(scene):
    scene.at("14:03", "NEW NOISE 9 Larch Street", "DP 43 #2", "AR 43")
    scene.at("14:09", "OK 41", "DUP #2 #1")
    assert scene.duty("check", "41").due == scene.moment("14:13")
    assert scene.duty("check", "43") is None


def test_an_interval_asked_for_on_the_way_does_not_lengthen_the_check_at_the_scene(scene):
    scene.at("14:03", "DP 43 #1", "TIMER 43 60", "AR 43")
    assert scene.duty("check", "41").due == scene.moment("14:13")


def test_an_interval_from_a_merged_call_does_not_lengthen_a_stop_s_check(scene):
    scene.at("14:03", "TIMER 41 60", "SS 43 Gravel pit", "DUP #1 #2", "OK 43")
    assert scene.duty("check", "41").due == scene.moment("14:08")
