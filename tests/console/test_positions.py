"""Several consoles on one file, each with a position."""

import time
from concurrent.futures import Future

import pytest
from msgspec import structs

from dispatch_tui.console.room.position import read_position
from dispatch_tui.core.commands import Refusal
from dispatch_tui.journal.presence import Presence
from tests.seat import Seat
from tests.terminal import Terminal


def at_once(work):
    future = Future()
    future.set_result(work())
    return future


class Room:
    def __init__(self, shift, path):
        self.shift, self.path, self.seats = shift, path, []
        self.field = shift(path=path, operator="radio")
        self.do = self.field.do
        self.do("ON 101; beat=1; tg=MAIN", "ON 202; beat=2; tg=TAC1")

    def open(self, position):
        name = f"D{len(self.seats) + 1}"
        seat = Seat(self.shift(path=self.path, operator=name))
        seat.shift.now = self.field.now
        seat.shift.desk.seat = structs.replace(seat.shift.desk.seat, console=f"desk-{name}")
        seat.station.membership.apart = at_once
        seat.station.membership.join()
        self.seats.append(seat.keys(f"POSITION {position}<enter>"))
        assert seat.station.reply.ok
        self.wait(2)
        return seat

    def wait(self, seconds):
        """Returns each console's sounds."""
        sounds = {seat: [] for seat in self.seats}
        for _ in range(seconds):
            self.field.now += 1
            for seat in self.seats:
                sounds[seat] += seat.wait(1)
        return sounds


@pytest.fixture
def room(shift, tmp_path):
    return Room(shift, tmp_path / "live.db")


def owed(seat):
    seat.station.tick()
    view = seat.station.view
    return [f"{duty.kind} {duty.target} {view.mark(duty)}".strip() for duty in view.duties]


def units(seat):
    seat.station.tick()
    return sorted(unit.id for unit in seat.station.view.own_units)


@pytest.mark.parametrize("positions", [("dispatcher 1", "dispatcher 02"), ("talk-group main", "talk-group TAC1")])
def test_each_dispatcher_has_their_own(room, positions):
    one, two = map(room.open, positions)
    room.do("NEW FIGHT 1 Alder St; beat=1", "NEW FIGHT 2 Birch St; beat=2")
    assert (owed(one), owed(two)) == (["dispatch #1"], ["dispatch #2"])
    assert (units(one), units(two)) == (["101"], ["202"])
    assert [call.tag for call in two.station.view.own_calls] == ["#2"]
    assert "1 on, 1 free, 1 elsewhere" in one.screen()
    one.keys("DP 202 #1<enter>")
    assert one.station.reply.ok and units(one) == ["101", "202"] and units(two) == ["202"]


@pytest.mark.parametrize("how", ["closed", "killed", "locked", "moved"])
def test_a_beat_that_loses_its_console_shows_on_the_rest(room, how):
    rest = [room.open(position) for position in ("dispatcher 1", "call-taker", "supervisor", "wall")]
    two = room.open("dispatcher 2")
    room.do("NEW FIGHT 2 Birch St; beat=2")
    assert [owed(seat) for seat in rest] == [[]] * 4
    if how == "locked":
        two.station.lock("locked")
    elif how == "moved":
        two.keys("POSITION call-taker<enter>")
    else:
        room.seats.remove(two)
    if how == "closed":
        two.station.membership.leave()
    sounds = room.wait(5 if how == "killed" else 2)
    for seat in rest:
        assert owed(seat) == ["dispatch #1 UNCOVERED"] and sounds[seat]
        assert "UNCOVERED" in seat.screen(80, 24)
    assert units(rest[0]) == ["101", "202"]
    assert "UNCOVERED: beat 2" in rest[0].keys("ROOM<enter>").screen()


def test_a_duty_with_no_beat_shows_everywhere(room):
    one, two = room.open("dispatcher 1"), room.open("dispatcher 2")
    room.do("NEW FIGHT 9 Cedar St")
    assert owed(one) == owed(two) == ["dispatch #1 UNCOVERED"]
    whole = room.open("all")
    assert owed(one) == owed(whole) == ["dispatch #1"]
    screen = one.keys("ROOM<enter>").screen(80, 24)
    assert all(text in screen for text in ("BEAT 1", "3 live", "Everything is covered", "dispatcher 2", "desk-D3"))


def test_an_emergency_shows_and_sounds_everywhere_with_who_took_it(room):
    seats = [room.open(position) for position in ("dispatcher 2", "dispatcher 1", "call-taker", "supervisor", "wall")]
    room.do("EMER 202")
    assert all("emergency" in sounds for sounds in room.wait(1).values())
    seats[2].keys("<f11>")
    assert all("ack D3" in seat.screen(80, 24) for seat in seats)
    assert "D3 has already acknowledged 202, at 14:00:11" in seats[1].keys("ACK 202<enter>").station.reply.message
    room.do("HELP 202")
    for seat in seats:
        assert "ack D3" in seat.screen(80, 24) and "backup 202 beat 2".startswith(owed(seat)[0])


