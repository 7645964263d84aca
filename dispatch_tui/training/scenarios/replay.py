"""A real night, from another system's file of calls, as a scenario."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from datetime import date, time
from pathlib import Path

from dispatch_tui.core.board import Call
from dispatch_tui.core.commands import Refusal, near_miss, plain_text
from dispatch_tui.core.times import Zone, local, moments, read_clock
from dispatch_tui.exchange.importers.calls.foreign_types import TypeMatcher
from dispatch_tui.exchange.importers.calls.read import read_calls
from dispatch_tui.exchange.pipeline.corrections import Corrections
from dispatch_tui.exchange.pipeline.saved_mapping import corrections_for
from dispatch_tui.exchange.tables import TableError
from dispatch_tui.policy.durations import spell_duration
from dispatch_tui.policy.profile import Profile
from dispatch_tui.training.scenarios.course import line_up
from dispatch_tui.training.scenarios.scenario import Event, Scenario

DEFAULT_LASTS = 3600
_EVENING = range(18, 23)
_ONE_DESK = 30  # calls and stops an hour
_LONGEST_ON_SCENE = 30 * 60  # a call left open for hours in the records would tie up a car all shift
_SHORTEST_ON_SCENE = 60
_STORY_LENGTH = 160


def replayed(
    path: Path,
    profile: Profile,
    start: str | None = None,
    lasts: int | None = None,
    districts: Sequence[str] = (),
    units: int | None = None,
    corrections: Corrections | None = None,
) -> Scenario:
    """`start` is a date, a time of day or both; the busiest stretch supplies what is left out. Raises `Refusal`."""
    lasts = DEFAULT_LASTS if lasts is None else lasts
    if lasts < 60:
        raise Refusal("A shift lasts at least 1 min.")
    day, hour = _read_start(start or "")
    try:
        calls = read_calls(path, profile, corrections or corrections_for(path)).calls
    except TableError as error:
        raise Refusal(str(error)) from None
    name, zone, types = plain_text(path.name), profile.tz, TypeMatcher(profile)
    wanted = [each.strip() for item in districts for each in item.split(",") if each.strip()]
    calls = _in_districts(calls, wanted, name)
    where = f"{name}, district {', '.join(wanted)}" if wanted else name
    jobs = [call for call in calls if types.match(call.type) != ""]
    if not jobs:
        raise Refusal(f"{where} has only officers' own errands, such as patrols, and no calls or stops.")
    times = [call.received for call in jobs]
    began = _busiest(times, lasts, zone, day, hour)
    if began is None:
        best = _busiest(times, lasts, zone) or times[0]
        raise Refusal(
            f"{where} has no calls in the {spell_duration(lasts)} from {start}. It covers {_shown(times[0], zone)} to "
            f"{_shown(times[-1], zone)}, and is busy from {_shown(best, zone)}."
        )
    night = [call for call in calls if began <= call.received < began + lasts]
    events = tuple(_event(call, began, types, profile) for call in night if types.match(call.type) != "")
    about = f"{len(events)} calls and stops in {spell_duration(lasts)}, from {where}."
    if errands := len(night) - len(events):
        about += f" Left out as officers' own errands: {errands}."
    if unmatched := sum(types.match(call.type) is None for call in night):
        about += f" Taken as {types.general}, because no type matches: {unmatched}."
    load = _busiest_hour(events)
    if load > _ONE_DESK and not wanted and (busy := Counter(call.beat for call in night if call.beat)):
        about += f" That is a lot for one dispatcher: try one district, such as {busy.most_common(1)[0][0]}."
    clock = local(began, zone)
    return Scenario(
        name="replay",
        title=f"Replay of {_shown(began, zone)}",
        about=about,
        starts=clock.hour * 3600 + clock.minute * 60,
        lasts=lasts,
        units=line_up(load, units),
        events=events,
    )


def _shown(at: int, zone: Zone) -> str:
    return local(at, zone).strftime("%Y-%m-%d %H:%M")


def _read_start(text: str) -> tuple[date | None, time | None]:
    found = re.fullmatch(r"(?:([0-9]{4})[-/]([0-9]{1,2})[-/]([0-9]{1,2})(?:[Tt,\s]+|$))?(.*)", text.strip(), re.DOTALL)
    assert found
    try:
        day = date(*map(int, found.groups()[:3])) if found[1] else None
        hour = read_clock(found[4])
        if (found[4] and hour is None) or (day and not 1970 < day.year < 3000):
            raise ValueError
    except ValueError:
        fix = "Give the date year first, a 24-hour time, or both: 2025-06-13 19:00."
        raise Refusal(f"{plain_text(text)[:40]} is not a start. {fix}") from None
    return day, hour


def _in_districts(calls: list[Call], wanted: list[str], name: str) -> list[Call]:
    if not wanted:
        return calls
    known = Counter(call.beat for call in calls if call.beat)
    if not known:
        raise Refusal(f"{name} has no column of districts or beats. Replay all of it, or map one: --map beat=COLUMN.")
    for district in wanted:
        if _district(district) not in map(_district, known):
            busiest = ", ".join(beat for beat, _ in known.most_common(12))
            hint = near_miss(district, known)
            hint = f"{hint} " if hint else ""
            raise Refusal(f"{name} has no district {plain_text(district)}. {hint}Its busiest are {busiest}.")
    keys = set(map(_district, wanted))
    return [call for call in calls if _district(call.beat) in keys]


def _district(name: str) -> str:
    return name.casefold().lstrip("0") or name


def _busiest(times: list[int], lasts: int, zone: Zone, day: date | None = None, hour: time | None = None) -> int | None:
    """The start with the most calls after it: an evening's, unless those are all quiet. None if none has any."""

    def count(at: int) -> int:
        return bisect_left(times, at + lasts) - bisect_left(times, at)

    days = [day] if day else sorted({local(at, zone).date() for at in times})
    hours = [time(each) for each in range(24)] if hour is None else [hour]
    starts = [at for each in days for clock in hours for at in moments(each, clock, zone) if count(at)]
    if starts:
        most = max(map(count, starts))
        evenings = [at for at in starts if local(at, zone).hour in _EVENING and count(at) * 2 >= most]
        return max(evenings or starts, key=count)
    if hour is None:  # a shift so short that it misses every call from the top of an hour
        return next((at - at % 60 for at in times if day in (None, local(at, zone).date())), None)
    return None


