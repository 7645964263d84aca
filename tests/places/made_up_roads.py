"""Small road files in the made-up town's part of the ocean. One step of the grid is a hundredth of a degree."""

import json

from dispatch_tui.exchange.importers.streets import load_streets


def at(east, north):
    return [round(-40 + east / 100, 6), round(30 + north / 100, 6)]


def typed(east, north):
    return "{1:.5f},{0:.5f}".format(*at(east, north))


def road(name, *spots, left=(0, 0), right=(0, 0), **more):
    ranges = dict(zip(("FromAddr_L", "ToAddr_L", "FromAddr_R", "ToAddr_R"), (*left, *right), strict=True))
    geometry = {"type": "LineString", "coordinates": [at(*spot) for spot in spots]}
    return {"type": "Feature", "properties": {"FullName": name, **ranges, **more}, "geometry": geometry}


def beat(name, *rings):
    boxes = [[at(w, s), at(e, s), at(e, n), at(w, n), at(w, s)] for w, s, e, n in rings]
    return {"type": "Feature", "properties": {"Beat": name}, "geometry": {"type": "Polygon", "coordinates": boxes}}


def saved(folder, features, name="roads.geojson", **more):
    (folder / name).write_text(json.dumps({"type": "FeatureCollection", **more, "features": features}))
    return folder / name


def loaded(desk, folder, features):
    reply = load_streets(desk, saved(folder, features))
    assert reply.ok, reply.message
    return desk


VILLAGE = [
    road("Sample St", (0, 0), (1, 0), left=(101, 199), right=(100, 198), Alias="Old Post Rd;US 9"),
    road("Sample St", (2, 0), (1, 0), left=(298, 200), right=(299, 201), Alias="Old Post Rd;US 9"),
    road("Fable Dr", (1, 0), (1, 1), left=(1, 99), right=(2, 98)),
    road("Mockup Rd", (0, -1), (0, 0), (0, 1)),
    road("Riddle Loop", (1, 0.3), (1.4, 0.3), (1.4, 0.7), (1, 0.7)),  # its ends touch Fable Dr between vertices
    road("Flyover Pkwy", (0.5, -1), (0.5, 1)),  # crosses Sample St with no shared vertex
]
