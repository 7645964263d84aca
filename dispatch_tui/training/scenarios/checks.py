"""What can be wrong with a scenario whose keys are all spelt right. Each fault is a key and its fix."""

import re
from collections.abc import Iterable, Iterator

import msgspec

from dispatch_tui.core.commands import Refusal, listed
from dispatch_tui.desk import Desk
from dispatch_tui.language.grammar import UnknownVerb
from dispatch_tui.policy.checks import Fault
from dispatch_tui.policy.durations import spell_duration
from dispatch_tui.policy.mistake import did_you_mean
from dispatch_tui.policy.profile import Profile
from dispatch_tui.training.phone_verbs import PHONE_VERBS
from dispatch_tui.training.scenarios.scenario import FACTS, LANDMARK, Event, Scenario

MOST_LOAD = 300
MOST_UNITS = 200
MOST_CALLERS = 6
PRACTICE_ACTIONS = ("say",)  # keys that only the practice console has

_STOP = ("unit", "location", "text", "plate", "hit", "lasts", "silent_after")
_CALLER = ("manner", "knows", "corrects", "callers")
_EMERGENCY = ("unit", "location", "text")
# The keys that each kind of event reads, beside `at` and `what`.
TAKES: dict[str, tuple[str, ...]] = {
    "call": ("type", "priority", "location", "text", "caller", "phone", "beat", "weapon", "dropped", "lasts", *_CALLER),
    "stop": _STOP,
    "suspicious": _STOP,
    "silent": ("unit", "lasts"),
    "emergency": _EMERGENCY,
    "accidental": ("unit", "location"),
    "duress": ("unit", "location"),
    "help": _EMERGENCY,
    "cover": ("unit", "text"),
    "click": ("unit",),
    "off-air": ("unit", "location", "lasts"),
    "bolo": ("text", "plate", "caller"),
    "cad-down": (),
    "cad-up": (),
    "say": ("unit", "caller", "text", "enter"),
    "coach": ("text", "until"),
}
_OCCUPYING = ("stop", "suspicious", "off-air")


def scenario_faults(scenario: Scenario, profile: Profile) -> list[Fault]:
    """Why it cannot be played under this profile."""
    return own_faults(scenario) + profile_faults(scenario, profile)


def own_faults(scenario: Scenario) -> list[Fault]:
    """Those that are faults under any profile."""
    found = [*_outline(scenario), *_clashes(scenario.events)]
    for place, event in enumerate(scenario.events, 1):
        found += [_in_event(place, event, fault) for fault in _event(event, scenario)]
    return found


def profile_faults(scenario: Scenario, profile: Profile) -> list[Fault]:
    with Desk(None, profile) as desk:
        found = list(_line_up(scenario, desk))
        for place, event in enumerate(scenario.events, 1):
            found += [_in_event(place, event, fault) for fault in _event_under(event, desk)]
    return found


def _in_event(place: int, event: Event, fault: Fault) -> Fault:
    # Nobody counts headings in a long file, so the event is also named by its time.
    return f"events.{place}.{fault[0]} (the {event.what} at {spell_duration(event.at)})", fault[1]


def _outline(scenario: Scenario) -> Iterator[Fault]:
    if not scenario.title:
        yield "title", "Give it a title."
    if scenario.lasts is not None and scenario.lasts < 60:
        yield "lasts", 'A shift lasts at least 1 min. For one with no end, write lasts = "none".'
    if not 0 <= scenario.load <= MOST_LOAD:
        yield "load", f"Give from 0 to {MOST_LOAD} calls and stops an hour."
    if not 1 <= len(scenario.units) <= MOST_UNITS:
        yield "units", f'Put from 1 to {MOST_UNITS} units on duty: units = ["214", "215", "216"].'
    if not scenario.events and not scenario.load:
        yield "events", "Nothing would happen. Add an [[events]] heading, or a load such as load = 12."
    signs = [car.id for car in scenario.units]
    for place, sign in enumerate(signs):
        if sign in signs[:place]:
            yield f"units.{place + 1}.id", f"{sign} is on duty twice. Give each unit its own call sign."


def _event(event: Event, scenario: Scenario) -> Iterator[Fault]:
    for key in msgspec.to_builtins(event):
        if key not in ("at", "what", "one_of", *TAKES[event.what]):
            kinds = " or ".join(what for what, keys in TAKES.items() if key in keys)
            yield key, f"This would do nothing here: it goes with {kinds}. Take it out, or change what."
    if scenario.lasts is not None and event.at >= scenario.lasts:
        yield "at", f"The shift is over at {spell_duration(scenario.lasts)}. Make this earlier, or make lasts longer."
    signs = [car.id for car in scenario.units]
    if event.unit and signs and event.unit not in signs:
        yield "unit", f"{event.unit} is not among the units. Add it there. {did_you_mean(event.unit, signs)}"
    if event.what in ("say", "coach") and not event.text:
        yield "text", 'Give the words: text = "...".'
    for topic in event.knows:
        if topic not in (*FACTS, LANDMARK):
            own = "The place, name and number go in location, caller and phone."
            yield f"knows.{topic}", f"Use {', '.join(FACTS)} or {LANDMARK}. {own}"
    if not 1 <= event.callers <= MOST_CALLERS:
        yield "callers", f"Give from 1 to {MOST_CALLERS} callers."
    if event.manner == "lost" and event.location and LANDMARK not in event.knows:
        yield "knows", 'A lost caller does not know the address. Add knows.landmark = "the water tower".'
    if event.corrects and event.location and not re.search("[0-9]", event.location):
        yield "corrects", "The location has no number for the caller to get wrong. Give it one, or take this out."
    if event.silent_after is not None and event.lasts is not None and event.silent_after >= event.lasts:
        yield "silent_after", "The stop is over by then. Make this shorter, or make lasts longer."


