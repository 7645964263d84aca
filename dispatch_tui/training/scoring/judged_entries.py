"""What the trainee entered, held against what was really said."""

from collections.abc import Mapping, Sequence

from dispatch_tui.core.board import Call
from dispatch_tui.core.commands import listed
from dispatch_tui.core.duties.duty import AT_ONCE_S
from dispatch_tui.core.entries import Entry
from dispatch_tui.core.registry import traits_of
from dispatch_tui.core.times import clock
from dispatch_tui.policy.profile import Profile
from dispatch_tui.reports.model import length
from dispatch_tui.training.likeness import can_be_found
from dispatch_tui.training.record import names_a_weapon
from dispatch_tui.training.scoring.logbook import Logbook, free_text
from dispatch_tui.training.scoring.marks import Mark
from dispatch_tui.training.traffic import Traffic

# Long enough to finish one call and then type another.
ENTER_WITHIN_S = 2 * AT_ONCE_S
# Later than this earns nothing. A duty with no limit of its own may be left owing this long.
FAR_TOO_LATE_S = 300
NEVER = "never entered"
WEAPON_KEPT_BACK = "a known weapon was not passed on"


def said_once(traffic: list[Traffic]) -> list[Traffic]:
    """An officer who comes back on the air just as they are raised says so twice, and one entry does for both."""
    entered = {(each.unit, each.heard.at) for each in traffic if each.verb == "OK" and each.entered is not None}
    return [
        each
        for each in traffic
        if each.verb != "OK"
        or each.entered is not None
        or entered.isdisjoint((each.unit, each.heard.at + later) for later in range(-5, 6))
    ]


def missed(traffic: Traffic, desk: Logbook, now: int) -> str | None:
    """What went wrong in entering it; empty if nothing did, and None if nothing was asked, or not yet."""
    if not traffic.verb:
        return None
    entry = desk.standing(traffic.entered)
    if entry is None:
        return NEVER if now - traffic.heard.at > ENTER_WITHIN_S or traffic.repeats else None
    if traffic.repeats:
        times = {1: "once", 2: "twice"}.get(traffic.repeats, f"{traffic.repeats} times")
        return f"entered only after being repeated {times}"
    wait = entry.recorded - traffic.heard.at
    return f"entered only after {length(wait)}" if wait > ENTER_WITHIN_S else ""


def is_urgent(profile: Profile, call: Call) -> bool:
    return call.priority in profile.priorities and profile.priorities[call.priority].urgent


def traffic_mark(
    traffic: Traffic, fault: str, profile: Profile, desk: Logbook, truth: Logbook, all_traffic: Sequence[Traffic] = ()
) -> Mark:
    heard, weight = traffic.heard, 3 if traits_of(traffic.verb).weighty else 1
    if not fault:
        return Mark(heard.at, "radio", weight)
    finding = f'At {clock(heard.at, profile.tz)} {source_of(traffic)} was {fault}: "{heard.words}"'
    lost = f"{traffic.unit}'s new location was not entered" if _move_lost(traffic, all_traffic, desk) else ""
    if fault != NEVER:
        return Mark(heard.at, "radio", weight, 0.5, finding, lost)
    return Mark(heard.at, "radio", weight, 0, finding, _fails_if_never_entered(traffic, profile, desk, truth) or lost)


def _move_lost(traffic: Traffic, all_traffic: Sequence[Traffic], desk: Logbook) -> bool:
    """An officer at work gave a place, and the board never caught up with it, or with a later one, in time."""
    at, traits = traffic.heard.at, traits_of(traffic.verb)
    at_work = traffic.unit and (traffic.call or traits.declares_emergency)
    if not (at_work and traffic.values.get("location")) or traits.opens_call:
        return False
    until = at + FAR_TOO_LATE_S
    entry = desk.standing(traffic.entered)
    if entry and entry.recorded <= until:  # whether it was typed right is judged with the details
        return False
    since = (each for each in all_traffic if each.unit == traffic.unit and at <= each.heard.at <= until)
    given = filter(None, (each.values.get("location") for each in since))
    shown = desk.places_of(traffic.unit, at, until)
    return not any(can_be_found(place, typed) for place in given for typed in shown)


