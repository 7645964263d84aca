"""A stop is read the same whether or not the street file lists its place."""

import pytest

from dispatch_tui.desk import Desk
from dispatch_tui.training.town_files import load_town_map


@pytest.mark.parametrize("streets", [False, True])
@pytest.mark.parametrize(
    ("typed", "location", "plate"),
    [
        ("hwy 0 mm 31 xmpl123", "hwy 0 mm 31", "XMPL123"),
        ("Hwy 0 EB MM 31 WI XMPL123", "Hwy 0 EB MM 31", "XMPL123"),
        ("hwy 0 mm 31 red honda abc 123", "hwy 0 mm 31", "ABC123"),
        ("hwy 0 mm 31 red honda", "hwy 0 mm 31", ""),
        ("200 example pkwy apt 4 xmpl123", "200 example pkwy apt 4", "XMPL123"),
        ("rear of 200 example pkwy, xmpl123", "rear of 200 example pkwy", "XMPL123"),
        ("hwy 0 mm 31 on ramp", "hwy 0 mm 31 on ramp", ""),
        ("200 example pkwy apt A123", "200 example pkwy apt A123", ""),
    ],
)
def test_the_vehicle_is_taken_out_of_the_location(streets, typed, location, plate):
    with Desk(None, "wisconsin") as desk:
        if streets:
            load_town_map(desk)
        assert desk.submit("ON 214").ok
        assert desk.submit(f"214 ts {typed}").ok
        (call,) = desk.board.calls.values()
        assert (call.location, call.plate) == (location, plate)
