"""Where an officer is, and whether that is where somebody else is or is going (G1, G2, G5)."""

from dispatch_tui.core.board import BETWEEN, THEN, Unit
from dispatch_tui.core.reference.premises import same_place
from dispatch_tui.core.situation import Situation


def same_spot(one: str, other: str) -> bool:
    """However each was spelt. Two unknown places count as one. A transport's route is neither of its ends."""
    if one.startswith(BETWEEN) or other.startswith(BETWEEN):
        return one.casefold() == other.casefold()
    return one.casefold() == other.casefold() or bool(one and other and same_place(one, other))


def places_to_look(situation: Situation, unit: Unit) -> list[str]:
    """Where help for this unit may be sent, the likeliest first. An unknown place is empty."""
    call = situation.call_of(unit)
    if unit.status == "TR":
        return [situation.last_known(unit)]
    if unit.emergency and unit.location and unit.located_at >= unit.emergency.at:
        # It has said where it is since the alarm, so where it was going no longer matters.
        return [unit.location]
    going = [call.known_address(unit.id)] if call and unit.status in ("DP", "ER") else []
    # One that has made a stop on the way, without saying where, is not at the place it was bound for.
    stopped = situation.on_stop(unit) and unit.status == "AR"
    bound_for = [] if stopped and unit.location else unit.bound_for.split(THEN)
    places = [place for place in (*going, unit.location, *bound_for) if place]
    if call and not going and not (places and call.location):
        places.append(call.location)
    return places or [""]


def finds(situation: Situation, place: str, unit: Unit) -> bool:
    """Whether help that was sent to this place is going to where the unit is now."""
    if place == situation.last_known(unit):  # the first release opened a cover call at those very words
        return True
    return any(same_spot(place, each) for each in places_to_look(situation, unit))


def heading(situation: Situation, unit: Unit) -> str | None:
    """Where it was sent. None if it is on no call."""
    call = situation.call_of(unit)
    return call.destination_of(unit.id) if call else None


def has_got_there(situation: Situation, unit: Unit) -> bool:
    place = heading(situation, unit)
    if place is None or unit.status in ("DP", "ER", "TR"):
        return False
    return same_spot(unit.location, place) if place else unit.status != "PA"
