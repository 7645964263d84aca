"""Which of an export's open calls to take over, and taking them."""

import os.path
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from functools import partial
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from msgspec import Struct, structs

from dispatch_tui.core.board import Call, Outage
from dispatch_tui.core.commands import Refusal, command, plain_text
from dispatch_tui.core.numbers import SAFE_PREFIX, in_series
from dispatch_tui.core.outage.outages import running
from dispatch_tui.core.outage.takeover import IN_EMERGENCY, TAKEOVER, already_taken, counted, last_activity, taking_over
from dispatch_tui.core.times import dated, span
from dispatch_tui.desk import Desk, Reply
from dispatch_tui.exchange.importers.calls.takeover_again import with_handed_back
from dispatch_tui.exchange.importers.calls.takeover_mending import with_pairs_apart, with_unread_rows
from dispatch_tui.exchange.pipeline.corrections import Corrections
from dispatch_tui.exchange.pipeline.doubts import Doubt, UnreadRow, Unsettled
from dispatch_tui.policy.profile import Profile
from dispatch_tui.system import quoted

if TYPE_CHECKING:
    from dispatch_tui.exchange.importers.calls.read import CallFile

RECENT_S = 4 * 3600
# A scene can be held all day, and leaving an officer off the board is the worse mistake.
RECENT_WITH_UNIT_S = 24 * 3600
OLD_EXPORT_S = 15 * 60
WARNINGS_SHOWN = 3
DOUBTS_SHOWN = 6
# The main CAD may have taken calls after the time given for the outage, and its clock may be ahead.
LATE_EXPORT_S, CLOCK_AHEAD_S = 3 * 3600, 3600


class Question(Refusal):
    """A file cannot be read until its doubt is answered."""

    def __init__(self, message: str, doubt: Doubt, told: Corrections) -> None:
        super().__init__(message)
        self.doubt, self.told = doubt, told


class Export(Struct, frozen=True):
    name: str
    open_calls: list[Call]  # newest first
    unit_status: Mapping[str, Mapping[str, str]]
    numbers: list[str]  # of closed calls too
    newest: int
    warnings: list[str]
    in_doubt: Mapping[str, str] = {}  # those of `open_calls` whose status is not understood, with that status
    doubts: list[Doubt] = []
    questions: Mapping[str, Doubt] = {}  # by field: how to have it read from another column
    told: Corrections = Corrections()  # the answers that it was read with
    path: Path | None = None  # to read it again with another answer
    stale: frozenset[str] | None = None  # if whoever made it knows; otherwise the calls' own times tell
    unread: list[UnreadRow] = []
    as_of: int = 0  # when it was made, or else the latest time in it

    def in_emergency(self, call: Call) -> bool:
        return IN_EMERGENCY in self.unit_status.get(call.number, {}).values()


class Offer(Struct, frozen=True):
    """What could be taken over."""

    export: Export
    calls: list[Call]
    recent: frozenset[str]
    notes: list[str]
    doubts: list[Doubt] = []

    def units(self, call: Call) -> str:
        statuses = self.export.unit_status.get(call.number, {})
        jobs = [job for job in call.assignments if job.left is None]
        jobs.sort(key=lambda job: statuses.get(job.unit) != IN_EMERGENCY)
        named = ", ".join(f"{job.unit} {statuses.get(job.unit, '')}".strip() for job in jobs if job.unit)
        if (status := self.export.in_doubt.get(call.number)) and not self.export.in_emergency(call):
            return " ".join([*(job.unit for job in jobs if job.unit), f"{status.rstrip('?')}?"])
        return named or ("unit?" if jobs else "cleared" if call.assignments else "holding")


def read_lately_made(
    path: Path, profile: Profile, now: int, began: int | None = None, told: Corrections | None = None
) -> "CallFile":
    """An export is from about when the outage began, which may settle dates that the file alone cannot."""
    from dispatch_tui.exchange.importers.calls.read import read_calls
    from dispatch_tui.exchange.importers.calls.times import TimesInDoubt
    from dispatch_tui.exchange.pipeline.saved_mapping import corrections_for

    told, began = told or corrections_for(path) or Corrections(), began or now
    read = partial(read_calls, path, profile, assume_open=True, until=min(now, began + LATE_EXPORT_S) + CLOCK_AHEAD_S)
    try:
        return read(told)
    except TimesInDoubt:
        orders: tuple[Literal["mdy", "dmy"], ...] = (told.dates,) if told.dates else ("mdy", "dmy")
        # Within these, the other reading is weeks out, or has the newest call in the future.
        halves = ((told.clock24, 14 * 86400), (True, 11 * 3600))
        for made, (clock24, within_s), order in product(dict.fromkeys((began, now)), halves, orders):
            with suppress(TimesInDoubt):
                found = read(structs.replace(told, dates=order, clock24=clock24))
                if -CLOCK_AHEAD_S <= made - (newest := max(call.received for call in found.calls)) <= within_s:
                    said = f"Its times are read so that the newest is {dated(newest, profile.tz)}."
                    found.warnings.insert(len(found.doubts), said)
                    return found
        raise


