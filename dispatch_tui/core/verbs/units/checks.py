"""Status checks: answers, no-answers, and the officer's own intervals (C1 to C6, S3, N2, N6, W7)."""

from msgspec import structs

from dispatch_tui.core.assignments import refuse_in_emergency, remember_words, report_place
from dispatch_tui.core.board import Owed, Unit, Watch
from dispatch_tui.core.commands import UNIT, Command, Field, Refusal, optional, remark
from dispatch_tui.core.danger import scene_timers
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.overtaken import logged_since
from dispatch_tui.core.registry import verb, verbs_where, with_note
from dispatch_tui.core.safety.escalation import escalate_emergency, hit_unanswered
from dispatch_tui.core.safety.timers import ask_now, contact, longest_interval, night_watch, strictest_timer
from dispatch_tui.core.traits import ALARM, FOLLOW_UP, UNIT_REPORT
from dispatch_tui.core.words import say
from dispatch_tui.policy.durations import spell_duration

_MINUTES = Field("minutes", "number")
_LOCATION = optional("location", "place")
_ANSWER = FOLLOW_UP.but(news=("answer",), stale="at the unit's next traffic")


@verb(
    "OK",
    "Checks",
    "Answered by voice",
    UNIT,
    _LOCATION,
    remark(),
    traits=_ANSWER.but(tied_to_call=False),
)
def answered(draft: Draft, command: Command) -> str:
    unit = draft.unit(command["unit"])
    report_place(draft, unit, command["location"])
    remember_words(unit, command["note"])
    _heard(draft, unit)
    draft.note(draft.call_of(unit), command["note"])
    draft.words = say(draft, "echo", unit)
    where = f" at {command['location']}" if command["location"] else ""
    return with_note(f"{unit.id} answered{where}", command["note"])


def _heard(draft: Draft, unit: Unit) -> None:
    if unit.hit:
        unit.hit = structs.replace(unit.hit, asked=max(unit.hit.asked, draft.now))
    contact(draft, unit)
    if unit.emergency:
        draft.warnings.append(f"Its emergency stays open until SAFE {unit.id}.")


@verb("CODE4", "Checks", "Needs no help", UNIT, remark(), traits=_ANSWER)
def code_four(draft: Draft, command: Command) -> str:
    unit = draft.unit(command["unit"])
    call = draft.call_of(unit)
    if call and unit.status == "AR":
        there = [other for name in call.units if (other := draft.board.units[name]).status == "AR"]
        in_doubt = any(other.emergency or (other is not unit and draft.silent_now(other)) for other in there)
        unsettling = verbs_where(lambda traits: traits.voids_code4)
        in_doubt |= any(logged_since(draft, name, *unsettling) for name in call.units)
        in_doubt |= draft.now < call.danger_rose  # it was said of the lesser facts (G4)
        eases = all(draft.profile.timer(name).after_code4 for name in scene_timers(draft.profile, call))
        if eases and not in_doubt:
            draft.edit_call(call.number).code4 = True
    _heard(draft, unit)
    draft.note(call, command["note"])
    return with_note(f"{unit.id} code 4", command["note"]) if command["note"] else f"{unit.id} code 4."


@verb(
    "MDC",
    "Checks",
    "Log an entry from the officer's data terminal",
    UNIT,
    Field("text"),
    traits=UNIT_REPORT.but(tied_to_call=False, news=("answer",)),
    verbatim=True,
)
def data_terminal(draft: Draft, command: Command) -> str:
    unit = draft.unit(command["unit"])
    draft.note(draft.call_of(unit), f"{unit.id} by MDC: {command['text']}")
    if not contact(draft, unit, voice=False):
        draft.warnings.append("(Only voice restarts this timer.)")
    return f"{unit.id} by MDC: {command['text']}"


