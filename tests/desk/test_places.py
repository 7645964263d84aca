import json
import os
import threading
import tomllib
from random import Random

import pytest
from click.testing import CliRunner

from dispatch_tui.cli.importing.command import command as import_command
from dispatch_tui.core.reference.addresses import address_key
from dispatch_tui.exchange.importers.streets import load_streets, read_streets
from dispatch_tui.journal import JournalError
from dispatch_tui.places.gazetteer import Gazetteer, Point, miles
from dispatch_tui.places.index import Contents, Index, unpack
from dispatch_tui.places.listing import Listing
from dispatch_tui.policy.bundled import DATA
from dispatch_tui.training.field.town import place as made_up_place
from tests.seat import Seat


def grid():
    """Two streets run east and two north, with 1,000 feet to a hundred numbers."""
    rows = ["name,address,x,y,beat"]
    for number in range(101, 400, 7):
        along, side = number * 10, 40 if number % 2 else -40
        rows += [
            f",{number} W MAKEBELIEVE ST,{along},{2000 + side},1",
            f",{number} W NORTH AV,{along},{2300 + side},1",
            f",{number} N 49TH ST,{1500 + side},{along},2",
            f",{number} S 49TH ST,{1500 + side},{-along},3",
        ]
    rows += [",101 W MAKEBELIEVE ST #2,1010,2040,1", "St Fable School,108 W NORTH AV,1080,2260,1"]
    rows += [",I-0 MM 10,0,9000,4", ",I-0 MM 12,10560,9000,4", ",Riddle Rd & Mockup Ln,9000,9000,4"]
    return "\n".join(rows)


@pytest.fixture
def write(tmp_path):
    def write(text, name="streets.csv"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


@pytest.fixture
def town(shift, write):
    worked = shift()
    assert load_streets(worked.desk, write(grid())).ok
    return worked


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("12 West Sample Street", "12 w. sample st"),
        ("12 N Forty-Ninth Ave, Apt 4", "rear of 12 north 49th av"),
        ("Sample St at 5th", "fifth/sample street"),
        ("I-0 eastbound mile marker 12", "i0 EB MP 12.0"),
        ("12 Saint Fable Rd NW", "12 NW St Fable Road #3"),
    ],
)
def test_one_place_has_one_key(one, other):
    assert address_key(one) == address_key(other)


def test_different_places_have_different_keys():
    places = ["12 N Sample St", "12 S Sample St", "12A N Sample St", "12 N Sample Ct", "12 North St", "12th St"]
    places += ["Hwy 0 EB MM 12", "Hwy 0 WB MM 12", "Hwy N", "Hwy S", "?", "!"]
    assert len(set(map(address_key, places))) == len(places)


@pytest.mark.parametrize(
    ("typed", "first", "sure"),
    [
        ("101 west makebelieve", "101 W MAKEBELIEVE ST", True),
        ("101 makebelieve apt 2", "101 W MAKEBELIEVE ST apt 2", True),
        ("rear of 108 n 49", "rear of 108 N 49TH ST", True),
        ("108 north ave", "108 W NORTH AV", True),
        ("200 block of makebelieve", "200 block W MAKEBELIEVE ST", True),
        ("mockup and riddle", "Riddle Rd & Mockup Ln", True),
        ("makebelieve/49th", "W MAKEBELIEVE ST & N 49TH ST", True),
        ("i0 eb mm 11", "I-0 EB MM 11", True),
        ("saint fable school", "St Fable School", True),
        ("101 w makebeleive stret", "101 W MAKEBELIEVE ST", False),
        ("101 w make", "101 W MAKEBELIEVE ST", False),
        ("101 e makebelieve", "101 W MAKEBELIEVE ST", False),
        ("108n 49ht", "108 N 49TH ST", False),
        ("108 n 49t st", "108 N 49TH ST", False),
        ("108 n 49s st", "108 N 49TH ST", False),
        ("makebeleive", "W MAKEBELIEVE ST", False),
        ("fable shcool", "St Fable School", False),
        ("103 makebelieve", "103 W MAKEBELIEVE ST", False),
        ("i0 mm 13", "I-0 MM 13", False),
    ],
)
def test_the_best_match_is_first_and_only_a_sure_one_verifies(town, typed, first, sure):
    assert town.desk.places.suggest(typed)[0].name == first
    assert (town.desk.places.locate(typed) is not None) == sure
    assert town.do(f"WHERE {typed}").message.startswith(first)


