"""Importing the formats that a GIS office hands over."""

import json
import shutil
import sys

import pytest

from dispatch_tui.exchange.importers import beats, streets
from dispatch_tui.exchange.importers.streets import load_streets
from dispatch_tui.exchange.pipeline.importer import ImportJob
from tests.places.made_up_roads import VILLAGE, at, beat, road, saved

UTM = "EPSG:32624"
OSM = """<?xml version="1.0"?><osm version="0.6">
<node id="1" lat="30" lon="-40"/><node id="2" lat="30" lon="-39.99"/><node id="3" lat="30" lon="-39.98"/>
<node id="4" lat="30.01" lon="-39.99"/><node id="5" lat="30" lon="-39.98"/><node id="6" lat="30.01" lon="-39.98"/>
<node id="7" lat="30.0002" lon="-39.995"><tag k="addr:housenumber" v="12"/><tag k="addr:street" v="Sample Street"/>
<tag k="amenity" v="cafe"/><tag k="name" v="Bean &amp; Leaf"/></node>
<way id="1"><nd ref="1"/><nd ref="2"/><nd ref="3"/><tag k="highway" v="primary"/><tag k="name" v="Sample Street"/>
<tag k="ref" v="ZZ 9"/><tag k="maxspeed" v="80"/><tag k="oneway" v="yes"/></way>
<way id="2"><nd ref="2"/><nd ref="4"/><nd ref="99"/>
<tag k="highway" v="residential"/><tag k="name" v="Fable Drive"/></way>
<way id="3"><nd ref="5"/><nd ref="6"/><tag k="highway" v="residential"/><tag k="name" v="High Bridge"/></way>
</osm>"""


def needs(name):
    return pytest.importorskip(name, reason="This needs the maps extra.")


def write_gis(path, driver, features, layer, crs=UTM):
    pyogrio, shapely, numpy = needs("pyogrio"), needs("shapely"), needs("numpy")
    convert = needs("pyproj").Transformer.from_crs(4326, UTM, always_xy=True).transform
    shapes = [shapely.geometry.shape(each["geometry"]) for each in features]
    shapes = shapely.transform(shapes, lambda spots: numpy.column_stack(convert(*spots.T)))
    if driver == "ESRI Shapefile" and not path.suffix:  # a folder, with a file for each layer
        path.mkdir(exist_ok=True)
    target = path / f"{layer}.shp" if not path.suffix else path
    names = list(features[0]["properties"])
    columns = [numpy.array([str(each["properties"].get(name, "")) for each in features], object) for name in names]
    kind = features[0]["geometry"]["type"]
    pyogrio.raw.write(
        target, shapely.to_wkb(shapes), columns, names, layer=layer, driver=driver, geometry_type=kind, crs=crs
    )
    return path


def zipped(path):
    return path.with_name(
        shutil.make_archive(path.with_name("packed"), "zip", path.parent, path.name).rpartition("/")[2]
    )


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize(("name", "driver"), [("a", "ESRI Shapefile"), ("a.gpkg", "GPKG"), ("a.gdb", "OpenFileGDB")])
def test_each_format_gives_the_same_places_from_a_projection(shift, tmp_path, name, driver, packed):
    path = write_gis(tmp_path / name, driver, VILLAGE, "RoadCenterLine")
    house = {
        "properties": {"Add_Number": 7, "St_Name": "Fable"},
        "geometry": {"type": "Point", "coordinates": at(1, 0.9)},
    }
    write_gis(path, driver, [house], "SiteStructureAddressPoint")
    write_gis(path, driver, [beat("P1", (-1, -1, 3, 3))], "Police")
    write_gis(path, driver, [beat("F9", (-1, -1, 3, 3))], "Fire")
    desk, path = shift().desk, zipped(path) if packed else path
    assert load_streets(desk, path).ok and beats.load_beats(desk, path).ok
    place = desk.places.locate("149 Sample St")
    assert (place.point.x, place.point.y, place.beat) == (pytest.approx(-39.9951, abs=1e-4), 30.00011, "P1")
    assert desk.places.locate("7 Fable").point.y == pytest.approx(30.009, abs=2e-6)
    assert desk.places.locate("Sample & Mockup")


