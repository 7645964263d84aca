"""Which column of a street file holds what."""

import re

from dispatch_tui.core.reference.addresses import read_address
from dispatch_tui.exchange.pipeline.columns import (
    ColumnChoice,
    FieldList,
    FileColumn,
    ImportField,
    by_headings,
)

_NAMING = ("address", "street", "route", "landmark")


def _holds_places(column: FileColumn, choice: ColumnChoice) -> bool:
    return column.share(lambda cell: read_address(cell).kind != "landmark" and re.search("[A-Za-z]", cell)) > 0.5


def _reread_vague_headings(choice: ColumnChoice) -> None:
    found, is_suffix = choice.chosen, re.compile(r"[A-Za-z]{2,4}\.?").fullmatch
    if "kind" in found and "suffix" not in found and found["kind"][0].share(is_suffix) > 0.5:
        found["suffix"] = found.pop("kind")  # a column headed "type" that holds ST and AVE
    if "number" in found and "landmark" in found and not {"address", "street"} & found.keys():
        found["street"] = found.pop("landmark")  # number, name


def _address_by_values(choice: ColumnChoice) -> None:
    """Only the places are guessed, from any column: which of two bare numbers is the latitude cannot be told."""
    if (choice.chosen.keys() | choice.given.keys()).isdisjoint(_NAMING):
        found = next((column for column in choice.columns if _holds_places(column, choice)), None)
        if found:
            choice.chosen = {"address": [found]} | choice.chosen


def _warn_of_half_a_position(choice: ColumnChoice) -> None:
    for pair in (("latitude", "longitude"), ("x", "y")):
        if len(lacking := [name for name in pair if name not in choice.chosen]) == 1 and choice.wants(lacking[0]):
            choice.table.warnings.append(f"No column holds the {lacking[0]}. Name it with --map {lacking[0]}=COLUMN.")


_FIELDS = (
    ImportField(
        "address",
        "full address, address string, site address, street address, situs address, property address, "
        "fulladdr, full addr, address, address 1, address line 1, addr, location, intersection",
        required="places",
        or_else=_NAMING[1:],
    ),
    ImportField(
        "number",
        "house number, address number, add number, addr num, street number, house no, house nr, hse nbr, st "
        "num, addr housenumber, housenum, house, number, num, no",
    ),
    ImportField(
        "number_suffix", "number suffix, house suffix, address number suffix, addnum suf, house nr sfx, fraction"
    ),
    ImportField(
        "direction",
        "pre direction, predir, pre directional, st predir, prefix direction, street direction, sdir, prefix, "
        "direction, dir",
    ),
    ImportField("pre_type", "st pretyp, pre type, prefix type"),
    ImportField(
        "street",
        "street name, st name, full street name, street, street 1, street a, on street, main street, addr "
        "street, road name, road",
    ),
    ImportField("suffix", "street type, street suffix, st postyp, st type, sttype, post type, suffix type, suffix"),
    ImportField(
        "post_direction", "post direction, postdir, post directional, st posdir, suffix direction, sufdir, quadrant"
    ),
    ImportField("cross", "cross street, street 2, street b, at street, intersecting street, x street"),
    ImportField("route", "route, highway, hwy, route name, route id, freeway"),
    ImportField("mile", "milepost, mile marker, mile, mm, mp, marker, reference post"),
    ImportField(
        "landmark",
        "landmark, landmark name, landmkname, common name, common place, place name, business name, business, "
        "poi, facility, name, place",
    ),
    ImportField("town", "city, town, municipality, muni, community, inc muni, village, post comm, addr city"),
    ImportField("beat", "beat, police beat, squad area, zone, sector, district, police district, area"),
    ImportField("latitude", "lat, lat dd, y lat"),
    ImportField("longitude", "lon, long, lng, lon dd, x lon, x long"),
    ImportField("x", "x coord, x coordinate, point x, easting, coord x, geo x"),
    ImportField("y", "y coord, y coordinate, point y, northing, coord y, geo y"),
    ImportField("position", "coordinates, lat lon, lat long, latlng, geometry, the geom, geom, wkt, point"),
    ImportField("kind", "place type, location type, type, category"),
)

STREET_FIELDS = FieldList(
    "A street file",
    _FIELDS,
    before_map=(by_headings, _reread_vague_headings, _address_by_values),
    after_map=(_warn_of_half_a_position,),
)
