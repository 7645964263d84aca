"""Duties about one call. Most come from the profile's call rules."""

from collections.abc import Iterator
from functools import partial

from msgspec import structs

from dispatch_tui.core.board import Call, Owed
from dispatch_tui.core.danger import rules_of_call, worst_type
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.duties.duty import AFTER_CHECKS, BESIDE_BACKUP, FREE_UNIT, KINDS, Duty, Rank
from dispatch_tui.core.duties.owed import drop_for_call, plain_duty, strike_off
from dispatch_tui.core.duties.sources import CallSource, add_source
from dispatch_tui.core.plates import match_to_tell
from dispatch_tui.core.safety.help import due_since
from dispatch_tui.core.situation import Situation
from dispatch_tui.core.words import (
    bolo_summary,
    bolo_words,
    briefed,
    call_blanks,
    command_details,
    fill,
    plate_of,
    say,
    sending_words,
    speak,
)
from dispatch_tui.policy.durations import spell_duration
from dispatch_tui.policy.profile import CallRule

_SEND = f"DP {FREE_UNIT} {{call}}"
_COMMANDS = {"dispatch": _SEND, "backup": _SEND, "supervisor-response": _SEND, "command": "IC {call} "}
# Once the last unit has cleared, people may still need telling, but nobody needs sending.
_OUTLAST_CLEARING = ("supervisor", "notify")
_SEND_SOMEBODY = ("backup", "mutual-aid", "supervisor-response", "broadcast", "notify")


def _find(situation: Situation, call: Call, scheduled: bool = False) -> Iterator[Duty]:
    has_come, profile = situation.has_come, situation.profile
    due = dispatch_due(situation, call)
    if due is not None and (scheduled or has_come(due)):
        yield _dispatch(situation, call, due)
    for name, rule in rules_of_call(profile, call).items():
        if rule.owes != "dispatch" and name not in call.done:
            due = _rule_due(situation, call, rule)
            if due is not None and has_come(due):
                yield duty_from_rule(situation, call, name, rule, due)
                if rule.mutual_aid and situation.nobody_free():
                    yield _mutual_aid(situation, call, rule, due)
    for ref, rule, unit, due in _awaited(situation, call):
        if has_come(due):
            yield duty_from_rule(situation, call, ref, rule, due, unit)
    for owed in call.owed:
        if (due := due_since(situation, call, owed)) is not None:
            yield from _owed(situation, call, structs.replace(owed, due=due))
    yield from _bolo_match(situation, call)
    if call.callbacks_left:
        tries, within = call.callbacks_left, spell_duration(profile.callback.within)
        yield _about(situation, call)(
            kind="callback",
            due=call.received,
            text=f"Call back {call.phone} for {call.tag}",
            detail=f"{tries} more to try, within {within} of the call",
            say=say(situation, "callback", call=call),
            rule=profile.callback.cite,
            command=f"CALLBACK {call.tag} ",
        )
    if call.state == "cleared" and not call.dispositions and not call.outcome:
        yield _about(situation, call)(
            kind="disposition",
            due=max((job.left or 0 for job in call.assignments), default=call.received),
            text=f"Get a disposition for {call.tag} {call.type}",
            say=say(situation, "disposition", call=call),
            rule=profile.clearing.cite,
            command=f"DISP {call.tag} ",
        )


def _about(situation: Situation, call: Call) -> partial[Duty]:
    return partial(Duty, call=call.number, order=situation.profile.rank(call.priority))


def _by_priority(situation: Situation, call: Call) -> partial[Duty]:
    """For a duty that is as pressing as its call, whatever its kind."""
    priority = situation.profile.priorities.get(call.priority)
    return partial(_about(situation, call), rank=Rank.URGENT_CALL if priority and priority.urgent else Rank.CALL)


def _command(kind: str, call: Call) -> str:
    return _COMMANDS.get(kind, f"DONE {kind} {{call}}").replace("{call}", call.tag)


def is_excused(call: Call, rule: CallRule) -> bool:
    return bool(rule.unless_advised and call.advised) or (rule.only_dropped and not call.dropped)


def _dispatch_rules(situation: Situation, call: Call) -> list[CallRule]:
    rules = rules_of_call(situation.profile, call).values()
    return [rule for rule in rules if rule.owes == "dispatch" and not is_excused(call, rule)]


