"""The made-up town: whatever a scenario leaves out is drawn from here."""

import tomllib
from collections.abc import Iterator
from functools import cache
from random import Random

import msgspec
from msgspec import Struct, structs

from dispatch_tui.core.commands import plain_text
from dispatch_tui.exchange.importers.calls.foreign_types import TypeMatcher
from dispatch_tui.policy.bundled import DATA
from dispatch_tui.policy.profile import Profile
from dispatch_tui.training.scenarios.scenario import Car, Event

LONGEST_TEXT = 600
# A made-up event must leave time to be dealt with; a silence, time for the slowest ladder.
QUIET_END_S = 300
QUIET_END_FOR_SILENCE_S = 1800
_RARE_TYPE_WEIGHT = 0.08


class Usual(Struct, frozen=True):
    weight: float
    stories: tuple[str, ...]


class Town(Struct, frozen=True):
    streets: tuple[str, ...]
    other_streets: tuple[str, ...]
    first_names: tuple[str, ...]
    last_names: tuple[str, ...]
    plate_letters: tuple[str, ...]
    subjects: tuple[str, ...]
    lookouts: tuple[str, ...]
    enforcement: tuple[str, ...]
    jail: str
    neighbor: str
    units: tuple[str, ...]
    supervisor: str
    usual_codes: tuple[str, ...]
    calls: dict[str, Usual]


@cache
def town() -> Town:
    return msgspec.convert(tomllib.loads((DATA / "field" / "town.toml").read_text("utf-8")), Town)


def usual_line_up() -> tuple[Car, ...]:
    return (*(Car(id=name) for name in town().units), Car(id=town().supervisor, role="supervisor"))


def place(dice: Random) -> str:
    first, second = dice.sample(town().streets, 2)
    return f"{dice.randrange(1, 40) * 25} {first}" if dice.random() < 0.6 else f"{first} and {second}"


def plate(profile: Profile, dice: Random) -> str:
    state = dice.choice(profile.plate_states[:51] or ("",))
    return f"{state} {dice.choice(town().plate_letters)}{dice.randrange(100, 1000)}".strip()


def full_name(dice: Random) -> str:
    return f"{dice.choice(town().first_names)} {dice.choice(town().last_names)}"


def phone(dice: Random) -> str:
    return f"555-01{dice.randrange(100):02}"


def disposition(profile: Profile, dice: Random) -> str:
    return dice.choice([code for code in town().usual_codes if code in profile.dispositions] or [*profile.dispositions])


def speakable(text: str) -> str:
    """Nobody pronounces a semicolon or an equals sign, and typed as heard they would split the command."""
    return " ".join(plain_text(text).replace(";", ",").replace("=", " ").split())[:LONGEST_TEXT]


def call_types(profile: Profile) -> list[str]:
    """Those that a caller might report."""
    own_work = profile.types["TS"].priority if "TS" in profile.types else ""
    kinds = {code: kind for code, kind in profile.types.items() if not kind.stop and code != "COVER"}
    return [code for code, kind in kinds.items() if code in town().calls or kind.priority != own_work] or [*kinds]


def nearest_type(profile: Profile, foreign: str) -> str:
    """Another system's call type, or one that this agency leaves to others, as one of the profile's."""
    if foreign.upper() in profile.types:
        return foreign.upper()
    matcher = TypeMatcher(profile)
    return matcher.match(foreign) or matcher.general


def filled_in(event: Event, profile: Profile, dice: Random) -> Event:
    """With its words made speakable, and the details that a call, stop or lookout needs."""
    if event.what in ("say", "coach"):
        return structs.replace(event, unit=event.unit.upper(), text=plain_text(event.text))
    said = {name: speakable(getattr(event, name)) for name in ("location", "text", "caller", "phone", "plate", "type")}
    said["plate"] = said["plate"].upper()
    event = structs.replace(event, unit=event.unit.upper(), hit=tuple(map(str.upper, event.hit)), **said)
    if event.what == "call":
        event = _call(event, profile, dice)
    if event.what == "stop" and not event.plate and (event.hit or not event.text):
        event = structs.replace(event, plate=plate(profile, dice))
    elif event.what == "suspicious" and not (event.plate or event.text):
        event = structs.replace(event, text=dice.choice(town().subjects))
    elif event.what == "bolo" and not event.text:
        event = structs.replace(event, text=dice.choice(town().lookouts), plate=event.plate or plate(profile, dice))
    if event.what in ("call", "stop", "suspicious", "off-air") and not event.location:
        event = structs.replace(event, location=place(dice))
    return event


def _call(event: Event, profile: Profile, dice: Random) -> Event:
    usual, priority = town().calls, event.priority.upper()
    if event.type:
        code = nearest_type(profile, event.type)
    else:
        codes = call_types(profile)
        code = dice.choices(codes, [usual[each].weight if each in usual else _RARE_TYPE_WEIGHT for each in codes])[0]
    if profile.types[code].stop:
        return structs.replace(event, what="suspicious" if code == "SS" else "stop", text="")
    if event.type and code != event.type.upper():
        story = event.text or f"{event.type.capitalize()}."
    else:
        story = event.text or (dice.choice(usual[code].stories) if code in usual else "")
    return structs.replace(
        event,
        type=code,
        priority=priority if priority in profile.priorities and priority != profile.types[code].priority else "",
        text=story,
        caller=event.caller or full_name(dice),
        phone=event.phone or phone(dice),
    )


def made_up_events(profile: Profile, load: float, lasts: int | None, dice: Random) -> Iterator[Event]:
    """`load` of them an hour on average, for as long as they are asked for."""
    mean_gap_s = 3600 / load
    at = min(dice.uniform(5, 20), mean_gap_s)
    while lasts is None or at < lasts - min(QUIET_END_S, lasts // 3):
        roll, now = dice.random(), int(at)
        if roll < 0.56:
            yield Event(at=now, what="call")
        elif roll < 0.97:
            hit = (dice.choice([*profile.hit_flags]),) if dice.random() < 0.08 and profile.hit_flags else ()
            silent = dice.random() < 0.03 and (lasts is None or at < lasts - QUIET_END_FOR_SILENCE_S)
            yield Event(
                at=now, what="stop" if roll < 0.9 else "suspicious", hit=hit, silent_after=90 if silent else None
            )
        else:
            yield Event(at=now, what=dice.choice(("accidental", "accidental", "emergency", "help", "cover", "cover")))
        at += dice.gammavariate(2, mean_gap_s / 2)