def _clashes(events: tuple[Event, ...]) -> Iterator[Fault]:
    latest: dict[str, Event] = {}
    occupied: dict[str, Event] = {}
    down = False
    for place, event in sorted(enumerate(events, 1), key=lambda pair: pair[1].at):
        if event.what in ("cad-down", "cad-up"):
            if down == (event.what == "cad-down"):
                fix = "It is down already. Put a cad-up" if down else "It is not down. Put a cad-down"
                yield _in_event(place, event, ("what", f"{fix} before this."))
            down = event.what == "cad-down"
        if not event.unit:
            continue
        last, job = (
            None if not other or (event.one_of and other.one_of == event.one_of) else other
            for other in (latest.get(event.unit), occupied.get(event.unit))
        )
        if last and last.at == event.at:
            fix = f"{event.unit} is also given a {last.what} at this very time. Move one, or use another unit."
            yield _in_event(place, event, ("unit", fix))
        elif job and job.lasts and event.what in _OCCUPYING and event.at < job.at + job.lasts:
            end = spell_duration(job.at + job.lasts)
            fix = f"{event.unit} is busy with its {job.what} until {end}. Make this later, or use another unit."
            yield _in_event(place, event, ("unit", fix))
        latest[event.unit] = event
        if event.what in _OCCUPYING:
            occupied[event.unit] = event


def _line_up(scenario: Scenario, desk: Desk) -> Iterator[Fault]:
    """The console's own ON is the judge of a call sign, a beat and a PIN."""
    for place, car in enumerate(scenario.units, 1):
        if len(listed(car.id)) != 1 or ";" in car.id:
            yield f"units.{place}.id", 'Give one call sign, with no spaces: id = "214".'
        elif not (reply := desk.submit(f"ON {car.id}")).ok:
            yield f"units.{place}.id", reply.message


def _event_under(event: Event, desk: Desk) -> Iterator[Fault]:
    profile = desk.profile

    def among(key: str, noun: str, words: Iterable[str], known: Iterable[str]) -> Iterator[Fault]:
        for word in words:
            if word and word not in known:
                yield key, f"{profile.name} has no {noun} {word}. {did_you_mean(word, known)}"

    yield from among("type", "call type", [event.type], profile.types)
    yield from among("priority", "priority", [event.priority], profile.priorities)
    for flag in (flag for flag in event.hit if flag not in profile.hit_flags):
        flags = ", ".join(f"{code} ({entry.plain})" for code, entry in profile.hit_flags.items())
        yield "hit", f"{profile.name} has no hit flag {flag}. Use {flags}."
    if event.what == "call" and profile.call_type(event.type).stop:
        yield "type", 'An officer makes a stop; nobody phones it in. Write what = "stop" or "suspicious".'
    if event.what == "cover":
        yield from among("text", "cover reason", [event.text], profile.cover)
    if event.what == "duress" and not profile.false_alarm.pin:
        yield "what", f"{profile.name} asks for no PIN, so none can be wrong. In profiles, name only those that do."
    if event.hit and not (profile.inquiry.plates or profile.inquiry.always):
        yield "hit", f"Under {profile.name} dispatch runs no wanted checks. In profiles, name only those where it does."
    if event.enter:
        yield from _command(event.enter, desk)
    actions = [*profile.keys, *PRACTICE_ACTIONS]
    if event.what == "coach":
        yield from among("text", "key for", re.findall(r"\{(\w+)\}", event.text), actions)
    if event.until not in actions and event.until.upper() not in (*desk.language.verbs, *PHONE_VERBS):
        yield from among("until", "command or key", [event.until], [*desk.language.verbs, *actions])


def _command(line: str, desk: Desk) -> Iterator[Fault]:
    try:
        order = desk.language.parse(line)
    except Refusal as refusal:
        yield "enter", refusal.why if isinstance(refusal, UnknownVerb) else str(refusal)
        return
    named = [sign for field in ("unit", "units") for sign in listed(order[field])]
    for sign in named if order.verb.name != "ON" else ():
        if sign not in (*desk.board.units, "{UNIT}"):
            yield "enter", f"{sign} is not among the units. {did_you_mean(sign, desk.board.units)}"
    if order.verb.name == "ON":
        desk.submit(order)
