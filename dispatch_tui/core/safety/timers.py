"""Starting, restarting and sharing timers (C1, C5, C6)."""

from collections.abc import Collection

from msgspec import structs

from dispatch_tui.core.board import Call, Unit, Watch
from dispatch_tui.core.commands import Refusal
from dispatch_tui.core.danger import scene_timers
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.safety.escalation import LADDER, escalate_emergency
from dispatch_tui.core.safety.whereabouts import same_spot
from dispatch_tui.core.situation import Situation
from dispatch_tui.core.times import first_within
from dispatch_tui.core.traits import Traits
from dispatch_tui.policy.profile import Profile, Timer

_BY_STATUS = {"DP": "dispatched", "ER": "en_route"}


def timers_for(situation: Situation, unit: Unit) -> list[str]:
    """The profile's timers for what the unit is doing. The shortest runs; with none, no check is owed."""
    call, profile = situation.call_of(unit), situation.profile
    if unit.emergency:
        return ["emergency"]
    if unit.status == "TR" and "transporting" in profile.timers:
        return ["transporting"]
    if unit.status == "OS" and "out_of_service" in profile.timers:
        return ["out_of_service", profile.call_type("TS").timer] if unit.danger else ["out_of_service"]
    if unit.status in ("OS", "TA", "OFF") and not unit.danger:
        return ["available"] if unit.interval_s else []
    if call is None:
        as_on_a_stop = unit.danger == "cover" or unit.status == "OS"
        return [profile.call_type("TS").timer if as_on_a_stop else "available"]
    if unit.status == "PA" and not situation.on_stop(unit):
        return ["available"]
    return [_BY_STATUS[unit.status]] if unit.status in _BY_STATUS else scene_timers(profile, call)


def fresh_watch(situation: Situation, unit: Unit, since: int, first: Collection[str] = ()) -> Watch | None:
    """`first` names the timers whose first check this is."""
    watches = [
        Watch(timer=name, since=since, due=since + _interval(situation, unit, name, name in first))
        for name in timers_for(situation, unit)
    ]
    watches.sort(key=lambda watch: (watch.due, _attempts_before_backup(situation.profile, watch.timer)))
    return min(filter(None, (night_watch(situation, unit, since), *watches)), key=lambda watch: watch.due, default=None)


def night_watch(situation: Situation, unit: Unit, since: int) -> Watch | None:
    night = situation.profile.timers.get("night")
    if not (night and night.between) or unit.status in ("OS", "OFF") or unit.emergency:
        return None
    return Watch(timer="night", since=since, due=first_within(night.between, since + night.after, situation.profile.tz))


def _attempts_before_backup(profile: Profile, timer: str) -> int:
    attempts = profile.ladders[profile.timer(timer).ladder].attempts
    return next((place for place, each in enumerate(attempts) if "backup" in each.owes), len(attempts))


def _interval(situation: Situation, unit: Unit, name: str, first: bool) -> int:
    timer, call, chosen = situation.profile.timer(name), situation.call_of(unit), _chosen_interval(situation, unit)
    if unit.emergency:
        return min(chosen or timer.after, timer.after)
    if chosen and unit.danger and not call:
        chosen = min(chosen, timer.after)
    if chosen and call and situation.on_stop(unit):  # it may have been asked for on another call
        chosen = min(chosen, longest_interval(strictest_timer(situation, unit), unit))
    if call and call.code4 and unit.status == "AR" and timer.after_code4:
        return max(timer.after_code4, chosen or 0)
    return chosen or (first and timer.first) or timer.after


def _begun(draft: Draft, unit: Unit) -> list[str]:
    """The timers that this command has brought the unit onto. The end of an emergency only resumes one."""
    was = draft.before.units.get(unit.id)
    if was and was.emergency:
        return []
    running = timers_for(Situation(draft.before, draft.now), was) if was and was.call == unit.call else []
    return [name for name in timers_for(draft, unit) if name not in running]


def _not_yet_checked(draft: Draft, unit: Unit, since: int) -> list[str]:
    """The timers that are owed their first check, for a unit that has not been heard since its status changed."""

    def applies(name: str) -> bool:
        timer = draft.profile.timer(name)
        # One that is running may be past its first check, so that can only keep it from being cut short.
        return not unit.watch or unit.watch.timer != name or (timer.first or 0) > timer.after

    return list(filter(applies, timers_for(draft, unit))) if since <= unit.status_at else []


def strictest_timer(situation: Situation, unit: Unit) -> Timer:
    """Of its call's timers, the one that lets the officer ask for least."""
    call = situation.call_of(unit)
    names = ["emergency"] if unit.emergency else scene_timers(situation.profile, call) if call else ["on_scene"]
    return min(map(situation.profile.timer, names), key=lambda timer: longest_interval(timer, unit))


def longest_interval(timer: Timer, unit: Unit) -> int:
    by_trait = (limit for trait, limit in timer.longest_for.items() if trait.lower() in unit.traits)
    return max([timer.longest or timer.after, *by_trait])


def _chosen_interval(situation: Situation, unit: Unit) -> int | None:
    """The officer's own. Those who share a check share the shortest that any of them asked for."""
    return min((each.interval_s for each in (unit, *group(situation, unit)) if each.interval_s), default=None)


