"""Which column of a street file holds what."""

import re
from collections.abc import Mapping

from dispatch_tui.core.commands import nearest
from dispatch_tui.core.reference.addresses import read_address
from dispatch_tui.exchange.importers.line_up_columns import named_column
from dispatch_tui.exchange.tables import Table, TableError, find_columns

_NAMES = {
    "address": "full address, address string, site address, street address, situs address, property address, "
    "fulladdr, full addr, address, address 1, address line 1, addr, location, intersection",
    "number": "house number, address number, add number, addr num, street number, house no, house nr, hse nbr, "
    "st num, addr housenumber, housenum, house, number, num, no",
    "number_suffix": "number suffix, house suffix, address number suffix, addnum suf, house nr sfx, fraction",
    "direction": "pre direction, predir, pre directional, st predir, prefix direction, street direction, sdir, "
    "prefix, direction, dir",
    "pre_type": "st pretyp, pre type, prefix type",
    "street": "street name, st name, full street name, street, street 1, street a, on street, main street, "
    "addr street, road name, road",
    "suffix": "street type, street suffix, st postyp, st type, sttype, post type, suffix type, suffix",
    "post_direction": "post direction, postdir, post directional, st posdir, suffix direction, sufdir, quadrant",
    "cross": "cross street, street 2, street b, at street, intersecting street, x street",
    "route": "route, highway, hwy, route name, route id, freeway",
    "mile": "milepost, mile marker, mile, mm, mp, marker, reference post",
    "landmark": "landmark, landmark name, landmkname, common name, common place, place name, business name, "
    "business, poi, facility, name, place",
    "town": "city, town, municipality, muni, community, inc muni, village, post comm, addr city",
    "beat": "beat, police beat, squad area, zone, sector, district, police district, area",
    "latitude": "lat, lat dd, y lat",
    "longitude": "lon, long, lng, lon dd, x lon, x long",
    "x": "x coord, x coordinate, point x, easting, coord x, geo x",
    "y": "y coord, y coordinate, point y, northing, coord y, geo y",
    "position": "coordinates, lat lon, lat long, latlng, geometry, the geom, geom, wkt, point",
    "kind": "place type, location type, type, category",
}
FIELDS = {name: tuple(names.split(", ")) for name, names in _NAMES.items()}
_NAMING = ("address", "street", "route", "landmark")


def choose_columns(table: Table, given: Mapping[str, str]) -> dict[str, int]:
    """`given` names a column, or its number, for a field; "none" leaves the field out. Raises `TableError`."""
    if unknown := [name for name in given if name not in FIELDS]:
        raise TableError(f"A street file has no field {unknown[0]}. {nearest(unknown[0], FIELDS)}")
    fixed = {name: named_column(table, column) for name, column in given.items()}
    found = find_columns(table, FIELDS) if table.has_header else {}
    if "kind" in found and "suffix" not in found and _mostly(table, found["kind"], r"[A-Za-z]{2,4}\.?"):
        found["suffix"] = found.pop("kind")  # a column headed "type" that holds ST and AVE
    if "number" in found and "landmark" in found and not {"address", "street"} & found.keys():
        found["street"] = found.pop("landmark")  # number, name
    if not (found.keys() | fixed.keys()) & set(_NAMING):
        found = _by_values(table) | found
    chosen = {name: at for name, at in found.items() if name not in fixed and at not in fixed.values()}
    chosen |= {name: at for name, at in fixed.items() if at is not None}
    if not chosen.keys() & set(_NAMING):
        columns = ", ".join(table.columns)
        raise TableError(f"No column holds the places. Name it with --map address=COLUMN. The columns: {columns}.")
    for pair in (("latitude", "longitude"), ("x", "y")):
        if len(lacking := [name for name in pair if name not in chosen]) == 1 and lacking[0] not in fixed:
            table.warnings.append(f"No column holds the {lacking[0]}. Name it with --map {lacking[0]}=COLUMN.")
    return chosen


def _sample(table: Table, at: int) -> list[str]:
    return [cells[at] for _, cells in table.rows[:300] if cells[at]]


def _mostly(table: Table, at: int, pattern: str) -> bool:
    cells = _sample(table, at)
    return sum(bool(re.fullmatch(pattern, cell)) for cell in cells) * 2 > len(cells)


def _by_values(table: Table) -> dict[str, int]:
    """Only the places: which of two bare numbers is the latitude is not to be guessed."""
    for at in range(len(table.columns)):
        cells = _sample(table, at)
        if sum(read_address(cell).kind != "landmark" and bool(re.search("[A-Za-z]", cell)) for cell in cells) * 2 > len(
            cells
        ):
            return {"address": at}
    return {}
