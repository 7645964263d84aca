"""What silence owes, worked out from the clock alone.

`settled` is used both to read the duties and before any command touches a unit. So an escalation
that came due while nobody typed is on the unit's list before anything can change its timer.
"""

import copy

from msgspec import structs

from dispatch_tui.core.board import Owed, Unit
from dispatch_tui.core.situation import Situation
from dispatch_tui.policy.profile import Urgency

# Sources of a backup that cannot be waived.
LADDER, EMERGENCY, UNANSWERED_HIT = "ladder", "emergency", "unanswered-hit"


def settled(situation: Situation, unit: Unit) -> Unit:
    """The unit with every escalation due by now on its list: a copy, or the unit itself if calm."""
    if not (unit.emergency or unit.hit or (unit.watch and situation.has_come(unit.watch.due))):
        return unit
    unit = copy.copy(unit)
    _unacknowledged(situation, unit)
    _missed_attempts(situation, unit)
    _keep_the_need(situation, unit)
    if unit.hit and not unit.hit.silent:
        lapses = unit.hit.asked + situation.grace(unit, situation.profile.hit.grace, unit.hit.asked)
        if situation.has_come(lapses):
            hit_unanswered(situation, unit, lapses)
    return unit


def keep_ladder(situation: Situation, unit: Unit) -> None:
    """Write down what the unit's silence has brought due, so that an entry dated earlier cannot take it back."""
    _missed_attempts(situation, unit)


def needs_urgent_help(situation: Situation, unit: Unit) -> bool:
    """Its emergency has escalated, or its ladder has reached backup, whether or not anyone has been sent (G2)."""
    unit = settled(situation, unit)
    return any(cause and "backup" in cause.raised for cause in (unit.emergency, unit.watch))


def escalate_emergency(
    unit: Unit, at: int, rule: str, reason: str, kinds: tuple[str, ...] = ("backup", "supervisor")
) -> None:
    """Each is owed once for each emergency (C8)."""
    assert unit.emergency
    new = tuple(kind for kind in kinds if kind not in unit.emergency.raised)
    unit.emergency = structs.replace(unit.emergency, raised=unit.emergency.raised + new)
    unit.owed += tuple(_urgent(kind, EMERGENCY, at, rule, reason) for kind in new)


def hit_unanswered(situation: Situation, unit: Unit, at: int) -> None:
    assert unit.hit
    if unit.hit.silent:
        return
    reason = "no answer on a wanted hit"
    if unit.hit.urgent:
        # Already owed or sent: it stays as it is, but can no longer be waived.
        unit.owed = tuple(
            structs.replace(owed, source=UNANSWERED_HIT, reason=reason) if owed.source == "hit" else owed
            for owed in unit.owed
        )
    else:
        unit.owed += (_urgent("backup", UNANSWERED_HIT, at, situation.profile.hit.cite, reason),)
    unit.hit = structs.replace(unit.hit, silent=True, urgent=True)


def _urgent(kind: str, source: str, at: int, rule: str, reason: str) -> Owed:
    how: Urgency | None = "urgent" if kind == "backup" else None
    return Owed(kind=kind, source=source, due=at, rule=rule, how=how, reason=reason)


def _unacknowledged(situation: Situation, unit: Unit) -> None:
    rule = situation.profile.emergency
    if unit.emergency and unit.emergency.acknowledged is None:
        lapses = unit.emergency.rang + rule.grace
        if situation.has_come(lapses):
            escalate_emergency(unit, lapses, rule.cite, "emergency not acknowledged")


def _missed_attempts(situation: Situation, unit: Unit) -> None:
    if unit.watch is None:
        return
    _, ladder = situation.rules_of(unit)
    # A ladder made for idle units sends no backup, but this one has since been given a call (C5).
    add_backup = unit.call and not any("backup" in attempt.owes for attempt in ladder.attempts)
    for rung in situation.rungs(unit):
        if not situation.has_come(rung.missed):
            continue
        kinds = rung.attempt.owes
        if add_backup and "supervisor" in kinds:
            kinds = ("backup", *kinds)
        if unit.emergency and unit.watch.timer == "emergency":
            escalate_emergency(unit, rung.missed, ladder.cite, "no answer in an emergency", kinds)
            continue
        new = tuple(kind for kind in kinds if kind not in unit.watch.raised)
        unit.watch = structs.replace(unit.watch, raised=unit.watch.raised + new)
        unit.owed += tuple(_urgent(kind, LADDER, rung.missed, ladder.cite, "") for kind in new)


def _keep_the_need(situation: Situation, unit: Unit) -> None:
    """Backup stays on the list as long as its cause (G2). The first release struck it off when a unit arrived."""
    needs = []
    if unit.emergency and "backup" in unit.emergency.raised:
        needs.append((EMERGENCY, unit.emergency.at, situation.profile.emergency.cite))
    if unit.watch and "backup" in unit.watch.raised:
        needs.append((LADDER, unit.watch.due, situation.rules_of(unit)[1].cite))
    for source, since, rule in needs:
        if not any((owed.kind, owed.source) == ("backup", source) for owed in unit.owed):
            call = situation.call_of(unit)
            jobs = [job for job in call.assignments if job.left is None and job.unit != unit.id] if call else []
            sent = tuple(job.unit for job in jobs if (job.dispatched or 0) >= since)
            unit.owed += (structs.replace(_urgent("backup", source, since, rule, ""), sent=sent),)
