"""A console that goes on without its server."""

import pytest

from dispatch_tui.core.commands import Refusal
from dispatch_tui.core.verbs.room import operators
from dispatch_tui.desk import access
from dispatch_tui.desk.offline import overlay
from dispatch_tui.desk.room_clock import RoomClock
from dispatch_tui.journal import LinkDown
from dispatch_tui.journal.verify.database import verify
from tests.desk import offline_room
from tests.seat import Seat

room = offline_room.room


def test_commands_reach_the_right_call_after_renumbering(room):
    room.cut()
    assert "#T1 NOISE" in room.far.do("NEW NOISE 1 Example Sq").message
    room.far.do("DP 11 #t1", "NEW NOISE 2 Sample Rd", "CANCEL #T2", "REOPEN #T2", "NOTE #T2 drums", "AR 11")
    assert "no call #1" in room.far.refused("NOTE #1 not a provisional number")
    room.near.at("14:01", "NEW FIGHT 3 Mock Ave")
    room.mend()
    assert room.sent()[1:] == ["DP 11 #2", "NEW NOISE 2 Sample Rd", "CANCEL #3", "REOPEN #3", "NOTE #3 drums", "AR 11"]
    assert (room.near.call("#2").units, room.near.call("#3").notes[-1].text) == (["11"], "drums")
    assert "#3" in room.far.do("DP 12 #T2").message
    assert room.unsettled() == verify(room.path).faults == []


def test_a_short_tag_stays_with_its_call(room):
    room.near.do("NEW NOISE 1 Example Sq")
    room.cut()
    room.far.do("NOTE #1 drums", "BOLO red van", "UNBOLO 1")
    room.near.do("BOLO blue car", "NEW NOISE 2 Sample Rd")
    room.mend()
    assert room.near.call("#1").notes[-1].text == "drums"
    assert [bolo.text for bolo in room.near.desk.situation().live_bolos()] == ["blue car"]


def test_undo_takes_back_what_was_not_sent_and_then_what_was(room):
    room.far.do("OS 13 fuel")
    room.cut()
    room.far.do("TS 11 1 Example Sq", "CLR 11 NFR", "UNDO")
    assert room.far.unit("11").status == "AR"
    room.far.do("UNDO", "UNDO")
    room.near.do("NEW NOISE 2 Sample Rd")
    room.mend()
    assert [room.near.unit(name).status for name in ("11", "13")] == ["AV", "AV"]
    assert ([call.type for call in room.near.desk.board.calls.values()], room.unsettled()) == (["NOISE"], [])


def test_the_outbox_is_taken_up_by_one_console_once_its_own_has_gone(room):
    room.cut()
    room.far.do("TS 11 1 Example Sq")
    neighbor = room.open(down=True)
    room.kill(room.far)
    neighbor.at("14:01")
    neighbor.desk.catch_up()
    assert neighbor.desk.held == []
    assert room.open(down=True, direct=True).desk.held == []
    room.far, other = room.open(down=True), room.open(down=True)
    assert (other.desk.held, room.far.duty("check", "11") is not None) == ([], True)
    assert "#T2" in room.far.do("NOTE #T1 two aboard", "NEW NOISE 2 Sample Rd").message
    room.mend()
    assert room.sent() == ["TS 11 1 Example Sq", "NOTE #1 two aboard", "NEW NOISE 2 Sample Rd"]


def test_a_running_console_sends_what_an_ended_one_left(room):
    neighbor = room.open()
    room.cut()
    room.far.do("EMER 11")
    room.kill(room.far)
    room.far = neighbor
    room.mend()
    assert room.sent() == ["EMER 11"]


@offline_room.with_pins
@pytest.mark.parametrize("pin", ["918273", "546372"])
def test_a_pin_is_judged_when_typed_and_never_stored(room, pin):
    room.cut()
    room.far.do("ON 11; pin=918273", "EMER 11", f"FALSE 11 Example Sq; pin={pin}")
    room.kill(room.far)
    stored = room.path.with_name("live.db-outbox1").read_bytes()
    assert b"FALSE" in stored and b"918273" not in stored and pin.encode() not in stored
    room.far = room.open(down=True)
    room.mend()
    assert (room.near.unit("11").emergency is None) == (pin == "918273")
    assert room.near.desk.records.matches(room.near.unit("11").pin_hash, "918273")


@pytest.mark.parametrize("lose", ["answer", "commit"])
@pytest.mark.parametrize("when", ["typed", "sent late"])
def test_a_commit_in_doubt_goes_in_once(room, lose, when):
    journal = room.far.desk.journal
    journal.lose, journal.down = lose, when == "sent late"
    room.far.do("NEW NOISE 1 Example Sq")
    journal.down = when == "typed"
    room.far.do("DP 11 #T1")
    room.mend()
    assert room.sent() == ["NEW NOISE 1 Example Sq", "DP 11 #1"]


def test_killed_between_the_commit_and_clearing_the_outbox(room):
    room.cut()
    room.far.do("NEW NOISE 1 Example Sq")
    room.far.desk.outbox.file.remove = lambda tickets: None
    room.mend()
    room.kill(room.far)
    room.far = room.open()
    room.far.do("DP 11 #T1")
    assert room.sent() == ["NEW NOISE 1 Example Sq", "DP 11 26-000001"]


@pytest.mark.parametrize("lose", ["answer", "commit"])
@pytest.mark.parametrize("returns", [True, False])
def test_a_script_asks_by_ticket_and_says_what_it_knows(room, lose, returns):
    desk = room.open(direct=True).desk
    desk.journal.lose, desk.writer.pause = lose, lambda _: setattr(desk.journal, "down", not returns)
    reply = desk.submit("OS 11 fuel")
    assert (reply.ok, reply.message.startswith("NOT CONFIRMED")) == (returns, not returns)
    assert room.sent() == ["OS 11 fuel"] * (returns or lose == "answer")


