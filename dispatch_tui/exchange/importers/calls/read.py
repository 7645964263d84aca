"""Reads another system's file of calls. No database is involved."""

import re
from collections.abc import Callable
from datetime import date, datetime, time
from pathlib import Path
from zoneinfo import ZoneInfo, available_timezones

from msgspec import structs

from dispatch_tui.core.board import Call
from dispatch_tui.core.commands import nearest, plain_text
from dispatch_tui.core.times import Zone, dated
from dispatch_tui.exchange.importers.calls.columns import CALL_FIELDS, CallColumns, call_columns
from dispatch_tui.exchange.importers.calls.foreign_types import TypeMatcher
from dispatch_tui.exchange.importers.calls.own_format import RECORD, is_own, own_calls
from dispatch_tui.exchange.importers.calls.rows import STILL_OPEN as STILL_OPEN
from dispatch_tui.exchange.importers.calls.rows import CallMaker
from dispatch_tui.exchange.importers.calls.units import status_by_times
from dispatch_tui.exchange.importers.calls.unread_rows import unread_rows
from dispatch_tui.exchange.pipeline.columns import (
    AS_GIVEN,
    FieldList,
)
from dispatch_tui.exchange.pipeline.corrections import Corrections
from dispatch_tui.exchange.pipeline.doubts import Doubt, UnreadRow, some_calls, some_values
from dispatch_tui.exchange.pipeline.importer import FileReading, ImportJob, not_read
from dispatch_tui.exchange.tables import Table, TableError
from dispatch_tui.exchange.tables.model import some_lines
from dispatch_tui.policy.profile import Profile

_ACTIVE_FILE = re.compile(r"(?<![a-z])(active|(open|pending|current)[\W_]*(calls|incidents|events))")
_FEW_ROWS = 3  # skipped ones are listed anyway
_TABLE_SHARE = 0.2  # of the time taken


class CallFile(FileReading, kw_only=True):
    """What was read of a file of calls. Every row is a call, merged into one, or skipped."""

    calls: list[Call]  # in order received
    unit_status: dict[str, dict[str, str]] = {}  # by call number: the units still on an open call, as DP, ER or AR
    in_doubt: dict[str, str] = {}  # by call number: a status that may or may not mean open
    unread_rows: list[UnreadRow] = []  # for a take-over: those of `skipped` that may be open calls
    columns: list[str] = []
    questions: dict[str, Doubt] = {}  # by field: how to have it read from another column

    @property
    def left_out(self) -> list[tuple[int, str]]:
        """The skipped rows that a take-over makes nothing of."""
        kept = {row.line for row in self.unread_rows}
        return [row for row in self.skipped if row[0] not in kept]


def read_calls(
    path: Path,
    profile: Profile,
    corrections: Corrections | None = None,
    progress: Callable[[float], None] | None = None,
    assume_open: bool = False,
    fields: FieldList = CALL_FIELDS,
    until: int | None = None,
) -> CallFile:
    """Raises `TableError` when nothing can be imported. `assume_open` is for a file that does not say either way.

    In a file with no dates, each call is at the latest such time of day up to `until`.
    """
    told = corrections or Corrections()
    report = progress or (lambda share: None)
    zone = _zone(told.zone) if told.zone else profile.tz
    table = ImportJob(path, told).table(lambda share: report(share * _TABLE_SHARE))
    found = CallFile(
        name=path.name,
        calls=[],
        rows=len(table.rows) + len(table.problems),
        warnings=list(table.warnings),
        description=table.description,
        columns=[plain_text(name) for name in table.columns],
    )
    if not table.rows:
        why = " Line {}: {}.".format(*table.problems[0]) if table.problems else ""
        raise TableError(f"{path.name} has no rows of calls.{why}")
    if is_own(table):
        _read_own(found, table)
        if told.columns:
            found.warnings.append("This file was exported by this program, so --map is not needed and was not used.")
    else:
        active = assume_open or bool(_ACTIVE_FILE.search(path.name.lower()))
        told = structs.replace(told, columns=table.fields | told.columns)
        mapping = call_columns(table, fields, zone, told, TypeMatcher(profile), _end_of(told.date, zone) or until)
        _read_foreign(
            found,
            table,
            mapping,
            active,
            assume_open,
            told,
            lambda done: report(_TABLE_SHARE + done * (1 - _TABLE_SHARE)),
        )
    for call in found.calls if table.external_ids else ():
        call.external_id = table.external_ids.get(call.external_id, call.external_id)
    found.warnings = [plain_text(warning) for warning in found.warnings]
    found.skipped = sorted((line, plain_text(reason)) for line, reason in [*table.problems, *found.skipped])
    found.merged = found.rows - len(found.calls) - len(found.skipped)
    if not found.calls:
        line, reason = found.skipped[0]
        raise TableError(f"No row of {path.name} could be read as a call. Line {line}: {reason}.")
    _check_against_file(found)
    report(1)
    return found