def _refusal(error: Exception, kind: str, path: Path, told: Corrections | None) -> Refusal:
    """The options that a reader's message names are those of `dispatch import`."""
    text = plain_text(str(error))
    way = (
        f" Add that option to this command, run it, and then try again: dispatch import {kind} {quoted(str(path))} "
        "--dry-run --save-mapping"
    )
    text += plain_text(way) * (" --" in text)
    if isinstance(error, Unsettled) and error.doubt.answers:
        return Question(text, error.doubt, told or Corrections())
    return Refusal(text)


def remember(path: Path, told: Corrections, kind: str) -> str:
    """Saves the answers for files with the same columns. Says why, if it cannot."""
    from dispatch_tui.exchange.pipeline.saved_mapping import save_mapping
    from dispatch_tui.exchange.tables import TableError

    try:
        save_mapping(path, told, kind)
    except TableError as error:
        return plain_text(f"The answer is used, but not remembered. {error}")
    return ""


def _left_out(skipped: list[tuple[int, str]], warnings: list[str], kind: str) -> list[str]:
    """The first few warnings, and where to read the rest."""
    told, rest = [plain_text(warning) for warning in warnings], f"dispatch import {kind} --dry-run"
    if told[WARNINGS_SHOWN:]:
        told[WARNINGS_SHOWN:] = [f"{len(told) - WARNINGS_SHOWN} more: {rest}."]
    if skipped:
        line, why = skipped[0]
        more = f" {rest} lists all." if skipped[1:] else ""
        told.insert(0, f"{counted(len(skipped), 'row')} left out. Line {line}: {plain_text(why)}.{more}")
    return told


def read_export(
    path: Path, profile: Profile, now: int, began: int | None = None, told: Corrections | None = None
) -> Export:
    """Touches no desk, so it can run beside the console. `told` stands in for the saved mapping. Raises `Refusal`."""
    from dispatch_tui.exchange.importers.calls.read import STILL_OPEN
    from dispatch_tui.exchange.pipeline.saved_mapping import corrections_for
    from dispatch_tui.exchange.tables import TableError

    try:
        told = told or corrections_for(path) or Corrections()
        found = read_lately_made(path, profile, now, began, told)
    except TableError as error:
        raise _refusal(error, "calls", path, told) from None
    still_open = [call for call in found.calls if call.outcome == STILL_OPEN]
    return Export(
        plain_text(path.name),
        sorted(still_open, key=lambda call: call.received, reverse=True),
        found.unit_status,
        [call.number for call in found.calls],
        max((call.received for call in found.calls), default=0),
        _left_out(found.left_out, found.lesser_warnings, "calls"),
        found.in_doubt,
        found.doubts,
        found.questions,
        told,
        path,
        unread=found.unread_rows,
        as_of=max((max(last_activity(call), call.closed or 0) for call in found.calls), default=0),
    )


def _mended(export: Export, known: Collection[str]) -> Export:
    statuses = {number: dict(units) for number, units in export.unit_status.items()}
    calls = with_unread_rows(export.open_calls, statuses, export.unread, known)
    calls, doubts = with_pairs_apart(calls, statuses, known)
    calls.sort(key=lambda call: call.received, reverse=True)
    return structs.replace(export, open_calls=calls, unit_status=statuses, doubts=[*export.doubts, *doubts], unread=[])