@pytest.mark.parametrize("lose", ["answer", "commit"])
def test_a_programs_emergency_whose_fate_is_unknown_goes_in_once(room, lose):
    desk = room.open(direct=True).desk
    desk.journal.lose, desk.writer.pause = lose, lambda _: None
    assert desk.submit("EMER 11").data["recorded"] == "held"
    room.mend()
    assert room.sent() == ["EMER 11"]


def test_a_running_console_takes_up_the_emergency_of_one_that_died_offline(room):
    other = room.open(down=True)
    room.cut()
    room.far.do("OS 12 fuel", "EMER 11")
    room.kill(room.far)
    other.now += 5
    other.desk.catch_up()
    assert other.unit("11").emergency and other.unit("12").status == "OS"


def test_signing_in_works_but_changing_an_account_does_not(room):
    def add(desk, name):
        sealed = desk.records.seal("a long phrase")
        access.enter(desk, operators.ACCOUNT, "add", name, lambda draft: operators.add(draft, name, "viewer", sealed))

    add(room.near.desk, "D12")
    room.cut()
    guard = access.Guard(room.far.desk, at_console=True)
    assert room.far.refused("OK 11") == "Sign in first."
    with pytest.raises(Refusal):
        guard.sign_in("D12", "not the phrase")
    guard.sign_in("D12", "a long phrase")
    room.far.do("OK 11")
    with pytest.raises(LinkDown):
        add(room.far.desk, "D13")
    assert room.far.refused("PROFILE standard").startswith("NOT RECORDED")
    assert len(room.far.desk.held) == 1


def test_each_command_is_decided_once_when_typed_and_once_when_sent(room, monkeypatch):
    decided, decide = [], overlay.decide
    monkeypatch.setattr(overlay, "decide", lambda *given: decided.append(1) or decide(*given))
    monkeypatch.setattr("dispatch_tui.desk.writers.writer.BATCH", 4)
    room.cut()
    console = Seat(room.far)
    for _ in range(5):
        console.keys("TS 11 1 Example Sq<enter>CLR 11 NFR<enter>").wait(2)
    room.mend()
    assert (len(decided), len(room.sent())) == (20, 10)


def test_only_safety_traffic_is_taken_when_the_outbox_cannot_be_written(room):
    room.cut()
    room.far.desk.outbox.file._own.execute("PRAGMA query_only = 1")
    assert room.far.refused("NEW NOISE 1 Example Sq").startswith("NOT RECORDED")
    assert room.far.do("EMER 11").message.startswith("NOT RECORDED yet")
    assert room.far.desk.unrecorded() == []
    assert room.open(down=True).unit("11").emergency
    room.mend()


def test_a_damaged_outbox_is_named_and_left_alone(room):
    room.kill(room.far)
    (file := room.path.with_name("live.db-outbox1")).write_bytes(b"not a database" * 99)
    console = Seat(room.open(down=True)).keys("OS 11 fuel<enter>")
    assert "UNSENT COMMANDS DAMAGED" in console.screen() and "1 NOT SENT" in console.screen()
    assert file.read_bytes() == b"not a database" * 99


@pytest.mark.parametrize("out", [-3600, -4, 4, 3600])
def test_a_machine_keeps_the_servers_time(room, out):
    far, near, desk = room.far, room.near, room.far.desk
    far.now = near.now + out
    desk.state.timekeeper = RoomClock(desk.state, lambda: near.now, lambda: near.now - 1000)
    for command in ("EMER 11", "TS 12 1 Example Sq"):
        near.now += 1
        near.do(command)
    far.now += 77
    entry = far.do("ACK 11").entry
    assert entry.at == entry.recorded == near.now
    assert far.duty("check", "12").due == near.duty("check", "12").due
    assert list(desk.records.every_entry_of("CLOCK")) == []
    far.now, desk.journal.down = near.now + out, True
    assert RoomClock(desk.state, None, lambda: 5).now() == near.now, "started again offline"


def test_the_screen_from_losing_the_link_to_settling(room):
    console = Seat(room.far)
    room.cut()
    assert "OFFLINE. Keep working" in console.screen(80, 24)
    console.keys("NEW NOISE 1 Example Sq<enter>DP 11 #T1<enter>OS 12 fuel<enter>")
    assert "3 NOT SENT" in console.screen(80, 24) and "(not yet sent) 11 dispatched to #T1" in console.screen()
    room.near.at("14:00:30", "NEW FIGHT 3 Mock Ave", "DP 11,12 #1")
    room.mend("14:01")
    screen = console.screen()
    assert "#T1 is #2" in screen and "SETTLE 2" in screen and "not yet sent" not in screen and "OFFLINE" not in screen
    assert "#T1 is now #2  26-000002" in console.keys("LINK<enter>").screen(80, 24)

    console = Seat(room.open())
    assert "11 was put on #1 meanwhile" in console.keys("SETTLE<enter>").screen(80, 24)
    console.keys("<down><enter>")
    assert console.station.line.text == "DP 11 #2"
    console.station.line.set("")
    console.keys("DP 13 #2<enter>SETTLE<enter><down><down><enter>")
    assert "Nothing to settle" in console.screen()
    assert [text.partition(" ")[0] for text in room.sent()[-3:]] == ["DP", "SETTLED", "SETTLED"]
    assert room.sent()[-2].endswith("retyped as DP 13 #2")
