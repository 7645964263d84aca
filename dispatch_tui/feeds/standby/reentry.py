"""Finds the calls of an outage in the main CAD's feed, once it is back."""

import re
from collections import Counter
from collections.abc import Sequence

from msgspec import Struct

from dispatch_tui.core.board import Call, Outage
from dispatch_tui.core.call_signs import known_as
from dispatch_tui.core.reference.addresses import address_key
from dispatch_tui.exchange.importers.calls.priorities import PriorityScale
from dispatch_tui.feeds.standby.picture import FeedCall
from dispatch_tui.feeds.standby.reading import is_open
from dispatch_tui.policy.profile import Profile

SAME_TIME_S = 5 * 60
RETYPED_WITHIN_S = 24 * 3600


class Match(Struct, frozen=True):
    """A wrong tick would keep a call out of the main CAD for good, so one that is not `sure` is only suggested."""

    call: Call
    number: str  # in the main CAD
    sure: bool


def matches(listed: Sequence[Call], feed: Sequence[FeedCall], outage: Outage, profile: Profile) -> list[Match]:
    """For those that have never been handed back. One that has changed since is the dispatcher's to tick off again."""
    by_name = {_name(each): each for each in feed}
    used = {name for call in listed for name in (call.handed_back, call.external_id) if name}
    new = [each for name, each in by_name.items() if name not in used and " " not in name]
    found, guessed = [], []
    for call in (call for call in listed if not call.handed_back):
        if call.external_id:
            if theirs := by_name.get(call.external_id):
                found.append(Match(call, _name(theirs), _is_up_to_date(theirs, call, outage, profile)))
        elif quoting := [each for each in new if _quotes(each.call, call)]:
            found.append(
                Match(call, _name(quoting[0]), len(quoting) == 1 and _agrees(quoting[0], call, outage, profile))
            )
        else:
            there = [each for each in new if _could_be(each.call, call, outage)]
            alike = [each for each in there if _is_same_type(each.call, call, profile)]
            sure = len(alike) == 1 and _agrees(alike[0], call, outage, profile)
            # Nobody will look at a closed call again, and a later one there may be a new complaint.
            sure = sure and (call.on_board or alike[0].call.received - call.received <= SAME_TIME_S)
            there.sort(key=lambda each: abs(each.call.received - call.received))
            guessed += [Match(call, _name(each), sure) for each in (alike or there)[:1]]
    claims = Counter(match.number for match in found + guessed if match.sure)
    return found + [Match(match.call, match.number, match.sure and claims[match.number] == 1) for match in guessed]


def _name(theirs: FeedCall) -> str:
    return theirs.call.external_id or theirs.call.number


def _agrees(theirs: FeedCall, ours: Call, outage: Outage, profile: Profile) -> bool:
    """Of a call that was started here. After STANDDOWN, only the main CAD's call keeps watch on it and its units."""
    known = " ".join(note.text for note in theirs.call.notes).casefold()
    # It may have been typed in there before these were made.
    late = [note.text.casefold() for note in ours.notes if note.at > max(outage.ended or 0, ours.received)]
    return (
        _is_same_type(theirs.call, ours, profile)
        and is_open(theirs.call) == ours.on_board
        and all(known_as(unit, theirs.units) in theirs.units for unit in ours.units)
        and all(text in known for text in late)
    )


def _is_up_to_date(theirs: FeedCall, ours: Call, outage: Outage, profile: Profile) -> bool:
    """The main CAD had this call before, so its being there shows nothing. What was done here must be there too."""
    call = theirs.call
    known = " ".join([call.case, call.plate, call.description, *(note.text for note in call.notes)]).casefold()
    added = [note.text.casefold() for note in ours.notes if note.by != "import" and note.at >= outage.began]
    added += [text.casefold() for text in (ours.case, ours.plate, ours.description) if text]
    return (
        theirs.made > outage.began
        and is_open(theirs.call) == ours.on_board
        and _has_its_units(theirs, ours, outage)
        and all(text in known for text in added)
        and (address_key(call.location), call.caller, call.phone)
        == (address_key(ours.location), ours.caller, ours.phone)
        and call.type.casefold() in (ours.type.casefold(), profile.call_type(ours.type).name.casefold())
        and PriorityScale(profile, {}).place(call).priority == ours.priority
        and (not ours.on_board or {*ours.dispositions} <= {*call.dispositions})
        and not (ours.persons or ours.vehicles)  # no feed shows these
    )


def _has_its_units(theirs: FeedCall, ours: Call, outage: Outage) -> bool:
    """Those that are on it here, and no others; as far along as here; and any that came and went here."""
    named = {job.unit for job in theirs.call.assignments}
    for job in (job for job in ours.assignments if job.unit):
        status = theirs.units.get(job.unit)
        if job.unit not in named or (job.left is not None and status and job.unit not in ours.units):
            return False
        steps = (job.arrived, ("AR",)), (job.en_route, ("ER", "AR"))
        if job.left is None and any((at or 0) >= outage.began and status not in shown for at, shown in steps):
            return False
    return {*ours.units} <= {*theirs.units}


def _quotes(theirs: Call, ours: Call) -> bool:
    text = " ".join([theirs.external_id, *(note.text for note in theirs.notes)])
    return bool(re.search(rf"(?<![\w-]){re.escape(ours.number)}(?!\w)", text, re.IGNORECASE))


def _could_be(theirs: Call, ours: Call, outage: Outage) -> bool:
    """It is typed in with its true time, or stamped with the time of typing."""
    until = (outage.ended or theirs.received) + RETYPED_WITHIN_S
    in_time = ours.received - SAME_TIME_S <= theirs.received <= until
    return in_time and bool(ours.location) and address_key(theirs.location) == address_key(ours.location)


def _is_same_type(theirs: Call, ours: Call, profile: Profile) -> bool:
    def words(text: str) -> set[str]:
        return set(re.findall(r"\w+", text.casefold()))

    names = (words(ours.type), words(profile.call_type(ours.type).name))
    return any(name and name <= words(theirs.type) for name in names)
