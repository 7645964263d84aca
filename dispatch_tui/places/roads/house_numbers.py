"""Places a house number within a block's range, and gives the number at a spot on a block."""

from collections.abc import Sequence

from msgspec import structs

from dispatch_tui.places.geometry import FEET_PER_MILE, Place, Point, miles
from dispatch_tui.places.roads.lines import Foot, along, length
from dispatch_tui.places.roads.model import Numbers, Road
from dispatch_tui.places.roads.tables import Block

ESTIMATE = "estimated from the block's numbers"
# Far enough from the centreline to be in the right beat when the street is the boundary.
SETBACK_MILES = 40 / FEET_PER_MILE
# Ranges that overlap this near to each other are one place, as on the two halves of a divided road.
SAME_HOUSE_MILES = 0.15
_CORNER_MILES = 50 / FEET_PER_MILE  # no house stands in the cross street

Side = tuple[Block, bool]  # and whether it is the left


def numbers_of(side: Side) -> Numbers:
    return (side[0].road.left if side[1] else side[0].road.right) or (0, 0)


def _margin(road: Road) -> float:
    return min(_CORNER_MILES / (length(road.line) or 1), 0.2)


def house_on(side: Side, number: int, label: str) -> Place:
    """A number beyond the range is put at the nearer end."""
    (block, on_left), (first, last) = side, numbers_of(side)
    share = min(max((number - first) / (last - first), 0), 1) if last != first else 0.5
    margin = _margin(block.road)
    (x, y), _ = along(block.road.line, margin + share * (1 - 2 * margin), SETBACK_MILES if on_left else -SETBACK_MILES)
    point = Point(round(x, 6), round(y, 6))
    name, town = f"{label} {block.road.name}", block.road.towns[not on_left]
    return Place(name, point=point, note=ESTIMATE, cross_streets=block.cross_streets, town=town)


def houses(sides: Sequence[Side], number: int, label: str) -> list[Place]:
    """Every place that the number can be. Several are told apart by town, or else by a cross street."""
    holding = [side for side in sides if min(numbers_of(side)) <= number <= max(numbers_of(side))]
    # A side that begins odd and ends even has both.
    ends = [(sum(end % 2 == number % 2 for end in numbers_of(side)), side) for side in holding]
    found: list[tuple[Place, str]] = []
    for count, side in sorted(ends, key=lambda pair: -pair[0]):
        place = house_on(side, number, label)
        if count and all(
            other.name != place.name or (miles(place, other) or 0) > SAME_HOUSE_MILES for other, _ in found
        ):
            found.append((place, side[0].road.towns[not side[1]]))
    if len({place.name for place, _ in found}) == len(found):
        return [place for place, _ in found]
    which = [town for _, town in found]
    if not all(which) or len(set(which)) < len(which):
        which = [f"by {' and '.join(place.cross_streets)}" if place.cross_streets else "" for place, _ in found]
    if not all(which) or len(set(which)) < len(which):
        which = [f"place {n}" for n in range(1, len(found) + 1)]
    return [structs.replace(place, name=f"{place.name}, {end}") for (place, _), end in zip(found, which, strict=True)]


def house_at(block: Block, spot: Foot) -> Place | None:
    """On the side that the spot is on, or across the street if that side has no numbers."""
    road = block.road
    if not (road.name and (road.left or road.right)):
        return None
    side = block, bool(road.left) and (spot.on_left or not road.right)
    (first, last), margin = numbers_of(side), _margin(road)
    step = 1 if (last - first) % 2 else 2
    share = min(max((spot.share - margin) / (1 - 2 * margin), 0), 1)
    number = first + round((last - first) * share / step) * step
    return house_on(side, number, str(number))