def test_an_address_on_both_halves_of_a_street_is_not_verified(town):
    assert town.desk.places.locate("108 49th st") is None
    assert {place.name for place in town.desk.places.suggest("108 49th st", 2)} == {"108 N 49TH ST", "108 S 49TH ST"}


def test_corners_and_mileposts_are_worked_out_but_parallel_streets_never_meet(town):
    locate = town.desk.places.locate
    assert miles(locate("49th and makebelieve"), Point(1500, 2000, True)) < 0.02
    assert locate("makebelieve and north av") is None
    assert locate("s 49th and makebelieve") is None
    assert miles(locate("I-0 MM 10"), locate("I-0 MM 10.5")) == pytest.approx(0.5)


def test_distance():
    assert miles(Point(-40, 60), Point(-38, 60)) == pytest.approx(69.1, abs=0.1)
    assert miles(Point(1, 1), Point(1, 1, True)) is None


@pytest.mark.parametrize(
    "typed", ["", "&", "12 ", "' OR 1=1 --", "mm 5", "at", "1 &", "²½ 東", "9" * 150, "a " * 999, ",,"]
)
def test_odd_text_is_simply_not_found(town, typed):
    assert town.desk.places.locate(typed) is None
    assert all(place.name for place in town.desk.places.suggest(typed))


@pytest.mark.parametrize(
    ("text", "name", "point"),
    [
        (
            "HouseNumber,PreDir,StreetName,Type,Lat,Lon\n12.0,N,Sample,St,30.5,-40.5",
            "12 N Sample St",
            Point(-40.5, 30.5),
        ),
        ("Street 1,Street 2,X,Y\nSample St,Fable Dr,-40.5,30.5", "Sample St & Fable Dr", Point(-40.5, 30.5)),
        ("Route,Direction,Milepost,X,Y\nHwy 0,E,12.5,5000,6000", "Hwy 0 EB MM 12.5", Point(5000, 6000, True)),
        ("Name,Geometry\nMadeup Park,POINT (-40.5 30.5)", "Madeup Park", Point(-40.5, 30.5)),
        ("Address,Lat,Lon\n12 Sample St,0,0", "12 Sample St", None),
        ("Address,Lat,Lon\n12 Sample St,inf,north", "12 Sample St", None),
    ],
)
def test_whole_and_split_columns(write, text, name, point):
    assert [(place.name, place.point) for place in read_streets(write(text)).places] == [(name, point)]


def test_one_address_in_two_towns_is_two_places(shift, write):
    worked = shift()
    load_streets(worked.desk, write("Address,City,Beat\n12 Sample St,Aton,1\n12 Sample St,Beeville,2"))
    assert worked.desk.places.locate("12 Sample St") is None
    assert worked.desk.places.locate("12 Sample St, beeville").beat == "2"
    worked.do("PLACE 12 Sample St, aton; remove=yes")
    assert worked.desk.places.locate("12 Sample St").beat == "2"