def _fails_if_never_entered(traffic: Traffic, profile: Profile, desk: Logbook, truth: Logbook) -> str:
    effect = traits_of(traffic.verb).effect
    if effect == "opens stop":
        return f"{traffic.unit}'s stop was never entered"
    if effect == "opens call" and any(is_urgent(profile, call) for call in truth.calls.get(traffic.call, ())):
        return "an urgent call was never entered"
    if traffic.verb == "HIT" and (fails := hit_understated(traffic, profile, desk)):
        return fails
    return WEAPON_KEPT_BACK if tells_of_a_weapon(traffic.values) and not weapon_passed_on(traffic, desk) else ""


def hit_flags(values: Mapping[str, str], profile: Profile) -> list[str]:
    """As HIT reads them: "F C" and "FC" are the same."""
    words = listed(values.get("flags", ""))
    return list(dict.fromkeys(flag for word in words for flag in ([word] if word in profile.hit_flags else word)))


def hits_entered(traffic: Traffic, profile: Profile, desk: Logbook) -> list[list[str]]:
    """The flags of each hit that was entered for the unit in answer to this return, or to correct that soon after."""
    entry = desk.standing(traffic.entered)
    until = (entry.recorded if entry else traffic.last_said) + ENTER_WITHIN_S
    hits = (each for each in desk.entered_between(traffic.heard.at, until) if each.verb == "HIT")
    return [hit_flags(each.values, profile) for each in hits if traffic.unit in listed(each.values.get("unit", ""))]


def hit_understated(traffic: Traffic, profile: Profile, desk: Logbook) -> str:
    """Why the shift fails, if the officer was not given a flag that calls for urgent backup."""
    given = {flag for flags in hits_entered(traffic, profile, desk) for flag in flags}
    left_out = (profile.hit_flags.get(flag) for flag in hit_flags(traffic.values, profile) if flag not in given)
    dangers = ", ".join(flag.plain for flag in left_out if flag and flag.backup == "urgent")
    return f"{traffic.unit} was not warned of the whole hit ({dangers})" if dangers else ""


def tells_of_a_weapon(values: dict[str, str]) -> bool:
    return bool(values.get("weapon")) or names_a_weapon(free_text(values))


def weapon_passed_on(traffic: Traffic, desk: Logbook) -> bool:
    """By any entry made soon afterwards, such as a note."""
    entry = desk.standing(traffic.entered)
    until = max(traffic.last_said, entry.recorded if entry else 0) + ENTER_WITHIN_S
    until = min(until, traffic.heard.at + FAR_TOO_LATE_S)
    return any(tells_of_a_weapon(each.values) for each in desk.entered_between(traffic.heard.at, until))


def source_of(traffic: Traffic) -> str:
    heard = traffic.heard
    if heard.channel == "phone":
        return f"the call from {heard.speaker}" if heard.speaker else "a call"
    if heard.channel == "terminal":
        return f"the terminal's message about {traffic.unit}" if traffic.unit else "the terminal's message"
    return "the microphone click" if traffic.verb == "CLICK" else f"{heard.speaker}'s traffic"


def unfounded_mark(entry: Entry, desk: Logbook, profile: Profile) -> Mark | None:
    """None for a slip of the finger that was taken back at once."""
    struck = desk.struck.get(entry.seq)
    if struck is not None and struck - entry.recorded <= AT_ONCE_S:
        return None
    who = entry.values.get("unit", entry.values.get("units", "")).upper()
    traits = traits_of(entry.verb)
    if traits.effect == "ends call":
        what, fails = "closed a call that had not been worked, to make it go away", "a call was closed unworked"
    elif entry.verb == "NA":
        what, fails = f"logged no answer from {who}, who did answer", ""
    elif traits.careless_if_unsaid:
        what, fails = f"logged something that {who or 'the field'} had not said", ""
    else:
        giver = "the terminal" if "return" in traits.news else who or "the field"
        what, fails = f"logged a made-up answer, one that {giver} never gave", "an answer was made up"
    later = "" if struck is None else f" It stood for {length(struck - entry.recorded)} before it was taken back."
    finding = f'At {clock(entry.recorded, profile.tz)} "{entry.text}" {what}.{later}'
    return Mark(entry.recorded, "record", 5 if fails else 2, 0, finding, fails if struck is None else "")