@verb(
    "NA",
    "Checks",
    "No answer",
    UNIT,
    remark(),
    traits=ALARM.but(held="follow-up", highlighted=True, taken_as="other", asked_of_dispatch=True),
)
def no_answer(draft: Draft, command: Command) -> str:
    unit = draft.unit(command["unit"])
    if draft.now < unit.contact_at:
        return with_note(f"{unit.id} did not answer then, but has been heard since", command["note"])
    watch = ask_now(draft, unit)
    unit.watch = structs.replace(watch, no_answers=tuple(sorted((*watch.no_answers, draft.now))), clicked=None)
    if unit.hit:
        hit_unanswered(draft, unit, draft.now)
    if unit.emergency and watch.timer != "emergency":
        escalate_emergency(unit, draft.now, draft.profile.emergency.cite, "no answer in an emergency")
    position = draft.climb(unit)
    assert position
    return with_note(f"{unit.id} no answer ({position.missed} missed)", command["note"])


@verb(
    "CLICK",
    "Checks",
    "Log a microphone click, from a known or unknown unit",
    optional("unit", "unit"),
    traits=ALARM.but(held="never", asks="the unit"),
)
def click(draft: Draft, command: Command) -> str:
    if command["unit"]:
        unit = draft.unit(command["unit"])
        watch = ask_now(draft, unit)
        unit.watch = structs.replace(watch, clicked=watch.clicked or draft.now)
        draft.words = say(draft, "click", unit)
        return f"Microphone click from {unit.id}. A click is not an answer."
    if not any(owed.kind == "roll-call" for owed in draft.room.owed):
        rule = draft.profile.roll_call.cite
        draft.room.owed += (Owed(kind="roll-call", source="click", due=draft.now, rule=rule),)
    draft.words = say(draft, "who_had_traffic")
    return "Microphone click from an unknown unit."


@verb(
    "TIMER",
    "Checks",
    "Set the check interval an officer asks for, until the call ends",
    UNIT,
    _MINUTES,
    traits=UNIT_REPORT.but(effect="revises"),
)
def own_interval(draft: Draft, command: Command) -> str:
    unit, seconds = draft.unit(command["unit"]), int(command["minutes"]) * 60
    call = draft.call_of(unit)
    timer = strictest_timer(draft, unit)
    longest = min(longest_interval(timer, unit), timer.after) if unit.emergency else longest_interval(timer, unit)
    if not 60 <= seconds <= longest:
        raise Refusal(f"{unit.id}'s interval can be from 1 to {longest // 60} minutes here ({timer.cite}).")
    unit.interval_s = seconds
    if call and unit.status == "AR":
        draft.edit_call(call.number).code4 = False
    contact(draft, unit)
    return f"{unit.id} is checked every {spell_duration(seconds)}."


@verb("OFFAIR", "Checks", "Off the air for a set time", UNIT, _MINUTES, _LOCATION, traits=UNIT_REPORT)
def off_the_air(draft: Draft, command: Command) -> str:
    unit, seconds = draft.unit(command["unit"]), int(command["minutes"]) * 60
    refuse_in_emergency(unit, "its checks cannot be suspended")
    if draft.on_stop(unit):
        raise Refusal(f"{unit.id} is on a stop, where checks cannot be suspended. Type CLR {unit.id} first.")
    timer = draft.profile.timer("off_air")
    longest = longest_interval(timer, unit)
    if not 60 <= seconds <= longest:
        raise Refusal(f"A unit can be off the air from 1 to {longest // 60} minutes ({timer.cite}).")
    report_place(draft, unit, command["location"])
    overtaken = draft.now < unit.contact_at
    if contact(draft, unit) and not overtaken:
        unit.watch = Watch(timer="off_air", since=draft.now, due=draft.now + seconds)
        if (night := night_watch(draft, unit, draft.now)) and night.due < unit.watch.due:
            unit.watch = structs.replace(night, own=True)
            draft.warnings.append(f"Night checks still apply ({draft.profile.timer('night').cite}).")
    where = f" at {unit.location}" if unit.location else ""
    return f"{unit.id} off the air for {spell_duration(seconds)}{where}."
