"""What is kept from one second to the next must never differ from what is worked out afresh."""

import random

import pytest

from dispatch_tui.console.offers import recommender
from dispatch_tui.console.view import View
from dispatch_tui.core.board import natural
from dispatch_tui.core.duties import duties
from dispatch_tui.core.verbs.units.emergency import emergencies
from dispatch_tui.desk.queries.recommend import known_places
from dispatch_tui.places.recommend import Recommender
from dispatch_tui.policy.bundled import profile_names
from tests.seat import Seat
from tests.shift import Shift

UNITS = ["2", "10", "214", "215", "A7"]
COMMANDS = [
    *["NEW {type} {n} Sample St", "DP {unit} {call}", "OK {unit}", "CLR {unit} {code}", "ON {unit}"] * 3,
    *["AR {unit}", "ER {unit}", "TS {unit} Example Pkwy; WI XM{n}", "NA {unit}", "OS {unit} meal", "AV {unit}"],
    *["OFF {unit}", "EMER {unit}", "ACK {unit}", "SAFE {unit}", "SAFE {unit}", "HIT {unit}", "BK {other} {unit}"],
    *[
        "BOLO red pickup; plate=XM{n}",
        "ROLL",
        "HOLD",
        "PATCH county",
        "UNDO",
        "ON {unit}; beat={n}",
        "CANCEL {call} test",
    ],
]


def agree(station):
    view, fresh = station.view, station.desk.situation()
    owed = duties(fresh)
    assert view.duties == owed
    uncached = View(fresh.board, fresh.now).calls
    assert sorted(call.number for call in uncached) == sorted(fresh.board.calls)
    assert uncached[: len(fresh.queue())] == fresh.queue()
    assert (view.available, view.calls, view.emergencies) == (fresh.available, uncached, emergencies(fresh))

    def concern(unit):
        return not unit.emergency, not (unit.emergency or fresh.silent(unit)), not unit.call, unit.status == "OS"

    alarmed = lambda unit: unit.emergency or fresh.silent(unit)  # noqa: E731
    assert view.units == sorted(
        fresh.on_duty(), key=lambda unit: (concern(unit)[: 2 if alarmed(unit) else 4], natural(unit.id))
    )
    advice = Recommender(fresh, known_places(station.desk), owed)
    assert [recommender(station).offer(duty) for duty in owed] == [advice.offer(duty) for duty in owed]
    return owed


@pytest.mark.parametrize("profile", profile_names())
def test_the_kept_view_equals_a_fresh_one_over_a_random_shift(profile):
    shift, chance, kinds = Shift(profile), random.Random(profile), set()
    station, desk, pick = Seat(shift).station, shift.desk, chance.choice
    shift.do(f"ON {','.join(UNITS)}")
    for _ in range(70):
        blanks = {"unit": pick(UNITS), "other": pick(UNITS), "n": pick("123"), "type": pick(list(desk.profile.types))}
        blanks["call"] = pick([call.tag for call in desk.board.calls.values()] or ["#1"])
        desk.submit(pick(COMMANDS).format(code=pick(list(desk.profile.dispositions)), **blanks))
        coming = [duty.due for duty in duties(desk.situation(), scheduled=True) if duty.due > shift.now]
        due = min(coming, default=shift.now + 600)
        # Either side of the next due time, and now and then with the clock set back.
        for moment in (shift.now, due - 1, due, due + pick([1, 1, 30, 60, 300, -90])):
            shift.now = moment
            station.tick()
            kinds |= {duty.kind for duty in agree(station)}
    assert {"check", "dispatch", "backup", "supervisor"} <= kinds
