"""What makes one seed's shift unlike another's: which events happen, and in a varied scenario where and when."""

import re
from collections.abc import Sequence
from functools import cache
from random import Random

from msgspec import structs

from dispatch_tui.policy.profile import Profile
from dispatch_tui.training.field import town
from dispatch_tui.training.scenarios.scenario import Event, Scenario

_MOST_MOVED_S = 45


def events_of(scenario: Scenario, profile: Profile, seed: int) -> list[Event]:
    dice = Random(f"{seed} variety")
    groups = dict.fromkeys(event.one_of for event in scenario.events if event.one_of)
    chosen = [dice.choice([event for event in scenario.events if event.one_of == name]) for name in groups]
    events = [event for event in scenario.events if not event.one_of or any(event is each for each in chosen)]
    return _elsewhere(_at_other_times(events, dice), profile, dice) if scenario.varied else events


def _at_other_times(events: Sequence[Event], dice: Random) -> list[Event]:
    """Each comes a little sooner, so their order holds and none is left too near the end."""
    times = sorted({event.at for event in events})
    gaps = (at - before for before, at in zip([0, *times], times, strict=False))
    moved = {at: at - dice.randint(0, min(gap // 3, _MOST_MOVED_S)) for at, gap in zip(times, gaps, strict=True)}
    return [structs.replace(event, at=moved[event.at]) for event in events]


def _elsewhere(events: Sequence[Event], profile: Profile, dice: Random) -> list[Event]:
    """A place or plate changes alike wherever it is named. Places outside the made-up town stay as they are."""
    streets = [*town.town().streets, *town.town().other_streets]
    renamed = dict(zip(streets, dice.sample(streets, len(streets)), strict=True))
    plates = {event.plate: town.plate(profile, dice) for event in events if event.plate}
    miles = dice.randrange(1, 20)

    @cache
    def address(number: str | None, street: str) -> str:
        return f"{dice.randrange(1, 40) * 25} {renamed[street]}" if number else renamed[street]

    def moved(text: str) -> str:
        text = re.sub(rf"\b(?:([0-9]+) )?({'|'.join(streets)})\b", lambda found: address(found[1], found[2]), text)
        text = re.sub(r"\b(Hwy 0 (?:[EW]B )?MM )([0-9]+)", lambda found: f"{found[1]}{int(found[2]) + miles}", text)
        for plate, instead in plates.items():
            text = text.replace(plate, instead)
        return text

    def varied(event: Event) -> Event:
        words = {name: moved(getattr(event, name)) for name in ("location", "text", "plate")}
        knows = {topic: moved(fact) for topic, fact in event.knows.items()}
        # The command that an event calls for may have a call sign before its place, which is no house number.
        return event if event.enter else structs.replace(event, knows=knows, **words)

    return [varied(event) for event in events]
