"""The bundled course, a trainer's own scenario files, and shifts made up to order."""

import math
import os
from functools import cache
from pathlib import Path

from msgspec import structs

from dispatch_tui.core.commands import Refusal
from dispatch_tui.exchange.importers.calls.foreign_types import TypeMatcher
from dispatch_tui.policy.bundled import DATA, DEFAULT_PROFILE, profile_names
from dispatch_tui.policy.loader import load_profile
from dispatch_tui.policy.mistake import Mistake, did_you_mean
from dispatch_tui.policy.profile import Profile
from dispatch_tui.training.scenarios.checks import MOST_LOAD, MOST_UNITS
from dispatch_tui.training.scenarios.checks import scenario_faults as scenario_faults
from dispatch_tui.training.scenarios.file import read_scenario
from dispatch_tui.training.scenarios.scenario import Car, Scenario

SCENARIOS = DATA / "scenarios"
_JOBS_AN_HOUR = 1.5  # for one unit, with time left over to back others up
_SPARE_UNITS = 3
_OFFICERS_TO_A_SUPERVISOR = 8


def scenario_names() -> list[str]:
    """The bundled scenarios, in course order."""
    return sorted(_bundled_names(), key=lambda name: (_bundled(name).grade, name))


def load_scenario(name_or_file: str) -> Scenario:
    """Raises `Mistake` with the file, the key and the fix."""
    path = scenario_path(name_or_file)
    return _bundled(path.stem) if path.parent == SCENARIOS else read_scenario(path)


def scenario_path(name: str) -> Path:
    if (bundled := "-".join(name.lower().replace("_", " ").split())) in _bundled_names():
        return SCENARIOS / f"{bundled}.toml"
    for ending in ("", ".toml"):
        if os.path.isfile(path := os.path.expanduser(name + ending)):
            return Path(path)
    for ending in (".txt", ".toml.txt"):
        if os.path.isfile(name + ending):
            raise Mistake("", "", f"There is no {name}, but there is a {name}{ending}. Take the .txt off its name.")
    raise Mistake("", "", f"{name!r} is neither a bundled scenario nor a file. {did_you_mean(name, scenario_names())}")


def applies_to(scenario: Scenario) -> list[str]:
    """The profiles it can be played under, the default first."""
    return list(scenario.profiles or profile_names())


def fitted(scenario: Scenario, profile: Profile) -> Scenario:
    """A bundled scenario's calls, as the nearest types of a profile that has dropped some."""
    missing = {event.type for event in scenario.events if event.type} - profile.types.keys()
    if not missing or scenario.name not in _bundled_names() or scenario != _bundled(scenario.name):
        return scenario
    matcher, standard = TypeMatcher(profile), load_profile(DEFAULT_PROFILE)
    nearest = {code: matcher.match(standard.call_type(code).name) or matcher.general for code in missing}
    events = (structs.replace(event, type=nearest.get(event.type, event.type)) for event in scenario.events)
    return structs.replace(scenario, events=tuple(events))


def generated(load: float, lasts: int | None = None, units: int | None = None) -> Scenario:
    """A shift of `load` made-up calls and stops an hour. Raises `Refusal`."""
    if not 0 < load <= MOST_LOAD:
        raise Refusal(f"The load is calls and stops an hour: more than 0 and at most {MOST_LOAD}. 12 is steady.")
    if lasts is not None and lasts < 60:
        raise Refusal("A shift lasts at least 1 min.")
    cars = line_up(load, units)
    return Scenario(
        name="generated",
        title="A generated shift",
        about=f"About {load:g} calls and stops an hour, for {len(cars)} units.",
        lasts=lasts,
        load=load,
        on_roads=True,
        units=cars,
    )


def line_up(load: float, units: int | None = None) -> tuple[Car, ...]:
    """`units` of them, supervisors included, or else enough for `load` jobs an hour. Raises `Refusal`."""
    if units is None:
        officers = math.ceil(load / _JOBS_AN_HOUR) + _SPARE_UNITS
        units = min(officers + math.ceil(officers / _OFFICERS_TO_A_SUPERVISOR), MOST_UNITS)
    if not 2 <= units <= MOST_UNITS:
        raise Refusal(f"Give from 2 to {MOST_UNITS} units: one alone would have no backup.")
    supervisors = math.ceil(units / (_OFFICERS_TO_A_SUPERVISOR + 1))
    return (
        *(Car(id=str(211 + place)) for place in range(units - supervisors)),
        *(Car(id=f"S{place + 1}", role="supervisor") for place in range(supervisors)),
    )


def _bundled_names() -> list[str]:
    return [path.stem for path in SCENARIOS.glob("*.toml")]


@cache
def _bundled(name: str) -> Scenario:
    return read_scenario(SCENARIOS / f"{name}.toml")
