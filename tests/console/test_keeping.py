"""What is kept from one view to the next must never differ from what is worked out afresh."""

from random import Random

import pytest
from msgspec import structs

from dispatch_tui.console.keeping.findings import Findings
from dispatch_tui.console.offers import recommender
from dispatch_tui.core.board import natural
from dispatch_tui.core.danger import by_danger
from dispatch_tui.core.duties import KINDS, Duty, Rank, duties
from dispatch_tui.core.duties.sources import SOURCES, UnitSource
from dispatch_tui.core.verbs.units.emergency import emergencies
from dispatch_tui.desk.queries.recommend import known_places
from dispatch_tui.places.recommend import Recommender
from tests.safety import random_lines, rule_book
from tests.safety.seen import Board
from tests.seat import Seat
from tests.shift import Shift


def units_in_order(fresh):
    def concern(unit):
        usual = () if unit.emergency or fresh.silent(unit) else (not unit.call, unit.status == "OS")
        return not unit.emergency, bool(usual), usual, natural(unit.id)

    return sorted(fresh.on_duty(), key=concern)


def calls_in_order(fresh):
    def concern(call):
        units = [unit for unit in fresh.board.units.values() if unit.call == call.number]
        trouble = any(unit.hit or fresh.silent(unit) for unit in units)
        return not any(unit.emergency for unit in units), not trouble, by_danger(fresh.profile, call)

    calls = fresh.open_calls()
    active = iter(sorted((call for call in calls if call.state == "active"), key=concern))
    return [next(active) if call.state == "active" else call for call in calls]


def agree(station):
    """Returns the duties, as "kind target"."""
    station.tick()
    assert "Internal fault" not in station.reply.message
    view, fresh = station.view, station.desk.situation()
    owed = duties(fresh)
    assert [structs.replace(duty, say=view.words_of(duty)) for duty in view.duties] == owed
    assert (view.available, view.emergencies) == (fresh.available, emergencies(fresh))
    assert (view.units, view.calls) == (units_in_order(fresh), calls_in_order(fresh))
    assert list(map(view.silent, view.units)) == list(map(fresh.silent, view.units))
    assert all(view.of_kind(kind) == [duty for duty in view.duties if duty.kind == kind] for kind in KINDS)
    assert station.alarm._known == {duty.key: duty.detail for duty in owed if duty.rank <= Rank.CHECK}
    advice = Recommender(fresh, known_places(station.desk), owed)
    assert [recommender(station).offer(duty) for duty in view.duties] == [advice.offer(duty) for duty in owed]
    return [f"{duty.kind} {duty.target}" for duty in owed]


def each_second(shift, station, seconds):
    """Returns the duties at the last of them."""
    for _ in range(seconds):
        shift.now += 1
        owed = agree(station)
    return owed


def random_shift(profile, seed, commands):
    """Returns the kinds of duty that were seen."""
    shift, dice, last, kinds = Shift(profile), Random(f"{profile} {seed}"), "ON", set()
    station, desk = Seat(shift).station, shift.desk
    shift.do(*random_lines.OPENING)
    for _ in range(commands):
        board = Board(desk.submit("BOARD").data["board"])
        line = random_lines.next_line(dice, board, lambda ago: station.view.clock(int(shift.now) - ago), last)
        last = line if desk.submit(line).ok else last
        fresh = desk.situation()
        coming = [duty.due for duty in duties(fresh, scheduled=True)]
        coming += [at for unit in fresh.on_duty() for rung in fresh.rungs(unit) for at in (rung.due, rung.missed)]
        due = min((at for at in coming if fresh.now < at < fresh.now + 900), default=fresh.now + 60)
        # Either side of the next due time, after a wait, with the clock set back, or with no view between commands.
        later, overdue = fresh.now + random_lines.gap(dice), fresh.now + 7200
        moments = [(fresh.now, due - 1, due), (fresh.now, later), (later,), (), (overdue,), (fresh.now - 90, later)]
        for shift.now in dice.choices(moments, (40, 40, 10, 6, 2, 2))[0]:
            kinds |= {duty.split()[0] for duty in agree(station)}
    return kinds


@pytest.mark.parametrize("profile", rule_book.PROFILES)
def test_the_kept_view_equals_a_fresh_one_over_random_shifts(profile):
    kinds = set().union(*(random_shift(profile, seed, 80) for seed in range(2)))
    assert {"check", "dispatch", "backup", "supervisor", "mutual-aid"} <= kinds


