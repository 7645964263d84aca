"""Explains why a duty is owed: its rule, and the contacts and attempts that led to it."""

from collections.abc import Iterator

from dispatch_tui.core.board import Unit
from dispatch_tui.core.danger import rules_of_call
from dispatch_tui.core.duties import Duty
from dispatch_tui.core.entries import Entry
from dispatch_tui.core.safety.escalation import EMERGENCY, LADDER
from dispatch_tui.core.situation import Situation
from dispatch_tui.core.times import clock
from dispatch_tui.journal.history import History
from dispatch_tui.policy import prose
from dispatch_tui.policy.profile import CoverReason, HitFlag, Rule

ENTRIES_SHOWN = 12


def explain(situation: Situation, history: History, duty: Duty) -> Iterator[str]:
    profile, zone = situation.profile, situation.profile.tz
    unit = situation.board.units.get(duty.unit or "")
    by_timer = unit is not None and (duty.kind == "check" or duty.source in (LADDER, EMERGENCY))
    yield f"Due {clock(duty.due, zone)}{f', {duty.detail}' if duty.detail else ''}."
    yield "RULE"
    for rule, sentence in _rules(situation, duty, unit if by_timer else None):
        yield f"  {sentence} [{rule.cite}; {prose.provenance(profile, rule)}]"
    if unit and by_timer:
        yield from _attempts(situation, unit)
    subject = duty.unit or duty.call
    entries = history.entries_about(subject, ENTRIES_SHOWN) if subject else _room_entries(history)
    struck = {entry.undoes for entry in entries}
    yield "RECORD"
    for entry in entries:
        mark = "(struck out) " if entry.seq in struck else ""
        yield f"  {clock(entry.at, zone)}  {entry.operator}  {mark}{entry.message}"


def _room_entries(history: History) -> list[Entry]:
    recent = history.latest_entries(500)
    about_room = [e for e in recent if any(change.table in ("rooms", "bolos") for change in e.changes)]
    return about_room[-ENTRIES_SHOWN:]


def _reason(rule: Rule) -> str:
    """The name that the profile gives to a reason for backup."""
    return rule.plain if isinstance(rule, HitFlag) else rule.name if isinstance(rule, CoverReason) else ""


def _rules(situation: Situation, duty: Duty, timed: Unit | None) -> Iterator[tuple[Rule, str]]:
    profile = situation.profile
    others = [(rule, text) for kinds, rule, text in prose.other_rules(profile) if duty.kind in kinds]
    cited = [(rule, text) for rule, text in others if rule.cite == duty.rule]
    # Several reasons may share one section; the duty's detail names the one that applies.
    yield from [pair for pair in cited if duty.detail and duty.detail == _reason(pair[0])] or (
        cited if duty.source != "rule" else []
    )
    if timed and timed.watch:
        timer, ladder = situation.rules_of(timed)
        yield timer, prose.timer_prose(profile, timed.watch.timer, timer)
        yield ladder, prose.ladder_prose(ladder)
    call = situation.board.calls.get(duty.call or "")
    if call and duty.kind == "dispatch" and (priority := profile.priorities.get(call.priority)):
        yield priority, prose.priority_prose(call.priority, priority)
    for name, rule in rules_of_call(profile, call).items() if call else ():
        if name == duty.ref.partition(" ")[0] or rule.owes == duty.kind == "dispatch":
            yield rule, prose.call_rule_prose(rule)


def _attempts(situation: Situation, unit: Unit) -> Iterator[str]:
    position, zone, now = situation.climb(unit), situation.profile.tz, situation.now
    if position is None or unit.watch is None:
        return
    yield "ATTEMPTS"
    yield f"  {clock(unit.watch.since, zone)}  timer started; last contact {clock(unit.contact_at, zone)}"
    for place, rung in enumerate(position.rungs, 1):
        if rung.called is not None:
            result = f"called {clock(rung.called, zone)}, no answer"
        elif rung.missed <= now:
            result = f"time ran out at {clock(rung.missed, zone)}, not yet called"
        else:
            result = "due now" if rung.due <= now else "to come, if nothing is logged"
        owes = f"; a miss calls for {' and '.join(rung.attempt.owes)}" if rung.attempt.owes else ""
        yield f"  {clock(rung.due, zone)}  attempt {place} by {rung.attempt.how}: {result}{owes}"