def off_air(unit: Unit) -> bool:
    return unit.watch is not None and unit.watch.timer == "off_air"


def contact(draft: Draft, unit: Unit, *, voice: bool = True, first: bool = False) -> bool:
    """The unit was heard from. Call this after its status has changed. False if its timer runs on."""
    if draft.reported_by and draft.silent_now(unit):
        raise Refusal(f"{unit.id} has missed a check. Radio it, and log OK {unit.id} when it answers.")
    draft.made_contact = True
    roll = draft.board.room.roll
    if roll and draft.now >= roll.at:
        unit.roll_answered = roll.number
    if unit.emergency and draft.now >= unit.emergency.at:
        escalate_emergency(unit, draft.now, draft.profile.emergency.cite, "heard, but not known to be safe")
    if not voice and not unit.emergency and draft.rules_of(unit)[0].voice_only:
        return False
    begun = timers_for(draft, unit) if first else _begun(draft, unit)
    if _news_since(draft, unit):
        if watch := fresh_watch(draft, unit, draft.now, begun):
            _bring_forward(unit, watch)
        draft.warnings.append(f"{unit.id} has not answered since then, so keep checking on it.")
        return False
    # A late entry never moves a timer back past a later contact, though signing on is no news of a stop.
    since = draft.now if unit.contact_at == unit.on_at and first else max(draft.now, unit.contact_at)
    unit.contact_at = max(draft.now, unit.contact_at)
    _restart(draft, unit, since, begun if since == draft.now else ())
    was = draft.before.units.get(unit.id)
    # A unit that says it is leaving speaks from the scene. One that answers from another place does not.
    leaving = [was] if was and (was.status, was.call) != (unit.status, unit.call) else []
    for other in (other for row in (*leaving, unit) for other in group(draft, row)):
        if other.id != unit.id and other.watch and other.watch.since <= draft.now:
            _restart_with_group(draft, draft.edit_unit(other.id), draft.now)
    return True


def _news_since(draft: Draft, unit: Unit) -> bool:
    """This is a late entry, and an emergency or a no-answer came after it."""
    alarms = [
        *(unit.watch.no_answers if unit.watch else ()),
        *([unit.emergency.at] if unit.emergency else ()),
    ]
    return any(at > draft.now for at in alarms)


def _restart(draft: Draft, unit: Unit, since: int, first: Collection[str] = ()) -> None:
    old = unit.watch
    watch = fresh_watch(draft, unit, max(since, unit.status_at) if unit.status == "DP" else since, first)
    if since > draft.now and _outlasts_old_news(draft, unit, watch):
        return
    unit.watch = watch
    if old and old.own and old.due > draft.now:
        # Asked for by name after what this late entry reports, so that check is still owed.
        watch = watch or Watch(timer="available", since=since, due=old.due)
        unit.watch = structs.replace(watch, due=min(watch.due, old.due), clicked=old.clicked, own=True)
    if not unit.emergency:
        unit.owed = tuple(owed for owed in unit.owed if owed.source != LADDER)


def _outlasts_old_news(draft: Draft, unit: Unit, fresh: Watch | None) -> bool:
    """An entry from before the last contact moves the running timer only if it changes what the unit is doing."""
    old, before = unit.watch, draft.before.units.get(unit.id)
    if old is None or before is None:
        return False
    if fresh and fresh.timer == old.timer:
        return fresh.due == old.due
    return (before.status, before.call, bool(before.emergency)) == (unit.status, unit.call, bool(unit.emergency))


def _restart_with_group(draft: Draft, unit: Unit, since: int) -> None:
    if not (draft.silent_now(unit) or _news_since(draft, unit)):
        _restart(draft, unit, since)
        return
    warning = f"{unit.id} is still unaccounted for: only OK {unit.id} ends its checks."
    if warning not in draft.warnings:
        draft.warnings.append(warning)


def tighten(draft: Draft, unit: Unit, since: int) -> None:
    """After something the dispatcher did: a check may come sooner, but never later (C5)."""
    # Dated early enough, it could otherwise move a silent unit onto a slower ladder.
    if not draft.silent_now(unit) and (watch := fresh_watch(draft, unit, since, _not_yet_checked(draft, unit, since))):
        _bring_forward(unit, structs.replace(watch, due=max(watch.due, draft.now)))


def _bring_forward(unit: Unit, watch: Watch) -> None:
    if unit.watch is None:
        unit.watch = watch
    elif watch.due < unit.watch.due:
        # Under a late entry the ladder may be running already, and what was logged on it stands.
        unit.watch = structs.replace(unit.watch, timer=watch.timer, since=watch.since, due=watch.due)


def retime(draft: Draft, call: Call) -> None:
    """The dispatcher changed the call under its units. No check comes later for it (C5)."""
    for unit in map(draft.edit_unit, call.units):
        if not off_air(unit):
            tighten(draft, unit, unit.watch.since if unit.watch else draft.now)