def test_importing_from_the_command_line(shift, write, tmp_path):
    def run(file, *more):
        return CliRunner().invoke(
            import_command, ["streets", str(file), "--db", str(tmp_path / "a.db"), "--json", *more]
        )

    file = write("address,x,y\n12 Sample St,1000,1000\n12 Sample St #2,1000,1000\n,5,5")
    assert "--map address=" in run(write("colour,size\nred,big", "other.csv")).output
    assert json.loads(run(file, "--dry-run").stdout)["added"] == 1
    assert not list(tmp_path.glob("a.db*"))
    first = json.loads(run(file, "--units", "meters").stdout)
    assert (first["rows"], first["added"], first["merged"], first["skipped"]) == (3, 1, 1, 1)
    assert json.loads(run(file, "--units", "meters").stdout)["added"] == 0
    desk = shift(path=tmp_path / "a.db").desk
    assert desk.places.locate("12 sample").point == Point(3280.8, 3280.8, True)
    run(write("address,beat\n12 Sample St,7\n14 Sample St,7", "newer.csv"))
    desk.catch_up()
    assert desk.places.locate("12 sample").beat == "7"
    run(write("address\n16 Sample St", "newest.csv"), "--replace")
    desk.catch_up()
    assert desk.places.locate("12 sample") is None
    assert len(list(tmp_path.glob("a.db-streets-*"))) == 1


def test_a_failed_import_leaves_nothing(shift, write, tmp_path, monkeypatch):
    def full(body):
        raise JournalError("The disk is full.")

    desk = shift(path=tmp_path / "a.db").desk
    monkeypatch.setattr(desk.journal, "attach", full)
    assert load_streets(desk, write(grid())).message == "Nothing was imported. The disk is full."
    assert not desk.places.loaded
    assert not list(tmp_path.glob("a.db-streets-*"))


@pytest.mark.parametrize("kept", [0, 4096])
def test_a_lost_or_damaged_index_is_remade_from_the_journal(shift, write, tmp_path, kept):
    load_streets(shift(path=tmp_path / "a.db").desk, write(grid()))
    (index,) = tmp_path.glob("a.db-streets-*")
    assert os.name != "posix" or index.stat().st_mode & 0o077 == 0
    index.write_bytes(index.read_bytes()[:kept].ljust(index.stat().st_size, b"x"))
    worked = shift(path=tmp_path / "a.db")
    assert worked.do("WHERE 101 makebelieve").message.startswith("101 W MAKEBELIEVE ST")


def test_a_console_remakes_an_index_in_the_background(shift, write, tmp_path):
    load_streets(shift(path=tmp_path / "a.db").desk, write(grid()))
    next(tmp_path.glob("a.db-streets-*")).unlink()
    station, before = Seat(shift(path=tmp_path / "a.db")).station, set(threading.enumerate())
    assert not station.unverified("101 makebelieve")
    for thread in set(threading.enumerate()) - before:
        thread.join()
    assert station.unverified("1 Nowhere Ct")


def test_adding_correcting_and_removing(town):
    def locate(text):
        return town.desk.places.locate(text)

    town.do("PLACE 101 makebelieve; beat=9", "PLACE Riddle Diner; address=108 n 49")
    assert (locate("101 W Makebelieve St").beat, locate("101 makebelieve").point) == ("9", Point(1010, 2040, True))
    assert (locate("riddle diner").beat, locate("riddle diner").point) == ("2", locate("108 n 49").point)
    town.do("PLACE riddle diner; rename=Fable Cafe; position=10, 20", "PLACE 108 n 49; remove=yes")
    assert (locate("riddle diner"), locate("108 n 49")) == (None, None)
    assert locate("fable cafe").point == Point(10, 20, True)
    town.do("UNDO")
    assert locate("108 n 49")
    assert "Did you mean 101 W MAKEBELIEVE ST" in town.refused("PLACE 101 makebeleive; remove=yes")
    assert "x, y in feet" in town.refused("PLACE Fable Cafe; position=nan 5")
    assert "already listed" in town.refused("PLACE Fable Cafe")


def test_an_unverified_location_is_kept_as_typed_and_marked_only_with_a_street_file(seat, write):
    console = seat("ON 214", "TS 214 1 Nowhere Ct")
    assert "?1 Nowhere" not in console.screen()
    load_streets(console.shift.desk, write(grid()))
    assert console.screen().count("?1 Nowhere Ct") == 2
    screen = console.keys("NEW NOISE 101 makebeleive<enter>").screen()
    assert "?101 makebeleive" in screen
    assert "Did you mean 101 W MAKEBELIEVE ST?" in console.station.reply.message
    assert " 108 n 49" in console.keys("CL 214 108 n 49<enter>").screen()
    assert "?108" not in console.screen()


