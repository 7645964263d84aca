"""A trainee's results over shifts: one small file for each, in the practice folder."""

import hashlib
import time
from collections.abc import Sequence
from pathlib import Path

import msgspec
from msgspec import Struct, structs

from dispatch_tui.core.commands import Refusal, plain_text
from dispatch_tui.desk.state import Clock
from dispatch_tui.exchange.exports.file import write_private
from dispatch_tui.reports.model import Chart, Column, Figure, Report, Section, Series, Table, TableRow
from dispatch_tui.system import private_folder
from dispatch_tui.training.categories import CATEGORIES
from dispatch_tui.training.practice import Practice
from dispatch_tui.training.scenarios.course import load_scenario, scenario_names
from dispatch_tui.training.scenarios.scenario import Scenario
from dispatch_tui.training.scoring.debrief import Debrief
from dispatch_tui.training.scoring.marks import ACCEPTABLE, NOT_OBSERVED, PASS_MARK

_CHARTED = 20
_RECENT = 5
_LAST_MOMENT = 2**35  # a later one is damage, and has no date

# The standings of a scenario that needs no further try.
PASSED, PASSED_AS_EXAM = PASSES = "passed", "passed as an exam"


class Result(Struct, frozen=True, kw_only=True):
    trainee: str
    at: float
    scenario: str
    in_course: bool
    profile: str
    seed: int
    score: int
    passed: bool
    exam: bool = False
    why_not: str = ""
    ratings: dict[str, int | None] = {}


def keep(
    folder: Path, trainee: str, practice: Practice, debrief: Debrief, exam: bool = False, clock: Clock = time.time
) -> None:
    """The same shift kept twice counts once. Raises `Refusal`."""
    scenario = practice.scenario
    lesson = _course().get(scenario.name)
    result = Result(
        trainee=_tidy(trainee),
        at=clock(),
        scenario=scenario.name or scenario.title,
        in_course=lesson is not None and _uncoached(lesson) == _uncoached(scenario),
        profile=practice.profile.name,
        seed=practice.seed,
        score=debrief.score,
        passed=debrief.passed,
        exam=exam and not (practice.clock_changes or practice.foreseeable_exam),
        why_not="; ".join(debrief.why_not),
        ratings=debrief.ratings,
    )
    worked = [action for action in practice.actions if not action.note]  # a trainer may add theirs afterwards
    shift = msgspec.json.encode([structs.replace(result, at=0), practice.now, worked])
    theirs = _folder_of(folder, trainee)
    try:
        private_folder(theirs)
    except OSError as error:
        raise Refusal(f"Progress cannot be kept in {folder}: {error.strerror}.") from None
    write_private(theirs / f"{_digest(shift)}.json", [msgspec.json.encode(result).decode()])


def progress(folder: Path, trainee: str, clock: Clock = time.time) -> Report:
    results, unread = _read(sorted(_folder_of(folder, trainee).glob("*.json")))
    notes = _left_out(unread)
    sections = [_course_section(results, notes if results else [*notes, *_others(folder)])]
    sections += [_ratings_section(results), _shifts_section(results)] if results else []
    return Report("progress", f"Progress of {_tidy(trainee)}", "", "", int(clock()), None, sections)


def progress_of_all(folder: Path, unnamed: str, with_course: bool = False, clock: Clock = time.time) -> Report:
    """A row for each trainee. The course of whoever gave no name comes first if they have results, or `with_course`."""
    own = progress(folder, unnamed, clock)
    results, unread = _read(sorted(folder.glob("progress/*/*.json")))
    by_name: dict[str, list[Result]] = {}
    for each in results:
        by_name.setdefault(each.trainee.casefold(), []).append(each)
    if not by_name.keys() - {unnamed}:
        return own
    course, rows = list(_course()), []
    for _, theirs in sorted(by_name.items()):
        passed = {each.scenario for each in theirs if each.in_course and each.passed}
        to_do, last = [name for name in course if name not in passed], theirs[-1]
        done = f"{len(course) - len(to_do)} of {len(course)}"
        rows.append(TableRow((last.trainee, len(theirs), done, last.score, next(iter(to_do), ""))))
    columns = (
        *(Column("trainee", "Trainee"), Column("shifts", "Shifts", "count"), Column("passed", "Scenarios passed")),
        *(Column("latest", "Latest score", "count"), Column("next", "Next")),
    )
    notes = [*_left_out(unread), "To see more of one, add --trainee and their name."]
    everyone = Section("trainees", "Trainees", (), [Table("trainees", "", columns, rows)], notes)
    before = own.sections if with_course or unnamed in by_name else ()
    return structs.replace(own, title="Progress of every trainee", sections=[*before, everyone])


def _left_out(unread: Sequence[Path]) -> list[str]:
    return [f"{path} cannot be read, and is left out." for path in unread]


