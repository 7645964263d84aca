"""What the roads and beat outlines say of a position: its beat, its cross streets and the nearest places."""

import re
from functools import cached_property, lru_cache

from msgspec import structs

from dispatch_tui.core.reference.addresses import read_address, read_street
from dispatch_tui.places.geometry import FEET_PER_MILE, Place, Point, miles, scale
from dispatch_tui.places.index import Listed
from dispatch_tui.places.listing import Listing
from dispatch_tui.places.roads.beats import BeatArea, beat_at
from dispatch_tui.places.roads.house_numbers import house_at
from dispatch_tui.places.roads.junctions import names_of
from dispatch_tui.places.roads.lines import Foot
from dispatch_tui.places.roads.model import Road
from dispatch_tui.places.roads.tables import Block

FARTHEST_MILES = 2.0
_BESIDE_MILES = 0.1  # farther off than this, a position is not on that block
OWN_STREET_MILES = 0.25  # how far back from its street a house may stand
# Miles added to a distance, so that a real address beats an estimate, and either beats the bare street.
_HANDICAP = {"estimate": 0.01, "intersection": 0.005, "landmark": 0.002, "street": 0.03}

_DEGREES = r"([NSEW]?) ?([+-]?\d{1,3}\.\d+) ?°? ?([NSEW]?)"
_COORDINATES = re.compile(rf"(?:lat\w*[ :=]*)?{_DEGREES}(?: ?[,/] ?| )(?:lo?n\w*[ :=]*)?{_DEGREES}", re.I)


def read_coordinates(text: str) -> Point | None:
    """Latitude and then longitude, in decimal degrees: "42.3736,-71.0998" or "42.3736 N 71.0998 W"."""
    found = _COORDINATES.fullmatch(" ".join(text.replace("−", "-").strip("() ").upper().split()))
    if not found:
        return None
    letters = "".join(found.group(1, 3, 4, 6))
    y, x = float(found[2]), float(found[5])
    if letters[:1] in ("E", "W") and letters[1:]:
        y, x = x, y
    y, x = -abs(y) if "S" in letters else y, -abs(x) if "W" in letters else x
    return Point(x, y) if abs(y) <= 90 and abs(x) <= 180 else None


def how_far(distance: float) -> str:
    return f"{round(distance * FEET_PER_MILE, -1):.0f} ft" if distance < 0.15 else f"{distance:.1f} mi"


class Surroundings:
    """Answers questions about positions, from every street file that is loaded."""

    def __init__(self, listing: Listing) -> None:
        self._listing = listing
        self.completed = lru_cache(maxsize=4096)(self._completed)
        self.nearest = lru_cache(maxsize=1024)(self._nearest)

    @cached_property
    def beats(self) -> list[BeatArea]:
        return [BeatArea(outline) for outline in self._listing.from_roads(lambda tables: tables.beats)]

    def beat_at(self, point: Point) -> str:
        return "" if point.planar else beat_at(self.beats, point.x, point.y)

    def _completed(self, place: Place) -> Place:
        """With its beat and cross streets. An outline overrules a file's beat, but not one typed at a console."""
        point = place.point
        if point is None or point.planar or not self._listing.has_geography:
            return place
        beat = place.beat if self._listing.has_own_beat(place) else self.beat_at(point) or place.beat
        return structs.replace(place, beat=beat, cross_streets=place.cross_streets or self._crosses(place, point))

    def _crosses(self, place: Place, point: Point) -> tuple[str, ...]:
        address = read_address(place.note if place.kind == "landmark" and place.note else place.name)
        if place.kind == "intersection":
            return tuple(filter(None, (address.street, address.cross)))
        if place.kind == "position":
            return ()
        found = self._road_near(point, OWN_STREET_MILES, read_street(address.street).key)
        return found[0].cross_streets if found else ()

    def _road_near(self, point: Point, reach_miles: float, street: str = "") -> tuple[Block, Foot] | None:
        """The nearest that has a name. If `street` is one of the roads, only that will do."""
        street = street if street and self._listing.is_road(street) else ""

        def wanted(road: Road) -> bool:
            return street in names_of(road.name, road.aliases) if street else bool(road.name)

        found = self._listing.from_roads(lambda tables: [tables.nearest(point.x, point.y, reach_miles, wanted)])
        return min(filter(None, found), key=lambda pair: pair[1].miles_off, default=None)

    def _nearest(self, point: Point) -> list[Place]:
        """The nearest place of each kind, best first, with a note of how far off it is."""
        ranked = [((miles(place, point) or 0) + _HANDICAP.get(place.kind, 0), place) for place in self._listed(point)]
        if not point.planar and (found := self._road_near(point, FARTHEST_MILES)):
            block, spot = found
            house = house_at(block, spot)
            listed = house and self._listing.where("key = ?", read_address(house.name).key)
            if house and not any(place.name == row.place.name for row in listed or () for _, place in ranked):
                ranked.append((spot.miles_off + _HANDICAP["estimate"], house))
            elif not house:
                street = Place(block.road.name, "street", "", Point(*spot.at), "", block.cross_streets)
                ranked.append((spot.miles_off + _HANDICAP["street"], street))
        ranked.sort(key=lambda pair: pair[0])
        return [self._with_distance(self.completed(place), point) for _, place in ranked]

    def position(self, text: str, point: Point) -> Place | None:
        """Coordinates as a place of their own, described by the nearest that has a name."""
        if not (found := self.nearest(point)):
            return None
        near, gap = found[0], miles(found[0], point) or 0
        if gap > _BESIDE_MILES:
            return Place(text, "position", "", point, f"{how_far(gap)} from {near.name}")
        return Place(text, "position", near.beat, point, f"near {near.name}", near.cross_streets)

    def _listed(self, point: Point) -> list[Place]:
        (across, up), reach = scale(point), FARTHEST_MILES / 64
        rows: list[Listed] = []
        while not rows and reach <= FARTHEST_MILES:
            dx, dy = reach / across, reach / up
            box = point.y - dy, point.y + dy, point.x - dx, point.x + dx
            rows = self._listing.where("y BETWEEN ? AND ? AND x BETWEEN ? AND ? AND planar = ?", *box, point.planar)
            rows = [row for row in rows if (miles(row.place, point) or 0) <= reach]
            reach *= 2
        rows.sort(key=lambda row: -(miles(row.place, point) or 0))
        return list({row.place.kind: row.place for row in rows}.values())

    @staticmethod
    def _with_distance(place: Place, point: Point) -> Place:
        away = f"{how_far(miles(place, point) or 0)} away"
        return structs.replace(place, note=", ".join(filter(None, (place.note, away))))
