"""The debrief as a report, for the screen and for print."""

from collections import Counter
from collections.abc import Sequence

from msgspec import Struct

from dispatch_tui.core.procedure import PROFILE
from dispatch_tui.core.times import clock
from dispatch_tui.reports.audit import AuditedDuty
from dispatch_tui.reports.compliance import at_fault, duty_words, standing
from dispatch_tui.reports.model import Column, Figure, Report, Section, Table, TableRow, length
from dispatch_tui.training.categories import CATEGORIES
from dispatch_tui.training.practice import TRAINEE, Practice
from dispatch_tui.training.scoring.judged_details import DETAILS, Detail
from dispatch_tui.training.scoring.logbook import Logbook
from dispatch_tui.training.scoring.marks import ACCEPTABLE, NOT_OBSERVED, PASS_MARK, RATING_WORDS, Mark
from dispatch_tui.training.traffic import Traffic
from dispatch_tui.training.trainer_notes import OVERALL, TrainerNote

Notes = Sequence[tuple[int, TrainerNote]]

_REASONS_SHOWN = 4
_TIME = Column("at", "Time", "time")


class Evidence(Struct, frozen=True):
    desk: Logbook
    duties: Sequence[AuditedDuty]
    asked: Sequence[tuple[Traffic, str]]  # each with what went wrong in entering it
    details: Sequence[Detail]
    invented: set[int]
    marks: Sequence[Mark]
    faults: Sequence[Mark]  # the marks that have a finding
    call_taking: Sequence[Section]


def debrief_report(
    practice: Practice,
    trainee: str,
    score: int,
    why_not: list[str],
    ratings: dict[str, int | None],
    evidence: Evidence,
    made: int,
) -> Report:
    profile = practice.profile
    sections = [
        _result(score, why_not, evidence, [*_about_the_exam(practice), *_about_the_clock(practice)]),
        _ratings(ratings, evidence.marks, practice.trainer_notes),
        *_from_the_trainer(practice.trainer_notes),
        *evidence.call_taking,
        _duties(evidence.duties),
        _entries(evidence),
        _timeline(practice, evidence),
    ]
    hours = f"{clock(practice.began, profile.tz)} to {clock(practice.now, profile.tz)}"
    period = " · ".join(filter(None, (trainee, hours, f"seed {practice.seed}")))
    title = f"Debrief: {practice.scenario.title}"
    return Report("debrief", title, profile.agency, period, made, profile.tz, sections)


def _about_the_exam(practice: Practice) -> list[str]:
    reasons = ["its seed was chosen, so it could be seen beforehand"] * practice.foreseeable_exam
    reasons += ["it was paused, or left and resumed"] * bool(practice.exam and practice.clock_changes)
    return [f"This exam counts only as practice: {'; and '.join(reasons)}."] if reasons else []


def _about_the_clock(practice: Practice) -> list[str]:
    counts = Counter(practice.clock_changes)
    changes = [f"{how} {'once' if count == 1 else f'{count} times'}" for how, count in counts.items()]
    return [f"The shift was not worked in real time: the clock was {' and '.join(changes)}."] if changes else []


def _result(score: int, why_not: list[str], evidence: Evidence, notes: list[str]) -> Section:
    reasons = "; ".join(why_not[:_REASONS_SHOWN]) + ("; and more" if why_not[_REASONS_SHOWN:] else "")
    passed = "Passed. The findings say what to work on." if evidence.faults else "Passed, with nothing to correct."
    figures = [
        Figure("score", "Score", f"{score} of 100", "text", bad=score < PASS_MARK),
        Figure("result", "Result", "NOT PASSED" if why_not else "PASSED", "text", bad=bool(why_not)),
        Figure("pass_mark", "Pass mark", PASS_MARK),
        Figure("findings", "Findings", len(evidence.faults)),
    ]
    rows = [
        TableRow((number, mark.finding + (" This fails the shift." if mark.fails else "")), "bad" if mark.fails else "")
        for number, mark in enumerate(evidence.faults, 1)
    ]
    table = Table("findings", "", (Column("number", "No.", "count"), Column("finding", "Finding")), rows)
    return Section("result", "Result", figures, [table], notes, f"Not passed: {reasons}." if why_not else passed)


def _ratings(ratings: dict[str, int | None], marks: Sequence[Mark], notes: Notes) -> Section:
    """The trainer's latest rating of each category stands beside the computed one, and changes no result."""
    theirs = {note.category: note for _, note in notes if note.rating}

    def beside(title: str) -> tuple[int | str | None, ...]:
        return (theirs[title].rating, theirs[title].text) if title in theirs else (None, "") if theirs else ()

    rows = []
    for name, title in CATEGORIES.items():
        rated, own = ratings[title], [mark for mark in marks if mark.category == name]
        if rated is None:
            rows.append(TableRow((title, None, NOT_OBSERVED, "", *beside(title)), "" if title in theirs else "dim"))
            continue
        points = f"{sum(mark.weight * mark.credit for mark in own):g} of {sum(mark.weight for mark in own)}"
        values = title, rated, RATING_WORDS[rated - 1], points, *beside(title)
        rows.append(TableRow(values, "bad" if rated < ACCEPTABLE else ""))
    rows += [TableRow((OVERALL, None, "", "", *beside(OVERALL)))] * (OVERALL in theirs)
    columns = (
        *(Column("category", "Category"), Column("rating", "1 to 7", "count")),
        *(Column("meaning", "Rating"), Column("points", "Points")),
        *((Column("trainer", "Trainer", "count"), Column("remark", "Trainer's remark")) if theirs else ()),
    )
    return Section("ratings", "Ratings", (), [Table("ratings", "", columns, rows)])