def test_a_silent_unit_is_its_dispatchers_until_it_escalates(room):
    one, two = room.open("dispatcher 1"), room.open("dispatcher 2")
    room.do("TS 202 Birch St", "TIMER 202 1")
    sounds = room.wait(61)
    assert "check 202" in owed(two) and not owed(one) and not sounds[one]
    for each in (room.field, one.shift, two.shift):
        each.now += 650
    room.wait(3)
    assert not owed(one)
    assert room.wait(10)[one]
    assert owed(one) == ["backup 202 beat 2", "supervisor 202 beat 2"] and "202" in units(one)


def test_call_backs_are_the_call_takers(room):
    taker, _ = room.open("call-taker"), room.open("dispatcher 1,2")
    room.do("NEW FIGHT 1 Alder St; beat=1; dropped=yes; phone=555-0100")
    assert owed(taker) == ["callback #1 beat 1"]


@pytest.mark.parametrize("size", [(80, 24), (200, 55), (60, 8)])
def test_the_wall_shows_no_caller_and_enters_nothing(room, size):
    wall = room.open("wall")
    room.do("NEW FIGHT 1 Alder St; a secret; beat=1; caller=Pat Example; phone=555-0100; dropped=yes")
    room.do("DP 101 #1", "AR 101", "EMER 101; a secret")
    before = wall.entered()
    screen = wall.screen(*size) + wall.keys("SAFE 101<enter><f11><f2>").screen(*size)
    assert wall.entered() == before and "EMERGENCY 101" in screen and "read-only" in wall.screen()
    assert not any(text in screen for text in ("Alder", "secret", "Example", "555", "F2"))
    assert "DO NOW" in wall.keys("<escape><enter>").screen()


def test_a_side_file_that_cannot_be_used_only_shows_more(room):
    (room.path.parent / "live.db-room").mkdir()
    one, _ = room.open("dispatcher 1"), room.open("dispatcher 2")
    room.do("NEW FIGHT 2 Birch St; beat=2")
    assert owed(one) == ["dispatch #1 UNCOVERED"]
    assert "cannot be heard" in one.keys("ROOM<enter>").screen()


def test_presence_survives_damage_and_a_clock_set_back(room):
    first, second = Presence(room.path, "a"), Presence(room.path, "b")
    (room.path.parent / "live.db-room").write_bytes(bytes(range(256)) * 9)
    assert first.exchange("x", 100) == {"a": "x"}
    assert second.exchange("y", 101) == {"a": "x", "b": "y"}
    assert second.exchange("y", 50) == {"b": "y"}


def test_the_form_and_a_slip(room):
    seat = room.open("all").keys("POSITION<enter>dis<tab>1, 9<enter>")
    assert "BEAT 1,9" in seat.screen() and "has beat 9" in seat.station.reply.message


@pytest.mark.parametrize(
    ("typed", "why"),
    [("dispatcher", "Name its beats"), ("wall 1", "takes no"), ("supervsor", "Did you"), ("", "not a")],
)
def test_a_bad_position_is_explained(typed, why):
    with pytest.raises(Refusal, match=why):
        read_position(typed)


def test_a_killed_console_is_covered_for_in_a_real_terminal(shift, tmp_path):
    path = tmp_path / "live.db"
    worked = shift(path=path)
    worked.now = time.time()
    worked.do("ON 101; beat=1", "ON 202; beat=2", "NEW FIGHT 2 Birch St; beat=2")
    options = ("--db", path, "--profile", "wisconsin", "--operator")
    with Terminal(*options, "D1", "--position", "dispatcher:1") as one:
        with Terminal(*options, "D2", "--position", "dispatcher:2") as two:
            two.sees("BEAT 2")
            one.sees("BEAT 1", "Nothing is due", "1 elsewhere")
        one.sees("UNCOVERED")


def test_consoles_on_postgresql_hear_each_other(postgres, tmp_path, monkeypatch):
    options = ("--db", postgres.new_database(), "--profile", "wisconsin", "--operator")
    monkeypatch.setenv("DISPATCH_COPY", str(tmp_path / "one.db"))
    with Terminal(*options, "D1", "--position", "dispatcher:1") as one:
        one.sees("BEAT 1")
        one.send("ON 202; beat=2<enter>NEW FIGHT 2 Birch St; beat=2<enter>")
        one.sees("UNCOVERED")
        monkeypatch.setenv("DISPATCH_COPY", str(tmp_path / "two.db"))
        with Terminal(*options, "D2", "--position", "dispatcher:2") as two:
            two.sees("Dispatch #1")
            one.sees("Nothing is due", "1 elsewhere")
            two.send("POSITION call-taker<enter>")
            one.sees("UNCOVERED")
