"""Chooses the unit to offer for a call or a duty. The "do now" list and the keys both ask here, so they agree."""

from dispatch_tui.console.selection import Subject
from dispatch_tui.console.station import Station
from dispatch_tui.core.duties import Duty
from dispatch_tui.desk.queries.recommend import known_places
from dispatch_tui.places.recommend import Recommender, sends_a_unit

# Junctions searched before a key is next read. The search takes up where it stopped at the next tick.
STEPS_FOR_A_VIEW = 8_000


class _Latest:
    """The recommender that was made for the latest view."""

    recommender: Recommender | None = None


def recommender(station: Station) -> Recommender:
    """Kept for as long as the view is."""
    latest, view = station.memory(_Latest), station.view
    if latest.recommender is None or latest.recommender.situation is not view:
        earlier, latest.recommender = (
            latest.recommender,
            Recommender(view, known_places(station.desk), view.listed.sending, STEPS_FOR_A_VIEW),
        )
        if earlier:
            latest.recommender.follow(earlier)
    return latest.recommender


def still_searching(station: Station) -> bool:
    """Whether the roads were not searched far enough for what this view shows."""
    latest = station.memory(_Latest).recommender
    return bool(latest and latest.situation is station.view and latest.effort.ran_out)


def unit_to_send(station: Station, duty: Duty | None, subject: Subject) -> str:
    """The one named beside the duty; with no such duty, the best that nothing more pressing wants."""
    if not station.view.prompts:
        return ""
    with station.carrying_on():  # the key must still bring up its command
        board, advice = station.view.board, recommender(station)
        unit, call = board.units.get(subject.unit), board.calls.get(subject.call)
        if not (duty and sends_a_unit(duty) and Subject(duty.unit or "", duty.call or "") == subject):
            duty = next(filter(None, (advice.duty_of(each) for each in (unit, call) if each)), None)
        offer = advice.offer(duty) if duty else None
        if not duty and (target := unit or call):
            offer = next(advice.ranked(advice.need(target), but=advice.wanted_elsewhere(target)), None)
        return offer.unit.id if offer else ""
    return ""
