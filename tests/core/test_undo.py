"""Taking back a change, alone and beside another operator."""

import pytest


@pytest.mark.parametrize(
    "command",
    [
        *("OK 41", "NA 41", "CLR 41 NFR", "TS 41 Mill Rd", "BK 42 41", "HIT 41 F", "CANCEL #1", "DUP #1 #2"),
        *("OFF 42", "ON 43", "NOTE #1 tow due", "BOLO Green van", "NEW FIGHT 2 Pier Rd"),
    ],
)
def test_undo_puts_the_board_back(shift, command):
    desk = shift()
    desk.do("ON 41,42", "TS 41 Ridge Rd; OR 123ABC", "NEW NOISE 9 Larch St")
    before = desk.desk.board
    desk.at("14:04", command, "UNDO")
    after = desk.desk.board
    assert (after.units, after.calls, after.bolos) == (before.units, before.calls, before.bolos)


def test_a_call_number_is_never_given_twice(shift):
    desk = shift()
    assert desk.do("NEW NOISE 9 Larch St", "UNDO", "NEW NOISE 2 Pier Rd").message.startswith("#2 ")


def test_undoing_safe_brings_the_emergency_back(shift):
    desk = shift()
    desk.do("ON 41,42", "HELP 41", "SAFE 41", "UNDO")
    assert desk.due()[0] == "backup 41"
    assert desk.desk.board.channel_held


@pytest.fixture
def pair(shift, tmp_path):
    mine, theirs = (shift(path=tmp_path / "room.db", operator=name) for name in ("D1", "D2"))
    mine.do("ON 41,42", "SS 41 Gravel pit")
    return mine, theirs


def test_each_operator_undoes_their_own(pair):
    mine, theirs = pair
    theirs.do("OS 42 meal")
    mine.do("UNDO")
    assert (mine.unit("41").status, mine.unit("42").status) == ("AV", "OS")


def test_undo_never_overwrites_the_other_operator(pair):
    mine, theirs = pair
    theirs.do("NA 41")
    mine.desk.catch_up()
    assert "someone else" in mine.refused("UNDO")


@pytest.mark.parametrize(("meanwhile", "owed"), [("FREE 42", True), ("ER 42", False)])
def test_undoing_a_wrong_answer_finds_out_what_became_of_the_backup(pair, meanwhile, owed):
    mine, theirs = pair
    mine.do("NA 41", "BK 42 41", "OK 41")
    theirs.do(meanwhile)
    mine.do("UNDO")
    assert ("backup 41" in mine.due()) == owed
