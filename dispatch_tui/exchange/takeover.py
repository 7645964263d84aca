"""Which of an export's open calls to take over, and taking them."""

import os.path
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

from msgspec import Struct

from dispatch_tui.core.board import Call
from dispatch_tui.core.commands import Refusal, command, plain_text
from dispatch_tui.core.numbers import in_series
from dispatch_tui.core.outages import running
from dispatch_tui.core.takeover import TAKEOVER, already_taken, counted, last_activity, taking_over
from dispatch_tui.core.times import dated, span
from dispatch_tui.desk import Desk, Reply
from dispatch_tui.policy.profile import Profile

RECENT_S = 4 * 3600
# A scene can be held all day, and leaving an officer off the board is the worse mistake.
RECENT_WITH_UNIT_S = 24 * 3600
OLD_EXPORT_S = 15 * 60
WARNINGS_SHOWN = 3


class Export(Struct, frozen=True):
    name: str
    open_calls: list[Call]  # newest first
    unit_status: Mapping[str, Mapping[str, str]]
    numbers: list[str]  # of closed calls too
    newest: int
    warnings: list[str]


class Offer(Struct, frozen=True):
    """What could be taken over."""

    export: Export
    calls: list[Call]
    recent: frozenset[str]
    notes: list[str]

    def units(self, call: Call) -> str:
        statuses = self.export.unit_status.get(call.number, {})
        jobs = [job for job in call.assignments if job.left is None]
        named = ", ".join(f"{job.unit} {statuses.get(job.unit, '')}".strip() for job in jobs if job.unit)
        return named or ("not named" if jobs else "cleared" if call.assignments else "holding")


def read_export(path: Path, profile: Profile) -> Export:
    """Touches no desk, so it can run beside the console. Raises `Refusal`."""
    from dispatch_tui.exchange.read_calls import STILL_OPEN, read_calls
    from dispatch_tui.exchange.saved_mapping import corrections_for
    from dispatch_tui.exchange.table import TableError

    try:
        found = read_calls(path, profile, corrections_for(path), assume_open=True)
    except TableError as error:
        raise Refusal(plain_text(str(error))) from None
    still_open = [call for call in found.calls if call.outcome == STILL_OPEN]
    warnings = [plain_text(str(warning)) for warning in found.warnings]
    if warnings[WARNINGS_SHOWN:]:
        warnings[WARNINGS_SHOWN:] = [f"{len(warnings) - WARNINGS_SHOWN} more: dispatch import calls --dry-run."]
    if found.skipped:
        warnings.insert(0, f"{counted(len(found.skipped), 'row')} left out: dispatch import calls --dry-run says why.")
    return Export(
        plain_text(path.name),
        sorted(still_open, key=lambda call: call.received, reverse=True),
        found.unit_status,
        [call.number for call in found.calls],
        max((call.received for call in found.calls), default=0),
        warnings,
    )


def offer(desk: Desk, export: Export) -> Offer:
    """Raises `Refusal`."""
    situation, outage = desk.situation(), running(desk.board)
    if outage is None:
        raise Refusal("No outage is under way. OUTAGE starts one.")
    calls = [call for call in export.open_calls if not already_taken(situation, desk.records, call)]
    until = min(outage.began, export.newest)
    recent = frozenset(call.number for call in calls if until - last_activity(call) <= _recent_s(call))
    newest, notes = dated(export.newest, desk.profile.tz), []
    if export.numbers and outage.began - export.newest > OLD_EXPORT_S:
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
        notes.append(f"None of its {counted(len(export.numbers), 'call')} is open.")
    if taken := len(export.open_calls) - len(calls):
        notes.append(f"{counted(taken, 'call')} taken over already.")
    return Offer(export, sorted(calls, key=lambda call: call.number not in recent), recent, notes + export.warnings)


def _recent_s(call: Call) -> int:
    return RECENT_WITH_UNIT_S if any(job.unit and job.left is None for job in call.assignments) else RECENT_S


def take_over(desk: Desk, offered: Offer, numbers: Iterable[str]) -> Reply:
    """One journal entry. Raises `Refusal` or `JournalError`."""
    chosen = set(numbers)
    calls = [call for call in offered.calls if call.number in chosen]
    if not calls:
        return Reply(True, "No call was taken over.")
    order = command(TAKEOVER, {"file": offered.export.name})
    return desk.record(order, taking_over(calls, offered.export.unit_status))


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


def read_units(path: Path, profile: Profile) -> Callable[[Desk], Reply]:
    """Reads now, touching no desk, and returns the step that puts the units on duty. Raises `Refusal`."""
    from dispatch_tui.exchange.line_up import load_line_up, read_line_up
    from dispatch_tui.exchange.saved_mapping import corrections_for
    from dispatch_tui.exchange.table import TableError

    try:
        line_up = read_line_up(path, profile, corrections_for(path, "units"))
    except TableError as error:
        raise Refusal(plain_text(str(error))) from None
    return lambda desk: load_line_up(desk, line_up, True)
