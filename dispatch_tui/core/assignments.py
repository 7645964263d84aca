"""Opening and closing calls, and putting units on and off them (C9, C10)."""

from typing import Any

from msgspec import structs

from dispatch_tui.core.board import THEN, Assignment, Call, Outage, Owed, Status, Unit
from dispatch_tui.core.commands import Refusal, listed, near_miss, near_words
from dispatch_tui.core.danger import scene_timers
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.numbers import next_call_number, next_case_number, short_tag
from dispatch_tui.core.outage.outages import outage_at, running
from dispatch_tui.core.plates import match_to_tell
from dispatch_tui.core.reference.addresses import on_a_street
from dispatch_tui.core.safety.backup import backup_sent
from dispatch_tui.core.safety.escalation import keep_ladder
from dispatch_tui.core.safety.timers import group, off_air, tighten
from dispatch_tui.core.safety.whereabouts import same_spot
from dispatch_tui.core.situation import Situation
from dispatch_tui.core.words import LONGEST_GIST, sending_words, sentences
from dispatch_tui.policy.profile import Profile

CODES_OFFERED = 4

NEVER_BROADCAST = "this type of call is never broadcast"


def open_call(draft: Draft, code: str, location: str) -> Call:
    return file_call(draft, code, location, draft.now, outage_at(draft.board, draft.now))


def file_call(
    draft: Draft, code: str, location: str, received: int, outage: Outage | None, number: str = "", case: str = ""
) -> Call:
    kind = draft.profile.types[code]
    number = number or next_call_number(draft, outage)
    call = Call(number=number, type=code, priority=kind.priority, location=location, received=received, case=case)
    if outage:
        call.outage, call.short = outage.number, short_tag(draft, number)
    call.quiet = NEVER_BROADCAST if kind.quiet else ""
    draft.put("calls", number, call)
    draft.about[number] = None
    if kind.case:
        draw_case(draft, call)
    return call


def keep_types_quiet(draft: Draft) -> None:
    """After any command: a call is not for broadcast once it has a type that never is (B5)."""
    for number in list(draft.board.calls) if draft.touched("procedures") else draft.touched("calls"):
        call = draft.board.calls.get(number)
        if (
            call
            and call.on_board
            and not call.quiet
            and any(draft.profile.call_type(code).quiet for code in call.types)
        ):
            draft.edit_call(number).quiet = NEVER_BROADCAST


def draw_case(draft: Draft, call: Call) -> None:
    if not call.case:
        call.case = next_case_number(draft, running(draft.board) or draft.board.outages.get(str(call.outage)))


def set_status(draft: Draft, unit: Unit, status: Status) -> None:
    away = ("OFF", "OS")
    if unit.status in away and status not in away:
        missed = [bolo for bolo in draft.live_bolos() if bolo.number > unit.last_bolo and not bolo.routine]
        if missed:
            numbers = tuple(str(bolo.number) for bolo in missed)
            rule = draft.profile.bolo.cite
            unit.owed += (Owed(kind="bolo", source="missed", due=draft.now, rule=rule, bolos=numbers),)
    elif unit.status not in away and status in away:
        unit.last_bolo = draft.board.tally.bolos
    if unit.status == "OFF":
        unit.on_at = unit.contact_at = draft.now
    if unit.status != status:
        unit.status, unit.status_at = status, draft.now
        unit.reason, unit.reminded = "", False


def locate(draft: Draft, unit: Unit, location: str, quiet: bool = False) -> None:
    """A late entry never replaces a newer position."""
    if location and (draft.now >= unit.located_at or not unit.location):
        unit.last_address = _last_address(draft, unit, location)
        unit.location, unit.located_at, unit.location_quiet = location, draft.now, quiet
        unit.bound_for = ""
        call = draft.call_of(unit)
        if call and not call.location and call.units[0] == unit.id:
            _name_the_scene(draft, unit, call)


def _last_address(draft: Draft, unit: Unit, location: str) -> str:
    was, call = draft.before.units.get(unit.id), draft.call_of(unit)
    if not (was and call and was.call == unit.call and was.status in ("AR", "CL")):
        return ""
    if on_a_street(location) or location == call.location:
        return ""
    return unit.location if on_a_street(unit.location) and unit.location != call.location else unit.last_address


def _name_the_scene(draft: Draft, officer: Unit, call: Call) -> None:
    """The officer has said where a call is that was opened with no location. Those who reached it are there too."""
    if officer.status in ("DP", "ER", "TR", "TA") or (officer.status == "CL" and call.arrived_units[1:]):
        return
    call = draft.edit_call(call.number)
    call.location = officer.location
    for name in (name for name in call.units if name not in call.arrived_units):
        note_first_address(call, draft.board.units[name], "")
    for name in call.arrived_units:
        if name != officer.id and draft.board.units[name].status == "AR":
            locate(draft, draft.edit_unit(name), officer.location, officer.location_quiet)