def _busiest_hour(events: tuple[Event, ...]) -> int:
    times = [event.at for event in events]
    return max(bisect_left(times, at + 3600) - place for place, at in enumerate(times))


def _event(call: Call, began: int, types: TypeMatcher, profile: Profile) -> Event:
    """Callers' names, numbers and plates are made up by the field: a trainee has no need of the real ones."""
    code = types.match(call.type) or types.general
    at, location, lasts = call.received - began, _place(call.location), None
    if call.arrived is not None and call.cleared is not None and call.cleared > call.arrived:
        lasts = min(max(call.cleared - call.arrived, _SHORTEST_ON_SCENE), _LONGEST_ON_SCENE)
    if profile.call_type(code).stop:
        return Event(at=at, what="suspicious" if code == "SS" else "stop", location=location, lasts=lasts)
    name = profile.call_type(code).name
    logged = plain_text(call.type).strip("- ")[:_STORY_LENGTH]
    story = f"{name}." if logged.upper() in ("", code, name.upper()) else f"{name} (logged as {logged})."
    return Event(at=at, what="call", type=code, location=location, text=story, lasts=lasts)


def _place(location: str) -> str:
    """As it can be said and typed: on the command line, a semicolon or key=value would end it."""
    said = re.sub(r"\s*\\\s*", " / ", plain_text(location))
    return " ".join(re.sub(r"\s*[;=,]\s*", ", ", said).split()).strip(", ")[:_STORY_LENGTH]
