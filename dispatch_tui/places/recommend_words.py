"""Puts a recommendation into words, and into JSON."""

from typing import Any

from dispatch_tui.core.board import Call, Unit
from dispatch_tui.core.car_words import age_words
from dispatch_tui.core.cars import FRESH_S
from dispatch_tui.core.duties import Duty
from dispatch_tui.places.recommend import Need, Offer, Recommendation, Recommender, sends_a_unit
from dispatch_tui.places.travel import Drive

LIVE_S = 30  # a fix's age is given once it is older than this


def distance(miles: float) -> str:
    return f"{miles:.1f} mi" if miles < 99.95 else f"{miles:,.0f} mi"


def driving_time(drive: Drive) -> str:
    return f"{max(round(drive.seconds / 60), 1)} min" if drive.seconds >= 30 else "<1 min"


def ago(seconds: int) -> str:
    minutes = seconds // 60
    if minutes >= 120:
        return f"{minutes // 60} h ago"
    return f"{minutes} min ago" if minutes else "just now"


def placed_when(offer: Offer) -> str:
    """How old the position is that it was ranked by."""
    if offer.fix is None:
        return ago(offer.age_s or 0)
    if (age := offer.age_s or 0) <= LIVE_S:
        return "GPS"
    return f"{'GPS' if age <= FRESH_S else 'old GPS'}, {age_words(age)}"


def name_of(target: Unit | Call) -> str:
    return target.id if isinstance(target, Unit) else target.tag


def grounds(offer: Offer, by_road: bool) -> list[str]:
    """Why this unit, in few words. Where others go `by_road`, a straight line says that it is one."""
    if offer.miles is not None:
        how_far = f"{driving_time(offer.drive)} drive" if offer.drive else distance(offer.miles)
        facts = [how_far + (" straight line" if by_road and not offer.drive else ""), placed_when(offer)]
        facts += ["own beat"] if offer.own_beat and not offer.need.closest else []
    elif offer.own_beat:
        facts = ["by beat"]
    else:
        facts = ["not its beat" if offer.need.spot.beat and offer.unit.beat else "no distance"]
    return [*facts, offer.drawback] if offer.drawback else facts


def duty_words(recommender: Recommender, duty: Duty) -> str:
    """Empty for a duty that sends nobody."""
    if offer := recommender.offer(duty):
        return f"send {offer.unit.id} ({', '.join(grounds(offer, recommender.by_road))})"
    if not sends_a_unit(duty) or duty.due > recommender.situation.now:
        return ""
    supervisor = duty.kind == "supervisor-response"
    spoken_for = any(u.id != duty.unit and (u.supervisor or not supervisor) for u in recommender.situation.available)
    return f"no {'other ' if spoken_for else ''}{'supervisor' if supervisor else 'unit'} free"


def needs(need: Need) -> str:
    if isinstance(need.target, Unit):
        return f"Backup for {need.target.id}{', and a supervisor' if need.supervisor else ''}."
    call = need.target
    units = f"{need.units} {'more ' if call.units else ''}unit{'s' if need.units > 1 else ''}" if need.units else ""
    wanted = " and ".join(filter(None, (units, "a supervisor" if need.supervisor else "")))
    return f"{call.tag} {call.type} needs {wanted or 'no more units'}."


def shortfalls(found: Recommendation) -> list[str]:
    need, send = found.need, found.send
    if not found.offers:
        return ["No unit is free. FREE takes one off its call."]
    short = [f"Only {len(send)} free."] if len(send) < need.units else []
    if need.supervisor and not any(offer.unit.supervisor for offer in send):
        short.append("No supervisor is free.")
    if not any(set(need.traits) <= set(offer.unit.traits) for offer in found.offers):
        short.append(f"No free unit has {' and '.join(need.traits)}.")
    return short


def method(recommender: Recommender, found: Recommendation) -> str:
    """How they were put in order."""
    need, places = found.need, recommender.spots.places
    beat = need.spot.beat
    if not found.offers:
        return ""
    if any(offer.miles is not None for offer in found.offers):
        first = f"Beat {beat}'s own first, then closest" if beat and not need.closest else "Closest first"
        if recommender.effort.ran_out:
            return f"{first}, by straight line where the roads are still being searched."
        if not any(offer.drive for offer in found.offers):
            return f"{first}, by straight line{': there is no road to go by' * recommender.by_road}."
        straight = any(offer.miles is not None and not offer.drive for offer in found.offers)
        return f"{first}, by driving time{', or by straight line where there is no road' * straight}."
    if places and places.trouble:
        lacking = "The street file cannot be used just now"
    elif need.spot.point:
        lacking = "No coordinates for these units"
    else:
        lacking = f"No coordinates for {name_of(need.target)}" if places else "No coordinates are loaded"
    return f"{lacking}, so by beat ({beat})." if beat else f"{lacking}, and no beat to go by: longest free first."


def notes(offer: Offer, elsewhere: dict[str, Duty], recommender: Recommender) -> list[str]:
    """What else bears on sending it."""
    unit = offer.unit
    facts = ["supervisor"] if unit.supervisor else []
    facts += [trait for trait in offer.need.traits if trait in unit.traits]
    if duty := elsewhere.get(unit.id):
        facts.append(f"wanted for {name_of(recommender.target_of(duty))}")
    return facts


def message(recommender: Recommender, found: Recommendation) -> str:
    elsewhere = recommender.wanted_elsewhere(found.need.target)

    def listed(lead: str, offers: list[Offer]) -> str:
        each = (
            f"{o.unit.id} ({', '.join(grounds(o, recommender.by_road) + notes(o, elsewhere, recommender))})"
            for o in offers
        )
        return f"{lead} {', '.join(each)}." if offers else ""

    parts = (needs(found.need), listed("Send", found.send), *shortfalls(found), listed("Next:", found.others))
    return " ".join(filter(None, (*parts, method(recommender, found))))


def offer_json(offer: Offer) -> dict[str, Any]:
    return {
        "unit": offer.unit.id,
        "miles": None if offer.miles is None else round(offer.miles, 2),
        "road_miles": round(offer.drive.miles, 2) if offer.drive else None,
        "minutes": round(offer.drive.seconds / 60, 1) if offer.drive else None,
        "location": offer.unit.location or None,
        "position_age_s": offer.age_s,
        "by_gps": offer.fix is not None,
        "own_beat": offer.own_beat,
        "supervisor": offer.unit.supervisor,
    }