def report_place(draft: Draft, unit: Unit, location: str) -> None:
    """The unit says where it is. During a transport that is a point on the way, and the destination stands (G5)."""
    if unit.status != "TR":
        locate(draft, unit, location)
    elif location and draft.now >= unit.located_at:
        unit.left_from = location


def remember_words(unit: Unit, words: str) -> None:
    """Whoever is sent to this unit is told what it last said. In an emergency, nothing that it said is dropped (G5)."""
    if words:
        unit.said = sentences(words, unit.said if unit.emergency else "")[:LONGEST_GIST]


def safety_unit(draft: Draft, name: str) -> Unit:
    """Safety traffic is never refused: a unit that is not on the board is put there (C9)."""
    unit = draft.any_unit(name)
    if not unit.on_duty:
        near = near_miss(name, (other.id for other in draft.on_duty()))
        hint = f" {near}" if near else ""
        draft.warnings.append(f"{unit.id} was not on duty and is now on the board.{hint}")
        set_status(draft, unit, "AV")
    return unit


def update_assignment(call: Call, unit: Unit, **fields: Any) -> None:
    current = call.assignment(unit.id)
    call.assignments = tuple(structs.replace(job, **fields) if job is current else job for job in call.assignments)


def note_first_address(call: Call, unit: Unit, address: str) -> None:
    """The call's address is about to change. Until the unit is told, the one that it knows is where to look for it."""
    job = call.assignment(unit.id)
    if job and not job.destination and (job.first_address is None or job.told is None):
        update_assignment(call, unit, first_address=address)


def join(draft: Draft, unit: Unit, call: Call, destination: str = "") -> None:
    job = Assignment(unit=unit.id, dispatched=draft.now, supervisor=unit.supervisor, destination=destination)
    call.assignments += (job,)
    call.state, call.stacked_for, call.kept_for = "active", "", ""
    call.deferred_until = min(call.deferred_until, draft.now)
    unit.call, unit.interval_s = call.number, None


def send(draft: Draft, unit: Unit, call: Call, destination: str = "") -> None:
    if unit.call == call.number:  # from one part of the call to another
        if unit.status == "TR" or draft.silent(unit):  # it never reached its goal, or may not have heard of the new one
            keep_the_trail(unit, call)
        update_assignment(call, unit, destination=destination, first_address=None)
    else:
        join(draft, unit, call, destination)
    set_status(draft, unit, "DP")
    tighten(draft, unit, draft.now)
    backup_sent(draft, call, unit)


def reach(draft: Draft, unit: Unit, call: Call) -> None:
    """The unit has got to its call, whatever status it reports there."""
    job = call.assignment(unit.id)
    if job is None or (job.arrived is not None and unit.status not in ("DP", "ER")):
        return
    locate(draft, unit, job.destination or call.location, bool(call.quiet))
    if job.arrived is not None:  # it was here before, and was sent on
        return
    first_supervisor = not any(each.supervisor and each.arrived is not None for each in call.assignments)
    update_assignment(call, unit, arrived=draft.now)
    commander = draft.board.units.get(call.command.unit) if call.command else None
    if unit.supervisor and first_supervisor and commander and not commander.supervisor:
        rule = draft.profile.incident_command.cite
        call.owed += (Owed(kind="command", source="transfer", due=draft.now, rule=rule, unit=unit.id),)


def arrive(draft: Draft, unit: Unit, call: Call) -> None:
    if unit.status in ("CL", "TR", "TA"):
        locate(draft, unit, call.location, bool(call.quiet))
        update_assignment(call, unit, destination="")
    reach(draft, unit, call)
    newcomer = unit.status != "AR"
    set_status(draft, unit, "AR")
    if newcomer:
        unit.arrival_order = max(draft.board.units[name].arrival_order for name in call.units) + 1
        usual = min(draft.profile.timer(name).after for name in scene_timers(draft.profile, call))
        if (unit.interval_s or 0) > usual and group(draft, unit)[1:]:
            unit.interval_s = None  # asked for elsewhere, it must not lengthen the check of those already there


def away_from_scene(unit: Unit, call: Call) -> bool:
    """It is working the call somewhere else."""
    if unit.status in ("PA", "AR"):
        return bool(call.location) and not same_spot(unit.location, call.location)
    return unit.status in ("CL", "TR", "TA")


def back_to_work(draft: Draft, unit: Unit) -> None:
    """A unit with a hit, or that wants cover, is no longer about to be free, and has its call's checks again."""
    if unit.status == "PA" and (call := draft.call_of(unit)):
        set_status(draft, unit, "CL" if away_from_scene(unit, call) else "AR")
        tighten(draft, unit, draft.now)


def leave(draft: Draft, unit: Unit, *, freed: bool) -> Call:
    """Take the unit off its call, and requeue or clear a call that is left with none."""
    call = take_off(draft, unit, freed=freed)
    if not call.units:
        requeue = freed and not (draft.profile.call_type(call.type).stop or call.handled)
        call.state = "holding" if requeue else "cleared"
        close_if_finished(draft, call)
    return call


