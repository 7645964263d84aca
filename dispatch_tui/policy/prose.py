"""Rules in sentences, for the procedure card and for WHY."""

from dispatch_tui.policy.bundled import profile_names
from dispatch_tui.policy.durations import spell_duration
from dispatch_tui.policy.idle import as_it_runs
from dispatch_tui.policy.profile import CallRule, Ladder, Priority, Profile, Rule, Timer

_TIMER_NAMES = {
    "stop": "Traffic stop",
    "suspicious": "Suspicious stop",
    "available": "Available",
    "dispatched": "Dispatched, not yet en route",
    "en_route": "En route",
    "on_scene": "On scene",
    "high_risk": "On scene of a high-risk call",
    "transporting": "Transporting",
    "out_of_service": "Out of service",
    "off_air": "Off the air",
    "emergency": "In an emergency",
    "night": "At night, in service",
}
_OWED = {
    "dispatch": "dispatch it",
    "supervisor": "tell the supervisor",
    "backup": "send backup",
    "mutual-aid": "ask another agency for a unit",
    "broadcast": "broadcast it to all units",
    "supervisor-response": "send a supervisor",
    "command": "name an incident commander",
    "notify": "notify",
}


def provenance(profile: Profile, rule: Rule) -> str:
    reader = "the project's" if rule.stated_by in profile_names() else "the agency's"
    if rule.stated_by != profile.name:
        return f"inherited from {rule.stated_by}" + (f", {reader} reading" if rule.reading else "")
    if rule.reading:
        return f"{reader} reading"
    return "the agency's" if profile.lineage else "the project's default"


def timer_prose(profile: Profile, name: str, timer: Timer) -> str:
    timer = as_it_runs(profile, name, timer)
    after, longest = spell_duration(timer.after), spell_duration(timer.longest or timer.after)
    longest += "".join(f", or {spell_duration(s)} with the trait {t}" for t, s in timer.longest_for.items())
    text = f"check {after} after the last contact"
    if name == "off_air":
        return f"Off the air: check when the time given, up to {longest}, is up."
    if timer.first:
        text = f"first check at {spell_duration(timer.first)}, then {after} after each contact"
    if timer.between:
        start, end = (f"{seconds // 3600:02}:{seconds // 60 % 60:02}" for seconds in timer.between)
        text += f", from {start} until {end}"
    if timer.after_code4:
        text += f", or {spell_duration(timer.after_code4)} after code 4"
    extras = ["Only voice counts."] if timer.voice_only else []
    if timer.longest or timer.longest_for:
        extras.append(f"The officer may ask for up to {longest}.")
    extras.append(f"An attempt is missed after {spell_duration(timer.grace)}.")
    return " ".join([f"{_TIMER_NAMES.get(name, name.replace('_', ' ').capitalize())}: {text}.", *extras])


def ladder_prose(ladder: Ladder) -> str:
    count = len(ladder.attempts)
    pace = f", {spell_duration(ladder.spacing)} apart"
    if ladder.back_to_back:
        pace = f", each {spell_duration(ladder.gap)} after the last is missed" if ladder.gap else ", back to back"
    hows = [attempt.how.replace("-", " ") for attempt in ladder.attempts]
    by = f" ({', '.join(hows)})" if set(hows) != {"radio"} else ""
    owed = [
        f"When attempt {place} is missed, {' and '.join(_OWED[kind] for kind in attempt.owes)}."
        for place, attempt in enumerate(ladder.attempts, 1)
        if attempt.owes
    ]
    if not any("backup" in attempt.owes for attempt in ladder.attempts):
        owed.append("A unit that is on a call is then sent backup too.")
    attempts = f"{count} attempts{by}{pace}." if count > 1 else "One attempt."
    return " ".join([attempts, *owed, f"Then checks repeat every {spell_duration(ladder.repeat)}."])


def priority_prose(code: str, priority: Priority) -> str:
    if priority.record_only:
        action = "recorded and closed, with no response"
    elif priority.target is not None:
        action = f"dispatch within {spell_duration(priority.target)}" if priority.target else "dispatch at once"
    else:
        action = "dispatch when a unit is available" if priority.when_available else "held until it is closed"
    timer = f" On scene, the {priority.timer} timer runs, unless the type has a shorter one." if priority.timer else ""
    return f"Priority {code}{f' ({priority.name})' if priority.name else ''}: {action}.{timer}"


def call_rule_prose(rule: CallRule) -> str:
    kinds = [
        rule.priorities and f"of priority {' or '.join(rule.priorities)}",
        rule.types and f"of type {' or '.join(rule.types)}",
        rule.tags and f"of a type tagged {' or '.join(rule.tags)}",
    ]
    which = f"A call {', or '.join(kind for kind in kinds if kind)}" if any(kinds) else "Any call"
    after = spell_duration(rule.after)
    when = {
        "received": f"{after} after receipt" if rule.after else "on receipt",
        "holding": f"still holding after {after}" if rule.after else "as soon as it is holding",
        "overdue": f"still holding at its dispatch target, and for at least {after}",
        "short-handed": f"with fewer than {rule.units} units assigned and none cleared",
        "crowded": f"{f'{after} after' if rule.after else 'once'} {rule.units} units are on it",
        "not-arrived": f"for each unit that has not arrived {after} after it was sent",
        "officer-help": "while an officer on it needs help",
        "no-unit-free": f"holding for {after} with no unit free",
    }[rule.when]
    conditions = {
        ", unless a unit is advised of it": rule.unless_advised,
        ", if the caller was cut off": rule.only_dropped,
        ", once until a unit is free again": rule.once,
        ", and ask another agency if no unit is free": rule.mutual_aid,
    }
    unless = "".join(words for words, applies in conditions.items() if applies)
    return f"{which}, {when}: {_OWED[rule.owes]} {' and '.join(rule.whom)}".rstrip() + f"{unless}."


