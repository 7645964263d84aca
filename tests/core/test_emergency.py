"""The emergency button, and a call for help."""

import pytest


@pytest.fixture
def alarm(shift):
    desk = shift()
    desk.do("ON 41,42", "SS 41 Gravel pit", "NOHIT 41", "NEW NOISE 9 Larch St")
    desk.at("14:03", "EMER 41")
    return desk


@pytest.mark.parametrize(
    "command",
    [
        *("OFF 41", "AV 41", "CLR 41 NFR", "FREE 41", "OS 41 meal", "OFFAIR 41 10", "DP 41 #2", "BK 41 42"),
        *("CANCEL #1", "CLOSE #1 NFR", "UNDO", "WAIVE 41", "WAIVE #1", "RESUME", "ON 41; pin=1111"),
    ],
)
def test_an_emergency_cannot_be_tidied_away(alarm, command):
    assert "emergency" in alarm.refused(command)


@pytest.mark.parametrize("command", ["OK 41", "MDC 41 fine", "CODE4 41", "TS 41 Ridge Rd", "TR 41 Jail", "HELP 41"])
def test_other_contact_ends_nothing_and_sends_help(alarm, command):
    alarm.at("14:03:30", command)
    assert alarm.unit("41").emergency
    assert {"backup 41", "supervisor 41"} <= set(alarm.due())
    assert alarm.duty("check", "41").due == alarm.moment("14:08:30")


def test_help_is_owed_once_for_each_emergency(alarm):
    alarm.do("ACK", "NA 41", "BK 42 41", "DONE supervisor 41")
    alarm.at("14:04", "OK 41")
    assert alarm.due() == []


@pytest.mark.parametrize("command", ["EMER 77", "HELP 77", "TS 77 Ridge Rd", "SS 77 Gravel pit"])
def test_safety_traffic_from_an_unknown_unit_is_taken(shift, command):
    desk = shift()
    assert "77 was not on duty" in desk.do(command).message
    assert desk.unit("77").on_duty


@pytest.mark.parametrize("command", ["EMER 41", "HELP 41", "HOLD"])
def test_any_hold_gives_its_words_and_prompts_for_the_neighbours(shift, command):
    reply = shift("florida").do("ON 41", command)
    assert "10-33" in reply.text
    assert "bordering agencies" in reply.text


def test_the_oldest_is_acknowledged_first_and_the_last_reopens_the_channel(alarm):
    alarm.at("14:03:10", "EMER 42", "ACK")
    assert alarm.due()[0] == "acknowledge 42"
    alarm.do("FALSE 41")
    assert alarm.desk.board.channel_held
    alarm.do("SAFE 42")
    assert not alarm.desk.board.channel_held


def test_a_call_for_help_holds_a_channel_that_was_reopened(alarm):
    alarm.do("RESUME; by=Sgt Oake", "HELP 41")
    assert alarm.desk.board.channel_held


@pytest.mark.parametrize(("on_file", "ended"), [("; pin=2468", True), ("; pin=1357", False), ("", False)])
def test_a_listener_cannot_tell_whether_the_pin_was_right(shift, on_file, ended):
    desk = shift("florida")
    reply = desk.do(f"ON 41{on_file}", "EMER 41", "ACK", "FALSE 41 Mill Rd; pin=2468")
    assert reply.words == "41, 10-4"
    assert (desk.unit("41").emergency is None) == ended
    assert ("backup 41" in desk.due()) != ended
