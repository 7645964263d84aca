"""What makes a well-formed profile unsafe or unusable."""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

from dispatch_tui.policy.bundled import profile_names
from dispatch_tui.policy.mistake import did_you_mean, near_miss
from dispatch_tui.policy.profile import BUILT_IN_PHRASES, Profile, Rule

Fault = tuple[str, str]  # key, fix

# The engine picks these by what a unit is doing, so each must exist.
TIMERS_NEEDED = ("available", "dispatched", "en_route", "on_scene", "off_air", "emergency")
# It picks these too, where the profile has them.
TIMERS_OPTIONAL = ("night", "transporting", "out_of_service")
# The call types the engine opens by itself.
TYPES_NEEDED = ("TS", "SS", "COVER")
BLANKS = (
    *("agency", "bolo", "call", "center", "details", "flags", "location", "phone", "plate"),
    *("priority", "reason", "time", "type", "unit", "units", "whom"),
)
LONGEST_S = 24 * 3600
_ZONES_BY_COMMON_NAME = {
    "America/New_York": ("eastern", "et", "est", "edt"),
    "America/Chicago": ("central", "ct", "cst", "cdt"),
    "America/Denver": ("mountain", "mt", "mst", "mdt"),
    "America/Los_Angeles": ("pacific", "pt", "pst", "pdt"),
}


def faults(profile: Profile, standard: Profile) -> Iterator[Fault]:
    yield from _zone(profile)
    yield from _timers(profile)
    yield from _ladders(profile)
    yield from _codes(profile, standard)
    yield from _call_rules(profile)
    yield from _words(profile, standard)
    yield from _keys(profile, standard)
    yield from _vocabulary(profile)
    if profile.origin not in profile_names():
        yield from _unused(profile)
        yield from _unused_tags(profile, standard)


def _among(key: str, values: Iterable[str], known: Iterable[str], what: str) -> Iterator[Fault]:
    known = list(known)
    for value in values:
        if value not in known:
            yield key, f"There is no {what} {value!r}. {did_you_mean(value, known)}"


def _zone(profile: Profile) -> Iterator[Fault]:
    if not profile.zone:
        return
    # "EST" is a real zone, but one with no daylight saving, which is not what people mean by it.
    meant = [zone for zone, names in _ZONES_BY_COMMON_NAME.items() if profile.zone.lower().split()[0] in names]
    if meant:
        yield "zone", f'Name the zone by a city, so that daylight saving is right: zone = "{meant[0]}".'
        return
    try:
        ZoneInfo(profile.zone)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        hint = near_miss(profile.zone, sorted(zone for zone in available_timezones() if "/" in zone))
        fix = hint or 'Name it by region and city, such as "America/Chicago".'
        yield "zone", f"{profile.zone!r} is not a time zone. {fix}"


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
        if name != "night" and timer.between:
            yield f"timers.{name}.between", "Only [timers.night] has hours. Move this there."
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


def _codes(profile: Profile, standard: Profile) -> Iterator[Fault]:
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
    for (above, first), (code, second) in pairwise(profile.priorities.items()):
        if second.urgent and not first.urgent:
            yield (
                f"priorities.{code}",
                f"This urgent priority would queue behind {above}. "
                'Put replace = ["priorities"] at the top of the file and list them all, most urgent first.',
            )
    for code, priority in profile.priorities.items():
        if priority.urgent and priority.target is None and not priority.when_available:
            fix = 'With none, an urgent call would never be owed a dispatch. Give one: target = "at once".'
            yield f"priorities.{code}.target", fix
        yield from _among(f"priorities.{code}.timer", filter(None, [priority.timer]), profile.timers, "timer")
    reported = set()
    for code, kind in profile.types.items():
        if kind.priority not in profile.priorities and kind.priority not in reported:
            reported.add(kind.priority)
            yield (
                f"types.{code}.priority",
                f"There is no priority {kind.priority!r}. Use one of {', '.join(profile.priorities)}, or, "
                f'on a new scale, add takes = ["{kind.priority}"] to the priority that stands in for it.',
            )
        yield from _among(f"types.{code}.timer", [kind.timer], profile.timers, "timer")
    weapon = filter(None, [profile.weapon_priority])
    yield from _among("weapon_priority", weapon, profile.priorities, "priority")
    if profile.weapon.timer != standard.weapon.timer:
        yield from _among("weapon.timer", [profile.weapon.timer], profile.timers, "timer")
    if profile.weapon.priority != standard.weapon.priority:
        yield from _among("weapon.priority", filter(None, [profile.weapon.priority]), profile.priorities, "priority")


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
        for key, when in (("once", "no-unit-free"), ("mutual_aid", "short-handed")):
            if getattr(rule, key) and rule.when != when:
                yield f"calls.{name}.{key}", f'This only works with when = "{when}".'
        if rule.when == "not-arrived" and rule.owes not in ("supervisor", "notify"):
            yield f"calls.{name}.owes", 'A unit that has not arrived can owe "supervisor" or "notify".'
        if rule.when == "not-arrived" and not rule.after:
            yield f"calls.{name}.after", 'Say how long a unit may take to arrive: after = "15 min".'
        if rule.units < 1:
            yield f"calls.{name}.units", "Give 1 or more."
    if profile.callback.attempts < 1:
        yield "callback.attempts", "Give 1 or more."
    naming_types: list[tuple[str, Rule, Iterable[str]]] = [
        ("callback.types", profile.callback, profile.callback.types),
        ("inquiry.always", profile.inquiry, profile.inquiry.always),
        *((f"hit_flags.{code}.backup_on", flag, flag.backup_on) for code, flag in profile.hit_flags.items()),
    ]
    for key, stated, codes in naming_types:
        if stated.stated_by == profile.name:
            yield from _among(key, codes, profile.types, "call type")