def _tidy(trainee: str) -> str:
    return " ".join(plain_text(trainee).split())


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:20]


def _folder_of(folder: Path, trainee: str) -> Path:
    """A name is never part of a path."""
    return folder / "progress" / _digest(_tidy(trainee).casefold().encode())


def _read(paths: Sequence[Path]) -> tuple[list[Result], list[Path]]:
    results, unread = [], []
    for path in paths:
        try:
            result = msgspec.json.decode(path.read_bytes(), type=Result)
        except (OSError, ValueError, msgspec.MsgspecError):
            result = None
        if result and 0 <= result.at < _LAST_MOMENT:
            results.append(result)
        else:
            unread.append(path)
    return sorted(results, key=lambda each: each.at), unread


def _others(folder: Path) -> list[str]:
    """For someone who has mistyped their name."""
    results, _ = _read(list(folder.glob("progress/*/*.json")))
    names = {each.trainee.casefold(): each.trainee for each in results}
    return [f"There are results for {', '.join(names[key] for key in sorted(names))}."] if names else []


def _course() -> dict[str, Scenario]:
    """A scenario with no end is a showcase, not a lesson."""
    return {name: scenario for name in scenario_names() if (scenario := load_scenario(name)).lasts}


def _uncoached(scenario: Scenario) -> Scenario:
    return structs.replace(
        scenario, varied=False, events=tuple(each for each in scenario.events if each.what != "coach")
    )


def _course_section(results: Sequence[Result], notes: Sequence[str]) -> Section:
    rows, to_do = [], []
    for name, scenario in _course().items():
        tries = [each for each in results if each.in_course and each.scenario == name]
        passes = [each for each in tries if each.passed]
        standing = PASSED_AS_EXAM if any(each.exam for each in passes) else PASSED
        standing = standing if passes else "not yet passed" if tries else "not yet tried"
        best = max((each.score for each in passes or tries), default=None)
        rows.append(TableRow((name, scenario.title, len(tries), best, standing), "" if tries else "dim"))
        to_do += [] if passes else [name]
    columns = (
        *(Column("scenario", "Scenario"), Column("title", "Title")),
        *(Column("tries", "Tries", "count"), Column("best", "Best", "count"), Column("standing", "Standing")),
    )
    figures = [
        Figure("shifts", "Shifts", len(results)),
        Figure("passed", "Scenarios passed", f"{len(rows) - len(to_do)} of {len(rows)}", "text"),
        Figure("latest", "Latest score", results[-1].score if results else None),
    ]
    lead = f"Next: dispatch practice {to_do[0]}" if to_do else "You have passed every scenario in the course."
    lead = lead if results else f"No shifts yet. {lead}"
    return Section("course", "The course", figures, [Table("course", "", columns, rows)], notes, lead)


def _ratings_section(results: Sequence[Result]) -> Section:
    rows = []
    for title in CATEGORIES.values():
        given = [rated for each in results if (rated := each.ratings.get(title))]
        trend = " ".join(map(str, given[-_RECENT:])) or NOT_OBSERVED
        values = title, len(given), given[0] if given else None, trend
        rows.append(TableRow(values, "dim" if not given else "bad" if given[-1] < ACCEPTABLE else ""))
    columns = (
        *(Column("category", "Category"), Column("shifts", "Shifts", "count")),
        *(Column("first", "First", "count"), Column("recent", "Recent shifts, newest last")),
    )
    note = f"From 1 to 7; {ACCEPTABLE} is acceptable."
    return Section("ratings", "Ratings", (), [Table("ratings", "", columns, rows, note)])


def _shifts_section(results: Sequence[Result]) -> Section:
    numbered = list(enumerate(results, 1))[-_CHARTED:]
    labels = [f"{number} {each.scenario}" for number, each in numbered]
    scores = [Series("Score", [each.score for _, each in numbered])]
    title = f"Scores, oldest first (the pass mark is {PASS_MARK})"
    chart = Chart("scores", title, "bars", "count", labels, scores, targets=[PASS_MARK] * len(labels))
    columns = (
        *(Column("at", "Time", "time"), Column("scenario", "Scenario"), Column("profile", "Profile")),
        *(Column("seed", "Seed"), Column("score", "Score", "count"), Column("result", "Result")),
    )
    rows = []
    for each in reversed(results):
        values = int(each.at), each.scenario, each.profile, str(each.seed), each.score, _verdict(each)
        rows.append(TableRow(values, "" if each.passed else "bad"))
    return Section("shifts", "Shifts", (), [chart, Table("shifts", "Every shift, newest first", columns, rows)])


def _verdict(result: Result) -> str:
    verdict = "passed" if result.passed else f"not passed: {result.why_not}"
    return f"exam, {verdict}" if result.exam else verdict