def _dispatch(situation: Situation, call: Call, due: int) -> Duty:
    """In the words of the call rule that sets its time, if one does."""
    rule = next((rule for rule in _dispatch_rules(situation, call) if call.received + rule.after == due), None)
    words = speak(situation, rule.say if rule and rule.say else situation.profile.phrase("dispatch"), call=call)
    meant_for = f"stacked for {call.stacked_for}" if call.stacked_for else call.kept_for and f"kept for {call.kept_for}"
    return _by_priority(situation, call)(
        kind="dispatch",
        due=due,
        text=fill(rule.text, call_blanks(situation, call)) if rule else f"Dispatch {call.tag} {call.type}",
        detail=meant_for or (call.type if rule else ""),
        say=briefed(situation, words, None, call),
        rule=_dispatch_rule(situation, call),
        command=f"DP {call.kept_for} {call.tag}" if call.kept_for else _command("dispatch", call),
    )


def _awaited(situation: Situation, call: Call) -> Iterator[tuple[str, CallRule, str, int]]:
    """For each unit still on its way and each rule on that: its name in `Call.done`, the rule, the unit, the time."""
    for name, rule in rules_of_call(situation.profile, call).items():
        for place, job in enumerate(call.assignments) if rule.when == "not-arrived" else ():
            if job.dispatched is not None and job.arrived is None and job.left is None and not is_excused(call, rule):
                trip = sum(each.unit == job.unit for each in call.assignments[:place])
                if (ref := f"{name} {job.unit} {trip}") not in call.done:
                    yield ref, rule, job.unit, job.dispatched + rule.after


def _targets(situation: Situation, call: Call) -> list[tuple[int, str]]:
    """Each fixed time by which the call is to be dispatched, with the rule that sets it."""
    profile = situation.profile
    if call.deferred_until:
        return [(call.deferred_until, (profile.priorities.get(call.priority) or profile.clearing).cite)]
    targets = [(call.received + rule.after, rule.cite) for rule in _dispatch_rules(situation, call)]
    priority = profile.priorities.get(call.priority)
    if priority is None or (priority.record_only and call.state == "holding"):
        # From another system's scale, or reopened: it must not sit in the queue unnoticed.
        slowest = max(profile.priorities.values(), key=lambda each: each.target or 0)
        targets.append((call.received + (slowest.target or 0), slowest.cite))
    elif priority.target is not None:
        targets.append((call.received + priority.target, priority.cite))
    return targets


def dispatch_due(situation: Situation, call: Call) -> int | None:
    if call.state != "holding":
        return None
    times: list[int | None] = [due for due, _ in _targets(situation, call)]
    priority = situation.profile.priorities.get(call.priority)
    if priority and priority.when_available and not call.deferred_until:
        times.append(situation.free_since(call.received))
    return min((time for time in times if time is not None), default=None)


def _dispatch_rule(situation: Situation, call: Call) -> str:
    targets = _targets(situation, call)
    return min(targets)[1] if targets else situation.profile.priorities[call.priority].cite


def _supervised(call: Call, since: int = 0) -> bool:
    """A supervisor is on the call, or has been there since."""
    return any(
        job.supervisor and (job.left is None or (job.arrived is not None and job.left > since and not job.earlier))
        for job in call.assignments
    )


def _rule_due(situation: Situation, call: Call, rule: CallRule) -> int | None:
    if call.state == "cleared" and rule.owes not in _OUTLAST_CLEARING:
        return None
    if (rule.owes == "command" and call.command) or is_excused(call, rule):
        return None
    if rule.owes == "supervisor-response" and _supervised(call):
        return None
    if rule.when in ("no-unit-free", "not-arrived"):
        return None  # these are found in shortage.py and by `_awaited`
    if rule.when == "received":
        return max(call.received, call.danger_rose) + rule.after
    if rule.when == "officer-help":
        return call.help_at + rule.after if call.help_at else None
    if rule.when == "crowded":
        crowded = _crowded_at(call, rule.units)
        return None if crowded is None else crowded + rule.after
    if rule.when == "short-handed":
        if call.handled or not 0 < len(call.units) < rule.units:
            return None
        changes = (job.left or job.dispatched or call.received for job in call.assignments)
        return max(call.danger_rose, *changes) + rule.after
    return _holding_due(situation, call, rule) if call.state == "holding" else None


def _holding_due(situation: Situation, call: Call, rule: CallRule) -> int | None:
    if rule.when == "holding":
        priority = situation.profile.priorities.get(call.priority)
        waits = priority is None or priority.target is not None or priority.when_available
        return call.waiting_since + rule.after if waits or rule.priorities or rule.types else None
    targets = _targets(situation, call)
    return max(min(targets)[0], call.waiting_since + rule.after) if targets else None


def _crowded_at(call: Call, crowd: int) -> int | None:
    """When that many units were first on the call together."""
    jobs = call.assignments
    for place, job in enumerate(jobs[crowd - 1 :], crowd):
        at = job.dispatched or call.received
        if sum(other.left is None or other.left > at for other in jobs[:place]) >= crowd:
            return at
    return None