def ask_now(draft: Draft, unit: Unit) -> Watch:
    """Bring this unit's own check due, unless it already is (C4)."""
    watch = unit.watch or Watch(timer="available", since=unit.contact_at, due=draft.now)
    hours = draft.profile.timer(watch.timer).between
    if hours and watch.due > draft.now and first_within(hours, draft.now, draft.profile.tz) > draft.now:
        # The next check was to be the night's, but the night's ladder is not for daytime.
        watch = structs.replace(watch, timer=[*timers_for(draft, unit), "available"][0])
    # A late entry must not shift a ladder that is running, or what was logged on it would answer later attempts.
    running = draft.silent_now(unit)
    due = draft.now if watch.shared else watch.due if running else min(watch.due, draft.now)
    unit.watch = structs.replace(watch, due=due, shared=False, own=True)
    return unit.watch


def restore_checks(draft: Draft, call: Call | None) -> None:
    """Something has changed at a scene that was code 4 (N2)."""
    if call and call.code4:
        draft.edit_call(call.number).code4 = False
        for member in (member for members in groups(draft, call) for member in members):
            tighten(draft, draft.edit_unit(member.id), draft.now)


def groups(situation: Situation, call: Call) -> list[list[Unit]]:
    """The units on scene, by place. Each group shares one check, named on its first (C6)."""
    units = (situation.board.units[name] for name in call.units)
    on_scene = [unit for unit in units if unit.status == "AR" and not unit.emergency and not off_air(unit)]
    found: list[list[Unit]] = []
    for unit in sorted(on_scene, key=lambda unit: (unit.status_at, unit.arrival_order)):
        if members := next((each for each in found if same_spot(unit.location, each[0].location)), None):
            members.append(unit)
        else:
            found.append([unit])
    return found


def group(situation: Situation, unit: Unit) -> list[Unit]:
    """Those who share a check at the place where this unit is on scene."""
    call = situation.call_of(unit) if unit.status == "AR" and not unit.emergency else None
    scenes = groups(situation, call) if call else []
    return next((each for each in scenes if same_spot(unit.location, each[0].location)), [])


def keep_watch(draft: Draft, traits: Traits) -> None:
    """After any command: a unit that has reported danger, or is on a call, has a check coming (G1)."""
    for name in draft.touched("units"):
        unit = draft.board.units.get(name)
        if unit is None or not unit.on_duty:
            continue
        if traits.reports_danger and name in draft.about:
            unit.danger = unit.danger or "reported"
            # A unit that is off the air at night is on the night's timer.
            if unit.watch is None or off_air(unit) or unit.watch.timer == "night":
                tighten(draft, unit, draft.now)
        elif unit.watch is None:
            tighten(draft, unit, draft.now)


def _may_follow(draft: Draft, unit: Unit, first: Unit) -> bool:
    """Joining a silent unit's check must not put its own off until that ladder's next attempt (C5)."""
    position = draft.climb(first) if unit.watch and not unit.watch.shared and draft.silent(first) else None
    return position is None or unit.watch is None or position.next_due <= unit.watch.due


def _keep_the_soonest(draft: Draft, scenes: list[list[Unit]]) -> None:
    """Nobody was heard from, so a unit that comes to share a check is asked no later than it would have been (C5)."""
    for first, *others in scenes:
        for other in others:
            if other.watch and not (other.watch.shared or other.watch.own or draft.silent(other)):
                _bring_forward(draft.edit_unit(first.id), other.watch)


def _drop_borrowed_interval(draft: Draft, names: Collection[str]) -> None:
    """An interval that one officer asked for does not outlast their stay for those who shared their check."""
    before = Situation(draft.before, draft.now)
    for was in filter(None, map(draft.before.units.get, names)):
        for partner in group(before, was) if was.interval_s and draft.undoes is None else ():
            unit = draft.board.units[partner.id]
            if unit.watch and not off_air(unit) and all(each.id != was.id for each in group(draft, unit)):
                tighten(draft, draft.edit_unit(unit.id), unit.watch.since)


def regroup(draft: Draft) -> None:
    """After any command: name each scene's check on one unit, and give the others' back on leaving."""
    _drop_borrowed_interval(draft, draft.touched("units"))
    names = set(draft.touched("units"))
    rows = [rows.get(name) for name in names for rows in (draft.before.units, draft.board.units)]
    calls = {call.number: call for unit in rows if unit and (call := draft.call_of(unit))}
    scenes = [members for call in calls.values() for members in groups(draft, call)]
    if not draft.made_contact and draft.undoes is None:
        _keep_the_soonest(draft, scenes)
    followers = {unit.id for first, *others in scenes for unit in others if _may_follow(draft, unit, first)}
    for name in sorted(names.union(*(call.units for call in calls.values()))):
        unit = draft.board.units.get(name)
        if unit is None or unit.watch is None:
            continue
        silent = draft.silent_now(unit) or bool(unit.watch.raised)
        shared = name in followers and not unit.watch.own and not silent
        if shared != unit.watch.shared:
            # Nobody was calling it while it shared a check, so it has missed nothing yet.
            due = unit.watch.due if shared else max(unit.watch.due, draft.now)
            draft.edit_unit(name).watch = structs.replace(unit.watch, shared=shared, due=due)
