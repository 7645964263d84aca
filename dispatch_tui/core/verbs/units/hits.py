"""Inquiry returns, and telling the officer (W3, W4)."""

import re

from msgspec import structs

from dispatch_tui.core.assignments import back_to_work
from dispatch_tui.core.board import Call, Hit, Owed, Unit
from dispatch_tui.core.commands import UNIT, Command, Field, Refusal, listed, option, remark
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.duties.units import hit_words
from dispatch_tui.core.overtaken import logged_since
from dispatch_tui.core.registry import verb, with_note
from dispatch_tui.core.rows.involved import NO_WANTS
from dispatch_tui.core.safety.timers import contact, restore_checks
from dispatch_tui.core.traits import FOLLOW_UP, REQUEST
from dispatch_tui.core.words import plate_of
from dispatch_tui.policy.profile import URGENCIES

STOLEN = "V"  # the one flag that is about a vehicle
_RETURN = REQUEST.but(held="follow-up", tied_to_call=False, taken_as="report", news=("return",))
_FOR = option("for", help="the name or plate, if the call has several")
_ON_A_HIT = FOLLOW_UP.but(tied_to_call=False, stale="at the unit's next traffic")


@verb(
    "HIT",
    "Inquiries",
    "Wanted or stolen return",
    UNIT,
    Field("flags", "flags"),
    remark(),
    _FOR,
    traits=_RETURN.but(
        held="always",
        raises_alarm=True,
        reports_danger=True,
        voids_code4=True,
        asks="the unit",
        highlighted=True,
        weighty=True,
    ),
)
def hit(draft: Draft, command: Command) -> str:
    unit, known = draft.unit(command["unit"]), draft.profile.hit_flags
    flags = [flag for word in listed(command["flags"]) for flag in ([word] if word in known else word)]
    if not flags or not set(flags) <= known.keys():
        meanings = ", ".join(f"{code} ({flag.plain})" for code, flag in known.items())
        raise Refusal(f"{command['flags']} is not a kind of hit. Use one or more of {meanings}.")
    call = draft.call_of(unit)
    reason = ", ".join(known[flag].plain for flag in dict.fromkeys(flags))
    owes = {known[flag].backup_on.get(call.type if call else "", known[flag].backup): flag for flag in flags}
    how = next((how for how in URGENCIES if how in owes), None)
    if how:
        # What a kind of stop adds to a flag is the hit procedure's, whoever stated the flag's own backup.
        flag = known[owes[how]]
        rule = (flag if how == flag.backup else draft.profile.hit).cite
        unit.owed += (Owed(kind="backup", source="hit", due=draft.now, rule=rule, how=how, reason=reason),)

    pending = unit.hit or Hit(flags=(), step="clear-to-copy", due=draft.now, asked=draft.now)
    merged = tuple(flag for flag in known if flag in (*pending.flags, *flags))
    _, about = _inquiry_answered(draft, unit, command, f"HIT: {reason}", of_a_vehicle=flags == [STOLEN])
    every = " and ".join(dict.fromkeys(filter(None, (pending.about, about))))
    unit.hit = structs.replace(pending, flags=merged, urgent=pending.urgent or how == "urgent", about=every)
    back_to_work(draft, unit)
    restore_checks(draft, call)
    message = with_note(f"HIT for {unit.id}, {reason}{about and f', on {about}'}", command["note"])
    draft.note(call, message)
    draft.words = hit_words(draft, unit)
    return message


@verb(
    "NOHIT",
    "Inquiries",
    "Nothing wanted or stolen",
    UNIT,
    remark(),
    _FOR,
    traits=_RETURN.but(stale="when its call ends"),
)
def no_hit(draft: Draft, command: Command) -> str:
    unit = draft.unit(command["unit"])
    number, about = _inquiry_answered(draft, unit, command, NO_WANTS, of_a_vehicle=None)
    message = with_note(f"No wants for {unit.id}{about and f', on {about}'}", command["note"])
    draft.note(draft.board.calls.get(number or unit.call or ""), message)
    return message


