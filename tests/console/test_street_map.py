"""The map with roads on it."""

import re

import pytest

from dispatch_tui.console.draw.dots import Viewport
from dispatch_tui.console.draw.glyphs import stand_ins
from dispatch_tui.console.settings import settings_path
from dispatch_tui.exchange.importers.streets import load_streets, read_streets, store_streets
from dispatch_tui.places.geometry import Point
from dispatch_tui.training.town_files import TOWN, load_town_map
from tests.places.made_up_roads import VILLAGE, saved

DOTS = re.compile("[\u2801-\u28ff]")


@pytest.fixture
def town(seat, monkeypatch):
    monkeypatch.setenv("LC_ALL", "en_US.UTF-8")
    monkeypatch.setenv("TERM", "xterm")
    me = seat()
    load_town_map(me.shift.desk)
    return me.keys("ON 211; loc=475 Placeholder Rd<enter>ON 212; loc=900 Storybook Ln<enter>")


def the_map(me, *size):
    return me.screen(*size).partition(" MAP ")[2]


def test_it_shows_roads_the_river_beats_and_the_route_of_the_unit_to_send(town):
    drawn = the_map(town.keys("NEW FIGHT 550 Placeholder Rd; p=1<enter>MAP<enter>"), 200, 55)
    assert len(DOTS.findall(drawn)) > 500
    assert all(words in drawn for words in ("Daydream Way", "Imaginary River", "BEAT 2", "▲#1", "○212"))
    assert re.search(r"211 to #1: [34] min", drawn)  # round by the bridge, from 0.3 mile away


def test_it_pans_and_shows_less_as_it_zooms_out(town):
    def column():
        return next(line.index("○211") for line in the_map(town, 120, 36).splitlines() if "○211" in line)

    town.keys("MAP 211<enter>")
    before = column()
    town.keys("<right>")
    assert column() == pytest.approx(before - 30, abs=1)
    assert "Placeholder Rd" in the_map(town, 120, 36)
    far = the_map(town.keys("<pagedown>" * 8), 120, 36)
    assert "Hwy 0" in far and "Placeholder Rd" not in far
    assert "○212" in the_map(town.keys("<enter>"), 120, 36)


def test_the_arrows_still_edit_a_line_that_is_being_typed(town):
    assert "> ON 25" in town.keys("MAP<enter>ON 5<left>2").screen()


def test_a_poor_font_gets_plain_characters(town):
    drawn = the_map(town.keys("MAP; style=plain<enter>"), 80, 24)
    assert not DOTS.search(drawn) and "-----" in drawn and "|" in drawn
    assert "⠤⡇".translate(stand_ins({"TERM": "linux"}, "utf-8")) == "-|"


def test_the_settings_can_ask_for_them(seat):
    settings_path().parent.mkdir(parents=True, exist_ok=True)
    settings_path().write_text('map = "plain"')
    me = seat()
    load_streets(me.shift.desk, TOWN / "roads.geojson")
    drawn = the_map(me.keys("MAP<enter>"))
    assert "Hwy 0" in drawn and not DOTS.search(drawn)


@pytest.mark.parametrize("size", [(80, 24), (200, 55), (40, 16)])
def test_a_files_credit_is_on_the_map(seat, tmp_path, size):
    me, read = seat(), read_streets(saved(tmp_path, VILLAGE))
    read.credit = "© OpenStreetMap contributors"
    store_streets(me.shift.desk, read)
    assert read.credit in me.keys("MAP<enter>").screen(*size)


def test_a_line_from_far_outside_is_drawn_right_across_and_no_further():
    dots = {}
    Viewport(Point(-40, 30), 0.01, 10, 3).draw([(-45, 30.00001), (-35, 30.00001)], dots)
    assert sorted(dots) == list(range(10, 20))
