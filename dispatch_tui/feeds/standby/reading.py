"""Makes calls of one file from the feed, with the reader that a take-over uses."""

import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from functools import partial
from pathlib import Path

from msgspec import Struct, structs

from dispatch_tui.core.board import Call
from dispatch_tui.core.commands import Refusal, plain_text
from dispatch_tui.core.outage.takeover import counted, last_activity
from dispatch_tui.exchange.importers.calls.read import STILL_OPEN, CallFile
from dispatch_tui.exchange.importers.calls.takeover import read_lately_made
from dispatch_tui.exchange.pipeline.corrections import Corrections
from dispatch_tui.exchange.pipeline.doubts import Doubt, UnreadRow
from dispatch_tui.exchange.pipeline.importer import ImportJob
from dispatch_tui.exchange.pipeline.saved_mapping import corrections_for
from dispatch_tui.exchange.tables import NoRecords, Table, TableError
from dispatch_tui.exchange.tables.dates import date_column
from dispatch_tui.feeds.standby.picture import FeedCall, Shape
from dispatch_tui.feeds.standby.sources import Arrival
from dispatch_tui.policy.profile import Profile

# Nothing in these marks the end, so a last line that is not finished is the only sign of a file cut short.
_BY_LINES = ("CSV", "TSV", "JSON Lines")
_PACKED = (b"\x1f\x8b", b"PK", b"\xd0\xcf")
_FAMILIES = {"JSON Lines": "JSON", "EIDO": "JSON"}  # one call, or none, is read as plain JSON
_EXPORT_TIME = re.compile(r"(export(ed)?|extract(ed)?|generated|snapshot|asof)(at|on|date|time|stamp)*")
_NOT_ITS_TIME_S = 86400


class Rejected(Exception):
    """Why a file must not replace the picture. `unusual` if it may be sound, but unlike those before it."""

    def __init__(self, why: str, unusual: bool = False) -> None:
        super().__init__(why)
        self.unusual = unusual


class Reading(Struct):
    """What one file says."""

    shape: Shape
    made: int
    as_of: int
    headings: list[str] = []
    calls: list[FeedCall] = []
    one_record: bool = False
    lacks_end: bool = False
    cut_short: bool = False  # in the middle of a row
    timed_by_file: bool = False  # neither its name nor its content says when it was made
    rows_left_out: int = 0
    warnings: list[str] = []
    doubts: list[Doubt] = []
    unread: list[UnreadRow] = []


def is_open(call: Call) -> bool:
    return call.outcome == STILL_OPEN


def latest_time(call: Call) -> int:
    return max(last_activity(call), call.closed or 0)


def read_arrival(arrival: Arrival, profile: Profile, now: int, last: Shape | None) -> Reading:
    """Raises `Rejected`."""
    if arrival.fault:
        raise Rejected(arrival.fault)
    if not arrival.content.startswith(_PACKED) and b"\0" * 8 in arrival.content:
        raise Rejected("it is half written: part of it is still blank")
    # The reader opens its file several times, and the source's may be overwritten in between.
    try:
        with as_file(arrival.content) as path:
            try:
                return _read(path, arrival, profile, min(arrival.written, now), last)
            except TableError as error:
                text = plain_text(str(error)).removeprefix(f"Cannot read {path}: ")
                text = re.sub(r"(\. Export it again)?\.$", "", re.sub(rf"\b{path.name}\b", "it", text))
                advice = ". Give that to: dispatch import calls FILE --dry-run --save-mapping" * (" --" in text)
                raise Rejected(text + advice) from None
    except Refusal as refusal:
        raise Rejected(str(refusal).rstrip(".")) from None


@contextmanager
def as_file(content: bytes) -> Iterator[Path]:
    """Raises `Refusal`."""
    try:
        with tempfile.TemporaryDirectory(prefix="dispatch-standby-") as folder:
            (path := Path(folder, "working-copy")).write_bytes(content)
            yield path
    except OSError as error:
        raise Refusal(f"No working copy of the feed's file can be made: {error.strerror}.") from None


