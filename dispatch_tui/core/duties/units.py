"""Duties about one unit."""

import math
from collections.abc import Iterator
from functools import partial

from msgspec import structs

from dispatch_tui.core.board import Owed, Unit
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.duties.duty import BESIDE_BACKUP, FREE_UNIT, Duty, Rank
from dispatch_tui.core.duties.owed import plain_duty, strike_off
from dispatch_tui.core.duties.sources import UnitSource, add_source
from dispatch_tui.core.safety.backup import other_agency_asked
from dispatch_tui.core.safety.escalation import EMERGENCY, LADDER, settled
from dispatch_tui.core.safety.help import due_since
from dispatch_tui.core.safety.ladder import Climb
from dispatch_tui.core.situation import Situation
from dispatch_tui.core.words import bolo_summary, bolo_words, hit_advice, say, sending_words
from dispatch_tui.policy.durations import spell_duration
from dispatch_tui.policy.profile import Profile


def _find(situation: Situation, unit: Unit, scheduled: bool = False) -> Iterator[Duty]:
    unit = settled(situation, unit)
    has_come, profile = situation.has_come, situation.profile
    running = unit.watch is not None and (scheduled or has_come(unit.watch.due))
    position = situation.climb(unit) if running else None
    if position and (has_come((check := _check(situation, unit, position)).due) or scheduled):
        yield check
    if unit.emergency and unit.emergency.acknowledged is None:
        yield _about(unit)(
            kind="acknowledge",
            due=unit.emergency.rang,
            text=f"Acknowledge {unit.id}'s emergency",
            say=say(situation, "acknowledge", unit),
            rule=profile.emergency.cite,
            command=f"ACK {unit.id}",
        )
    if unit.hit:
        yield _hit(situation, unit)
    for owed in unit.owed:
        if (due := due_since(situation, unit, owed)) is not None:
            yield from _owed(situation, unit, structs.replace(owed, due=due), position)
    if unit.status in ("OS", "TA") and not unit.reminded and has_come(unit.status_at + profile.reminder.after):
        where = "out of service" if unit.status == "OS" else f"at {unit.location}"
        yield _about(unit)(
            kind="notify",
            due=unit.status_at + profile.reminder.after,
            text=f"Reminder: {unit.id} {where} over {spell_duration(profile.reminder.after)}",
            say=say(situation, "reminder", unit),
            rule=profile.reminder.cite,
            command=f"DONE notify {unit.id}",
            source="reminder",
        )


def _calm_until(profile: Profile, unit: Unit) -> float:
    """Before this time `_find` finds nothing due, and the unit is not silent."""
    if unit.emergency or unit.hit or unit.owed:
        return -math.inf
    reminder = unit.status_at + profile.reminder.after if unit.status in ("OS", "TA") else math.inf
    return min(unit.watch.due, reminder) if unit.watch else reminder


def _about(unit: Unit) -> partial[Duty]:
    return partial(Duty, unit=unit.id, call=unit.call)


def missed_words(position: Climb | None) -> str:
    """A ladder that climbed by the clock alone is not the officer's doing, and the screen says so (C2)."""
    if position is None or not position.missed:
        return ""
    return f"{position.missed} missed" + ("" if position.called else ", not yet called")


def _check(situation: Situation, unit: Unit, position: Climb) -> Duty:
    assert unit.watch
    timer, _ = situation.rules_of(unit)
    clicked = unit.watch.clicked
    if clicked is not None and position.how == "radio":
        phrase = "click"
    elif position.how != "radio":
        phrase = f"check_{position.how.replace('-', '_')}"
    elif unit.emergency:
        phrase = "check_emergency"
    else:
        phrase = "check_available" if unit.watch.timer in ("available", "night") else "check"
    how = "" if position.how == "radio" else f" by {position.how.replace('-', ' ')}"
    # Units taken over together are listed by their turns, after checks that have no such allowance.
    turn = 0 if position.called or situation.has_come(unit.watch.turn_at) else unit.watch.turn_at - unit.watch.due
    return _about(unit)(
        kind="check",
        due=position.next_due if clicked is None else min(clicked, position.next_due),
        rank=Rank.DANGER if position.missed or unit.emergency else Rank.CHECK,
        order=-3 if unit.emergency else turn,
        how=position.how,
        text=f"Check {unit.id}{how}",
        detail=missed_words(position) or ("microphone click" if clicked is not None else ""),
        say=say(situation, phrase, unit),
        rule=(situation.profile.click if phrase == "click" else timer).cite,
        command=f"OK {unit.id}",
    )


