"""What the trainee entered, held against what was really said."""

from collections.abc import Iterator

from msgspec import Struct

from dispatch_tui.core.board import Call
from dispatch_tui.core.commands import listed
from dispatch_tui.core.duties.duty import AT_ONCE_S
from dispatch_tui.core.entries import Entry
from dispatch_tui.core.registry import traits_of
from dispatch_tui.core.times import clock
from dispatch_tui.policy.profile import Profile
from dispatch_tui.reports.model import length
from dispatch_tui.training.scoring.likeness import same_place, same_plate
from dispatch_tui.training.scoring.logbook import Logbook
from dispatch_tui.training.scoring.marks import Mark
from dispatch_tui.training.traffic import Traffic

# Long enough to finish one call and then type another.
ENTER_WITHIN_S = 2 * AT_ONCE_S
DETAILS = {"unit": 1, "location": 2, "plate": 2, "type": 1, "priority": 1, "phone": 1, "code": 1, "return": 2}


class Detail(Struct, frozen=True):
    """One thing in a transmission that had to be got right."""

    traffic: Traffic
    name: str
    said: str
    typed: str
    right: bool


def missed(traffic: Traffic, desk: Logbook, now: int) -> str | None:
    """What went wrong in entering it; empty if nothing did, and None if nothing was asked, or not yet."""
    if not traffic.verb:
        return None
    entry = desk.standing(traffic.entered)
    if entry is None:
        return "never entered" if now - traffic.heard.at > ENTER_WITHIN_S or traffic.repeats else None
    if traffic.repeats:
        times = {1: "once", 2: "twice"}.get(traffic.repeats, f"{traffic.repeats} times")
        return f"entered only after being repeated {times}"
    wait = entry.recorded - traffic.heard.at
    return f"entered only after {length(wait)}" if wait > ENTER_WITHIN_S else ""


def traffic_mark(traffic: Traffic, fault: str, profile: Profile) -> Mark:
    heard, weight = traffic.heard, 3 if traits_of(traffic.verb).weighty else 1
    if not fault:
        return Mark(heard.at, "radio", weight)
    finding = f'At {clock(heard.at, profile.tz)} {_source(traffic)} was {fault}: "{heard.words}"'
    return Mark(heard.at, "radio", weight, 0 if fault == "never entered" else 0.5, finding)


def _source(traffic: Traffic) -> str:
    heard = traffic.heard
    if heard.channel == "phone":
        return f"the call from {heard.speaker}" if heard.speaker else "a call"
    if heard.channel == "terminal":
        return f"the terminal's message about {traffic.unit}" if traffic.unit else "the terminal's message"
    return "the microphone click" if traffic.verb == "CLICK" else f"{heard.speaker}'s traffic"


def details(traffic: Traffic, desk: Logbook, truth: Logbook) -> Iterator[Detail]:
    entry = desk.standing(traffic.entered)
    if entry is None:
        return
    said, typed = traffic.values, entry.values
    units = listed(typed.get("unit") or typed.get("units", ""))
    if traffic.unit and units and ("unit" in said or "units" in said):
        yield Detail(traffic, "unit", traffic.unit, ",".join(units), traffic.unit in units)
    if traits_of(traffic.verb).opens_call and entry.seq in desk.opened and traffic.call in truth.calls:
        yield from _call_details(traffic, truth.calls[traffic.call][0], desk.calls[desk.opened[entry.seq]])
        return
    place, typed_place = (each.get("location") or each.get("destination", "") for each in (said, typed))
    # An officer who answers a check from where the board has them gives nothing new to type.
    if place and typed_place:
        yield Detail(traffic, "location", place, typed_place, same_place(place, typed_place))
    if said.get("codes") and typed.get("codes"):
        right = set(listed(said["codes"])) == set(listed(typed["codes"]))
        yield Detail(traffic, "code", said["codes"], typed["codes"], right)
    if traffic.verb == entry.verb == "HIT":
        flags, typed_flags = ("".join(listed(each.get("flags", ""))) for each in (said, typed))
        yield Detail(traffic, "return", flags, typed_flags, set(flags) == set(typed_flags))
    if traffic.verb == "BOLO" and said.get("plate"):
        plate, words = said["plate"], typed.get("plate") or typed.get("text", "")
        right = any(same_plate(plate.split()[-1], word) for word in words.split()) or same_plate(plate, words)
        yield Detail(traffic, "plate", plate, typed.get("plate", ""), right)


def _call_details(traffic: Traffic, true: Call, versions: list[Call]) -> Iterator[Detail]:
    """A slip that the trainee put right afterwards, with EDIT or PRI, is forgiven."""
    last, both = versions[-1], (versions[0], versions[-1])
    right = any(same_place(true.location, call.location) for call in versions)
    yield Detail(traffic, "location", true.location, last.location, right)
    if true.plate:
        right = any(same_plate(_plate(true), form) for call in both for form in (_plate(call), call.plate))
        yield Detail(traffic, "plate", _plate(true), _plate(last) or last.description, right)
    right = any(call.type == true.type for call in both)
    yield Detail(traffic, "type", true.type, last.type, right)
    # A wrong type brings its own priority with it, and is one slip, not two.
    if traffic.verb == "NEW" and right:
        right = any(call.priority == true.priority for call in both)
        yield Detail(traffic, "priority", true.priority, last.priority, right)
    if true.dropped and true.phone:
        yield Detail(traffic, "phone", true.phone, last.phone, same_plate(true.phone, last.phone))


def _plate(call: Call) -> str:
    return f"{call.plate_state} {call.plate}".strip()


def detail_mark(detail: Detail, profile: Profile) -> Mark:
    at, weight = detail.traffic.heard.at, DETAILS[detail.name]
    if detail.right:
        return Mark(at, "accuracy", weight)
    typed = f"was entered as {detail.typed}" if detail.typed else "was left out"
    finding = (
        f"At {clock(at, profile.tz)} the {detail.name} in {_source(detail.traffic)} {typed}; it was {detail.said}."
    )
    return Mark(at, "accuracy", weight, 0, finding)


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
