"""Says where a place is by its cross streets and its beat, for the words that send a unit there."""

from typing import TYPE_CHECKING

from dispatch_tui.core.situation import Situation
from dispatch_tui.core.words import given_beat, sentences
from dispatch_tui.desk.view import DeskView

if TYPE_CHECKING:
    from dispatch_tui.places.geometry import Place


def by_cross_streets(place: "Place") -> str:
    streets = place.cross_streets
    return f"between {' and '.join(streets)}" if streets[1:] else f"off {streets[0]}" if streets else ""


def bearings(desk: DeskView, location: str, beat: str = "") -> str:
    """A sentence, such as "Between Fable Dr and Mockup Rd, beat 2." A call's own `beat` comes before the file's.

    It is empty unless roads or beat outlines are loaded, and the place is sure.
    """
    if not (location and any(file.geography for file in desk.board.street_files.values())):
        return ""
    if (place := desk.places.locate(location)) is None:
        return ""
    beat = beat or place.beat
    near = place.note if place.kind == "position" else ""
    crosses = "" if place.kind == "intersection" or " & " in near else by_cross_streets(place)
    said = ", ".join(filter(None, (near, crosses, beat and f"beat {beat}")))
    return said and f"{said[0].upper()}{said[1:]}."


def with_bearings(desk: DeskView, words: str, locations: list[str]) -> str:
    """A reply's words, with each location's bearings after the sentence that names it. A decision cannot see them."""
    for location in dict.fromkeys(locations):
        if location in words and bearings(desk, location):
            calls = (call for call in desk.board.calls.values() if call.location == location and call.units)
            beat = next((given_beat(Situation(desk.board, desk.now()), call) for call in calls), "")
            end = words.find(". ", words.index(location) + len(location)) + 1 or len(words)
            words = sentences(words[:end], bearings(desk, location, beat), words[end:].strip())
    return words