def _inquiry_answered(
    draft: Draft, unit: Unit, command: Command, result: str, of_a_vehicle: bool | None
) -> tuple[str, str]:
    """The call that a return is for, and whom or what. That is the unit's own call, or the oldest stop it has left."""
    calls = sorted(draft.board.calls.values(), key=lambda call: (call.number != unit.call, call.received))
    waiting = [
        (call, owed)
        for call in calls
        for owed in call.owed
        if owed.kind == "inquiry" and (owed.unit == unit.id or call.number == unit.call)
    ]
    call = waiting[0][0] if waiting else draft.call_of(unit)
    if call is None:
        return "", command["for"]
    asked = [owed for each, owed in waiting if each is call]
    about = _subject(draft, call, asked, command, of_a_vehicle)
    answered = next((owed for owed in asked if (owed.about or plate_of(call)) == about), None)
    answered = answered or next((owed for owed in asked if not (about or owed.about)), None)
    if answered or about:
        call = draft.edit_call(call.number)
        call.owed = tuple(owed for owed in call.owed if owed is not answered)
        call.persons = tuple(structs.replace(p, result=result) if p.label == about else p for p in call.persons)
        call.vehicles = tuple(structs.replace(v, result=result) if v.label == about else v for v in call.vehicles)
    return call.number, about if call.persons or call.vehicles or command["for"] else ""


def _subject(draft: Draft, call: Call, asked: list[Owed], command: Command, of_a_vehicle: bool | None) -> str:
    """Whom or what a return is for: the one named, or else the one that has waited longest of the fitting kind."""
    people, vehicles = [each.label for each in call.persons], [each.label for each in call.all_vehicles]
    said = set(re.findall(r"\w{2,}", (command["for"] or command["note"]).upper()))
    known_by = {each.label: f"{each.name} {each.role}" for each in call.persons}
    known_by |= {each.label: each.plate or each.description for each in call.all_vehicles}
    shared = {label: len(said.intersection(re.findall(r"\w+", words.upper()))) for label, words in known_by.items()}
    named = [label for label, count in shared.items() if count and count == max(shared.values())]
    if len(named) == 1:
        return named[0]
    if command["for"] and (people or call.vehicles):
        # A hit is never refused. It is passed on as it was typed, and every inquiry stays owed.
        draft.warnings.append(f"{command['for']} does not match exactly one person or vehicle on {call.tag}.")
        return command["for"]
    labels = [owed.about or plate_of(call) for owed in asked]
    fitting = [label for label in labels if of_a_vehicle is None or (label in vehicles) == of_a_vehicle] or labels
    if fitting[1:]:
        draft.warnings.append(
            f"This was taken to be for {fitting[0] or 'the subject'}. If it is not, UNDO and add for=."
        )
    return fitting[0] if fitting else ""


@verb("GO", "Inquiries", "The officer is clear to copy", UNIT, traits=_ON_A_HIT.but(asks="the unit"))
def go_ahead(draft: Draft, command: Command) -> str:
    unit = draft.unit(command["unit"])
    unit.hit = structs.replace(_pending(draft, unit), step="advise", due=draft.now, asked=draft.now)
    unit.warned_of = tuple(dict.fromkeys((*unit.warned_of, *unit.hit.flags)))
    contact(draft, unit)
    draft.words = hit_words(draft, unit)
    return f"{unit.id} is clear to copy."


@verb("COPY", "Inquiries", "The officer has copied the hit", UNIT, traits=_ON_A_HIT)
def copied(draft: Draft, command: Command) -> str:
    unit = draft.unit(command["unit"])
    if _pending(draft, unit).step != "advise":
        raise Refusal(f"{unit.id} has not been told yet. Log GO {unit.id} when it is clear to copy.")
    unit.hit = None
    contact(draft, unit)
    return f"{unit.id} copied the hit."


def _pending(draft: Draft, unit: Unit) -> Hit:
    if unit.hit is None:
        raise Refusal(f"{unit.id} has no hit waiting. OK {unit.id} logs an answer; HIT {unit.id} enters one.")
    if logged_since(draft, unit.id, "HIT"):
        raise Refusal(f"{unit.id} has had a hit since that time. Check at=, or leave it out.")
    return unit.hit
