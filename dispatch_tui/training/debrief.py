"""How a practice shift went: its score, its ratings, and what to do better."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from dispatch_tui.core.escalation import LADDER
from dispatch_tui.desk.desk import Clock
from dispatch_tui.reports.audit import Audit, Outcome
from dispatch_tui.reports.model import Report, length
from dispatch_tui.training.debrief_report import Evidence, debrief_report
from dispatch_tui.training.judged_duties import Timing, duty_marks
from dispatch_tui.training.judged_entries import detail_mark, details, missed, traffic_mark, unfounded_mark
from dispatch_tui.training.logbook import Logbook
from dispatch_tui.training.marks import CATEGORIES, PASS_MARK, Mark, percentage, rating
from dispatch_tui.training.practice import Practice

# An honest record earns a point for each transmission entered, up to this many.
_MOST_FOR_HONESTY = 10


@dataclass(frozen=True)
class Debrief:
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
    timing = Timing(practice, desk)
    duties = sorted(map(timing.fair, audit.outcomes(practice.now)), key=lambda each: each.due)
    asked = [(each, fault) for each in practice.traffic if (fault := missed(each, desk, practice.now)) is not None]
    compared = [detail for each in practice.traffic for detail in details(each, desk, truth)]
    invented = {seq: mark for seq in practice.unfounded if (mark := unfounded_mark(desk.entries[seq], desk, profile))}

    marks = list(_told_once(list(duty_marks(duties, practice)), invented, desk))
    marks += [traffic_mark(each, fault, profile) for each, fault in asked]
    marks += [detail_mark(detail, profile) for detail in compared]
    marks += invented.values()
    if entered := sum(desk.standing(each.entered) is not None for each, _ in asked):
        marks.append(Mark(practice.began, "record", min(entered, _MOST_FOR_HONESTY)))

    score = percentage(marks)
    why_not = list(_why_not(practice, marks, score))
    faults = sorted((mark for mark in marks if mark.finding), key=lambda mark: (not mark.fails, mark.at))
    ratings = {title: rating(mark for mark in marks if mark.category == name) for name, title in CATEGORIES.items()}
    evidence = Evidence(desk, duties, asked, compared, set(invented), marks, faults)
    report = debrief_report(practice, trainee, score or 0, why_not, ratings, evidence, int(clock()))
    return Debrief(score or 0, why_not, [mark.finding for mark in faults], ratings, report)


def _told_once(judged: Sequence[tuple[Outcome, Mark]], invented: dict[int, Mark], desk: Logbook) -> Iterator[Mark]:
    """A made-up answer hides the unit's checks from the trainee. They cost their marks, but it is one mistake."""
    hidden = [
        (entry.values.get("unit", "").upper(), entry.recorded) for entry in map(desk.entries.__getitem__, invented)
    ]
    for outcome, mark in judged:
        duty = outcome.duty
        follows = (duty.kind == "check" or duty.source == LADDER) and any(
            unit == duty.unit and at <= outcome.at and _same_silence(judged, outcome, at) for unit, at in hidden
        )
        yield replace(mark, finding="") if follows and not mark.fails else mark


def _same_silence(judged: Sequence[tuple[Outcome, Mark]], outcome: Outcome, at: int) -> bool:
    """A check of the unit stood unmade from `at` until this duty came due."""
    return any(
        each.duty.kind == "check" and each.duty.unit == outcome.duty.unit and each.due <= at and outcome.due <= each.at
        for each, _ in judged
    )


def _why_not(practice: Practice, marks: Sequence[Mark], score: int | None) -> Iterator[str]:
    yield from dict.fromkeys(mark.fails for mark in sorted(marks, key=lambda mark: mark.at) if mark.fails)
    lasts, worked = practice.scenario.lasts, practice.now - practice.began
    if lasts and worked < lasts:
        yield f"it was ended early, after {length(worked)} of {length(lasts)}"
    if score is None:
        yield "nothing came up to be scored"
    elif score < PASS_MARK:
        yield f"the score is under {PASS_MARK}"
