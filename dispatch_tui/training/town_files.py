"""The made-up town's reference files, for a practice shift that a person works."""

from functools import cache
from typing import TYPE_CHECKING

from dispatch_tui.desk import Desk
from dispatch_tui.policy.bundled import DATA
from dispatch_tui.training.scenarios.course import scenario_names
from dispatch_tui.training.scenarios.scenario import Scenario

if TYPE_CHECKING:
    from dispatch_tui.places.gazetteer import Gazetteer

TOWN = DATA / "town"


def load_town_map(desk: Desk) -> None:
    from dispatch_tui.exchange.importers.beats import load_beats
    from dispatch_tui.exchange.importers.streets import load_streets

    load_streets(desk, TOWN / "roads.geojson")
    load_streets(desk, TOWN / "streets.csv")
    load_beats(desk, TOWN / "beats.geojson")


@cache
def town_places() -> "Gazetteer":
    """The field's own map, which is the same whatever the trainee's desk has loaded."""
    load_town_map(desk := Desk())
    return desk.places


def load_town(desk: Desk, scenario: Scenario) -> None:
    from dispatch_tui.exchange.importers.directory import load_directory
    from dispatch_tui.exchange.importers.premises import load_premises
    from dispatch_tui.exchange.importers.wreckers import load_wreckers

    load_wreckers(desk, TOWN / "wreckers.csv")
    load_directory(desk, TOWN / "directory.csv")
    # A replay or a trainer's own scenario is set elsewhere, and every location would be marked unverified.
    if scenario.name in scenario_names() or not scenario.events:
        load_town_map(desk)
        load_premises(desk, TOWN / "premises.csv")