def hit_words(situation: Situation, unit: Unit) -> str:
    assert unit.hit
    if unit.hit.step == "clear-to-copy":
        return say(situation, "clear_to_copy", unit)
    return hit_advice(situation, unit, unit.hit.flags, unit.hit.about)


def _hit(situation: Situation, unit: Unit) -> Duty:
    assert unit.hit
    asking = unit.hit.step == "clear-to-copy"
    return _about(unit)(
        kind=unit.hit.step,
        due=unit.hit.due,
        order=-1,
        text=f"Ask if {unit.id} is clear to copy" if asking else f"Give {unit.id} the hit",
        detail="no answer" if unit.hit.silent else "",
        say=hit_words(situation, unit),
        rule=situation.profile.hit.cite,
        command=f"{'GO' if asking else 'COPY'} {unit.id}",
    )


def _owed(situation: Situation, unit: Unit, owed: Owed, position: Climb | None) -> Iterator[Duty]:
    detail = missed_words(position) if owed.source == LADDER else owed.reason
    if owed.sent:
        detail = ", ".join(filter(None, (detail, f"{', '.join(owed.sent)} may need help too")))
    duty = partial(_about(unit), due=owed.due, rule=owed.rule, source=owed.source, detail=detail)
    if owed.kind == "backup":
        urgent = owed.how == "urgent"
        yield duty(
            kind="backup",
            rank=Rank.URGENT_BACKUP if urgent else Rank.DANGER,
            how=owed.how,
            text=f"Send {owed.how} backup to {unit.id}",
            say=sending_words(situation, f"backup_{owed.how}", unit, urgent=urgent, reason=owed.reason),
            command=f"BK {FREE_UNIT} {unit.id}",
        )
        if urgent and situation.nobody_free(but=unit.id):
            yield duty(
                kind="mutual-aid",
                text=f"Ask another agency to back up {unit.id}",
                detail="no unit is free",
                say=sending_words(situation, "mutual_aid", unit, urgent=True),
                source=BESIDE_BACKUP,
                rule=situation.profile.mutual_aid.cite,
                command=f"DONE mutual-aid {unit.id}",
            )
    elif owed.kind == "supervisor":
        emergency = owed.source == EMERGENCY
        yield duty(
            kind="supervisor",
            order=-2 if emergency else -1,
            text=f"Tell the supervisor about {unit.id}",
            say=say(situation, "supervisor_emergency" if emergency else "supervisor_silent", unit),
            command=f"DONE supervisor {unit.id}",
        )
    elif owed.kind == "supervisor-response":
        yield duty(
            kind=owed.kind,
            text=f"Send a supervisor to {unit.id}",
            say=sending_words(situation, "supervisor_request", unit),
            command=f"BK {FREE_UNIT} {unit.id}",
        )
    elif owed.kind != "bolo":
        yield plain_duty(owed, unit=unit)
    elif owed.source == "match":
        if bolos := [bolo for bolo in situation.live_bolos() if str(bolo.number) in owed.bolos]:
            yield duty(
                kind="bolo",
                rank=Rank.DANGER,
                order=-1,
                text=f"Tell {unit.id}: a plate on its last call matches BOLO {bolos[0].number}",
                detail=bolo_summary(bolos[0]),
                say=say(situation, "bolo_match", unit, bolo=". ".join(bolo_words(situation, bolo) for bolo in bolos)),
                command=f"DONE bolo {unit.id}",
            )
    elif unit.status != "OS":
        unheard = {number for each in unit.owed if each.source == owed.source for number in each.bolos}
        if bolos := [bolo for bolo in situation.live_bolos() if str(bolo.number) in unheard]:
            words = ". ".join(bolo_words(situation, bolo) for bolo in bolos)
            yield duty(
                kind="bolo",
                text=f"Read {unit.id} the BOLO{'s' if bolos[1:] else ''} it missed",
                say=say(situation, "bolo_missed", unit, bolo=words),
                command=f"DONE bolo {unit.id}",
            )


def _meet(draft: Draft, duty: Duty) -> None:
    unit = draft.unit(duty.target)
    if duty.kind == "backup":
        other_agency_asked(draft, unit)
    elif duty.source == "reminder":
        unit.reminded = True
    else:
        strike_off(draft, duty)


add_source(UnitSource(find=_find, calm_until=_calm_until, meet=_meet))
