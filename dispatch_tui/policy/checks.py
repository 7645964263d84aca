"""What makes a well-formed profile unsafe or unusable."""

import re
from collections.abc import Iterable, Iterator
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

from dispatch_tui.policy.mistake import did_you_mean
from dispatch_tui.policy.profile import Profile

Fault = tuple[str, str]  # key, fix

# The engine picks these by what a unit is doing, so each must exist.
TIMERS_NEEDED = ("available", "dispatched", "en_route", "on_scene", "off_air", "emergency")
# The call types the engine opens by itself.
TYPES_NEEDED = ("TS", "SS", "COVER")
BLANKS = (
    *("agency", "bolo", "call", "center", "details", "flags", "location", "phone", "plate"),
    *("priority", "reason", "time", "type", "unit", "units", "whom"),
)
LONGEST_S = 24 * 3600


def faults(profile: Profile, standard: Profile) -> Iterator[Fault]:
    yield from _zone(profile)
    yield from _timers(profile)
    yield from _ladders(profile)
    yield from _codes(profile)
    yield from _call_rules(profile)
    yield from _words(profile, standard)


def _among(key: str, values: Iterable[str], known: Iterable[str], what: str) -> Iterator[Fault]:
    known = list(known)
    for value in values:
        if value not in known:
            yield key, f"There is no {what} {value!r}. {did_you_mean(value, known)}"


def _zone(profile: Profile) -> Iterator[Fault]:
    try:
        if profile.zone:
            ZoneInfo(profile.zone)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        zones = sorted(zone for zone in available_timezones() if "/" in zone)
        yield "zone", f"{profile.zone!r} is not a time zone. {did_you_mean(profile.zone, zones)}"


def _timers(profile: Profile) -> Iterator[Fault]:
    for name in TIMERS_NEEDED:
        if name not in profile.timers:
            yield f"timers.{name}", "This timer cannot be removed, or units would go unchecked. Put it back."
    for name, timer in profile.timers.items():
        yield from _among(f"timers.{name}.ladder", [timer.ladder], profile.ladders, "ladder")
        for key in ("after", "first", "after_code4", "grace", "longest"):
            if (seconds := getattr(timer, key)) is not None and not 0 < seconds <= LONGEST_S:
                yield f"timers.{name}.{key}", 'Give a time between "1 s" and "24 h".'
        if timer.between and timer.between[0] == timer.between[1]:
            yield f"timers.{name}.between", 'Give two different times, such as ["00:00", "06:00"].'
        if name == "night" and not timer.between:
            yield "timers.night.between", 'Say when night is: between = ["00:00", "06:00"].'
    for key, rule in (("emergency", profile.emergency), ("hit", profile.hit), ("hold", profile.hold)):
        if not 0 < rule.grace <= LONGEST_S:
            yield f"{key}.grace", 'Give a time between "1 s" and "24 h".'


def _ladders(profile: Profile) -> Iterator[Fault]:
    for name, ladder in profile.ladders.items():
        if not any("supervisor" in attempt.owes for attempt in ladder.attempts):
            yield (
                f"ladders.{name}.attempts",
                "This ladder never escalates, so a silent unit would never reach a supervisor. "
                'Add owes = ["backup", "supervisor"] to an attempt.',
            )
        for key in ("spacing", "repeat"):
            if not 0 < getattr(ladder, key) <= LONGEST_S:
                fix = 'Give a time between "1 s" and "24 h". For no wait, set back_to_back = true.'
                yield f"ladders.{name}.{key}", fix


def _codes(profile: Profile) -> Iterator[Fault]:
    for table in ("priorities", "types", "dispositions", "hit_flags", "cover", "aliases"):
        codes = getattr(profile, table)
        if not codes and table != "aliases":
            yield table, "This table is empty. Add at least one entry."
        for code in codes:
            if not re.fullmatch(r"[^\s;,=#]{1,20}", code):
                yield (
                    f"{table}.{code}",
                    "A code is typed as one word: up to 20 characters, no space ; , = or #.",
                )
    for code in TYPES_NEEDED:
        if code not in profile.types:
            yield f"types.{code}", "The console opens calls of this type by itself. Put it back."
    for code, kind in profile.types.items():
        if kind.priority not in profile.priorities:
            yield (
                f"types.{code}.priority",
                f"There is no priority {kind.priority!r}. Use one of {', '.join(profile.priorities)}, or, "
                f'on a new scale, add takes = ["{kind.priority}"] to the priority that stands in for it.',
            )
        yield from _among(f"types.{code}.timer", [kind.timer], profile.timers, "timer")
    weapon = filter(None, [profile.weapon_priority])
    yield from _among("weapon_priority", weapon, profile.priorities, "priority")


def _call_rules(profile: Profile) -> Iterator[Fault]:
    tags = sorted({tag for kind in profile.types.values() for tag in kind.tags})
    for name, rule in profile.calls.items():
        yield from _among(f"calls.{name}.priorities", rule.priorities, profile.priorities, "priority")
        # An inherited rule may outlive the types it was written for.
        if rule.stated_by == profile.name:
            yield from _among(f"calls.{name}.types", rule.types, profile.types, "call type")
            yield from _among(f"calls.{name}.tags", rule.tags, tags, "call type tagged")
        if (rule.owes == "backup") != (rule.when == "short-handed"):
            yield f"calls.{name}.when", 'owes = "backup" and when = "short-handed" only work together.'
        if rule.owes == "dispatch" and rule.when != "holding":
            yield f"calls.{name}.when", 'A rule that owes "dispatch" needs when = "holding".'


def _words(profile: Profile, standard: Profile) -> Iterator[Fault]:
    for name in profile.say.keys() - standard.say.keys():
        yield f"say.{name}", f"Unknown phrase. {did_you_mean(name, standard.say)}"
    for name in standard.say.keys() - profile.say.keys():
        yield f"say.{name}", "This phrase cannot be removed. Give its words."
    phrases = {f"say.{name}": words for name, words in profile.say.items()}
    for name, rule in profile.calls.items():
        phrases |= {f"calls.{name}.say": rule.say, f"calls.{name}.text": rule.text}
    for key, words in phrases.items():
        yield from _among(key, re.findall(r"\{([^{}]*)\}", words), BLANKS, "blank called")
        for code in re.findall(r"\b1[01]-\d+\w*", words):
            if code not in profile.plain:
                yield (
                    key,
                    f'Plain language has no words for {code}. Under [plain], add "{code}" = "its meaning".',
                )
