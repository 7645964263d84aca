"""Reads an OpenStreetMap extract as layers of roads, addresses and water. It needs the maps extra."""

import re
from collections import defaultdict
from pathlib import Path
from typing import Any

import osmium

from dispatch_tui.exchange.layers.model import Layer, Shape, cell_of
from dispatch_tui.exchange.tables import Table, TableError
from dispatch_tui.places.roads.lines import apart
from dispatch_tui.places.roads.model import XY

CREDIT = "© OpenStreetMap contributors"

_ONE_SITE_MILES = 0.25
_NOT_YET_OR_NO_LONGER = {"proposed", "construction", "abandoned", "razed", "platform", "elevator", "rest_area"}
_FOR_WALKING = {"footway", "path", "cycleway", "steps", "bridleway", "corridor", "pedestrian"}
_LANDMARK_KEYS = ("amenity", "shop", "tourism", "leisure", "office", "building")
_OTHER_NAMES = ("alt_name", "official_name", "short_name", "loc_name", "name_1", "ref")


def osm_layers(path: Path, file_format: str) -> list[Layer]:
    """Raises `TableError`."""
    roads = _empty("roads", "name", "alias", "road class", "one way", "speed limit")
    addresses = _empty("addresses", "house number", "street", "city", "landmark", "place type")
    water = _empty("water", "name", "waterway")
    wanted = osmium.filter.KeyFilter("highway", "waterway", "natural", "addr:housenumber", *_LANDMARK_KEYS)
    try:
        source = osmium.io.File(str(path), file_format)
        file = osmium.FileProcessor(source, osmium.osm.NODE | osmium.osm.WAY).with_locations().with_filter(wanted)
        thing: Any
        for thing in file:
            tags = dict(thing.tags)
            runs = _runs(thing) if thing.is_way() else []
            if "highway" in tags and thing.is_way():
                for run in runs if _is_road(tags) else ():
                    _add(roads, run, *_road_cells(tags))
            elif kind := _water_kind(tags):
                for run in runs:
                    _add(water, run, tags.get("name", ""), kind)
            elif (cells := _address_cells(tags)) and (middle := _middle(thing, runs)):
                _add(addresses, middle, *cells)
    except RuntimeError as error:
        raise TableError(f"it is damaged or cut short ({error}). Download it again.") from None
    _drop_namesakes(addresses)
    return [layer for layer in (roads, addresses, water) if layer.shapes]


def _drop_namesakes(layer: Layer) -> None:
    """Branches of one shop, with no address to tell them apart, would all be taken for the first."""
    rows = list(zip(layer.table.rows, layer.shapes, strict=True))
    spots: dict[str, list[XY]] = defaultdict(list)
    for (_, (_, _, _, name, _)), shape in rows:
        spots[name.upper()] += shape.parts[0][:1] if shape else ()
    many = {name for name, found in spots.items() if any(apart(found[0], each) > _ONE_SITE_MILES for each in found)}
    kept = [((n, cells), shape) for (n, cells), shape in rows if cells[0] or cells[3].upper() not in many]
    if dropped := len(rows) - len(kept):
        layer.table.rows, layer.shapes = [row for row, _ in kept], [shape for _, shape in kept]
        layer.table.warnings.append(f"Landmarks left out, for sharing a name and having no address: {dropped:,}.")


def _empty(name: str, *columns: str) -> Layer:
    return Layer(name, Table(columns=list(columns), description="OpenStreetMap"), [], credit=CREDIT)


def _add(layer: Layer, shape: Shape, *cells: str) -> None:
    layer.shapes.append(shape)
    layer.table.rows.append((len(layer.shapes), [*map(cell_of, cells)]))


def _runs(way: Any) -> list[Shape]:
    """A way that leaves the extract and comes back is several lines."""
    runs: list[list[tuple[int, float, float]]] = [[]]
    for node in way.nodes:
        if (spot := node.location).valid():
            runs[-1].append((node.ref, spot.lon, spot.lat))
        else:
            runs.append([])
    return [Shape("line", [[(x, y) for _, x, y in run]], [ref for ref, _, _ in run]) for run in runs if run[1:]]


def _middle(thing: Any, runs: list[Shape]) -> Shape | None:
    if thing.is_node():
        return Shape("point", [[(thing.lon, thing.lat)]]) if thing.location.valid() else None
    return Shape("polygon", runs[0].parts) if runs else None


def _is_road(tags: dict[str, str]) -> bool:
    """A named path is kept, since calls are made from it."""
    kind = tags["highway"]
    return (
        kind not in _NOT_YET_OR_NO_LONGER and tags.get("area") != "yes" and ("name" in tags or kind not in _FOR_WALKING)
    )


def _road_cells(tags: dict[str, str]) -> tuple[str, ...]:
    kind = tags["highway"]
    # A ramp carries the number of the road that it leads to, which it is no part of.
    aliases = [] if kind.endswith("_link") else [tags[key] for key in _OTHER_NAMES if key in tags]
    implied = kind == "motorway" or tags.get("junction") in ("roundabout", "circular")
    one_way = tags.get("oneway", "yes" if implied else "no")
    access = next((tags[key] for key in ("emergency", "motorcar", "motor_vehicle", "access") if key in tags), "")
    kind = "path" if access == "no" else "service" if access == "private" and kind not in _FOR_WALKING else kind
    limit = tags.get("maxspeed", "")
    limit += " km/h" if re.fullmatch(r"[0-9]+", limit) else ""
    return tags.get("name", ""), ";".join(aliases), kind, one_way, limit


def _water_kind(tags: dict[str, str]) -> str:
    if tags.get("natural") in ("water", "coastline") or tags.get("waterway") in ("river", "riverbank"):
        return "river"
    return "stream" if tags.get("waterway") in ("stream", "canal") else ""


def _address_cells(tags: dict[str, str]) -> tuple[str, ...] | None:
    name = tags.get("name", "") if any(key in tags for key in _LANDMARK_KEYS) else ""
    number, street = re.split("[;,]", tags.get("addr:housenumber", ""))[0], tags.get("addr:street", "")
    if not (number and street):
        return ("", "", "", name, "landmark") if name else None
    return number, street, tags.get("addr:city", ""), name, ""
