"""The places offered while a location is typed."""

from dispatch_tui.console.station import Station
from dispatch_tui.core.reference.addresses import address_key
from dispatch_tui.desk.queries.recommend import known_places
from dispatch_tui.desk.queries.where import about
from dispatch_tui.language.completion import Choice


def places_like(station: Station, typed: str) -> list[Choice]:
    """The street file's, then those of open calls. One that is both shows its call."""
    known, wanted = known_places(station.desk), typed.casefold()
    places = known.suggest(typed) if known else []
    calls = {
        address_key(call.location): call for call in station.view.calls if places or wanted in call.location.casefold()
    }
    choices = []
    for place in places:
        call = calls.pop(address_key(place.name), None)
        choices.append(Choice(place.name, ", ".join(filter(None, (call.tag if call else "", about(place))))))
    begun = (call for call in calls.values() if wanted in call.location.casefold())
    return choices + [Choice(call.location, call.tag) for call in begun]
