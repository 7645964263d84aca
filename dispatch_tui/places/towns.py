"""Tells whether a location was typed with a town that its place is not in."""

import re
from functools import cached_property

from dispatch_tui.core.reference.addresses import read_address, read_street, street_name, street_words, without_door
from dispatch_tui.places.geometry import Place
from dispatch_tui.places.index import Index
from dispatch_tui.places.listing import Listing

_PARTS = re.compile(r"[^,()]+")
_LEAD = re.compile(r"^(IN )?(THE )?((CITY|TOWN|VILLAGE|TOWNSHIP|BOROUGH) OF )?")
_STATE_AND_ZIP = re.compile(r"( (?!ST|RD|DR|LN|PL|AV)[A-Z]{2})?( [0-9]{4,5}( [0-9]{1,4})?)?$")


def _key(town: str) -> str:
    return _LEAD.sub("", street_name(street_words(town)))


class Towns:
    """The towns that the street files name."""

    def __init__(self, listing: Listing) -> None:
        self._listing = listing

    @cached_property
    def _known(self) -> dict[str, str]:
        return {_key(town): town for towns in self._listing.each(Index.towns) for town in towns}

    def _named_by(self, part: str) -> str:
        """Only if the town is all that it says: "Aton Mall" and "Bank of Aton" may stand anywhere."""
        key = _key(without_door(part))
        return self._known.get(key) or self._known.get(_STATE_AND_ZIP.sub("", key, 1), "")

    def typed(self, text: str, place: Place) -> list[str]:
        """The towns that were typed beside a place. A landmark may itself have a town's name."""
        address = read_address(text)
        parts = _PARTS.findall(address.text) + _PARTS.findall(address.after)
        others = (part for part in parts if _key(without_door(part)) != _key(place.name)) if parts[1:] else ()
        return [*filter(None, map(self._named_by, others))]

    def without(self, text: str) -> str:
        """What was typed after a place, less any town."""
        return re.sub(r",[^,()]+| ?\([^,()]+\)", lambda part: "" if self._named_by(part[0]) else part[0], text)

    def of(self, place: Place) -> list[str]:
        """The towns that it may be in. Empty if the files do not say."""
        address = read_address(place.name)
        if own := place.town or self._named_by(address.after):
            return [own] if self._named_by(own) else []
        # A correction has no town, but the row that it hides may.
        rows = self._listing.each(lambda index: index.listed("key = ? AND town != ''", address.key))
        towns = {row.place.town for some in rows for row in some}
        if not towns and address.cross:
            streets = [read_street(name).key for name in (address.street, address.cross)]
            towns = {town for some in self._listing.each(lambda index: index.towns(streets)) for town in some}
        return sorted(towns)

    def has(self, place: Place, text: str) -> bool:
        """The text names a town that the place is in."""
        typed = {*map(_key, self.typed(text, place))}
        return bool(typed) and not typed.isdisjoint(map(_key, self.of(place)))

    def rules_out(self, place: Place, text: str) -> bool:
        """The text names a town, and the place is known to be in another."""
        return bool(self.typed(text, place) and self.of(place)) and not self.has(place, text)
