"""What a call's most dangerous facts make of it (G4).

A call keeps every type it has been given, by a correction or a merge. Its rules, timers and words are worked out here
from all of them and from its weapon, so nothing else should read `call.type` to learn what the call owes.
"""

from dispatch_tui.core.board import Call
from dispatch_tui.policy.profile import CallRule, Profile


def rules_of_call(profile: Profile, call: Call) -> dict[str, CallRule]:
    return profile.rules_for(call.types, call.priority, call.weapon)


def scene_timers(profile: Profile, call: Call) -> list[str]:
    """The names of the timers that its facts ask for on scene."""
    names = [profile.call_type(code).timer for code in reversed(call.types)]
    if (priority := profile.priorities.get(call.priority)) and priority.timer:
        names = [*(name for name in names if name != "on_scene"), priority.timer]
    return [*names, profile.weapon.timer] if call.weapon and profile.weapon.timer in profile.timers else names


def is_stop(profile: Profile, call: Call) -> bool:
    return any(profile.call_type(code).stop for code in call.types)


def gravity(profile: Profile, code: str) -> tuple[int, int, int]:
    """Sorts the most dangerous type first: by priority, then by how soon it is checked and how much it owes."""
    kind = profile.call_type(code)
    return profile.rank(kind.priority), profile.timer(kind.timer).after, -len(kind.tags)


def worst_type(profile: Profile, call: Call) -> str:
    """Its own type, unless an earlier one is more dangerous."""
    if not call.earlier_types:
        return call.type
    return min(reversed(call.types), key=lambda code: gravity(profile, code))


def more_dangerous_type(profile: Profile, call: Call, than: Call) -> bool:
    return gravity(profile, worst_type(profile, call)) < gravity(profile, worst_type(profile, than))


def more_dangerous(profile: Profile, call: Call, than: Call) -> bool:
    return more_dangerous_type(profile, call, than) or (call.weapon and not than.weapon)


def type_words(profile: Profile, call: Call) -> str:
    worst, own = (profile.call_type(code).name for code in (worst_type(profile, call), call.type))
    if worst.casefold() == own.casefold():
        return own
    return f"{worst}, also reported as {own if own.isupper() else own[:1].lower() + own[1:]}"


def by_danger(profile: Profile, call: Call) -> tuple[int, bool, bool, tuple[int, int, int]]:
    """Sorts the most dangerous call first. Within a priority, one whose officers are code 4 comes last."""
    return profile.rank(call.priority), bool(call.code4), not call.weapon, gravity(profile, worst_type(profile, call))
