"""Which column of a centreline layer holds what, and what its values mean."""

import re
from functools import lru_cache

from dispatch_tui.exchange.importers.street_columns import STREET_FIELDS, spells_out
from dispatch_tui.exchange.pipeline.columns import ColumnChoice, FieldList, FileColumn, ImportField, by_headings
from dispatch_tui.places.roads.driving import FASTEST_MPH
from dispatch_tui.places.roads.model import RoadClass

NAME_PARTS = ("direction", "pre_type", "street", "suffix", "post_direction")
KM_PER_MILE = 1.609344

ONE_WAY = {
    **dict.fromkeys(("", "0", "B", "BOTH", "N", "NO", "FALSE", "TWO WAY", "TWO-WAY", "TW", "2", "REVERSIBLE"), 0),
    **dict.fromkeys(("1", "FT", "F", "Y", "YES", "TRUE", "FORWARD", "FROM-TO", "WITH"), 1),
    **dict.fromkeys(("-1", "TF", "T", "REVERSE", "BACKWARD", "TO-FROM", "AGAINST"), -1),
}
# The first that matches has it. The codes that begin with S are the Census Bureau's.
_CLASSES = (
    (RoadClass.RAMP, r"S1630|ramp|link"),
    (RoadClass.PATH, r"S1(?:7[12]|8[23])0|walk|path|^trail|stair|steps|foot|cycle|bike|bridle|pedestrian|corridor"),
    (RoadClass.SERVICE, r"S1500|S1(?:7[3-8])0|service|alley|private|driveway|parking|track|vehicular trail|living"),
    (RoadClass.MOTORWAY, r"S1100|motorway|interstate|freeway|expressway|limited|turnpike"),
    (RoadClass.THROUGH, r"secondary|tertiary|collector|minor arterial"),
    (RoadClass.MAJOR, r"S1200|trunk|primary|arterial|highway|major|principal"),
    (RoadClass.LOCAL, r"S1400|S1640|local|residential|unclassified|street|road|minor|other"),
)
# The federal functional classes, 1 to 7.
_FUNCTIONAL = dict(zip("1234567", map(RoadClass, (0, 0, 1, 2, 2, 2, 4)), strict=True))
MAJOR_FLAG = {"1": RoadClass.MAJOR, "Y": RoadClass.MAJOR, "YES": RoadClass.MAJOR, "2": RoadClass.THROUGH}


@lru_cache(maxsize=1024)
def road_class(cell: str, nena: bool) -> RoadClass | None:
    """None if it is no known class. The 911 standard's Primary and Secondary are each a step above anyone else's."""
    if nena and cell.lower() in ("primary", "secondary"):
        return RoadClass.MOTORWAY if cell.lower() == "primary" else RoadClass.MAJOR
    return _FUNCTIONAL.get(cell, next((kind for kind, words in _CLASSES if re.search(words, cell, re.I)), None))


def water_kind(cell: str) -> str:
    """Empty unless the class is a shore's, a river's or a stream's, in words or as the Census Bureau codes it."""
    return {"P0002": "water", "RIVER": "water", "H3010": "stream", "STREAM": "stream"}.get(cell.upper(), "")


@lru_cache(maxsize=1024)
def speed_limit(cell: str) -> int:
    """In miles an hour; nought for none that can be believed."""
    found = re.match(r"([0-9]{1,3})(?:\.[0-9]+)?(?![0-9]) ?(k?)", cell, re.I)
    mph = round(int(found[1]) / (KM_PER_MILE if found[2] else 1)) if found else 0
    return mph if 5 <= mph <= FASTEST_MPH else 0


def _ends(end: str, side: str) -> str:
    """The headings of one end of one side's range, such as L_F_ADD and FromAddr_L."""
    patterns = (
        "{e} addr {s}, {s} {e} add, {s} {e} addr, {s} {e}, {e} {s}, {s} {e} hn, {s} add {e}, {s} addr {e}, {e} add {s},"
        " add {e} {s}, addr {s} {e}, {s} {e} address, {e} address {s}, {e} {s} add, {e} {s} addr"
    )
    ends = {"from": ("from", "f", "fr", "low", "lo"), "to": ("to", "t", "high", "hi")}[end]
    return ", ".join(patterns.format(e=e, s=s) for e in ends for s in (side[0], side))


def _is_one_way(column: FileColumn, choice: ColumnChoice) -> bool:
    """A column headed Direction is this only if it holds no point of the compass."""
    values = {cell.upper() for cell in choice.cells(column)}
    return not column.name.lower().startswith("dir") or (values <= ONE_WAY.keys() and bool(values - {"", "N"}))


def _direction_or_one_way(choice: ColumnChoice) -> None:
    found = choice.chosen
    if "direction" in found and "one_way" not in found and _is_one_way(found["direction"][0], choice):
        choice.take("one_way", found.pop("direction"), "by its values")


def _whole_name_or_parts(choice: ColumnChoice) -> None:
    """A whole name is used where there is one, unless the user has named the street's column."""
    if "street" in choice.given and "name" not in choice.given:
        choice.chosen.pop("name", None)
    vague = "name" in choice.chosen and choice.chosen["name"][0].name.lower() in ("name", "street")
    if vague and "street" not in choice.chosen and choice.chosen.keys() & NAME_PARTS:
        choice.chosen["street"] = choice.chosen.pop("name")
    if "name" in choice.given and "street" not in choice.given and _name_lacks_a_given_part(choice):
        choice.take("street", choice.chosen.pop("name"), choice.remarks["name"])
    for part in NAME_PARTS if "name" in choice.chosen else ():
        if (unused := choice.chosen.pop(part, None)) and part in choice.given:
            choice.table.warnings.append(
                f"--map {part}={unused[0].name} was not used, because {choice.chosen['name'][0].name} is read as the "
                "whole name. To build the name from parts, give --map street=COLUMN and not name."
            )


def _name_lacks_a_given_part(choice: ColumnChoice) -> bool:
    parts = [column for part in NAME_PARTS for column in choice.given.get(part, ())]
    return any(not spells_out(name, part, choice) for name in choice.given["name"] for part in parts)


_FIELDS = (
    ImportField(
        "name",
        "full name, full street name, st full name, fullstname, full street, complete street name, street, label, name",
        required="roads' names",
        or_else=("street",),
    ),
    *(field for field in STREET_FIELDS.fields if field.name in NAME_PARTS),
    ImportField("alias", "alias, alias name, alt name, alternate name, aka, st alias"),
    ImportField("route", "route, route number, route num, rt number, ref, hwy num"),
    *(ImportField(f"{side}_{end}", _ends(end, side)) for side in ("left", "right") for end in ("from", "to")),
    ImportField("left_town", "inc muni l, msag comm l, post comm l, city l, l city, left city, zip l, zip left"),
    ImportField("right_town", "inc muni r, msag comm r, post comm r, city r, r city, right city, zip r, zip right"),
    ImportField("one_way", "one way, one way dir, travel dir, dir of travel, traf dir, flow"),
    ImportField("speed_limit", "speed limit, speed, speed mph, posted speed, spd limit, spd lim, max speed"),
    ImportField("class", "road class, mtfcc, highway, fclass, func class, functional class, f system, rd class"),
    ImportField("major", "major road"),
    ImportField("is_road", "road flg"),
    ImportField("from_level", "from level, f zlev, f elev, from elev, from z, f level"),
    ImportField("to_level", "to level, t zlev, t elev, to elev, to z, t level"),
)

ROAD_FIELDS = FieldList(
    "A road layer", _FIELDS, before_map=(by_headings, _direction_or_one_way), after_map=(_whole_name_or_parts,)
)