def offer(desk: Desk, export: Export, ahead: bool = False, seen: Iterable[str] = ()) -> Offer:
    """With `ahead`, the outage may be one that is about to begin. `seen` are a feed's units. Raises `Refusal`."""
    from dispatch_tui.exchange.importers.calls.priorities import PriorityScale
    from dispatch_tui.exchange.importers.calls.takeover_doubts import priority_doubts, status_doubts, unit_doubts

    situation, outage = desk.situation(), running(desk.board)
    if outage is None and ahead:
        outage = Outage(number=0, began=situation.now, call_series=SAFE_PREFIX)
    if outage is None:
        raise Refusal("No outage is under way. OUTAGE starts one.")
    export = _mended(export, {*desk.board.units, *seen})
    since = with_handed_back(desk, export.open_calls, export.unit_status, export.numbers, export.as_of)
    export = structs.replace(
        export,
        open_calls=since.calls,
        unit_status=since.unit_status,
        in_doubt={number: status for number, status in export.in_doubt.items() if number not in since.ours},
        doubts=[*since.doubts, *export.doubts],
    )
    calls = [call for call in export.open_calls if not already_taken(situation, desk.records, call)]
    until = min(outage.began, export.newest)
    recent = frozenset(call.number for call in calls if until - last_activity(call) <= _recent_s(call))
    if export.stale is not None:
        recent = frozenset(call.number for call in calls) - export.stale
    recent |= since.ours & {call.number for call in calls}
    newest, notes = dated(export.newest, desk.profile.tz), []
    if export.stale is None and export.numbers and outage.began - export.newest > OLD_EXPORT_S:
        notes.append(
            f"Old export: its newest call is {newest}, {span(outage.began - export.newest)} before the outage."
        )
    if export.newest > situation.now + 60:
        notes.append(f"Its newest call, {newest}, is in the future. Check the time zone.")
    if clash := next((number for number in export.numbers if in_series(outage.call_series, number)), ""):
        notes.append(
            f"The main CAD has used {clash}, and your numbers start at {outage.call_series}. They could collide."
        )
    if not export.open_calls:
        notes.append(
            f"None of its {counted(len(export.numbers), 'call')} is open." if export.numbers else "No call is open."
        )
    if taken := len(export.open_calls) - len(calls):
        notes.append(f"{counted(taken, 'call')} taken over already.")
    calls.sort(key=lambda call: (call.number not in recent, not export.in_emergency(call)))
    scale, lately = PriorityScale(desk.profile, export.told.priorities), calls[: len(recent)]
    doubts = [
        *export.doubts,
        *unit_doubts(lately),
        *status_doubts(lately, export.in_doubt),
        *priority_doubts(lately, scale, desk.profile),
    ]
    doubts.sort(key=lambda doubt: not doubt.in_reply)
    if more := len(doubts[DOUBTS_SHOWN:]):
        notes.insert(0, f"{counted(more, 'more doubt')} will be shown as these are settled.")
    calls = [call if call.number in since.ours else scale.place(call) for call in calls]
    return Offer(export, calls, recent, notes + export.warnings, doubts[:DOUBTS_SHOWN])


def _recent_s(call: Call) -> int:
    return RECENT_WITH_UNIT_S if any(job.unit and job.left is None for job in call.assignments) else RECENT_S


def take_over(desk: Desk, offered: Offer, numbers: Iterable[str]) -> Reply:
    """One journal entry. Raises `Refusal` or `JournalError`."""
    chosen = set(numbers)
    calls = [call for call in offered.calls if call.number in chosen]
    missing = [plain_text(doubt.text) for doubt in offered.doubts if doubt.in_reply]
    if not calls:
        return Reply(True, " ".join(["No call was taken over.", *missing]), warned=bool(missing))
    order = command(TAKEOVER, {"file": offered.export.name})
    return desk.record(order, taking_over(calls, offered.export.unit_status, missing))


def typed_path(text: str) -> Path:
    """As typed, or as a file manager pastes it."""
    return Path(os.path.expanduser(text.strip().strip("\"'")))


def names_a_file(line_up: str) -> bool:
    """A line-up is given as a file, as call signs, or as the word `stored`."""
    path = typed_path(line_up)
    return bool(line_up) and (os.path.isfile(path) or len(path.parts) > 1 or path.suffix[1:].isalpha())


def put_on_duty(desk: Desk, line_up: str) -> Reply:
    """From call signs, or the stored line-up."""
    if line_up.lower() == "stored":
        line_up = ",".join(unit.id for unit in desk.board.line_up if not unit.on_duty)
        if not line_up:
            return Reply(False, "No stored unit is off duty. Give a line-up file, or call signs.")
    return desk.submit(command(desk.language.verbs["ON"], {"units": line_up}))


def read_units(path: Path, profile: Profile, told: Corrections | None = None) -> Callable[[Desk], Reply]:
    """Reads now, touching no desk, and returns the step that puts the units on duty. Raises `Refusal`."""
    from dispatch_tui.exchange.importers.line_up import load_line_up, read_line_up
    from dispatch_tui.exchange.pipeline.saved_mapping import corrections_for
    from dispatch_tui.exchange.tables import TableError

    try:
        told = told or corrections_for(path, "units")
        line_up = read_line_up(path, profile, told)
    except TableError as error:
        raise _refusal(error, "units", path, told) from None
    skipped = [row for row in line_up.skipped if row[0] not in line_up.absent]
    warnings = [
        *(plain_text(doubt.text) for doubt in line_up.doubts),
        *_left_out(skipped, line_up.lesser_warnings, "units"),
    ]

    def load(desk: Desk) -> Reply:
        reply = load_line_up(desk, line_up, True)
        message = " ".join([reply.message, *reply.lines, *warnings])
        return structs.replace(reply, message=message, lines=(), warned=reply.warned or bool(warnings))

    return load