def test_roads_with_no_projection_are_refused_until_one_is_given(shift, tmp_path):
    path = write_gis(tmp_path / "a.shp", "ESRI Shapefile", VILLAGE, "a")
    path.with_suffix(".prj").unlink()
    assert "declares no projection" in load_streets(shift().desk, path).message
    read = streets.IMPORTER.read(ImportJob(path, options={"projection": UTM}))
    assert read.geography.roads[0].line[0] == (-40, 30)


def test_geojson_in_feet_with_no_projection_is_refused(shift, tmp_path):
    far = road("Sample St", (70_000_000, 9_000_000), (70_001_000, 9_000_000))
    assert "declares no projection" in load_streets(shift().desk, saved(tmp_path, [far])).message


def test_a_file_with_no_roads_is_refused(shift, tmp_path):
    desk, stream = shift().desk, road("Fable Creek", (0, 0), (1, 1), MTFCC="H3010")
    assert "has no roads" in load_streets(desk, saved(tmp_path, [stream])).message
    assert "dispatch import beats" in load_streets(desk, saved(tmp_path, [beat("1", (0, 0, 1, 1))])).message
    assert "has no polygons" in beats.load_beats(desk, saved(tmp_path, VILLAGE)).message
    assert not desk.board.street_files


def test_what_could_not_be_used_is_said(tmp_path):
    odd = [
        road("Sample St", (0, 0), (1, 0), left=("A1", "A9"), OneWay="sometimes"),
        road("Astray Rd", (0, 0), (4000, -3000)),
        {"type": "Feature", "properties": {"FullName": "Nowhere Ct"}, "geometry": None},
    ]
    read = streets.read_streets(saved(tmp_path, odd))
    assert [line for line, _ in read.skipped] == [2, 3]
    assert "not plain numbers were left out: line 1" in " ".join(read.warnings)
    assert "unknown one_way (sometimes)" in " ".join(read.warnings)


def test_a_column_of_compass_points_is_part_of_the_name(tmp_path):
    parts = road("", (0, 0), (1, 0), Direction="N", St_Name="Sample", St_PosTyp="St")
    del parts["properties"]["FullName"]
    [found] = streets.read_streets(saved(tmp_path, [parts])).geography.roads
    assert (found.name, found.one_way) == ("N Sample St", 0)


def test_openstreetmap(shift, tmp_path):
    needs("osmium")
    (path := tmp_path / "a.osm").write_text(OSM)
    first = streets.read_streets(path).geography.roads[0]
    assert (first.mph, first.one_way) == (50, 1)
    assert load_streets(desk := shift().desk, path).ok
    assert desk.places.locate("route 9 & fable").point.x == -39.99
    assert desk.places.locate("sample & high bridge") is None
    assert desk.places.locate("Bean & Leaf").cross_streets == ("Fable Drive",)
    assert [file.credit for file in desk.board.street_files.values()] == ["© OpenStreetMap contributors"]


def test_without_the_extra_it_says_what_to_install(shift, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "dispatch_tui.exchange.layers.osm", None)
    (path := tmp_path / "a.osm").write_text(OSM)
    assert 'pip install "dispatch-tui[maps]"' in load_streets(shift().desk, path).message


def test_a_damaged_file_is_refused_plainly(shift, tmp_path):
    path = write_gis(tmp_path / "a.gpkg", "GPKG", VILLAGE, "roads")
    path.write_bytes(path.read_bytes()[:3000])
    assert "damaged or incomplete" in load_streets(shift().desk, path).message


def test_untidy_geojson_is_never_taken_for_a_list_of_addresses(shift, tmp_path):
    path = saved(tmp_path, VILLAGE)
    text, roads = path.read_text(), streets.read_streets(path).geography.roads
    for same in (f"// exported\n{text}", text.replace(": 0,", ": NaN,"), "\n".join(map(json.dumps, VILLAGE))):
        path.write_text(same)
        assert streets.read_streets(path).geography.roads == roads
    path.write_text(text[:-40])
    assert "damaged or cut short" in load_streets(shift().desk, path).message
    path.write_text(
        '{"features": [{"attributes": {"Street": "Sample St"}, "geometry": {"paths": [[[1, 2], [3, 4]]]}}]}'
    )
    assert "Download it as GeoJSON" in load_streets(shift().desk, path).message