def _read(path: Path, arrival: Arrival, profile: Profile, written: int, last: Shape | None) -> Reading:
    told = corrections_for(path) or Corrections()
    try:
        table = ImportJob(path, told).table()
    except NoRecords as nothing:
        table = Table(kind=nothing.kind)
    stated = arrival.stamp or _stated(table.made or _export_time(table), profile, written)
    made = stated or written
    has_end = _has_end(table.kind, arrival.content)
    shape = Shape(_FAMILIES.get(table.kind, table.kind), {}, bool(has_end), told)
    one_record = table.one_record and not arrival.name.lower().endswith((".jsonl", ".ndjson"))
    reading = Reading(
        shape, made, min(made, written), table.columns, [], one_record, has_end is False, table.cut_short, not stated
    )
    if table.rows or table.problems:
        read = partial(read_lately_made, path, profile, written, reading.as_of)
        found = read(told)
        if last and last.told == told and len(found.calls) < last.calls and (kept := _as_before(table, found, last)):
            found = read(structs.replace(told, columns=kept | told.columns))
        newest = max((call.received for call in found.calls if call.received <= written), default=0)
        if not arrival.stamp and newest - made > _NOT_ITS_TIME_S:  # such as the day that a page's design was updated
            made, reading.made, reading.timed_by_file = written, written, True
        _take_calls(reading, table, found)
        # A name or a document may give its time in another zone, but the file is no older than what it tells of.
        reading.as_of = min(max([made, *(latest_time(call) for call in found.calls)]), written)
    return reading


def _has_end(kind: str, content: bytes) -> bool | None:
    """None for a kind of file that does not parse at all when it is cut short."""
    if content.startswith(_PACKED):
        return None
    if kind == "web page":
        return b"</html" in content.replace(b"\0", b"").lower()
    return content.rstrip(b"\0\x1a").endswith((b"\n", b"\r")) if kind in _BY_LINES else None


def _filled(table: Table) -> list[str]:
    return [name for place, name in enumerate(table.columns) if any(cells[place] for _, cells in table.rows)]


def _as_before(table: Table, found: CallFile, last: Shape) -> dict[str, str]:
    """Columns are judged by their values, and a quiet night has few. So what a longer list showed still holds."""
    filled = _filled(table)
    chosen = {field: columns for field, columns, _ in found.mapping}
    kept = {field: "none" for field in chosen if field not in last.columns and chosen[field] in last.filled}
    for field, columns in last.columns.items():
        if chosen.get(field) != columns and (present := [name for name in columns.split(" + ") if name in filled]):
            kept[field] = "+".join(present)
    return kept


def _take_calls(reading: Reading, table: Table, found: CallFile) -> None:
    if len(found.skipped) > max(found.rows // 4, 1):
        line, why = found.skipped[0]
        text = "".join(f": {row.text}" for row in found.unread_rows if row.line == line)
        raise Rejected(f"{len(found.skipped)} of its {found.rows} rows cannot be read. Line {line}: {why}{text}")
    reading.rows_left_out = len(found.skipped)
    reading.calls = [
        FeedCall(call, reading.made, found.unit_status.get(call.number, {}), found.in_doubt.get(call.number, ""))
        for call in found.calls
    ]
    reading.shape = structs.replace(reading.shape, calls=len(found.calls), filled=_filled(table))
    if not table.fields:
        reading.shape.columns.update((field, columns) for field, columns, _ in found.mapping)
    reading.doubts, reading.unread = found.doubts, found.unread_rows
    if left_out := found.left_out:
        line, why = left_out[0]
        reading.warnings.append(f"{counted(len(left_out), 'row')} left out. Line {line}: {why}.")
    reading.warnings += map(plain_text, table.warnings)


def _export_time(table: Table) -> str:
    """From a column that is headed as the export's own time, and is the same in every row."""
    for place, name in enumerate(table.columns):
        if _EXPORT_TIME.fullmatch(re.sub(r"[\W_]", "", name.lower())):
            values = {cells[place] for _, cells in table.rows}
            if len(values) == 1 and ":" in min(values):
                return min(values)
    return ""


def _stated(text: str, profile: Profile, written: int) -> int:
    """Of a date's two readings, the one nearer to when the file was written."""
    with suppress(ValueError, OverflowError, OSError):
        if text.isdecimal() and len(text) in (10, 13):
            return int(text[:10])
        if ":" in text:
            stated = datetime.fromisoformat(text)
            return int((stated if stated.tzinfo else stated.replace(tzinfo=profile.tz)).timestamp())
    readings = []
    for order in ("mdy", "dmy") if ":" in text else ():
        with suppress(ValueError):
            column = date_column([text], profile.tz, order, twenty_four=True)
            if column and column.kind == "datetime" and (at := column.read(text)):
                readings.append(at)
    return min(readings, key=lambda at: abs(at - written), default=0)
