"""Corrections after the fact. The record keeps what it said before, with who changed it and why."""

from itertools import pairwise

from msgspec import structs

from dispatch_tui.core import assignments
from dispatch_tui.core.board import Assignment, Call
from dispatch_tui.core.commands import CALL, Command, Field, Refusal, option, some_of
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.registry import verb
from dispatch_tui.core.rows.involved import Correction
from dispatch_tui.core.times import dated, nearest_moment
from dispatch_tui.core.traits import DESK_WORK

_REASON = Field("reason", slot="remark", help="why it is changed")
_CORRECTS = DESK_WORK.but(effect="revises", taken_as="act")
# What FIXTIME calls each of a unit's times, in their order.
_STEPS = {"dispatched": "dispatched", "enroute": "en_route", "arrived": "arrived", "cleared": "left"}


@verb(
    "STRIKE",
    "Calls",
    "Strike out a disposition code, a note, a person or a vehicle",
    CALL,
    Field("what", help="the code, or some words of it"),
    _REASON,
    option("with", "codes", help="the right code"),
    traits=_CORRECTS,
    timeless=True,
)
def strike(draft: Draft, command: Command) -> str:
    call, what = draft.call(command["call"], closed_too=True), command["what"]
    if what.upper() in call.dispositions:
        said = _strike_code(draft, call, what.upper(), command["with"])
    elif command["with"]:
        raise Refusal(f"{call.tag} has no code {what}. Its codes are: {', '.join(call.dispositions) or 'none'}.")
    else:
        said = _strike_party(call, what) or _strike_note(call, what, command["reason"])
    return _record(draft, call, said, command["reason"])


def _strike_code(draft: Draft, call: Call, code: str, instead: str) -> str:
    call.dispositions = tuple(each for each in call.dispositions if each != code)
    assignments.add_dispositions(draft, call, instead)
    if call.state == "closed" and not (call.dispositions or call.outcome):
        call.state, call.closed = "cleared", None
        draft.warnings.append(f"{call.tag} has no code left, so it needs a disposition.")
    return f"code {code} struck" + (f", {instead.upper()} in its place" if instead else "")


def _strike_party(call: Call, what: str) -> str:
    kind, _, words = what.casefold().partition(" ")
    parties = call.persons if kind == "person" else call.vehicles if kind == "vehicle" else ()
    found = [each for each in parties if all(word in each.summary.casefold() for word in words.split())]
    if len(found) > 1:
        raise Refusal(
            f"That could be {some_of([each.label for each in found], 3, ' or ')}. Type more of the one you mean."
        )
    if not found:
        return ""
    call.persons = tuple(each for each in call.persons if each is not found[0])
    call.vehicles = tuple(each for each in call.vehicles if each is not found[0])
    call.owed = tuple(owed for owed in call.owed if owed.about != found[0].label)
    return f"{kind} struck: {found[0].summary}"


def _strike_note(call: Call, what: str, reason: str) -> str:
    standing = [note for note in call.notes if not note.struck]
    wanted = what.casefold().removeprefix("note ")
    found = standing[-1:] if wanted in ("last", "last note") else [n for n in standing if wanted in n.text.casefold()]
    found = [note for note in found if note.text.casefold() == wanted][-1:] or found
    if len(found) != 1:
        why = (
            f'{len(found)} notes have "{what}". Type more of the one you mean'
            if found
            else f'No note or code has "{what}"'
        )
        raise Refusal(f"{why} on {call.tag}. STRIKE {call.tag} last strikes the newest note.")
    note = found[0]
    call.notes = tuple(structs.replace(each, struck=reason) if each is note else each for each in call.notes)
    call.gist = call.gist and call.gist.replace(note.text, "").strip(" .")
    return "a private note struck" if note.private else f"note struck: {note.text}"


@verb(
    "FIXTIME",
    "Calls",
    "Correct a time in a call's record",
    CALL,
    Field("which", "choice", choices=("received", *_STEPS)),
    Field("time", help="14:05, or 2026-03-02 14:05"),
    _REASON,
    option("unit", "unit", help="which unit, if the call had several"),
    traits=_CORRECTS,
    timeless=True,
)
def correct_time(draft: Draft, command: Command) -> str:
    call, which, zone = draft.call(command["call"], closed_too=True), command["which"], draft.profile.tz
    job = None if which == "received" else _job_named(call, command["unit"].upper())
    was: int | None = getattr(job, _STEPS[which]) if job else call.received
    if job and was is None and job.left is None:
        raise Refusal(
            f"{job.unit} is still on {call.tag} and has no such time yet. Enter its status, with at= if need be."
        )
    at = nearest_moment(command["time"], was or call.received, draft.now, zone)
    if job:
        fixed = structs.replace(job, **{_STEPS[which]: at})
        call.assignments = tuple(fixed if each is job else each for each in call.assignments)
    else:
        call.received = at
    _check_order(draft, call, at)
    before = "not recorded" if was is None else dated(was, zone, call.received)
    said = f"{job.unit + ' ' if job else ''}{which} {dated(at, zone, call.received)}, was {before}"
    return _record(draft, call, said, command["reason"])


def _job_named(call: Call, call_sign: str) -> Assignment:
    jobs = [job for job in call.assignments if call_sign in ("", job.unit)]
    names = dict.fromkeys(job.unit for job in call.assignments)
    if not jobs or (len(names) > 1 and not call_sign):
        raise Refusal(
            f"{call.tag} had {', '.join(names) or 'no unit'}." + " Say whose time it is, with unit=." * bool(names)
        )
    return jobs[-1]


def _check_order(draft: Draft, call: Call, changed: int) -> None:
    for job in call.assignments:
        steps = [("received", call.received), *((name, getattr(job, step)) for name, step in _STEPS.items())]
        for (first, early), (second, late) in pairwise(step for step in steps if step[1] is not None):
            if late < early and changed in (early, late):
                times = [dated(at, draft.profile.tz, call.received) for at in (early, late)]
                raise Refusal(
                    f"{job.unit} would be {second} at {times[1]}, before {first} at {times[0]}. Correct that first."
                )


def _record(draft: Draft, call: Call, what: str, reason: str) -> str:
    call.corrections += (Correction(at=draft.now, by=draft.operator, what=what, reason=reason),)
    return f"{call.tag} {what}. Reason: {reason}"
