"""Answers the core's questions about cars, from the stored positions and the street file."""

from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING

from dispatch_tui.core.cars import TRAIL_KEPT_S, Cars
from dispatch_tui.core.rows.fixes import Fix
from dispatch_tui.journal import Journal, JournalError
from dispatch_tui.journal.tracks import Tracks
from dispatch_tui.places.geometry import miles, point_of

if TYPE_CHECKING:
    from dispatch_tui.places.gazetteer import Gazetteer

NEAR_MILES = 0.3  # a place further off than this would mislead, so the coordinates are given instead
NAMES_KEPT = 4096


class DeskCars(Cars):
    """One desk's view of the cars. Nothing here raises: no fault of the feed may get an emergency refused."""

    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self.tracks = Tracks(journal.path)
        self.places: Callable[[], Gazetteer | None] = lambda: None
        self._read = False
        self._named: tuple[object, dict[tuple[float, float], str]] = None, {}

    def look_again(self) -> None:
        """The positions are read when one is next asked for, so a desk that never asks pays nothing."""
        self._read = False

    @property
    def current(self) -> Tracks:
        if not self._read:
            self._read = True
            self.tracks.take_news()
        return self.tracks

    def latest(self, device: str) -> Fix | None:
        found = self.current.devices.get(device)
        return found.fix if found else None

    def trouble(self, device: str) -> str:
        found = self.current.devices.get(device)
        return found.trouble if found else ""

    def earlier(self, device: str, at: int) -> Fix | None:
        if (fix := self.latest(device)) and fix.at <= at:
            return fix
        return next(iter(self.tracks.trail(device, at - TRAIL_KEPT_S, at, most=1)), None)

    def trail(self, device: str, now: int) -> list[Fix]:
        """Newest first. A machine's own file has only what came while it was linked, so the server is asked."""
        since = now - TRAIL_KEPT_S
        fixes = {fix.at: fix for fix in self.tracks.trail(device, since, now + TRAIL_KEPT_S)}
        with suppress(JournalError):
            fixes |= {fix.at: fix for fix in self._journal.shared_trail(device, since)}
        return [fixes[at] for at in sorted(fixes, reverse=True)]

    def place(self, fix: Fix) -> str:
        with suppress(Exception):
            if places := self.places():
                if self._named[0] is not places or len(self._named[1]) > NAMES_KEPT:
                    self._named = places, {}
                names, spot = self._named[1], (fix.latitude, fix.longitude)
                if spot not in names:
                    names[spot] = _name(places, fix)
                return names[spot]
        return ""

    def miles_from(self, fix: Fix, location: str) -> float | None:
        with suppress(Exception):
            if places := self.places():
                return miles(point_of(fix), places.locate(location))
        return None


def _name(places: "Gazetteer", fix: Fix) -> str:
    place = places.nearest(point_of(fix))
    gap = miles(place, point_of(fix))
    return place.name if place and gap is not None and gap <= NEAR_MILES else ""
