"""Reads and stores short lists. The wrecker list and the directory share all of it, and address notes the store."""

import re
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from msgspec import Struct

from dispatch_tui.core.commands import Field, command, plain_text
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.registry import recorded_verb
from dispatch_tui.core.traits import DESK_WORK
from dispatch_tui.desk import Desk, Reply
from dispatch_tui.exchange.pipeline.columns import (
    BY_VALUES,
    ColumnChoice,
    FieldList,
    FileColumn,
    ImportField,
    choose_columns,
    most_cells,
)
from dispatch_tui.exchange.pipeline.importer import FileReading, Importer, ImportJob, cell_text
from dispatch_tui.exchange.pipeline.phones import is_other_number, is_phone
from dispatch_tui.exchange.pipeline.recording import record_counted
from dispatch_tui.exchange.tables import TableError

MAX_ROWS = 5000  # they go into one entry, and stay on the board
MAX_CELL = 1000
_PHONE_HEADINGS = (
    "phone, phone number, phone no, telephone, telephone number, tel, ph, 24 hour phone, 24 hr phone, 24h phone, "
    "dispatch phone, main phone, primary phone, phone 1, contact number, contact phone, day phone, business phone, "
    "office phone, work phone, 24 hour number, 24 hr number, number, cell, mobile"
)


class ListReading(FileReading, kw_only=True):
    """What was read of a short list: each row as text, by field."""

    records: list[tuple[int, dict[str, str]]] = []  # each with its line


def _holds_phones(column: FileColumn, choice: ColumnChoice) -> bool:
    return "fax" not in column.name.lower() and choice.most(column, is_phone)


def _may_hold_phones(column: FileColumn, choice: ColumnChoice) -> bool:
    """Under a phone's heading an extension or 911 will do, but "Number" may only count the rows."""
    if column.name.casefold() == "number":
        return _holds_phones(column, choice)
    return not choice.most(column, is_other_number)


def doubt_no_phones(choice: ColumnChoice) -> None:
    """A list with no phones is still of use, if its heading shows that it is the right kind of list."""
    if choice.wants("phone"):
        if choice.remarks.get(next(iter(choice.fields)), BY_VALUES) == BY_VALUES:
            raise choice.refusal("phone", "phone")
        choice.doubt("phone", "No column holds phone numbers, so there is nobody to call.")


PHONE = ImportField("phone", _PHONE_HEADINGS, confirm=_may_hold_phones, guess=_holds_phones, always_guess=True)
HOLDS_NAMES = most_cells(re.compile(r"[^\W\d]{3}").search)
HOLDS_ANYTHING = most_cells(bool)


def begin_list(job: ImportJob, choice: ColumnChoice, rest: str = "") -> tuple[ListReading, list[FileColumn]]:
    """Starts the account of a list. Also returns the other columns, if the field `rest` is to keep them."""
    read = ListReading.begin(job, choice)
    others = [column for column in choice.free if any(choice.cells(column))]
    kept = others if rest and rest not in choice.given else []
    read.mapping += [(rest, column.name, "with its heading") for column in kept]
    if not kept:
        read.warn_of_unread(others)
    if not choice.table.has_header:
        read.warnings.append("No row names the columns, so they were taken in order. --map FIELD=COLUMN corrects one.")
    return read, kept


def read_list(job: ImportJob, fields: FieldList, rest: str = "") -> ListReading:
    """Reads each row that has the first field. The field `rest` keeps any other column. Raises `TableError`."""
    table, name = job.table(), job.path.name
    if len(table.rows) > MAX_ROWS:
        raise TableError(
            f"{name} has over {MAX_ROWS:,} rows, which is the limit. Keep only those that a dispatcher calls."
        )
    choice = choose_columns(table, fields, job.corrections.columns)
    read, kept = begin_list(job, choice, rest)
    chosen, named = choice.indexes, fields.fields[0].name
    for line, cells in table.rows:
        record = dict.fromkeys(choice.fields, "") | {field: cell_text(cells[at]) for field, at in chosen.items()}
        if more := [f"{column.name}: {cells[column.index]}" for column in kept if cells[column.index]]:
            record[rest] = cell_text("; ".join(filter(None, (record[rest], *more))))
        if not record[named]:
            read.skipped.append((line, f"no {named}"))
        elif max(map(len, record.values())) > MAX_CELL:
            read.skipped.append((line, f"a cell is over {MAX_CELL:,} characters"))
        else:
            read.records.append((line, record))
    read.skipped.sort()
    read.fault = "" if read.records else f"{name} lists nobody."
    return read


class ListStore(Struct, frozen=True):
    """Stores a list as one journal entry, or none if nothing would change."""

    verb: str
    title: str
    take: Callable[[Draft, ListReading], Counter[str]]  # puts it on the board, and counts those added and updated

    def __call__(self, desk: Desk, read: ListReading, job: ImportJob) -> Reply:
        none, title = {"added": 0, "updated": 0}, f"{self.title} {plain_text(read.name)}"
        if not read.records:
            return Reply(False, f"{title} lists nobody.", data=none)
        order = command(recorded_verb(self.verb, "", self.title, Field("file"), traits=DESK_WORK), {"file": read.name})
        return record_counted(desk, order, title, lambda draft: none | self.take(draft, read), job.dry_run)


def load_list(desk: Desk, importer: Importer[ListReading], path: Path) -> Reply:
    """Reads and stores a list with no corrections. Any warnings are the reply's `lines`."""
    job = ImportJob(path, profile=desk.profile)
    try:
        read = importer.read(job)
    except TableError as error:
        return Reply(False, plain_text(str(error)))
    reply = importer.store(desk, read, job)
    lines = tuple(map(plain_text, (*read.warnings, *(f"Skipped line {line}: {why}" for line, why in read.skipped))))
    return Reply(reply.ok, reply.message, warned=bool(lines), lines=lines, data=reply.data, entry=reply.entry)
