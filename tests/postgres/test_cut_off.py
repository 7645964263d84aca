"""A console whose link to a real server breaks, beside one whose link holds."""

from types import SimpleNamespace

import pytest

from dispatch_tui.core.duties import duties
from tests.postgres.link import Link
from tests.postgres.room import console, do, record, watch

START = 1_772_481_600


@pytest.fixture
def room(postgres, tmp_path):
    url = postgres.new_database()
    with Link(url) as link:
        room = SimpleNamespace(link=link, now=START, url=url, folder=tmp_path)
        room.open_far = lambda: console(link.url, tmp_path, "far", lambda: room.now)
        with console(url, tmp_path, "near", lambda: room.now) as room.near:
            do(room.near, "ON 11,12,13")
            room.far = room.open_far()
            try:
                watch(room.far, lambda: room.far.journal.link_up and room.far.board == room.near.board, "the board")
                yield room
            finally:
                room.far.close()


def ticking(room, condition, what):
    """A desk tries again once a second, by the clock that the test moves."""

    def a_second_later():
        room.now += 1
        return condition()

    watch(room.far, a_second_later, what)


def mend(room):
    """Returns the server's entries, having checked that both consoles show its board."""
    room.link.mend()
    ticking(room, lambda: room.far.journal.link_up and not room.far.held, "the console to rejoin")
    board, entries = record(room.url, room.folder, lambda: room.now)
    for desk in (room.near, room.far):
        watch(desk, lambda desk=desk: desk.board == board, "the same board")
    return entries


def restart(room):
    room.far.close()
    room.far = room.open_far()
    room.far.catch_up()  # the screen's first tick


@pytest.mark.parametrize("then", ["back at once", "stays down", "restarted"])
def test_a_commit_whose_answer_was_cut_off_is_applied_once(room, then):
    room.link.cut_after_commit(stay_down=then != "back at once")
    do(room.far, "NEW NOISE 1 Example Sq; drums")
    assert room.link.answers_lost == 1
    watch(room.near, lambda: room.near.board.calls, "the call, which the server did commit")
    if then == "restarted":
        restart(room)
    assert len(room.far.board.calls) == 1
    assert [entry.verb for entry in mend(room) if "drums" in entry.text] == ["NEW"]
    assert len(room.far.board.calls) == 1


@pytest.mark.parametrize("fault", ["cut", "stall"])
def test_a_console_cut_off_keeps_working_and_rejoins_in_order(room, fault):
    getattr(room.link, fault)()
    do(room.far, "TS 11 1 Example Sq", "NOTE 11 two aboard", "EMER 12")
    assert not room.far.journal.link_up
    assert {"acknowledge", "check"} <= {duty.kind for duty in duties(room.far.situation(), scheduled=True)}
    do(room.near, "NEW NOISE 2 Sample Rd")
    room.now += 60

    entries = mend(room)
    late = [entry for entry in entries if entry.console == "far"]
    assert [(entry.verb, entry.at) for entry in late] == [("TS", START), ("NOTE", START), ("EMER", START)]
    assert all(entry.recorded >= START + 60 for entry in late)
    board = room.near.board
    assert {number: call.type for number, call in board.calls.items()} == {"26-000001": "NOISE", "26-000002": "TS"}
    assert board.units["11"].call == "26-000002"
    assert duties(room.near.situation())[0].kind == "acknowledge"


def test_what_was_typed_offline_outlasts_a_restart(room):
    room.link.cut()
    do(room.far, "TS 11 1 Example Sq")
    restart(room)
    do(room.far, "NOTE 11 two aboard")
    assert [entry.verb for entry in mend(room) if entry.console == "far"] == ["TS", "NOTE"]


def test_a_late_all_clear_leaves_a_newer_alarm_sounding(room):
    do(room.far, "EMER 11", "ACK 11")
    room.link.cut()
    room.now += 10
    do(room.far, "SAFE 11")
    room.now += 10
    do(room.near, "SAFE 11", "EMER 11")
    entries = mend(room)
    assert duties(room.near.situation())[0].kind == "acknowledge"
    assert entries[-1].console == "far" and "SAFE 11" in repr(entries[-1]), "it is kept in the record"
