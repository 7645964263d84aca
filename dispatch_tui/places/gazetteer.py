"""Looks a typed location up, giving the one place it surely is, or the places it could be."""

from collections.abc import Iterator
from functools import cached_property, lru_cache
from itertools import islice, product
from typing import NamedTuple

from msgspec import structs

from dispatch_tui.core.reference.addresses import (
    DIRECTIONS,
    Address,
    name_and_address,
    read_address,
    read_street,
    street_words,
)
from dispatch_tui.places.corners import corner
from dispatch_tui.places.geometry import Place, Point, between, miles
from dispatch_tui.places.landmarks import Landmarks
from dispatch_tui.places.listing import Listing
from dispatch_tui.places.roads.driving import Destination
from dispatch_tui.places.roads.house_numbers import Side, house_on, houses, numbers_of
from dispatch_tui.places.spelling import SURE, UNFINISHED
from dispatch_tui.places.surroundings import Surroundings, read_coordinates
from dispatch_tui.places.towns import Towns

__all__ = ["Gazetteer", "Place", "Point", "miles"]

LONGEST = 200  # characters of a location that are looked at
BLOCK = 100  # house numbers
MILES_BETWEEN_POSTS = 5
# Costs, as in `spelling`. A number as typed comes before any other number, so that Tab does not move a call next door.
NUMBER_UNLISTED = 0.9
NUMBER_SWAPPED = 1.6
NUMBER_NEARBY = 1.8
NOT_ON_STREET = 2.4
WORTH_OFFERING = 1.5  # behind the best match
_STREETS_TRIED = 4
_CORNERS_TRIED = 16
_STREETS_CROSSED = 400


class Match(NamedTuple):
    """A place that typed text could mean, and how far the text is from it."""

    cost: float
    place: Place
    size: int = 0  # of its street: of two equal matches, the one on the longer street is likelier