def other_rules(profile: Profile) -> list[tuple[tuple[str, ...], Rule, str]]:
    """The rules with a table of their own: the kinds of duty each gives rise to, the rule, its sentence."""
    p = profile
    inquiries = ["a stop with a plate"] if p.inquiry.plates else []
    inquiries += [f"every {p.call_type(code).name.lower()}" for code in p.inquiry.always]
    rules: list[tuple[tuple[str, ...], Rule, str]] = [
        (
            ("acknowledge", "backup", "supervisor"),
            p.emergency,
            "An emergency button is acknowledged at once and holds the channel. Urgent backup and the supervisor "
            f"are due after {spell_duration(p.emergency.grace)} unacknowledged, or on contact that does not end it.",
        ),
        (("backup", "supervisor"), p.help, "On a call for help, send urgent backup and tell the supervisor at once."),
        (
            ("backup", "supervisor"),
            p.false_alarm,
            "An accidental activation needs the location and the officer's PIN; a wrong PIN confirms the emergency."
            if p.false_alarm.pin
            else "An accidental activation ends the emergency, and nothing more is due.",
        ),
        (
            ("supervisor",),
            p.hold,
            f"When the channel is held, tell the supervisor. Checks due meanwhile get {spell_duration(p.hold.grace)}.",
        ),
        (
            ("mutual-aid",),
            p.mutual_aid,
            "When urgent backup is due and no unit is free, ask another agency.",
        ),
        (
            ("inquiry",),
            p.inquiry,
            f"An inquiry is due for {' and '.join(inquiries)}." if inquiries else "Dispatch runs no wanted checks.",
        ),
        (
            ("clear-to-copy", "advise", "backup"),
            p.hit,
            "On a hit, ask whether the officer is clear to copy, and only then give it. No answer, or "
            f"{spell_duration(p.hit.grace)} with nothing logged, makes backup urgent.",
        ),
        (
            ("check",),
            p.click,
            "A microphone click from a known unit makes a check due. A click is never an answer.",
        ),
        (
            ("roll-call", "roll-answer"),
            p.roll_call,
            "After a click from an unknown unit, ask who had traffic; if nobody did, call the roll, in beat order.",
        ),
        (
            ("disposition",),
            p.clearing,
            "A unit may clear without a disposition, which is then due."
            if p.clearing.may_wait
            else "The last unit cannot clear until the call has a disposition.",
        ),
        (
            ("callback",),
            p.callback,
            f"Ring a dropped caller {p.callback.attempts} times within {spell_duration(p.callback.within)}, "
            "or until reached. The call stays open until then.",
        ),
        (
            ("bolo", "broadcast"),
            p.bolo,
            "A BOLO is broadcast, read to units that were away, and held against every plate. "
            f"It expires after {spell_duration(p.bolo.after)}.",
        ),
        (
            ("notify",),
            p.reminder,
            f"A unit out of service, or arrived from a transport, "
            f"gets one reminder after {spell_duration(p.reminder.after)}.",
        ),
        (
            ("notify",),
            p.tow_review,
            f"An abandoned vehicle's listing is reviewed {spell_duration(p.tow_review.after)} after its tow.",
        ),
        (
            ("backup",),
            p.failed_equipment,
            "When lights or siren fail, the unit leaves code and another is sent.",
        ),
        (
            ("supervisor-response",),
            p.supervisor_request,
            "A supervisor responds when one is asked for, and when incident command is declared.",
        ),
        (
            ("update",),
            p.update,
            "A unit on a call is told of a new address, weapon, hazard, more dangerous type or BOLO match.",
        ),
        (
            ("backup",),
            p.cover_request,
            "Officer asks for cover: routine backup, if the unit is alone.",
        ),
        (
            ("command", "broadcast"),
            p.incident_command,
            "Command post, staging, route and perimeter are broadcast. Command passes to the first supervisor there.",
        ),
    ]
    for flag in p.hit_flags.values():
        on = "".join(f"; on a {p.call_type(code).name.lower()}, {how} backup" for code, how in flag.backup_on.items())
        rules.append((("backup",), flag, f"Hit, {flag.plain}: {flag.backup or 'no'} backup{on}."))
    for reason in p.cover.values():
        owes = "an emergency" if reason.emergency else f"{reason.backup} backup"
        alone = ", if the unit is alone" if reason.only_alone else ""
        kinds: tuple[str, ...] = ("backup", "supervisor") if reason.emergency else ("backup",)
        if reason.supervisor_response:
            kinds, alone = (*kinds, "supervisor-response"), f"{alone}, and a supervisor responds"
        rules.append((kinds, reason, f"Officer reports {reason.name}: {owes}{alone}."))
    return rules
