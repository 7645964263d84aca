"""A call from the queue to its disposition."""

import pytest

from tests.shift import Shift


@pytest.mark.parametrize(
    ("profile", "call", "dispatch", "supervisor"),
    [
        ("standard", "FIGHT", "14:00", "14:01"),
        ("standard", "THEFT", "14:15", "14:15"),
        ("milwaukee", "ANIMAL", "14:45", "14:45"),
        ("florida", "NOISE", "15:00", "14:01"),
        ("florida", "ALARM", "14:00", "14:01"),
        ("bothell", "FATAL", "14:01", "14:00"),
        ("bothell", "CRASH", "14:03", "14:03"),
        ("bothell", "FOUND", "14:00", "14:20"),
    ],
)
def test_when_a_holding_call_is_due_and_the_supervisor_is_told(shift, profile, call, dispatch, supervisor):
    desk = shift(profile)
    desk.do("ON 41", f"NEW {call} 9 Larch St")
    assert desk.duty("dispatch", "#1").due == desk.moment(dispatch)
    desk.at("14:59")
    assert desk.duty("supervisor", "#1").due == desk.moment(supervisor)


@pytest.mark.parametrize(
    ("commands", "state"),
    [
        (["FREE 41"], "holding"),
        (["ER 41", "TS 41 Mill Rd"], "holding"),
        (["AR 41", "TS 41 Mill Rd"], "cleared"),
        (["AV 41"], "cleared"),
        (["CLR 41 NFR"], None),
        (["CLR 41", "DISP #1 CWR"], None),
        (["CANCEL #1", "REOPEN #1"], "holding"),
    ],
)
def test_what_becomes_of_a_call_when_its_unit_leaves(shift, commands, state):
    desk = shift()
    desk.do("ON 41", "NEW NOISE 9 Larch St", "DP 41 #1", *commands)
    call = desk.call("#1")
    assert (call and call.state) == state
    assert ("disposition #1" in desk.due()) == (state == "cleared")


@pytest.mark.parametrize(("busy", "way"), [("TS 41 Mill Rd", "STACK 41"), ("OS 41 meal", "AV 41"), ("OFF 41", "ON 41")])
def test_a_refused_dispatch_names_the_way_and_sends_nobody(shift, busy, way):
    desk = shift()
    desk.do("ON 41,42", "NEW NOISE 9 Larch St", busy)
    assert way in desk.refused("DP 42,41 #1")


def test_a_merge_keeps_the_urgency_the_notes_and_the_stacking(shift):
    desk = shift()
    desk.do("ON 41", "NEW NOISE 9 Larch St", "NEW THEFT 9 Larch St; ladder taken", "TS 41 Mill Rd", "STACK 41 #2")
    desk.do("DUP #2 #1", "CLR 41 NFR")
    call = desk.call("#1")
    assert (call.priority, call.notes[0].text, call.units) == ("4", "ladder taken", ["41"])


@pytest.mark.parametrize(
    "commands",
    [
        ["NEW HANGUP 9 Larch St; phone=555-0100"],
        ["NEW INFO 9 Larch St; phone=555-0100; dropped=yes"],
        ["NEW NOISE 9 Larch St; dropped=yes", "EDIT #1; phone=555-0100"],
        ["NEW NOISE 9 Larch St; phone=555-0100", "EDIT #1; type=HANGUP"],
    ],
)
def test_a_dropped_caller_is_rung_back_before_the_call_ends(shift, commands):
    desk = shift("florida")
    desk.do(*commands)
    assert "call-back" in desk.refused("CANCEL #1")
    desk.do("CALLBACK #1 reached")
    assert "callback #1" not in desk.due()


def test_a_supervisor_who_is_turned_away_is_owed_again(shift):
    desk = shift("milwaukee")
    desk.do("ON 41", "ON 40; role=supervisor", "NEW EXPLOSION 2 Pier Rd", "DP 41,40 #1")
    assert not {"supervisor-response #1", "backup #1"} & set(desk.due())
    desk.do("FREE 40")
    assert {"supervisor-response #1", "backup #1"} <= set(desk.due())


def test_a_merged_call_names_the_call_it_went_into_as_old_journals_store_it():
    shift = Shift()
    shift.do("NEW THEFT 1 Sample St", "NEW THEFT 9 Fable Ave")
    kept, extra = shift.call("#1").number, shift.call("#2").number
    shift.do("DUP #2 #1")
    merged = shift.desk.records.closed_call(extra)
    assert (merged.merged_into, merged.outcome) == (kept, f"duplicate of {kept}")
    assert shift.call("#1").merged_into == ""