def test_the_line_and_forms_complete_only_when_asked(town):
    console = Seat(town)
    console.keys("NEW NOISE 101 makebeleive<tab><enter>")
    console.keys("NEW<enter>NOISE<tab>108 n 49<down><enter>")
    console.keys("NEW<enter>NOISE<tab>115 makeb<enter>")
    assert [town.call(f"#{n}").location for n in (1, 2, 3)] == ["101 W MAKEBELIEVE ST", "108 N 49TH ST", "115 makeb"]


def test_a_place_is_corrected_from_the_panel(town):
    console = Seat(town)
    assert "streets.csv: 172 addresses" in console.keys("PLACES<enter>").screen(80, 24)
    console.keys("PLACES fable school<enter><down><enter>8<enter>")
    assert town.desk.places.locate("St Fable School").beat == "8"


def test_the_made_up_town_has_every_place_that_practice_uses(shift):
    desk, dice = shift().desk, Random(1)
    assert load_streets(desk, DATA / "town" / "streets.csv").ok
    used = {made_up_place(dice) for _ in range(500)}
    for file in (DATA / "scenarios").glob("*.toml"):
        lists = [value for value in tomllib.loads(file.read_text("utf-8")).values() if isinstance(value, list)]
        used |= {row["location"] for rows in lists for row in rows if isinstance(row, dict) and "location" in row}
    assert "Madeup Park" in used
    assert [text for text in used if not ((found := desk.places.locate(text)) and found.point and found.beat)] == []


TWO_TOWNS = """address,town,latitude,longitude,landmark
250 Main St,Riverton,44.005,-92.99,Riddle Diner
150 Main St,Riverton,44.005,-92.996,
150 Main St,Hilldale,44.2,-93.2,
"""


def test_a_place_typed_with_another_known_town_is_not_verified(shift, write):
    worked = shift()
    load_streets(worked.desk, write(TWO_TOWNS))
    places, listed = worked.desk.places, "250 Main St is listed in Riverton, not in Hilldale."
    for end in (", Hilldale", " (hilldale)", ", Apt 4, Hilldale MN 55001", " #4 Hilldale", ", Town of Hilldale"):
        assert places.unverified(f"250 Main St{end}"), end
    for text in ("Riddle Diner, Hilldale", "Fable Cafe 250 Main St, Hilldale", "200 block of Main St, Hilldale"):
        assert places.unverified(text), text
    for end in ("", ", Riverton", ", Fable Cafe", ", Apt 4", ", Hilldale Dental", ", Bank of Hilldale"):
        assert places.locate(f"250 Main St{end}").point.y == 44.005, end
    assert places.locate("100 block of Main St, Hilldale").point.y == 44.2
    reply = worked.do("WHERE 250 Main St, Hilldale")
    assert listed in reply.message and not reply.data["verified"]
    assert reply.data["places"][0]["name"] == "250 Main St, Riverton"
    assert listed in worked.do("NEW FIGHT 250 Main St, Hilldale").message


def test_a_correction_keeps_to_its_own_town(shift, write):
    worked = shift()
    load_streets(worked.desk, write(TWO_TOWNS))
    worked.do("PLACE 250 Main St; beat=1")
    assert worked.desk.places.unverified("250 Main St, Hilldale")
    worked.do("PLACE 250 Main St, Hilldale; beat=2")
    assert [worked.desk.places.locate(f"250 Main St, {town}").beat for town in ("Riverton", "Hilldale")] == ["1", "2"]


def test_places_stored_without_towns_are_told_apart_by_their_names():
    stored = [[f"12 Sample St, {town}", "address", "", None, None, False, ""] for town in ("Aton", "Beeville")]
    index = Index.in_memory(Contents(unpack([json.dumps(stored).encode()])))
    found = Gazetteer(Listing([index], {})).suggest("12 Sample St, Aton")
    assert [place.name for place in found] == ["12 Sample St, Aton", "12 Sample St, Beeville"]