def _mutual_aid(situation: Situation, call: Call, rule: CallRule, due: int) -> Duty:
    return _by_priority(situation, call)(
        kind="mutual-aid",
        due=due,
        text=f"Ask another agency for a unit for {call.tag}",
        detail="no unit is free",
        say=sending_words(situation, "mutual_aid_call", call=call),
        rule=rule.cite,
        command=_command("mutual-aid", call),
        source=BESIDE_BACKUP,
    )


def duty_from_rule(situation: Situation, call: Call, name: str, rule: CallRule, due: int, unit: str = "") -> Duty:
    whom = " and ".join(rule.whom)
    words = speak(situation, rule.say, call=call, whom=whom, call_sign=unit)
    # Naming a commander sends nobody, so it waits for every call that is as urgent and has yet to be dispatched.
    waits = len(situation.profile.priorities) if rule.owes == "command" else 0
    return _by_priority(situation, call)(
        kind=rule.owes,
        order=situation.profile.rank(call.priority) + waits,
        due=due,
        how="routine" if rule.owes == "backup" else None,
        text=fill(rule.text, call_blanks(situation, call) | {"whom": whom, "unit": unit}),
        detail=f"{unit} has not arrived" if unit else worst_type(situation.profile, call),
        say=briefed(situation, words, None, call) if rule.owes in _SEND_SOMEBODY else words,
        rule=rule.cite,
        command=_command(rule.owes, call),
        source="rule",
        ref=name,
        whom=rule.whom,
    )


def command_words(situation: Situation, call: Call) -> str:
    assert call.command
    return say(situation, "command", call=call, call_sign=call.command.unit, details=command_details(call.command))


def _owed(situation: Situation, call: Call, owed: Owed) -> Iterator[Duty]:
    duty = partial(
        _by_priority(situation, call),
        kind=owed.kind,
        due=owed.due,
        rule=owed.rule,
        source=owed.source,
        command=_command(owed.kind, call),
    )
    if owed.kind == "inquiry":
        unit = situation.board.units.get(owed.unit)
        if unit and unit.on_duty:
            yield duty(
                unit=unit.id,
                rank=KINDS[owed.kind].rank,
                order=AFTER_CHECKS + (unit.call != call.number),
                text=f"Run {owed.about or plate_of(call) or 'the subject'} for {unit.id}",
                ref=owed.about,
                detail="then HIT or NOHIT",
                say=say(situation, "inquiry", unit, call),
                command=f"NOHIT {unit.id}",
            )
    elif owed.kind not in ("backup", "supervisor-response", "command", "broadcast"):
        yield plain_duty(owed, call=call)
    elif call.state == "cleared":
        return
    elif owed.kind == "backup":
        words = sending_words(situation, "backup_call", call=call)
        yield duty(how=owed.how, text=f"Send another unit to {call.tag}", detail=owed.reason, say=words)
    elif owed.kind == "supervisor-response" and not _supervised(call, owed.due):
        words = sending_words(situation, "supervisor_request", call=call)
        yield duty(text=f"Send a supervisor to {call.tag}", detail=owed.reason or "requested", say=words)
    elif owed.kind == "command":
        words = say(situation, "command_transfer", call=call, call_sign=owed.unit)
        yield duty(text=f"Hand command of {call.tag} to {owed.unit}", say=words, command=f"IC {call.tag} {owed.unit}")
    elif owed.kind == "broadcast":
        yield duty(text=f"Broadcast incident command for {call.tag}", say=command_words(situation, call))


def _bolo_match(situation: Situation, call: Call) -> Iterator[Duty]:
    unit, found = match_to_tell(situation, call)
    if not found:
        return
    bolos, matching = [match.bolo for match in found], "matches" if found[0].exact else "may match"
    words = ". ".join(bolo_words(situation, bolo) for bolo in bolos)
    yield _about(situation, call)(
        kind="bolo",
        unit=unit.id if unit else None,
        due=max(call.received, bolos[0].at),
        rank=Rank.DANGER,
        order=-1,
        text=f"Tell {unit.id if unit else call.tag}: {found[0].what} {matching} BOLO {bolos[0].number}",
        detail=bolo_summary(bolos[0]),
        say=say(situation, "bolo_match", unit, bolo=words) if unit else say(situation, "bolo", bolo=words),
        rule=situation.profile.bolo.cite,
        command=f"DONE bolo {unit.id if unit else call.tag}",
        source="match",
        ref="\n".join(match.name for match in found),
    )


def _meet(draft: Draft, duty: Duty) -> None:
    if duty.kind == "backup":
        drop_for_call(draft, draft.call(duty.call or ""), duty.kind)
    elif duty.source in ("rule", "match"):
        draft.call(duty.call or "").done += tuple(duty.ref.split("\n"))
    else:
        strike_off(draft, duty)


add_source(CallSource(find=_find, meet=_meet))
