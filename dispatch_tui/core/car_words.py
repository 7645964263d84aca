"""A car's position in words. It is always given beside the officer's own last word, and never in its place."""

from dispatch_tui.core.board import Unit
from dispatch_tui.core.cars import is_fresh
from dispatch_tui.core.rows.fixes import Fix
from dispatch_tui.core.situation import Situation

FAR_MILES = 0.25
STOPPED_MPH = 3  # a parked receiver wanders at a mile or two an hour
_COMPASS = ("north", "northeast", "east", "southeast", "south", "southwest", "west", "northwest")


def coordinates(fix: Fix) -> str:
    return f"{fix.latitude:.5f},{fix.longitude:.5f}"


def spot_words(fix: Fix, place: str) -> str:
    return f"near {place}" if place else f"at {coordinates(fix)}"


def age_words(seconds: int) -> str:
    if seconds < 120:
        return f"{max(seconds, 0)} s ago"
    return f"{seconds // 60} min ago" if seconds < 7200 else f"{seconds // 3600} h ago"


def motion_words(fix: Fix) -> str:
    """Empty if the receiver gave no speed."""
    if fix.mph is None:
        return ""
    if fix.mph < STOPPED_MPH:
        return "stopped"
    way = "moving" if fix.heading is None else f"going {_COMPASS[round(fix.heading / 45) % 8]}"
    return f"{way} at {fix.mph:.0f} mph"


def fix_words(fix: Fix, place: str, now: int) -> str:
    """Such as "near 100 Sample St, 20 s ago, stopped"."""
    if not is_fresh(fix, now):
        return f"last seen {spot_words(fix, place)}, {age_words(now - fix.at)}"
    return ", ".join(filter(None, (spot_words(fix, place), age_words(now - fix.at), motion_words(fix))))


def miles_apart(situation: Situation, unit: Unit) -> float | None:
    """How far the car is from the place its officer last gave, if that is far and they were not going anywhere."""
    fix = situation.car_of(unit)
    if fix is None or not unit.location or unit.status in ("DP", "ER", "TR") or unit.bound_for:
        return None
    if fix.at < unit.located_at and not is_fresh(fix, unit.located_at):
        return None  # the officer's word is the newer by far
    call = situation.call_of(unit)
    miles = situation.cars.miles_from(fix, unit.location)
    if miles is None and call and call.location and situation.last_known(unit).endswith(call.location):
        miles = situation.cars.miles_from(fix, call.location)  # "the back yard" is at the call's address
    return miles if miles is not None and miles >= FAR_MILES else None


def car_words(situation: Situation, unit: Unit) -> str:
    """Empty if nothing is known of the unit's car."""
    fix = situation.car_of(unit)
    return fix_words(fix, situation.cars.place(fix), situation.now) if fix else ""


def doubt_words(situation: Situation, unit: Unit) -> str:
    """Empty unless the car has sent something since its last position that could not be accepted."""
    trouble = situation.cars.trouble(unit.gps)
    return trouble and f"Position in doubt: its latest report was rejected ({trouble})."


def car_sentence(situation: Situation, unit: Unit) -> str:
    """For a reply, or for the air."""
    if not (words := car_words(situation, unit)):
        return ""
    miles = miles_apart(situation, unit)
    apart = f"That is {miles:.1f} miles from where {unit.id} last said." if miles else ""
    return " ".join(filter(None, (f"Car {words}.", apart, doubt_words(situation, unit))))


def car_location(situation: Situation, unit: Unit) -> str:
    """The car's place as it would be typed for a location. Empty unless the fix is fresh."""
    fix = situation.fresh_car_of(unit)
    return (situation.cars.place(fix) or coordinates(fix)) if fix else ""