def _from_the_trainer(notes: Notes) -> list[Section]:
    comments = [TableRow((at, note.text)) for at, note in notes if note.kind == "comment"]
    remarks = " ".join(note.text for _, note in notes if note.kind == "remark")
    table = Table("comments", "", (_TIME, Column("comment", "Comment")), comments)
    return [Section("trainer", "From the trainer", (), [table], lead=remarks)] if comments or remarks else []


def _standing_words(outcome: AuditedDuty) -> str:
    if standing(outcome) == "excused":
        return "not yet late" if outcome.result == "owed" else "no longer needed"
    if standing(outcome) == "late":
        return f"LATE by {length(outcome.after_s - (outcome.allowed_s or 0))}"
    return "NOT DONE" if at_fault(outcome) else "on time"


def _duties(duties: Sequence[AuditedDuty]) -> Section:
    counts = Counter(map(standing, duties))
    figures = [
        Figure("on_time", "On time", counts["on_time"]),
        Figure("late", "Late", counts["late"], bad=counts["late"] > 0),
        Figure("not_done", "Not done", counts["not_done"], bad=counts["not_done"] > 0),
        Figure("excused", "Not counted", counts["excused"]),
    ]
    columns = (
        *(Column("due", "Due", "time"), Column("duty", "Duty"), Column("rule", "Rule")),
        *(Column("after_s", "Stood", "span"), Column("outcome", "Outcome")),
    )
    rows = [
        TableRow(
            (min(each.due, each.at), duty_words(each), each.duty.rule, each.after_s, _standing_words(each)),
            "bad" if at_fault(each) else "dim" if standing(each) == "excused" else "",
        )
        for each in duties
    ]
    note = (
        "These are the duties of what really happened in the field, whether or not it was entered. Each is timed from "
        "when you could know of it until you acted. One that ended by itself in good time is not counted."
    )
    return Section("duties", "Duties", figures, [Table("duties", "", columns, rows, note)])


def _entries(evidence: Evidence) -> Section:
    never = sum(evidence.desk.standing(each.entered) is None for each, _ in evidence.asked)
    slow = sum(bool(fault) for _, fault in evidence.asked) - never
    figures = [
        Figure("asked", "To enter", len(evidence.asked)),
        Figure("slow", "Repeated or slow", slow, bad=slow > 0),
        Figure("never", "Never entered", never, bad=never > 0),
        Figure("invented", "Entered, never said", len(evidence.invented), bad=bool(evidence.invented)),
    ]
    tallies = [
        TableRow((name.capitalize(), len(rights), sum(rights), rights.count(False)), "" if all(rights) else "bad")
        for name in DETAILS
        if (rights := [each.right for each in evidence.details if each.name == name])
    ]
    counted = [Column(key, key.capitalize(), "count") for key in ("checked", "right", "wrong")]
    slips = [
        TableRow((each.traffic.heard.at, each.name.capitalize(), each.said, each.typed or "(left out)"))
        for each in evidence.details
        if not each.right
    ]
    lost = [
        TableRow((each.heard.at, each.heard.speaker, each.heard.words, fault))
        for each, fault in evidence.asked
        if fault
    ]
    detail, said = Column("detail", "Detail"), Column("said", "Said")
    parts = [
        Table("accuracy", "Accuracy", (detail, *counted), tallies),
        Table("slips", "Entered wrongly", (_TIME, detail, said, Column("typed", "Entered")), slips),
        Table("missed", "Missed traffic", (_TIME, Column("from", "From"), said, Column("fault", "Outcome")), lost),
    ]
    return Section("entries", "Entries", figures, parts)


def _timeline(practice: Practice, evidence: Evidence) -> Section:
    faults = {id(each.heard): fault for each, fault in evidence.asked if fault}
    slips: dict[int | None, list[str]] = {}
    for detail in evidence.details:
        if not detail.right:
            how = "wrong" if detail.typed and not detail.too_late else "no"
            slips.setdefault(detail.traffic.entered, []).append(f"{how} {detail.name}")
    rows: list[tuple[int, int, TableRow]] = []  # within a second: the field, then the entry, then its words on the air
    for heard in practice.heard:
        if heard.channel != "coach":
            fault = faults.get(id(heard), "")
            who = heard.speaker or ("Terminal" if heard.channel == "terminal" else "")
            row = TableRow((heard.at, who or "You said", _noted(heard.words, fault)), "bad" if fault else "")
            rows.append((heard.at, 0 if who else 2, row))
    for entry in evidence.desk.entries.values():
        if entry.operator == TRAINEE and entry.seq > practice.set_up_to and entry.verb != PROFILE.name:
            fault = "never said" if entry.seq in evidence.invented else ", ".join(slips.get(entry.seq, ()))
            words = _noted(f"> {entry.text}", fault or ("taken back" if entry.seq in evidence.desk.struck else ""))
            rows.append(
                (entry.recorded, 1, TableRow((entry.recorded, "You entered", words), "bad" if fault else "dim"))
            )
    for at, note in practice.trainer_notes:
        if note.kind == "comment":
            rows.append((at, 3, TableRow((at, "Trainer", note.text))))
    columns = _TIME, Column("who", "Who"), Column("words", "Words")
    table = Table("timeline", "", columns, [row for *_, row in sorted(rows, key=lambda each: each[:2])])
    return Section("timeline", "Timeline", (), [table])


def _noted(words: str, note: str) -> str:
    return f"{words} [{note.upper()}]" if note else words
