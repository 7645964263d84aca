"""Telling a unit what has been learnt about its call since it was sent (G6).

A unit is taken to know the call as it stood when it was sent. When a command adds to that, what it knew is written on
its assignment, and the duty is the difference between that and the call as it now stands.
"""

from collections.abc import Iterator
from typing import NamedTuple

from dispatch_tui.core.assignments import update_assignment
from dispatch_tui.core.board import Assignment, Call, Unit
from dispatch_tui.core.danger import more_dangerous_type, worst_type
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.duties.duty import Duty
from dispatch_tui.core.duties.sources import CallSource, add_source
from dispatch_tui.core.plates import match_to_tell, matches
from dispatch_tui.core.reference.addresses import address_key, read_address
from dispatch_tui.core.reference.lookup import name_key
from dispatch_tui.core.reference.premises import bare_note
from dispatch_tui.core.situation import Situation
from dispatch_tui.core.words import bolo_summary, hazard_words, hazards_at, say, sentences


class Fact(NamedTuple):
    shown: str
    words: str  # to say; empty for what must not go over an open radio (W4)


def facts(situation: Situation, call: Call) -> dict[str, Fact]:
    """What a unit on the call must know, each under a key that changes when the fact does."""
    found = {}
    if call.location:
        parts = read_address(call.location)
        key = f"address {address_key(call.location)} {name_key(parts.before + parts.after)}"
        found[key] = Fact(f"now at {call.location}", say(situation, "new_address", location=call.location))
    worst = worst_type(situation.profile, call)
    name = situation.profile.call_type(worst).name
    found[f"type {worst}"] = Fact(f"now {worst}", say(situation, "new_type", type=name[:1].lower() + name[1:]))
    if call.weapon:
        found["weapon"] = Fact("weapon", say(situation, "weapon"))
    for hazard in hazards_at(situation, call.location):
        key = f"hazard {hazard.number} {name_key(hazard.note)}"
        found[key] = Fact(f"hazard: {bare_note(hazard)}", hazard_words(situation, hazard))
    for match in matches(situation, call):
        found[match.name] = Fact(f"BOLO {match.bolo.number}: {bolo_summary(match.bolo)}", "")
    return found


def track_news(draft: Draft) -> None:
    """After any command: note, for each unit on a call that it changed, whether there is news."""
    if not draft.before.procedures:
        return
    everywhere = draft.touched("premises") or draft.touched("bolos")
    before = Situation(draft.before, draft.now)
    for number in list(draft.board.calls) if everywhere else draft.touched("calls"):
        call = draft.board.calls.get(number)
        if call and call.units:
            _track(draft, before, call)


def _track(draft: Draft, before: Situation, call: Call) -> None:
    known = facts(draft, call)
    owed_as_bolo, untold = match_to_tell(draft, call)
    for unit in (draft.board.units[name] for name in call.units):
        job, earlier = call.assignment(unit.id), _earlier_call(draft, unit, call)
        old = earlier.assignment(unit.id) if earlier else None
        # Words that send a unit tell it everything, and UNDO has put back what it knew.
        if not (job and earlier and old) or (draft.undoes is not None and old.told != job.told):
            continue
        was = facts(before, earlier)
        told = set(was if job.told is None else job.told) | _no_news(draft, known, earlier, call, job)
        if owed_as_bolo and owed_as_bolo.id == unit.id:
            told.update(match.name for match in untold)
        elif untold and (first := match_to_tell(before, earlier))[0] and first[0].id == unit.id:
            # The `bolo` duty has passed to another unit before this one heard it.
            told -= {match.name for match in first[1]}
        news = known.keys() - told
        noted = tuple(sorted(told)) if news else None
        at = draft.now if news - was.keys() else job.news_at if news else 0
        if (noted, at) != (job.told, job.news_at):
            update_assignment(draft.edit_call(call.number), unit, told=noted, news_at=at)


def _earlier_call(draft: Draft, unit: Unit, call: Call) -> Call | None:
    """The call as this unit had it before the command. None if it has only now been sent."""
    was = draft.before.units.get(unit.id)
    earlier = draft.before.calls.get(was.call or "") if was else None
    if earlier is None or earlier.number == call.number:
        return earlier
    return earlier if (draft.board.calls.get(earlier.number) or earlier).merged_into == call.number else None


def _no_news(draft: Draft, known: dict[str, Fact], earlier: Call, call: Call, job: Assignment) -> set[str]:
    """A type that is no more dangerous, and the address of a place that the unit was already at."""
    keys = set() if more_dangerous_type(draft.profile, call, earlier) else {f"type {worst_type(draft.profile, call)}"}
    if job.told is not None and f"type {worst_type(draft.profile, earlier)}" not in job.told:
        keys = set()  # it has yet to hear of an earlier rise
    if not earlier.location and job.arrived is not None:
        keys.update(key for key in known if key.startswith("address "))
    return keys


def _find(situation: Situation, call: Call, scheduled: bool) -> Iterator[Duty]:
    waiting = [job for job in call.assignments if job.told is not None and job.left is None]
    known = facts(situation, call) if waiting else {}
    for job in waiting:
        if news := [fact for key, fact in known.items() if key not in (job.told or ())]:
            yield Duty(
                kind="update",
                unit=job.unit,
                call=call.number,
                due=job.news_at,
                order=0,
                text=f"Update {job.unit} on {call.tag}",
                detail="; ".join(fact.shown for fact in news),
                say=_words(situation, call, job.unit, news),
                rule=situation.profile.update.cite,
                command=f"DONE update {job.unit}",
            )


def _words(situation: Situation, call: Call, call_sign: str, news: list[Fact]) -> str:
    open_news = [fact.words for fact in news if fact.words]
    details = situation.profile.phrase("withheld") if call.quiet else sentences(*open_news) if open_news else ""
    return sentences(
        say(situation, "update", call_sign=call_sign, details=details) if open_news else "",
        say(situation, "bolo_match", call_sign=call_sign) if len(open_news) < len(news) else "",
    )


def _meet(draft: Draft, duty: Duty) -> None:
    unit = draft.unit(duty.target)
    update_assignment(draft.current_call(unit), unit, told=None, news_at=0, first_address=None)


add_source(CallSource(find=_find, meet=_meet))