def _read_own(found: CallFile, table: Table) -> None:
    found.calls, found.skipped = own_calls(table)
    found.mapping = [("everything", RECORD, "our own export")]
    for call in found.calls:
        jobs = [job for job in call.assignments if job.unit and job.left is None]
        if jobs and call.outcome == STILL_OPEN:
            found.unit_status[call.number] = {job.unit: status_by_times(job.en_route, job.arrived) for job in jobs}


def _read_foreign(
    found: CallFile,
    table: Table,
    mapping: CallColumns,
    active: bool,
    doubt_is_open: bool,
    told: Corrections,
    progress: Callable[[float], None],
) -> None:
    says_open = {"closed", "cleared", "status", "unit_status"} & {*mapping.clocks, *mapping.columns}
    all_active = active and not says_open
    maker = CallMaker(mapping, all_active, doubt_is_open, told.statuses)
    found.calls = maker.calls(table.rows, progress)
    found.unit_status, found.skipped, found.in_doubt = maker.unit_status, maker.skipped, maker.in_doubt
    found.mapping = [(field, plain_text(names), plain_text(remark)) for field, names, remark in mapping.lines()]
    found.warnings += mapping.warnings + maker.warnings()
    if all_active:
        found.warnings.append(
            "The file gives no status or closing time, so each of its active calls is taken to be open."
        )
    if mapping.clocks["received"].kind == "date":
        found.warnings.append("The file gives no time of day, so each call is received at midnight.")
    found.questions = mapping.questions
    for doubt in mapping.doubts:
        found.doubt(doubt)
    if doubt_is_open:
        found.unread_rows = list(unread_rows(table, mapping, [line for line, _ in maker.skipped], found.calls))
    if rows := [f"line {row.line}: {row.text}" for row in found.unread_rows]:
        found.doubt(Doubt(f"Not read properly, so verify what was made of {some_calls(rows)}.", in_reply=True))
    if doubt_is_open and maker.freed:
        found.warnings.append(
            f"Calls with a unit and no closing time, taken as closed by their status: {len(maker.freed):,} "
            f"({some_values(maker.freed)})."
        )
    if maker.parted:
        text = f"An id is shared by rows of another time and place, so they are kept apart: {some_lines(maker.parted)}."
        found.doubt(
            Doubt(text, "If another column holds the id, give --map id=COLUMN.", mapping.questions["id"].answers)
        )
    if mapping.clocks["received"].kind == "time" and found.calls:
        first, last = (dated(found.calls[at].received, mapping.finder.zone) for at in (0, -1))
        found.doubt(Doubt(f"The file gives no dates, so its calls are put from {first} to {last}."))
    if table.has_header:  # most exports have columns to spare, so this is no warning
        found.unread = not_read(mapping.unread)
    else:
        found.warn_of_unread(mapping.unread)


def _check_against_file(found: CallFile) -> None:
    """Doubts a result that is unlike the file: many rows lost, or most calls without what a column was chosen for."""
    if len(left_out := found.left_out) > max(found.rows / 10, _FEW_ROWS):
        line, reason = left_out[0]
        found.doubt(Doubt(f"{len(left_out):,} of {found.rows:,} rows are skipped. Line {line}: {reason}."))
    chosen = {field: names for field, names, how in found.mapping if how != AS_GIVEN}
    for field in ("type", "location"):
        blank = sum(not getattr(call, field) for call in found.calls)
        if field in chosen and blank > len(found.calls) / 2:
            text = f"{blank:,} of {len(found.calls):,} calls have no {field} in {chosen[field]}."
            found.doubt(Doubt(text, f"Name another with --map {field}=COLUMN.", found.questions[field].answers))


def _end_of(day: str, zone: Zone) -> int | None:
    try:
        return int(datetime.combine(date.fromisoformat(day), time.max, zone).timestamp()) if day else None
    except (ValueError, OverflowError, OSError):
        raise TableError(f"{day} is not a date. Give one such as --date 2026-03-14.") from None


def _zone(name: str) -> ZoneInfo:
    zones = {zone.lower(): zone for zone in available_timezones()}
    if name.lower() not in zones:
        hint = nearest(name, zones.values()) or "Give one such as America/Chicago or UTC."
        raise TableError(f"There is no time zone {name}. {hint}")
    return ZoneInfo(zones[name.lower()])