def take_off(draft: Draft, unit: Unit, *, freed: bool) -> Call:
    """Make the unit available. Its timer, and the call's state, are the caller's business."""
    call = draft.current_call(unit)
    job = call.assignment(unit.id)
    assert job
    if freed:
        keep_the_trail(unit, call)
    if job.arrived is not None:
        unit.location = unit.location or call.location
        _carry_bolo_match(draft, unit, call)
    update_assignment(call, unit, left=max(draft.now, job.arrived or job.dispatched or 0), freed=freed, told=None)
    unit.call, unit.interval_s, unit.last_address = None, None, ""
    unit.location_quiet |= bool(call.quiet) and (job.arrived is not None or freed)
    set_status(draft, unit, "AV")
    call.code4 = call.code4 and bool(call.units)
    return call


def keep_the_trail(unit: Unit, call: Call) -> None:
    """Before a change of status that is no news of where the unit is (G5)."""
    if unit.status in ("DP", "ER"):
        going = (*unit.bound_for.split(THEN), call.known_address(unit.id), call.destination_of(unit.id))
        unit.bound_for = THEN.join(dict.fromkeys(filter(None, going)))
    elif unit.status == "TR":
        unit.location, unit.bound_for = unit.left_from, unit.location


def _carry_bolo_match(draft: Draft, unit: Unit, call: Call) -> None:
    """A match that the officer was never told of outlasts the call (F6)."""
    told, matches = match_to_tell(draft, call)
    if told and told.id == unit.id:
        numbers = tuple(str(match.bolo.number) for match in matches)
        due = max(call.received, matches[0].bolo.at)
        unit.owed += (Owed(kind="bolo", source="match", due=due, rule=draft.profile.bolo.cite, bolos=numbers),)
        call.done += tuple(match.name for match in matches)


def stand_down(unit: Unit) -> None:
    """The officer says that what they were doing is over, and with it the danger they reported (G1, B3)."""
    unit.danger = unit.said = unit.bound_for = ""
    unit.warned_of = ()
    unit.owed = tuple(owed for owed in unit.owed if (owed.source, owed.how) != ("cover", "routine"))


def release(draft: Draft, unit: Unit) -> Call:
    """The dispatcher takes a unit off its call. That is no news of the officer (C5)."""
    if draft.backdated:
        keep_ladder(Situation(draft.board, draft.recorded), unit)
    call = leave(draft, unit, freed=True)
    if not off_air(unit):
        tighten(draft, unit, unit.contact_at)
    return call


def take_stacked(draft: Draft, unit: Unit) -> str:
    """Send a unit that has just come free to the call stacked for it. Returns a sentence for the reply."""
    stacked = (call for call in draft.board.calls.values() if call.stacked_for == unit.id and call.state == "holding")
    waiting = min(stacked, key=draft.place_in_queue, default=None)
    if waiting is None:
        return ""
    send(draft, unit, draft.edit_call(waiting.number))
    draft.words = " ".join(filter(None, (draft.words, sending_words(draft, "send", call=waiting, units=unit.id))))
    return f" {unit.id} is dispatched to stacked {waiting.tag} {waiting.type}, {waiting.location}."


def close_if_finished(draft: Draft, call: Call) -> None:
    if call.state == "cleared" and (call.dispositions or call.outcome) and not call.callbacks_left:
        close(draft, call)


def close(draft: Draft, call: Call) -> None:
    call.state, call.closed, call.stacked_for, call.owed = "closed", draft.now, "", ()


def codes_offered(profile: Profile) -> str:
    """The profile's first few disposition codes, with their meanings."""
    codes = [f"{code} ({meaning})" for code, meaning in profile.dispositions.items()]
    return ", ".join(codes[:CODES_OFFERED]) + (" or another" if codes[CODES_OFFERED:] else "")


def add_dispositions(draft: Draft, call: Call, typed: str) -> None:
    known = draft.profile.dispositions
    for code in listed(typed):
        if code not in known:
            meant = [each for each in known if len(code) > 2 and code in known[each].upper().split()]
            likely = " or ".join(f"{each} ({known[each]})" for each in meant[:3] or near_words(code, known))
            offer = f"Did you mean {likely}?" if likely else f"Use {codes_offered(draft.profile)}."
            raise Refusal(f"{code} is not a disposition here. {offer} Put a note after a semicolon.")
        if code not in call.dispositions:
            call.dispositions += (code,)


def refuse_in_emergency(unit: Unit, what: str) -> None:
    if unit.emergency:
        ends = f"SAFE {unit.id}" if unit.emergency.confirmed else f"SAFE {unit.id} or FALSE {unit.id}"
        raise Refusal(f"{unit.id} has an emergency, so {what}. End it first with {ends}.")
