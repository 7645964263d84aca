"""What the board shows without being asked, above all on the smallest screen."""

import re

import pytest


def test_a_units_row_shows_the_most_dangerous_type_its_call_has_had(seat):
    me = seat("ON 1,2", "TS 1 Sample St", "NEW SHOOTING Example Rd", "DP 2 #2", "AR 2", "EDIT #2; type=NOISE")
    for size in [(80, 24), (200, 55)]:
        screen = me.screen(*size)
        assert re.search(r"1 +AR #1 TS ", screen) and re.search(r"2 +AR #2 SHOOTING ", screen)
        assert "P1 #2 SHOOTING" in screen


def test_active_calls_sort_by_danger(seat):
    me = seat("ON 1,2,3,4", "TS 1 A St", "NEW NOISE B St", "NEW SHOOTING C St", "DP 2 #2", "DP 3 #3", "NEW THEFT D St")

    def order():
        return re.findall(r"P\d (#\d)", me.screen())

    assert order() == ["#4", "#3", "#2", "#1"]
    me.shift.do("EMER 1")
    assert order() == ["#4", "#1", "#3", "#2"]


@pytest.mark.parametrize("opened", ["", "<f2>", "<f6>", "<f8>", "<f1>"])
@pytest.mark.parametrize("count", [1, 3, 25])
def test_every_due_check_is_named_on_the_smallest_screen(seat, opened, count):
    units = [str(n) for n in range(201, 201 + count)]
    me = seat(f"ON 9,{','.join(units)}", *(f"TS {unit} {unit} Sample St" for unit in units))
    me.shift.at("14:10:05", "NEW SHOOTING A St", "NEW STABBING B St", "NEW FIGHT C St", "EMER 9")
    pane = re.search(r" DO NOW.*?\n(.*?)\n [^\n]*───", me.keys(opened).screen(80, 24), re.DOTALL)[1]
    assert "Acknowledge 9" in pane
    assert all(unit in pane for unit in units), pane


def test_lesser_columns_give_way_to_the_address(seat):
    me = seat(f"ON {','.join(map(str, range(201, 220)))}", *["NEW SHOOTING 5 Lowell Street; weapon=yes"] * 14)
    me.shift.do("DP 201 #1", "AR 201", "CODE4 201")
    units, calls = next(line for line in me.keys("<f6>").screen(80, 24).split("\n") if " AR " in line).split("│")
    assert "SHOOTING 5 Lowell Street" in units
    assert "SHOOTING WEAPON 5 Lowell Stre" in calls


def test_a_long_address_takes_a_second_line_where_there_is_room(seat):
    screen = seat("NEW THEFT Example Pkwy at Makebelieve Ave").screen(80, 24)
    assert re.search(r"P4 #1 THEFT .*15:00 \n.*│ +Example Pkwy at Makebelieve Ave", screen)


def test_a_quiet_board_gives_the_empty_rows_of_do_now_to_the_units(seat):
    lines = seat(f"ON {','.join(map(str, range(201, 213)))}").screen(80, 24).split("\n")
    assert "Nothing is due" in lines[2] and "UNITS" in lines[3]
    assert "212 AV" in lines[15]
