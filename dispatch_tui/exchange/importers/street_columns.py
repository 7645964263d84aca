"""Which column of a street file holds what."""

import re

from dispatch_tui.core.reference.addresses import DIRECTIONS, SUFFIXES, read_address
from dispatch_tui.exchange.pipeline.columns import (
    BY_VALUES,
    SAMPLE_ROWS,
    ColumnChoice,
    FieldList,
    FileColumn,
    ImportField,
    by_headings,
)

EMPTY_CELLS = {"", "NA", "N/A", "NULL", "<NULL>", "NONE", "NAN", "-"}
_NAMING = ("address", "street", "route", "landmark")
_SOMEONE_ELSES = re.compile(r"own|mail|grant|tax|bill", re.I)
_HOUSE_HEADING = re.compile(r"num|nbr|no$|house|hse", re.I)


def _is_place(cell: str) -> bool:
    """Two people's names with an "&" between them are no intersection."""
    address = read_address(cell)
    if address.kind == "intersection":
        return any(word in SUFFIXES or word[0].isdigit() for word in re.findall(r"\w+", cell.upper()))
    return address.kind != "landmark" and bool(re.search("[A-Za-z]", cell))


def _place_columns(columns: list[FileColumn]) -> list[FileColumn]:
    """The likeliest first. Where two hold the same places, the shorter has no town or postal code after them."""

    def unlikely(column: FileColumn) -> tuple[bool, float, float]:
        length = sum(map(len, column.sample)) / len(column.sample)
        return bool(_SOMEONE_ELSES.search(column.name)), -round(column.share(_is_place), 1), length

    return sorted((column for column in columns if column.share(_is_place) > 0.5), key=unlikely)


def spells_out(whole: FileColumn, part: FileColumn, choice: ColumnChoice) -> bool:
    """Whether, row by row, one column's text is within the other's."""
    pairs = [
        (cells[part.index], cells[whole.index]) for _, cells in choice.table.rows[:SAMPLE_ROWS] if cells[part.index]
    ]
    return sum(inner.upper() in outer.upper() for inner, outer in pairs) > 0.8 * len(pairs)


def _reread_vague_headings(choice: ColumnChoice) -> None:
    found, is_suffix = choice.chosen, re.compile(r"[A-Za-z]{2,4}\.?").fullmatch
    if "kind" in found and "suffix" not in found and found["kind"][0].share(is_suffix) > 0.5:
        found["suffix"] = found.pop("kind")  # a column headed "type" that holds ST and AVE
    if "number" in found and "landmark" in found and not {"address", "street"} & found.keys():
        found["street"] = found.pop("landmark")  # number, name


def _address_by_values(choice: ColumnChoice) -> None:
    """Only the places are guessed: which of two bare numbers is the latitude cannot be told."""
    unnamed = (choice.chosen.keys() | choice.given.keys()).isdisjoint(_NAMING)
    if unnamed and (found := _place_columns(choice.columns)):
        choice.take("address", found[:1], BY_VALUES)
        choice.chosen = {"address": found[:1]} | choice.chosen


def _complete_the_street(choice: ColumnChoice) -> None:
    """A street whose number, direction or suffix is left unread makes one place of several."""
    if "street" not in choice.chosen or "address" in choice.chosen or "street" in choice.given:
        return
    street = choice.chosen["street"][0]
    if choice.wants("address") and not choice.chosen.keys() & {"cross", "mile"}:
        wholes = [each for each in _place_columns(choice.free) if not _SOMEONE_ELSES.search(each.name)]
        if whole := next((each for each in wholes if spells_out(each, street, choice)), None):
            choice.take("address", [whole], f"it spells out {street.name}")
            return
    for column in sorted(choice.free, key=lambda each: abs(each.index - street.index)):
        before, part = column.index < street.index, ""
        if abs(column.index - street.index) > 3 or _SOMEONE_ELSES.search(column.name):
            continue
        if column.share(lambda cell: cell.upper() in DIRECTIONS) > 0.9:
            part = "direction" if before else "post_direction"
        elif not before and column.mostly(lambda cell: cell.upper() in SUFFIXES):
            part = "suffix"
        elif before and _HOUSE_HEADING.search(column.name) and column.mostly(re.compile(r"\d{1,6}(\.0)?").fullmatch):
            part = "number"
        if part and choice.wants(part):
            choice.take(part, [column], BY_VALUES)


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
        "street, road name, rd name, str name, road",
    ),
    ImportField(
        "suffix",
        "street type, street suffix, st postyp, st type, sttype, str type, rd type, post type, suffix type, suffix",
    ),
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
    after_map=(
        _complete_the_street,
        _warn_of_half_a_position,
    ),
)
