"""Inquiry returns, and telling the officer (W3, W4)."""

from msgspec import structs

from dispatch_tui.core.assignments import back_to_work
from dispatch_tui.core.board import Hit, Owed, Unit
from dispatch_tui.core.commands import UNIT, Command, Field, Refusal, listed, remark
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.duties.units import hit_words
from dispatch_tui.core.overtaken import logged_since
from dispatch_tui.core.registry import verb, with_note
from dispatch_tui.core.safety.timers import contact, restore_checks
from dispatch_tui.core.traits import FOLLOW_UP, REQUEST
from dispatch_tui.policy.profile import URGENCIES

_RETURN = REQUEST.but(held="follow-up", tied_to_call=False, taken_as="report", news=("return",))
_ON_A_HIT = FOLLOW_UP.but(tied_to_call=False, stale="at the unit's next traffic")


@verb(
    "HIT",
    "Inquiries",
    "Wanted or stolen return",
    UNIT,
    Field("flags", "flags"),
    remark(),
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
    unit.hit = structs.replace(pending, flags=merged, urgent=pending.urgent or how == "urgent")
    _inquiry_answered(draft, unit)
    back_to_work(draft, unit)
    restore_checks(draft, call)
    message = with_note(f"HIT for {unit.id}, {reason}", command["note"])
    draft.note(call, message)
    draft.words = hit_words(draft, unit)
    return message


@verb("NOHIT", "Inquiries", "Nothing wanted or stolen", UNIT, remark(), traits=_RETURN.but(stale="when its call ends"))
def no_hit(draft: Draft, command: Command) -> str:
    unit = draft.unit(command["unit"])
    message = with_note(f"No wants for {unit.id}", command["note"])
    number = _inquiry_answered(draft, unit) or unit.call
    draft.note(draft.board.calls.get(number or ""), message)
    return message


def _inquiry_answered(draft: Draft, unit: Unit) -> str | None:
    """The return is for the call it is on, or else for the oldest stop it has left."""
    for call in sorted(draft.board.calls.values(), key=lambda call: (call.number != unit.call, call.received)):
        for owed in call.owed:
            if owed.kind == "inquiry" and (owed.unit == unit.id or call.number == unit.call):
                draft.edit_call(call.number).owed = tuple(each for each in call.owed if each is not owed)
                return call.number
    return None


@verb("GO", "Inquiries", "The officer is clear to copy", UNIT, traits=_ON_A_HIT.but(asks="the unit"))
def go_ahead(draft: Draft, command: Command) -> str:
    unit = draft.unit(command["unit"])
    unit.hit = structs.replace(_pending(draft, unit), step="advise", due=draft.now, asked=draft.now)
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