@pytest.mark.parametrize("profile", ["wisconsin", "milwaukee"])
def test_an_overdue_board_is_right_at_every_second_of_a_held_channel(profile):
    shift = Shift(profile)
    station = Seat(shift).station
    shift.do("ON 1,2,3", "TS 1 Oak St", "TS 2 Elm St", "NA 2")
    shift.now += 7200
    each_second(shift, station, 70)
    for line in ("HOLD", "NA 1", "RESUME; by=Sgt Sample", "EMER 3"):
        shift.do(line)
        owed = each_second(shift, station, 70)
    assert {"backup 1", "backup 2", "backup 3"} <= set(owed)


def test_a_backup_that_goes_silent_is_owed_again_by_the_clock_alone():
    shift = Shift()
    station = Seat(shift).station
    shift.do("ON 1,2,3", "TS 1 Oak St", "HELP 1", "BK 2 1")
    assert "backup 1" not in agree(station)
    first_miss = next(iter(shift.desk.situation().rungs(shift.unit("2")))).missed
    shift.now = first_miss - 3
    assert "backup 1" not in each_second(shift, station, 2)
    assert "backup 1" in each_second(shift, station, 1)
    shift.do("OK 2")
    assert "backup 1" not in agree(station)
    shift.do("UNDO")
    assert "backup 1" in agree(station)


def test_taking_the_last_free_unit_changes_the_duties_of_a_unit_that_was_not_touched():
    shift = Shift()
    station = Seat(shift).station
    shift.do("ON 1,2", "TS 1 Oak St", "HELP 1")
    assert "mutual-aid 1" not in agree(station)
    shift.do("TS 2 Elm St")
    assert "mutual-aid 1" in agree(station)
    shift.do("UNDO")
    assert "mutual-aid 1" not in agree(station)


def test_a_new_profile_ends_all_that_was_kept():
    shift = Shift()
    station = Seat(shift).station
    shift.do("ON 1,2", "TS 1 Oak St", "HELP 1", "NEW FIGHT 5 Elm St")
    agree(station)
    before = station.view.duties
    shift.do("PROFILE milwaukee")
    agree(station)
    assert station.view.duties != before


@pytest.fixture
def asked():
    """The call signs whose duties have been worked out. Adding "fault" to it makes the next try fail."""
    names = []

    def find(situation, unit, scheduled):
        if "fault" in names:
            names.clear()
            raise RuntimeError("fault")
        names.append(unit.id)
        return list[Duty]()

    SOURCES.append(UnitSource(find=find, calm_until=lambda *_: float("inf"), meet=None))
    yield names
    SOURCES.pop()


def test_on_an_overdue_board_a_second_or_a_command_costs_only_what_it_changes(asked):
    shift = Shift()
    station = Seat(shift).station
    shift.do(f"ON {','.join(map(str, range(1, 21)))}", *(f"TS {n} {n} Oak St" for n in range(1, 16)))
    shift.now += 7205
    shift.do("OK 19", "OK 20")
    assert "backup 15" in agree(station)
    for line, changed in (("BOARD", []), ("NA 3", ["3"]), ("NEW NOISE 9 Elm St", []), ("NOTE 4 a remark", ["4"])):
        shift.now += 1
        shift.do(line)
        asked.clear()
        station.tick()
        assert asked == changed


def test_a_fault_leaves_nothing_stale(asked):
    shift = Shift()
    station = Seat(shift).station
    shift.do("ON 1,2", "TS 1 Oak St")
    agree(station)
    shift.do("HELP 1", "HELP 2")
    asked.append("fault")
    with pytest.raises(RuntimeError):
        station.tick()
    assert {"backup 1", "backup 2"} <= set(agree(station))


@pytest.mark.parametrize(
    "read",
    [
        lambda situation: situation.now,
        lambda situation: situation.board.seq,
        lambda situation: len(situation.board.calls),
        lambda situation: "2" in situation.board.units,
        lambda situation: situation.board.channel_held,
        lambda situation: situation.board.line_up,
        lambda situation: situation.available,
        lambda situation: situation.bearings("", ""),
    ],
)
def test_whatever_a_new_duty_reads_is_followed(read):
    shift, kept = Shift(), None
    findings = Findings(lambda reading, row: read(reading))
    for line in ("ON 1", "ON 2", "TS 1 Oak St", "HOLD", "UNDO", "UNDO", "UNDO"):
        shift.now += 1
        shift.do(line)
        fresh = shift.desk.situation()
        fresh.bearings = lambda *_, line=line: line
        kept = findings.follow(fresh, {"row": True}).get("row", kept)
        assert kept == read(fresh)
