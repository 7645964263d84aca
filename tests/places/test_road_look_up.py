"""Looking places up on centrelines: ranges, intersections, aliases, beats and coordinates."""

import pytest

from dispatch_tui.exchange.importers.beats import load_beats
from dispatch_tui.exchange.importers.streets import IMPORTER, load_streets
from dispatch_tui.exchange.pipeline.corrections import Corrections
from dispatch_tui.exchange.pipeline.importer import ImportJob
from tests.places.made_up_roads import VILLAGE, at, beat, loaded, road, saved, typed

BEATS = [beat("north", (-1, 0, 3, 2), (1.2, 0.2, 1.6, 0.8)), beat("south", (-1, -2, 3, 0))]


@pytest.fixture
def desk(shift, tmp_path):
    desk = loaded(shift(path=tmp_path / "a.db").desk, tmp_path, VILLAGE)
    assert load_beats(desk, saved(tmp_path, BEATS, "beats.geojson")).ok
    return desk


def where(desk, text):
    return desk.submit(f"WHERE {text}").data["places"]


@pytest.mark.parametrize(
    ("number", "east", "side"), [(149, 0.49, "NORTH"), (150, 0.51, "SOUTH"), (210, 1.11, "SOUTH"), (291, 1.9, "NORTH")]
)
def test_a_number_is_on_the_right_side_of_the_right_block_whichever_way_it_is_drawn(desk, number, east, side):
    place = desk.places.locate(f"{number} sample")
    assert place.point.x == pytest.approx(at(east, 0)[0], abs=0.0002)
    assert (place.point.y > 30, place.beat) == (side == "NORTH", side)
    assert "estimate" in place.note


def test_a_street_named_in_full_is_not_doubted_for_its_namesake(shift, tmp_path):
    both = [road(name, (n, 0), (n + 1, 0), left=(1, 99)) for n, name in ((0, "Main St"), (3, "N Main St"))]
    assert loaded(shift().desk, tmp_path, both).places.locate("51 Main St").name == "51 Main St"


def test_a_number_in_no_range_is_not_verified(desk):
    assert desk.places.locate("340 Sample St") is None
    assert where(desk, "340 Sample St")[0]["note"] == "near 298 Sample St"
    assert desk.places.locate("200 block of Sample St").kind == "block"


def test_an_address_point_wins_over_a_range_even_by_an_alias(desk, tmp_path):
    (tmp_path / "points.csv").write_text("address,lat,lon\n150 Sample St,29.9995,-39.998\n")
    load_streets(desk, tmp_path / "points.csv")
    for text in ("150 Sample St", "150 Old Post Rd", "29.9995,-39.9981"):
        found = where(desk, text)[0]
        assert (found["longitude"], found["cross_streets"]) == (-39.998, ["Mockup Rd", "Fable Dr"]), text
        assert "estimate" not in found["note"]
    assert desk.places.locate("150 Old Post Rd").point.x == -39.998


def test_an_overpass_is_no_intersection(desk):
    assert desk.places.locate("Sample & Mockup").point.x == -40
    assert desk.places.locate("Sample St & Flyover Pkwy") is None
    assert where(desk, "Sample St & Flyover Pkwy")[0]["note"] == "not known to meet"


@pytest.mark.parametrize("more", [{"RoadClass": "Primary"}, {"MTFCC": "S1100"}, {"FromLevel": 1, "ToLevel": 1}])
def test_nor_is_one_whose_lines_are_both_cut_there(shift, tmp_path, more):
    over = [road("I 0", (0, -1), (0, 0), **more), road("I 0", (0, 0), (0, 1), **more)]
    desk = loaded(shift().desk, tmp_path, [*over, road("Low St", (-1, 0), (0, 0)), road("Low St", (0, 0), (1, 0))])
    assert desk.places.locate("I-0 & Low St") is None


def test_streets_that_meet_twice_offer_both(desk):
    names = [place["name"] for place in where(desk, "fable & riddle")]
    assert sorted(names) == ["Fable Dr & Riddle Loop, north", "Fable Dr & Riddle Loop, south"]
    assert desk.places.locate("fable & riddle") is None
    assert desk.places.locate("Fable Dr & Riddle Loop, north").point.y == 30.007


@pytest.mark.parametrize("name", ["old post rd", "US 9", "us-9", "Route 9", "hwy 9"])
def test_aliases_and_route_numbers_find_their_road(desk, name):
    assert where(desk, name)[0]["name"] == "Sample St"
    assert desk.places.locate(f"150 {name}").name == "150 Sample St"
    assert desk.places.locate(f"{name} & fable").name == "Fable Dr & Sample St"


