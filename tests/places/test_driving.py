"""Recommendation by driving time, and routes checked against an independent graph library."""

from random import Random

import pytest

from dispatch_tui.core.duties import duties
from dispatch_tui.places.geometry import Point, miles
from dispatch_tui.places.recommend import Recommender
from dispatch_tui.places.recommend_words import method
from dispatch_tui.places.roads.lines import length
from dispatch_tui.places.travel import Effort
from tests.places.made_up_roads import at, loaded, road, typed

RIVERSIDE = [
    road("North Bank", (0, 0.4), (4, 0.4)),
    road("South Bank", (0, 0), (4, 0)),
    road("Far Bridge", (4, 0), (4, 0.4)),
    road("Island Rd", (0, -1), (1, -1)),
]


def recommended(desk, call, **units):
    for name, spot in units.items():
        assert desk.submit(f"ON {name}; loc={typed(*spot)}").ok
    assert desk.submit(f"NEW FIGHT {typed(*call)}; p=1").ok
    return desk.submit("REC #1")


def test_the_unit_across_the_river_is_not_the_closest(shift, tmp_path):
    desk = loaded(shift().desk, tmp_path, RIVERSIDE)
    reply = recommended(desk, (0, 0), A1=(0, 0.4), B2=(2, 0))
    first, second = reply.data["recommended"]
    assert (first["unit"], first["road_miles"], first["minutes"]) == ("B2", 1.2, 2.9)
    assert (second["miles"], second["road_miles"]) == (0.28, 5.06)
    assert "B2 (3 min drive, " in reply.message and "by driving time." in reply.message
    assert desk.submit("BOARD").data["board"]["duties"][0]["send"]["unit"] == "B2"


def test_with_no_road_it_goes_by_the_straight_line_and_says_so(shift, tmp_path):
    reply = recommended(loaded(shift().desk, tmp_path, RIVERSIDE), (0, 0), A1=(0, -1), B2=(3, 0))
    first = reply.data["recommended"][0]
    assert (first["unit"], first["minutes"], first["road_miles"]) == ("A1", None, None)
    assert "0.7 mi straight line" in reply.message and "where there is no road" in reply.message


@pytest.mark.parametrize(("flag", "best"), [("FT", "A1"), ("TF", "B2"), ("1", "A1"), ("-1", "B2")])
def test_a_one_way_street_is_driven_one_way(shift, tmp_path, flag, best):
    block = [road("One St", (0, 0), (1, 0), Direction=flag), road("Round Rd", (1, 0), (1, 1), (0, 1), (0, 0))]
    reply = recommended(loaded(shift().desk, tmp_path, block), (0.5, 0), A1=(0.3, 0), B2=(0.7, 0))
    first, second = reply.data["recommended"]
    assert (first["unit"], first["road_miles"], second["road_miles"]) == (best, 0.12, 2.46)


def test_a_search_cut_short_says_so_and_goes_on_later(shift, tmp_path):
    zigzag = [road("Long Rd", (n / 10, 0), (n / 10 + 0.1, 0)) for n in range(40)]
    desk = loaded(shift().desk, tmp_path, [*zigzag, RIVERSIDE[0], RIVERSIDE[2]])
    desk.submit(f"ON A1; loc={typed(0, 0.4)}")
    desk.submit(f"NEW FIGHT {typed(0, 0)}; p=1")
    said = []
    for _ in range(3):
        advice = Recommender(situation := desk.situation(), desk.places, duties(situation), most_steps=15)
        said.append(method(advice, advice.recommend(advice.need(situation.queue()[0]), 5)))
    assert "still being searched" in said[0] and said[-1] == "Closest first, by driving time."


@pytest.mark.parametrize("seed", range(4))
def test_times_routes_and_order_agree_with_networkx(shift, tmp_path, seed):
    networkx = pytest.importorskip("networkx")
    dice, graph, roads = Random(seed), networkx.DiGraph(), []
    for a in ((x, y) for x in range(9) for y in range(9)):
        for b in ((a[0] + 1, a[1]), (a[0], a[1] + 1)):
            if dice.random() < 0.85:
                way, mph = dice.choice(["B", "B", "FT", "TF"]), dice.choice([15, 25, 45, 65])
                roads.append(road(f"Road {len(roads)}", a, b, OneWay=way, SpeedLimit=mph))
                seconds = miles(Point(*at(*a)), Point(*at(*b))) / mph * 3600
                graph.add_weighted_edges_from([(a, b, seconds)] * (way != "TF") + [(b, a, seconds)] * (way != "FT"))
    places = loaded(shift().desk, tmp_path, roads).places
    for goal in dice.sample(sorted(graph), 6):
        expected = networkx.single_source_dijkstra_path_length(graph.reverse(), goal)
        points = {corner: Point(*at(*corner)) for corner in graph}
        destination, reachable = places.destination(points[goal]), list(expected)
        starts = sorted(
            ((n, miles(points[c], points[goal]), points[c]) for n, c in enumerate(reachable)), key=lambda s: s[1]
        )
        order = [expected[reachable[n]] for n in destination.quickest_first(starts, Effort())]
        assert order == pytest.approx(sorted(expected.values()), rel=1e-3)
        for corner, point in points.items():
            drive = destination.drive(point, Effort())
            assert (drive.seconds if drive else -1) == pytest.approx(expected.get(corner, -1), rel=1e-3)
            if drive and corner != goal:
                assert length(destination.route(point, Effort())) == pytest.approx(drive.miles, rel=2e-3)
