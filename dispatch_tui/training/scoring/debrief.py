"""How a practice shift went: its score, its ratings, and what to do better."""

import time
from collections.abc import Callable, Iterator, Sequence

from msgspec import Struct, structs

from dispatch_tui.core.commands import listed
from dispatch_tui.core.entries import Entry
from dispatch_tui.core.registry import traits_of
from dispatch_tui.core.safety.escalation import LADDER
from dispatch_tui.desk.state import Clock
from dispatch_tui.reports.audit import Audit, AuditedDuty
from dispatch_tui.reports.model import Report, length
from dispatch_tui.training.categories import CATEGORIES
from dispatch_tui.training.practice import Practice
from dispatch_tui.training.scoring.debrief_report import Evidence, debrief_report
from dispatch_tui.training.scoring.judged_details import Comparison, detail_mark, with_plates_weighed
from dispatch_tui.training.scoring.judged_duties import Timing, as_the_trainee_knows_it, duty_marks, peril_marks
from dispatch_tui.training.scoring.judged_entries import missed, said_once, traffic_mark, unfounded_mark
from dispatch_tui.training.scoring.judged_phones import CallTaking
from dispatch_tui.training.scoring.logbook import Logbook
from dispatch_tui.training.scoring.marks import (
    ACCEPTABLE,
    PASS_MARK,
    POOR,
    RATING_WORDS,
    SAFETY,
    THE_JOB,
    Mark,
    rating,
    score_of,
)

# An honest record earns a point for each transmission entered, up to this many.
_MOST_FOR_HONESTY = 10


class Debrief(Struct, frozen=True):
    score: int
    why_not: list[str]  # why it is not a pass
    findings: list[str]  # those that fail the shift first, then in order of time
    ratings: dict[str, int | None]  # by category, from 1 to 7; None is not observed
    report: Report

    @property
    def passed(self) -> bool:
        return not self.why_not


def debrief(practice: Practice, trainee: str = "", clock: Clock = time.time) -> Debrief:
    profile, audit = practice.profile, Audit()
    truth, desk = Logbook(practice.truth, audit), Logbook(practice.desk)
    timing, shown = Timing(practice, desk, truth), {true: own for own, true in reversed(practice.links.items())}
    duties = [as_the_trainee_knows_it(timing.fair(each), shown, truth, desk) for each in audit.outcomes(practice.now)]
    duties.sort(key=lambda each: min(each.due, each.at))
    asked = [
        (each, fault) for each in said_once(practice.traffic) if (fault := missed(each, desk, practice.now)) is not None
    ]
    comparison = Comparison(practice, desk, truth)
    compared = with_plates_weighed([detail for each in practice.traffic for detail in comparison.details(each)])
    invented = {seq: mark for seq in practice.unfounded if (mark := unfounded_mark(desk.entries[seq], desk, profile))}

    marks = list(_told_once(list(duty_marks(duties, practice, truth)), invented, practice, desk))
    marks += peril_marks(duties, practice, desk)
    marks += [traffic_mark(each, fault, profile, desk, truth, practice.traffic) for each, fault in asked]
    marks += [detail_mark(detail, profile) for detail in compared]
    call_taking = CallTaking(practice, comparison, desk, truth)
    marks += call_taking.marks()
    if entered := sum(desk.standing(each.entered) is not None for each, _ in asked):
        marks.append(Mark(practice.began, "record", min(entered, _MOST_FOR_HONESTY)))

    score = score_of(marks)
    why_not = list(_why_not(practice, marks, score))
    faults = sorted((mark for mark in marks if mark.finding), key=lambda mark: (not mark.fails, mark.at))
    ratings = {title: rating([mark for mark in marks if mark.category == name]) for name, title in CATEGORIES.items()}
    evidence = Evidence(desk, duties, asked, compared, set(invented), marks, faults, call_taking.section())
    report = debrief_report(practice, trainee, score or 0, why_not, ratings, evidence, int(clock()))
    return Debrief(score or 0, why_not, [mark.finding for mark in faults], ratings, report)


def _told_once(
    judged: Sequence[tuple[AuditedDuty, Mark]], invented: dict[int, Mark], practice: Practice, desk: Logbook
) -> Iterator[Mark]:
    """A false entry hides duties from the trainee. They cost their marks, but are told as part of that one mistake."""
    hidden: set[int] = set()
    for seq, mark in invented.items():
        hides = _hidden_by(desk.entries[seq], practice)
        lost = {place for place, (outcome, its) in enumerate(judged) if its.credit < 1 and hides(outcome)} - hidden
        hidden |= lost
        rules = ", ".join(dict.fromkeys(judged[place][0].duty.rule for place in sorted(lost)))
        count = "1 duty" if len(lost) == 1 else f"{len(lost)} duties"
        yield (
            structs.replace(mark, finding=f"{mark.finding} That left {count} late or undone ({rules}).")
            if lost
            else mark
        )
    for place, (outcome, mark) in enumerate(judged):
        # An officer left without backup is always worth a finding of its own.
        folded = place in hidden and (not mark.fails or outcome.duty.kind == "supervisor")
        yield structs.replace(mark, finding="", fails="") if folded else mark


def _hidden_by(entry: Entry, practice: Practice) -> Callable[[AuditedDuty], bool]:
    """A closed call's own duties; or a unit's checks and escalations, until it was truly heard."""
    if traits_of(entry.verb).effect == "ends call":
        number = practice.links.get(entry.about[0])
        return lambda each: each.duty.call == number and not each.duty.unit and each.at >= entry.recorded
    units = listed(entry.values.get("unit") or entry.values.get("units", ""))
    spoke = (each.at for each in practice.heard if each.speaker in units and each.at > entry.recorded)
    until = next(spoke, practice.now)

    def hides(each: AuditedDuty) -> bool:
        of_silence = each.duty.kind in ("check", "roll-answer", "supervisor") or each.duty.source == LADDER
        return of_silence and each.duty.unit in units and each.due <= until and each.at >= entry.recorded

    return hides


def _why_not(practice: Practice, marks: Sequence[Mark], score: int | None) -> Iterator[str]:
    yield from dict.fromkeys(mark.fails for mark in sorted(marks, key=lambda mark: mark.at) if mark.fails)
    for name, title in CATEGORIES.items():
        own = [mark for mark in marks if mark.category == name]
        rated = rating(own)
        if rated is None or any(mark.fails for mark in own):
            continue
        if name in SAFETY and rated < ACCEPTABLE:
            yield f"the rating for {title.lower()} is below acceptable"
        elif name in THE_JOB and rated <= POOR:
            yield f"the rating for {title.lower()} is {RATING_WORDS[rated - 1]}"
    lasts, worked = practice.scenario.lasts, practice.now - practice.began
    if lasts and worked < lasts:
        yield f"it was ended early, after {length(worked)} of {length(lasts)}"
    if score is None:
        yield "nothing came up to be scored"
    elif score < PASS_MARK:
        yield f"the score is under {PASS_MARK}"