def test_one_number_in_two_towns_is_asked_about(shift, tmp_path):
    towns = [
        road("Main St", (n, 0), (n + 1, 0), left=(1, 99), City_L=town) for n, town in ((0, "Aton"), (9, "Beeville"))
    ]
    places = loaded(shift().desk, tmp_path, towns).places
    assert [place.name for place in places.rivals("51 Main St")] == ["51 Main St, Aton", "51 Main St, Beeville"]
    assert places.locate("51 Main St, Beeville").point.x > -39.92


@pytest.mark.parametrize("text", ["30.0001,-39.9971", "30.0001, -39.9971", "30.0001 N 39.9971 W", "(30.0001 -39.9971)"])
def test_coordinates_give_the_nearest_address(desk, text):
    assert where(desk, text)[0]["name"] == "129 Sample St"


def test_coordinates_far_from_any_road_say_so(desk):
    assert "Latitude comes first" in desk.submit("WHERE -39.9951,30.0001").message
    assert desk.places.locate(typed(2, -1)).note.startswith("0.7 mi from")


def test_a_hole_in_a_beat_is_not_in_it_and_a_correction_wins(desk):
    assert desk.places.locate(typed(1.4, 0.5)).beat == ""
    desk.submit("PLACE 149 Sample St; beat=7")
    assert desk.places.locate("149 Sample St").beat == "7"


def test_the_words_that_send_a_unit_have_the_cross_streets_and_beat(desk):
    for line in ("ON 1,2,3", "NEW FIGHT 149 Sample St; p=1"):
        desk.submit(line)
    bearings = "149 Sample St. Between Mockup Rd and Fable Dr, beat NORTH."
    assert bearings in desk.submit("BOARD").data["board"]["duties"][0]["say"]
    assert bearings in desk.submit("DP 1 #1").words
    desk.submit("AR 1")
    assert bearings in desk.submit("BK 2 1").words


def test_roads_and_beats_come_back_from_the_journal(desk, shift, tmp_path):
    desk.close()
    for index in tmp_path.glob("a.db-streets-*"):
        index.unlink()
    assert shift(path=tmp_path / "a.db").desk.places.locate("149 Sample St").beat == "NORTH"


def test_new_beats_replace_the_old_and_new_streets_leave_them(desk, tmp_path):
    load_beats(desk, saved(tmp_path, [beat("all", (-5, -5, 5, 5))], "new.geojson"))
    assert desk.places.locate("149 Sample St").beat == "ALL"
    assert sorted(file.name for file in desk.board.street_files.values()) == ["new.geojson", "roads.geojson"]


def test_beats_alone_mark_no_address_as_unverified(shift, tmp_path):
    desk = shift().desk
    load_beats(desk, saved(tmp_path, BEATS))
    assert not desk.places.unverified("149 Sample St")


def test_a_house_or_a_corner_is_not_found_in_another_town(shift, tmp_path):
    roads = [
        road("Main St", (0, 0), (1, 0), left=(1, 99), City_L="Aton"),
        road("Fable Dr", (1, 0), (1, 1), left=(1, 99), City_L="Aton"),
        road("Mockup Rd", (9, 0), (9, 1), left=(1, 99), City_L="Beeville"),
    ]
    places = loaded(shift().desk, tmp_path, roads).places
    for text in ("51 Main St", "Main St & Fable Dr"):
        assert places.locate(f"{text}, Aton") and places.unverified(f"{text}, Beeville")


@pytest.mark.parametrize(
    ("name", "suffix", "given"),
    [("RD_NAME", "RD_TYPE", {}), ("STR_NAME", "STR_TYPE", {}), ("A", "B", {"name": "A", "suffix": "B"})],
)
def test_a_name_and_its_suffix_are_joined(tmp_path, name, suffix, given):
    feature = road("", (0, 0), (1, 0)) | {"properties": {name: "Main", suffix: "St", "SPD_LIM": 45}}
    read = IMPORTER.read(ImportJob(saved(tmp_path, [feature]), corrections=Corrections(columns=given)))
    assert [(each.name, each.mph) for each in read.geography.roads] == [("Main St", 45)]


def test_a_mapped_part_that_is_not_used_is_warned_of(tmp_path):
    file = saved(tmp_path, [road("Main St", (0, 0), (1, 0), B="St")])
    read = IMPORTER.read(ImportJob(file, corrections=Corrections(columns={"suffix": "B"})))
    assert read.geography.roads[0].name == "Main St"
    assert any("--map suffix=B was not used" in warning for warning in read.warnings)