class Gazetteer:
    """Finds and suggests places from the street files and the console's corrections."""

    def __init__(self, listing: Listing | None = None, loaded: bool = False) -> None:
        self.loaded = loaded  # there is a street file to verify against
        self.trouble = ""  # why a street file that was imported cannot be used just now
        self.listing = listing or Listing((), {})
        self.surroundings = Surroundings(self.listing)
        self.towns = Towns(self.listing)
        self._fitting = lru_cache(maxsize=4096)(self._fit)
        self._fitting_in_town = lru_cache(maxsize=4096)(self._fit_in_town)
        self._suggested = lru_cache(maxsize=64)(self._suggest)
        self._corner = lru_cache(maxsize=1024)(self._worked_out_corner)

    def locate(self, text: str) -> Place | None:
        """Only if nothing had to be guessed, and nowhere else fits as well."""
        found = self._fitting_in_town(text[:LONGEST])
        return self.surroundings.completed(found[0]) if len(found) == 1 else None

    def rivals(self, text: str) -> list[Place]:
        """The places that fit equally well, as one address in two towns does, or on both E and W. Else none."""
        found = self._fitting_in_town(text[:LONGEST])
        return sorted(found, key=lambda place: place.name) if found[1:] else []

    def in_other_towns(self, text: str) -> list[Place]:
        """The places that would fit but for the town that was typed, if no place fits with it."""
        return [] if self._fitting_in_town(text[:LONGEST]) else self._fitting(text[:LONGEST])

    def suggest(self, text: str, limit: int = 8) -> list[Place]:
        """Best first. Each name keeps what was typed around the place, such as "rear of" or an apartment."""
        if point := read_coordinates(text):
            return self.surroundings.nearest(point)[:limit]
        return [*map(self.surroundings.completed, self._suggested(text)[:limit])] if len(text) <= LONGEST else []

    @staticmethod
    def is_position(text: str) -> bool:
        return read_coordinates(text) is not None

    def nearest(self, point: Point) -> Place | None:
        """The address, intersection, landmark or road that best names a position. None if all are miles away."""
        return next(iter(self.surroundings.nearest(point)), None)

    def destination(self, point: Point | None) -> Destination | None:
        """For timing drives to a position, on the newest file that has a road near it."""
        if point is None or not self.listing.has_roads:
            return None
        found = self.listing.each(lambda index: [index.network.to(point)])
        return next((each for (each,) in found if each), None)

    def unverified(self, text: str) -> bool:
        return self.loaded and bool(text) and self.locate(text) is None

    def _fit_in_town(self, text: str) -> list[Place]:
        found = [place for place in self._fitting(text) if not self.towns.rules_out(place, text)]
        return [place for place in found if self.towns.has(place, text)] or found

    def _fit(self, text: str) -> list[Place]:
        if point := read_coordinates(text):
            return [place] if (place := self.surroundings.position(text, point)) else []
        address = read_address(text)
        found = [row.place for row in self.listing.where("key = ?", address.key)]
        if not found and address.house:  # a street that is named in full is no other, and needs no speller
            found = [place for _, place in self._estimated(address, read_street(address.street).key)]
        if not found and not self.listing.was_removed(address.key):
            sure = (match.place for match in self._matches(address, guess=False) if match.cost <= SURE * 2)
            found = list(dict.fromkeys(sure))  # an alias can lead to the same place again
        if len(found) > 1:  # one address in two towns
            found = [place for place in found if _same_town(place, address)] or found
        if not found and address.kind == "landmark" and "," in text:
            parts = [self._fitting(part) for part in text.split(",", 1)]
            found = next((part for part in parts if len(part) == 1), parts[0] or parts[1])
        if not found and (behind_name := name_and_address(text)[1]):
            return self._fitting(behind_name)
        return found

    def _suggest(self, text: str) -> list[Place]:
        address = read_address(text)
        if not street_words(address.text):
            return []
        matches = [Match(-1, sure)] if (sure := self.locate(text)) and "," not in address.text else []
        matches += self._matches(address, guess=True)
        matches += (Match(cost, place) for cost, place in self._landmarks.like(address.text))
        matches.sort(key=lambda match: (round(match.cost, 2), not _same_town(match.place, address), -match.size))
        best: dict[str, Place] = {}
        for match in matches[:60]:
            if match.cost <= max(matches[0].cost, 0) + WORTH_OFFERING:
                best.setdefault(match.place.name.upper(), self._offered(match.place, address, text))
        return list(best.values())

    def _offered(self, place: Place, typed: Address, text: str) -> Place:
        """A place in another town than the one typed is offered under its own."""
        if place.kind == "unlisted" or not self.towns.rules_out(place, text):
            return _as_typed(place, typed)
        own = self.towns.of(place)
        town = f", {own[0]}" if len(own) == 1 and "," not in place.name else ""
        return _as_typed(place, typed._replace(after=self.towns.without(typed.after) + town))

    @cached_property
    def _landmarks(self) -> Landmarks:
        return Landmarks(row.place for row in self.listing.landmarks)

    def _streets(self, typed: str, guess: bool) -> dict[str, float]:
        """With the roads that any aliases among them stand for."""
        costs: dict[str, float] = {}
        for key, cost in self.listing.speller.costs(typed, guess).items():
            if (known := self.listing.streets[key]).is_road:
                costs.setdefault(read_street(known.written).key, cost)
            costs.setdefault(key, cost)
        return {key: cost for key, cost in costs.items() if key in self.listing.streets}

    def _matches(self, address: Address, guess: bool) -> Iterator[Match]:
        streets = self._streets(address.street, guess)
        if address.mile is not None:
            yield from self._mileposts(address, address.mile, streets, guess)
        elif address.cross is not None:
            yield from self._intersections(streets, address.cross, guess)
        elif address.house:
            if guess and (letters := address.house.lstrip("0123456789")) in DIRECTIONS:  # "12n Sample St"
                parted = read_address(f"{address.number} {letters} {address.street}")
                yield from self._matches(parted, guess)
            yield from self._houses(address, streets, guess)
        elif guess:
            for key, cost in islice(streets.items(), 30):
                known = self.listing.streets[key]
                yield Match(cost, Place(known.written, "street"), known.size)

    def _houses(self, address: Address, streets: dict[str, float], guess: bool) -> Iterator[Match]:
        known, listed = self.listing.streets, set()
        for row in self.listing.where("kind = 'address' AND number = ?", address.number):
            same = row.key == f"{address.house} {row.street}"
            if row.street in streets and (same or guess) and not address.block:
                listed |= {row.street} if same else set()
                cost = streets[row.street] + (0 if same else NUMBER_UNLISTED + 0.05)
                yield Match(cost, row.place, known[row.street].size)
        for street, cost in islice(streets.items(), _STREETS_TRIED):
            if street not in listed and not self.listing.was_removed(f"{address.house} {street}"):
                for more, place in self._estimated(address, street) or self._unlisted(address, street, guess):
                    yield Match(cost + more, place, known[street].size)

    def _sides(self, street: str, low: int, high: int) -> list[Side]:
        """From the newest file that has any."""
        found = self.listing.each(lambda index: index.roads.sides(street, low, high)) if self.listing.has_roads else []
        return next(filter(None, found), [])

    def _estimated(self, address: Address, street: str) -> list[tuple[float, Place]]:
        """From the roads' ranges. A listed address wins, even where the road was named by an alias."""
        number, found = address.number, []
        for place in [] if address.block else houses(self._sides(street, number, number), number, address.house):
            key = read_address(place.name).key
            if not self.listing.was_removed(key):
                found += [row.place for row in self.listing.where("key = ?", key)] or [place]
        return [(0, place) for place in found]

    def _on_roads_near(self, street: str, number: int) -> list[tuple[int, Place]]:
        """The ends of ranges within a block of a number that none of them holds, nearest first."""
        ends = []
        for side in self._sides(street, number - BLOCK, number + BLOCK):
            low, high = sorted(numbers_of(side))
            ends.append((min(max(number + (number - low) % 2, low), high), side))
        ends.sort(key=lambda end: (end[0] // BLOCK != number // BLOCK, (end[0] - number) % 2, abs(end[0] - number)))
        return [(end, house_on(side, end, str(end))) for end, side in ends[:2]]

    def _unlisted(self, address: Address, street: str, guess: bool) -> Iterator[tuple[float, Place]]:
        written, number = self.listing.streets[street].written, address.number
        near = [(int(row.number), row.place) for row in self.listing.either_side(street, "address", number, BLOCK)]
        near += self._on_roads_near(street, number)
        in_block = [place for other, place in near if other // BLOCK == number // BLOCK]
        in_block.sort(key=lambda place: not self.towns.has(place, address.text + address.after))
        name = f"{address.house}{' block' if address.block else ''} {written}"
        # A round hundred is how a block is spoken of.
        if in_block and (address.block or address.house == str(number // BLOCK * BLOCK)):
            yield SURE / 4, structs.replace(in_block[0], name=name, kind="block", note=f"near {in_block[0].name}")
        elif guess and near:
            nearest = near[0][1]
            yield NUMBER_UNLISTED, structs.replace(nearest, name=name, kind="unlisted", note=f"near {nearest.name}")
        elif guess:
            yield NOT_ON_STREET, Place(name, "unlisted", note="no number near it on this street")
        if guess:
            yield from ((NUMBER_NEARBY, place) for _, place in near[:2])
            digits = str(number)
            for swapped in {digits[:n] + digits[n + 1] + digits[n] + digits[n + 2 :] for n in range(len(digits) - 1)}:
                rows = self.listing.either_side(street, "address", int(swapped), 0)
                yield from ((NUMBER_SWAPPED, row.place) for row in rows[:1])

    def _intersections(self, streets: dict[str, float], typed: str, guess: bool) -> Iterator[Match]:
        known, others, met = self.listing.streets, self._streets(typed, guess), set()
        any_other = guess and not typed
        tried = [*islice(streets, _STREETS_TRIED if any_other else _STREETS_CROSSED)]
        for row in self.listing.meetings(tried, None if any_other else [*islice(others, _STREETS_CROSSED)]):
            met.add((row.street, row.cross))
            size = known[row.cross].size if row.cross in known else 0
            yield Match(streets[row.street] + others.get(row.cross, UNFINISHED), row.place, size)
        pairs = sorted(
            product(islice(streets.items(), _CORNERS_TRIED), islice(others.items(), _CORNERS_TRIED)),
            key=lambda pair: (pair[0][1] + pair[1][1], -known[pair[0][0]].size * known[pair[1][0]].size),
        )
        for n, ((street, cost), (other, more)) in enumerate(pairs[:_CORNERS_TRIED]):
            if known[street].written == known[other].written or (street, other) in met:
                continue
            size = known[street].size + known[other].size
            # Where both centrelines are loaded, it is known that they do not meet, however close they come.
            if not (known[street].is_road and known[other].is_road) and (place := self._corner(street, other)):
                yield Match(cost + more, place, size)
            elif guess and n == 0:
                name = f"{known[street].written} & {known[other].written}"
                yield Match(cost + more + NOT_ON_STREET, Place(name, "unlisted", note="not known to meet"), size)

    def _worked_out_corner(self, street: str, other: str) -> Place | None:
        listing = self.listing
        found = corner(listing.trace(street), listing.trace(other))
        if found is None or listing.was_removed(" & ".join(sorted((street, other)))):
            return None
        point, mark = found
        beat = next((row.place.beat for row in listing.either_side(street, "address", mark.number, 0)), "")
        name = f"{listing.streets[street].written} & {listing.streets[other].written}"
        return Place(name, "intersection", beat, point, "worked out from addresses")

    def _mileposts(self, address: Address, mile: float, routes: dict[str, float], guess: bool) -> Iterator[Match]:
        if not address.street:
            routes = {row.street: 0 for row in self.listing.where("kind = 'milepost' AND number = ?", mile)}
        for route, cost in islice(routes.items(), 20):
            posts = self.listing.either_side(route, "milepost", mile, MILES_BETWEEN_POSTS)
            sides = {row.key: read_address(row.place.name).travel for row in posts}
            posts = [row for row in posts if not address.travel or sides[row.key] in ("", address.travel)]
            posts.sort(key=lambda row: (abs(row.number - mile), sides[row.key] != address.travel))
            name = " ".join(filter(None, (self.listing.streets[route].written, address.travel, f"MM {mile:g}")))
            low = next((row for row in posts if row.number <= mile), None)
            high = next((row for row in posts if row.number >= mile), None)
            if low and high and not self.listing.was_removed(f"{route} MM {mile:g}"):
                place = structs.replace(posts[0].place, name=name)
                if low is not high:
                    start, end, share = (
                        low.place.point,
                        high.place.point,
                        (mile - low.number) / (high.number - low.number),
                    )
                    point = between(start, end, share) if start and end and start.planar == end.planar else None
                    place = structs.replace(place, point=point, note=f"between MM {low.number:g} and {high.number:g}")
                yield Match(cost, place)
            elif guess and posts:
                yield Match(cost + NUMBER_UNLISTED, Place(name, "unlisted", note=f"near {posts[0].place.name}"))
                yield Match(cost + NUMBER_NEARBY, posts[0].place)


def _same_town(place: Place, typed: Address) -> bool:
    town = street_words(place.name.partition(",")[2])
    return bool(town) and set(town) <= set(street_words(typed.after))


def _as_typed(place: Place, typed: Address) -> Place:
    if place.kind == "landmark":
        return structs.replace(place, name=f"{typed.before}{place.name}{typed.after}")
    name = place.name.partition(",")[0] if _same_town(place, typed) else place.name
    travel = f" {typed.travel}" if typed.travel and not read_address(name).travel else ""
    return structs.replace(place, name=f"{typed.before}{name}{travel}{typed.after}")
