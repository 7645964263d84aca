"""Keys that are well formed, but can do nothing where they stand.

`dispatch profile check` counts each as a mistake. A profile that has one still loads, with a warning, because earlier
releases accepted it and a center must be able to start on the file that it has.
"""

from collections.abc import Iterator

from msgspec import structs

from dispatch_tui.policy.profile import Ladder, Profile, Timer

Idle = tuple[str, str]  # key, and why it does nothing

_NOT_ON_SCENE = {
    "after_code4": "CODE4 changes only the timer on scene of a call.",
    **dict.fromkeys(("longest", "longest_for"), "TIMER is limited by the call's timer, or else by [timers.on_scene]."),
}
_IDLE_IN = {
    **dict.fromkeys(("available", "dispatched", "en_route", "transporting", "out_of_service"), _NOT_ON_SCENE),
    "night": _NOT_ON_SCENE | {"first": "The night's checks are all timed by after."},
    "off_air": {
        "first": "The check comes when the time given to OFFAIR is up.",
        "after_code4": _NOT_ON_SCENE["after_code4"],
    },
    "emergency": {
        "first": "An emergency's checks are all timed by after.",
        "after_code4": _NOT_ON_SCENE["after_code4"],
        "voice_only": "Any contact restarts an emergency's check, and none ends the emergency.",
    },
}
_BLANK_TIMER = Timer(after=0, ladder="")


def idle_keys(profile: Profile, standard: Profile) -> list[Idle]:
    found = [*_timers(profile, standard), *_ladders(profile), *_priorities(profile), *_calls(profile), *_cover(profile)]
    return [(key, f"This has no effect. {why} Take it out.") for key, why in found]


def as_it_runs(profile: Profile, name: str, timer: Timer) -> Timer:
    """Without its idle keys, so that no card promises them."""
    return structs.replace(timer, **{key: getattr(_BLANK_TIMER, key) for key in _idle_in(profile, name)})


def _idle_in(profile: Profile, name: str) -> dict[str, str]:
    return {} if name in profile.scene_timers else _IDLE_IN.get(name, {})


def _timers(profile: Profile, standard: Profile) -> Iterator[Idle]:
    for name, timer in profile.timers.items():
        yield from (
            (f"timers.{name}.{key}", why) for key, why in _idle_in(profile, name).items() if getattr(timer, key)
        )
    emergency, off_air = profile.timers["emergency"], profile.timers["off_air"]
    for key, limits in (("longest", [emergency.longest or 0]), ("longest_for", emergency.longest_for.values())):
        if max(limits, default=0) > emergency.after:
            yield f"timers.emergency.{key}", "Nothing lengthens an emergency's timer."
    if off_air.longest and off_air.after != standard.timers["off_air"].after:
        yield "timers.off_air.after", "The check comes when the time given to OFFAIR is up, and longest limits that."


def _ladders(profile: Profile) -> Iterator[Idle]:
    blank = Ladder(attempts=())
    for name, ladder in profile.ladders.items():
        for key in ("spacing", "back_to_back", "gap"):
            if len(ladder.attempts) == 1 and getattr(ladder, key) != getattr(blank, key):
                yield f"ladders.{name}.{key}", "This ladder has one attempt; repeat times the checks after it."


def _priorities(profile: Profile) -> Iterator[Idle]:
    for code, priority in profile.priorities.items():
        if priority.record_only and priority.target is not None:
            yield f"priorities.{code}.target", "A call of a record_only priority is closed, not dispatched."


def _calls(profile: Profile) -> Iterator[Idle]:
    for name, rule in profile.calls.items():
        if rule.units != 2 and rule.when not in ("short-handed", "crowded"):
            yield f"calls.{name}.units", 'Units are counted only with when = "short-handed" or "crowded".'
        for code in rule.types if rule.owes == "broadcast" and rule.stated_by == profile.name else ():
            if profile.call_type(code).quiet:
                yield f"calls.{name}.types", f"{code} has quiet = true, so it is never broadcast."


def _cover(profile: Profile) -> Iterator[Idle]:
    for name, reason in profile.cover.items():
        for key, given in (("backup", reason.backup == "silent"), ("only_alone", reason.only_alone)):
            if reason.emergency and given:
                yield f"cover.{name}.{key}", "An emergency always owes urgent backup."
