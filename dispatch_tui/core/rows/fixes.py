"""A car's position by GPS. It is on no table of the board: an entry may carry one, and the rest are kept apart."""

from typing import Literal

from dispatch_tui.core.rows import Fact

Occasion = Literal["stop", "emergency", "missed check"]


class Fix(Fact, frozen=True, kw_only=True):
    """Where a car's receiver was at one moment."""

    at: int  # by the receiver's clock
    latitude: float
    longitude: float
    mph: float | None = None
    heading: float | None = None  # degrees from true north


class Sighting(Fact, frozen=True, kw_only=True):
    """Where a unit's car was when something happened to that unit."""

    unit: str
    occasion: Occasion
    at: int  # of the occasion; the fix has its own time
    fix: Fix
    place: str = ""  # as the street file named it then
