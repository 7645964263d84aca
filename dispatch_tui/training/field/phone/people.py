"""Who rings, in what manner, and what they know. What a scenario leaves out is drawn from data/field/callers.toml."""

import re
import tomllib
from functools import cache
from random import Random

import msgspec
from msgspec import Struct, structs

from dispatch_tui.policy.bundled import DATA
from dispatch_tui.policy.profile import Profile
from dispatch_tui.training.field import town
from dispatch_tui.training.record import names_a_weapon
from dispatch_tui.training.scenarios.scenario import LANDMARK, Event

ANY = "any"
Lines = tuple[str, ...]


class Manner(Struct, frozen=True, kw_only=True):
    weight: float
    opens: Lines
    answers: Lines
    needs: str = ""  # the topic that must come up before they answer
    evades: Lines = ()
    settles: Lines = ()
    gives_way: bool = False  # they answer a question that is put a second time, settled or not
    corrects: bool = False
    says: dict[str, Lines] = {}  # in place of the usual words


class Callers(Struct, frozen=True):
    manners: dict[str, Manner]
    says: dict[str, Lines]
    nothing: dict[str, Lines]
    blanks: dict[str, Lines]
    landmarks: dict[str, str]
    incidents: dict[str, tuple[dict[str, str], ...]]


@cache
def callers() -> Callers:
    return msgspec.convert(tomllib.loads((DATA / "field" / "callers.toml").read_text("utf-8")), Callers)


def is_questioned(event: Event) -> bool:
    return event.what == "call" and bool(event.manner or event.knows or event.corrects or event.callers > 1)


def cast(event: Event, profile: Profile, dice: Random) -> Event:
    """With its manner, type, opening words and facts settled."""
    known = callers()
    manner = event.manner if event.manner in known.manners else _any_manner(event, dice)
    code = town.nearest_type(profile, event.type) if event.type else _any_type(profile, dice)
    facts = {topic: words for topic, words in event.knows.items() if words}
    if not (event.text or facts.keys() - {LANDMARK}):
        facts |= _story(code, event.weapon, profile, dice)
    opening = facts.pop("opens", "")
    facts.setdefault("what", f"I think you would call it this: {profile.types[code].name.lower()}.")
    if event.weapon and "weapons" not in facts:
        facts["weapons"] = _filled(dice.choice(known.says["weapon"]), {}, profile, dice)
    location = event.location
    if manner == "lost" and not (location or LANDMARK in facts):
        facts[LANDMARK], location = dice.choice([*known.landmarks.items()])
    corrects = event.corrects or known.manners[manner].corrects
    if corrects and not location:
        location = f"{dice.randrange(1, 40) * 25} {dice.choice(town.town().streets)}"
    text = event.text or opening or dice.choice(known.says["opens"])
    weapon = event.weapon or names_a_weapon([text, *facts.values()])
    settled = {"manner": manner, "type": code, "text": text, "weapon": weapon, "corrects": corrects}
    return structs.replace(event, knows=facts, location=location or facts.get(LANDMARK, ""), **settled)


def witnesses(event: Event, dice: Random) -> list[Event]:
    """Each of the incident's callers. A later one knows something that the first does not."""
    spare = [topic for topic in ("vehicle", "direction", "description") if topic in event.knows][: event.callers - 1]
    common = {topic: words for topic, words in event.knows.items() if topic not in spare}
    found = [structs.replace(event, knows=common)]
    for place in range(event.callers - 1):
        own = {
            topic: event.knows[topic] for topic in ("what", "when", *spare[place : place + 1]) if topic in event.knows
        }
        name, phone = town.full_name(dice), town.phone(dice)
        found.append(
            structs.replace(
                event,
                manner=dice.choice(("calm", "calm", "panicked", "hostile")),
                text=dice.choice(callers().says["also_saw"]),
                knows=own,
                caller=name,
                phone=phone,
                dropped=False,
                corrects=False,
                weapon=False,
            )
        )
    return found


def _any_manner(event: Event, dice: Random) -> str:
    manners = {name: each for name, each in callers().manners.items() if name != "lost" or not event.location}
    return dice.choices([*manners], [each.weight for each in manners.values()])[0]


def _any_type(profile: Profile, dice: Random) -> str:
    codes = [code for code in callers().incidents if code in profile.types] or town.call_types(profile)
    usual = town.town().calls
    return dice.choices(codes, [usual[code].weight if code in usual else 0.5 for code in codes])[0]


def _story(code: str, armed: bool, profile: Profile, dice: Random) -> dict[str, str]:
    stories = callers().incidents.get(code, ())
    if not stories:
        usual = town.town().calls.get(code)
        return {"opens": dice.choice(usual.stories)} if usual else {}
    story = dice.choice([each for each in stories if armed and "weapons" in each] or stories)
    drawn: dict[str, str] = {}
    return {topic: _filled(words, drawn, profile, dice) for topic, words in story.items()}


def _filled(words: str, drawn: dict[str, str], profile: Profile, dice: Random) -> str:
    """A blank such as {car} is the same wherever one story has it."""

    def draw(blank: re.Match[str]) -> str:
        if blank[1] not in drawn:
            plate = blank[1] == "plate"
            drawn[blank[1]] = town.plate(profile, dice) if plate else dice.choice(callers().blanks[blank[1]])
        return drawn[blank[1]]

    return re.sub(r"\{(\w+)\}", draw, words)