def _keys(profile: Profile, standard: Profile) -> Iterator[Fault]:
    """Which verbs exist is the language's to say."""
    for name in profile.keys:
        if not name.isupper() and name not in standard.keys:
            hint = did_you_mean(name, standard.keys)
            yield f"keys.{name}", f"There is no such action. {hint} For a command's form, write its verb in capitals."
    if not profile.keys.get("acknowledge"):
        yield "keys.acknowledge", 'An emergency must have a key to acknowledge it. Give one: acknowledge = "F11".'


def _vocabulary(profile: Profile) -> Iterator[Fault]:
    """Which verbs the phrases may name is the language's to say."""
    for phrase, code in profile.vocabulary.types.items():
        yield from _among(f"vocabulary.types.{phrase}", code.upper().split(), profile.types, "call type")
    for key in ("places", "streets"):
        for entry in (entry for entry in getattr(profile.vocabulary, key) if len(entry.split()) != 1):
            yield f"vocabulary.{key}", f"Give single words. For {entry!r}, give the word that it ends in."
    yield from _among("home_state", filter(None, [profile.home_state]), profile.plate_states, "state")


def _unused(profile: Profile) -> Iterator[Fault]:
    """A changed rule that nothing follows would leave the old one quietly in force."""
    timers = dict.fromkeys([*TIMERS_NEEDED, *TIMERS_OPTIONAL, *sorted(profile.scene_timers)])
    for name, timer in profile.timers.items():
        if name not in timers and timer.stated_by == profile.name:
            fix = f'Nothing uses this timer. {did_you_mean(name, timers)} Or give a type or priority timer = "{name}".'
            yield f"timers.{name}", fix
    ladders = dict.fromkeys(timer.ladder for timer in profile.timers.values())
    for name, ladder in profile.ladders.items():
        if name not in ladders and ladder.stated_by == profile.name:
            fix = f'No timer uses this ladder. {did_you_mean(name, ladders)} Or give a timer ladder = "{name}".'
            yield f"ladders.{name}", fix


def _unused_tags(profile: Profile, standard: Profile) -> Iterator[Fault]:
    """A misspelt tag would quietly lose the rule that it was meant to bring."""
    known = {tag for rule in profile.calls.values() for tag in rule.tags}
    known |= {tag for kind in standard.types.values() for tag in kind.tags}
    for code, kind in profile.types.items():
        for tag in (tag for tag in kind.tags if tag not in known):
            yield f"types.{code}.tags", f"No rule uses the tag {tag!r}. {did_you_mean(tag, sorted(known))}"


def _words(profile: Profile, standard: Profile) -> Iterator[Fault]:
    for key in ("agency", "center"):
        if not getattr(profile, key):
            yield key, "This is spoken on the air, so it cannot be empty. Give the name."
    known = standard.say | BUILT_IN_PHRASES
    for name in sorted(profile.say.keys() - known.keys()):
        yield f"say.{name}", f"Unknown phrase. {did_you_mean(name, known)}"
    for name in sorted(standard.say.keys() - profile.say.keys()):
        yield f"say.{name}", "This phrase cannot be removed. Give its words."
    phrases = {f"say.{name}": words for name, words in profile.say.items()}
    for name, rule in profile.calls.items():
        phrases |= {f"calls.{name}.say": rule.say, f"calls.{name}.text": rule.text}
    for key, words in phrases.items():
        yield from _among(key, re.findall(r"\{([^{}]*)\}", words), BLANKS, "blank called")
        if re.search(r"[{}]", re.sub(r"\{[^{}]*\}", "", words)):
            yield key, "A brace has no partner. Write each blank as {unit}."
        for code in re.findall(r"\b1[01]-\d+\w*", words):
            if code not in profile.plain:
                yield (
                    key,
                    f'Plain language has no words for {code}. Under [plain], add "{code}" = "its meaning".',
                )
