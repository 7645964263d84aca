"""Merging two calls that are one event."""

from msgspec import structs

from dispatch_tui.core import assignments
from dispatch_tui.core.board import Assignment, Call
from dispatch_tui.core.commands import (
    CALL,
    Command,
    Field,
    Refusal,
)
from dispatch_tui.core.danger import more_dangerous
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.readdressing import readdress
from dispatch_tui.core.registry import verb
from dispatch_tui.core.safety.timers import retime
from dispatch_tui.core.safety.whereabouts import same_spot
from dispatch_tui.core.traits import DESK_WORK
from dispatch_tui.core.words import gist_of, sentences


def as_offered(*calls: tuple[str, str]) -> str:
    """Each call's type and location. The merge key sends this, so that it cannot act on what has changed since."""
    return " into ".join(" ".join(call) for call in calls)


def _check_offer(draft: Draft, command: Command) -> None:
    calls = [draft.board.calls.get(command[name]) for name in ("call", "into")]
    standing = ((call.type, call.location) for call in calls if call and call.state != "cleared")
    if as_offered(*standing) != command["offered"]:
        tags = " or ".join(draft.board.tag(command[name]) for name in ("call", "into"))
        raise Refusal(f"Nothing was merged: {tags} has changed or ended since. DUP merges any two open calls.")


@verb(
    "DUP",
    "Calls",
    "Merge the first call into the second",
    CALL,
    Field("into", "call"),
    traits=DESK_WORK.but(effect="ends call"),
)
def duplicate(draft: Draft, command: Command) -> str:
    if command["offered"]:
        _check_offer(draft, command)
    extra, call = draft.call(command["call"]), draft.call(command["into"])
    if extra is call:
        raise Refusal("Name two different calls: DUP the duplicate, then the call to keep.")
    if extra.callbacks_left and call.callbacks_left and extra.phone != call.phone:
        raise Refusal(f"Both need a call-back, to different numbers. Log CALLBACK {extra.tag} first.")
    who = ", ".join(filter(None, (extra.type, extra.location, extra.caller, extra.phone)))
    gists = [gist_of(draft, call), gist_of(draft, extra)]
    worse = more_dangerous(draft.profile, extra, call)
    if extra.location and call.location and not same_spot(extra.location, call.location):
        gists[1] = sentences(gists[1], f"Also reported at {extra.location}" if worse else "")
        draft.warnings.append(f"It stays at {call.location}. EDIT {call.tag}; loc={extra.location} moves it.")
    call.gist = sentences(*(reversed(gists) if worse else gists))
    call.earlier_types += extra.types
    call.notes = tuple(sorted(call.notes + extra.notes, key=lambda note: note.at))
    draft.note(call, f"Merged {extra.tag}: {who}")
    call.priority = min(call.priority, extra.priority, key=draft.profile.rank)
    if extra.callbacks_left:
        draft.note(call, f"First caller's phone: {call.phone}" if call.phone not in ("", extra.phone) else "")
        call.phone, call.callbacks_left, extra.callbacks_left = extra.phone, extra.callbacks_left, 0
    for name in ("caller", "phone", "weapon", "dropped", "quiet", "plate", "plate_state", "description", "command"):
        setattr(call, name, getattr(call, name) or getattr(extra, name))
    for unnamed, named in ((call, extra), (extra, call)):
        if named.location and not unnamed.location:
            readdress(draft, unnamed, named.location)
    call.owed += extra.owed
    call.persons += extra.persons
    call.vehicles += tuple(each for each in extra.all_vehicles if each.plate != call.plate or not each.plate)
    call.deferred_until = min(call.deferred_until, extra.deferred_until)  # the one that is wanted sooner decides
    call.advised += tuple(name for name in extra.advised if name not in call.advised)
    if call.state == "holding":
        call.stacked_for = call.stacked_for or extra.stacked_for
    _move_units(draft, extra, call)
    extra.merge_into(call)
    assignments.close(draft, extra)
    return f"{extra.tag} merged into {call.tag}, priority {call.priority}."


def _move_units(draft: Draft, extra: Call, call: Call) -> None:
    moving: list[Assignment] = [job for job in extra.assignments if job.unit and job.left is None]
    for job in moving:
        unit = draft.edit_unit(job.unit)
        assignments.update_assignment(extra, unit, left=draft.now, freed=True)
        there = job.arrived is not None and unit.status not in ("DP", "ER")
        if there and not (job.destination or same_spot(extra.location, call.location)):
            job = structs.replace(job, destination=extra.location)  # that is where it still is
        elif not there and not job.destination and (job.first_address is None or job.told is None):
            job = structs.replace(job, first_address=extra.location)
        call.assignments += (job,)
        call.state, call.stacked_for, call.code4, unit.call = "active", "", False, call.number
    if moving:
        retime(draft, call)
    if call.state == "cleared" and extra.state == "holding":
        call.state, call.outcome = "holding", ""
