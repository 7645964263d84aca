"""Looking only at the calls that are filed near a place misses none that a look at every call would find."""

import random
from types import SimpleNamespace

import pytest

from dispatch_tui.core.board import Board, Call
from dispatch_tui.desk import context
from dispatch_tui.desk.context import Lookups
from dispatch_tui.desk.open_calls import NEARBY_MILES, OpenCalls
from dispatch_tui.places.geometry import Place, Point, miles

PLACES = ["12 Elm St", "12 N Elm Street", "Corner Mart 12 Elm St", "14 Elm St", "Elm St / Oak St", "Oak and Elm"]
PLACES += ["Hwy 0 MM 250", "Hwy 0 EB MM 250", "the old mill", "unknown"]
PHONES = ["", "", "; phone=555-0101", "; phone=608-555-0101", "; phone=555-0102"]


def test_the_hints_are_those_of_a_look_at_every_call(shift):
    worked, chance, twins = shift(), random.Random(1), 0
    desk = worked.desk
    for _ in range(80):
        place, call = chance.choice(PLACES), f"#{chance.randint(1, desk.board.tally.calls + 1)}"
        new = f"NEW {chance.choice(['FIGHT', 'NOISE'])} {place}{chance.choice(PHONES)}"
        desk.submit(chance.choice([new, new, f"EDIT {call}; loc={place}", f"CANCEL {call}", f"REOPEN {call}", "UNDO"]))
        for each in list(desk.board.calls.values())[-2:]:
            filed, kept = Lookups(desk).about(each), desk.open_calls
            desk.open_calls = SimpleNamespace(at=lambda board, *_: list(board.calls.values()))
            assert filed == Lookups(desk).about(each)
            desk.open_calls, twins = kept, twins + bool(filed.duplicate)
    assert twins > 10


def test_a_new_call_is_not_compared_with_those_elsewhere(shift, monkeypatch):
    worked, compared = shift(), []
    worked.do(*(f"NEW THEFT {n} Elm St" for n in range(1, 30)))
    monkeypatch.setattr(context, "same_place", lambda *pair: compared.append(pair))
    worked.do("NEW THEFT 7 Elm St")
    assert compared == [("7 Elm St", "7 Elm St")] * 2


@pytest.mark.parametrize(("y", "span", "planar"), [(30, 0.02, False), (71, 0.03, False), (500_000, 8000, True)])
def test_every_nearby_call_is_found_on_the_map(y, span, planar):
    chance, open_calls = random.Random(1), OpenCalls()
    points = (Point(-39 + chance.random() * span, y + chance.random() * span, planar) for _ in range(150))
    known = {str(n): Place(str(n), point=point) for n, point in enumerate(points)}
    calls = {name: Call(number=name, type="FIGHT", priority="B", location=name, received=0) for name in known}
    board, places = Board(calls=calls), SimpleNamespace(locate=known.get)
    for here in known.values():
        found = {call.number for call in open_calls.around(board, places, here)}
        assert {name for name, there in known.items() if miles(here, there) <= NEARBY_MILES} <= found
    assert len(found) < len(known) / 2
