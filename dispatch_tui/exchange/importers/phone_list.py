"""A list of names and phone numbers, as the wrecker list and the directory both are: reading it, and recording it."""

import re
from collections import Counter
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from msgspec import Struct

from dispatch_tui.core.commands import Field, command, nearest, plain_text
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.registry import recorded_verb
from dispatch_tui.core.traits import DESK_WORK
from dispatch_tui.desk import Desk, Reply
from dispatch_tui.exchange.importers.line_up_columns import named_column
from dispatch_tui.exchange.importers.recording import record_counted
from dispatch_tui.exchange.tables import Table, TableError, find_columns, read_table

if TYPE_CHECKING:
    from dispatch_tui.exchange.importers.calls.read import Corrections

MAX_ROWS = 5000  # they go into one entry, and stay on the board
MAX_CELL = 1000
PHONE_NAMES = (
    "phone, phone number, phone no, telephone, telephone number, tel, ph, 24 hour phone, 24 hr phone, 24h phone, "
    "dispatch phone, main phone, primary phone, phone 1, contact number, contact phone, day phone, business phone, "
    "office phone, work phone, 24 hour number, 24 hr number, number, cell, mobile"
)

_PHONE = re.compile(r"\+?[(0-9][0-9() ./-]{6,}")


class PhoneList(Struct):
    """What was read of a file."""

    name: str
    records: list[tuple[int, dict[str, str]]] = []  # each with its line
    rows: int = 0
    merged: int = 0
    skipped: list[tuple[int, str]] = []
    warnings: list[str] = []
    mapping: list[tuple[str, str, str]] = []
    description: str = ""


class Layout(Struct, frozen=True):
    """One kind of list."""

    verb: str
    title: str
    fields: Mapping[str, str]  # each with its headings, joined by commas; the name comes first
    unheaded: tuple[str, ...]  # what follows the name and phone, where no row names the columns
    take: Callable[[Draft, PhoneList], Counter[str]]  # puts it on the board, and counts those added and updated
    rest: str = ""  # the field that keeps any other column


def read_list(layout: Layout, path: Path, corrections: "Corrections | None" = None) -> PhoneList:
    """Raises `TableError`."""
    fix = corrections
    table = read_table(path, header=fix.header, encoding=fix.encoding, sheet=fix.sheet) if fix else read_table(path)
    if len(table.rows) > MAX_ROWS:
        raise TableError(f"{path.name} has over {MAX_ROWS:,} rows, which is the limit. Keep those a dispatcher rings.")
    given = fix.columns if fix else {}
    chosen, named = _choose(layout, table, given), next(iter(layout.fields))
    others = [at for at in range(len(table.columns)) if at not in chosen.values() and any(r[at] for _, r in table.rows)]
    kept = others if layout.rest and layout.rest not in given else []
    read = PhoneList(path.name, [], len(table.rows) + len(table.problems), 0, list(table.problems), [*table.warnings])
    read.description = table.description
    read.mapping = [(name, table.columns[at], "") for name, at in sorted(chosen.items(), key=lambda pair: pair[1])]
    read.mapping += [(layout.rest, table.columns[at], "with its heading") for at in kept]
    if others and not kept:
        unread = ", ".join(table.columns[at] for at in others)
        read.warnings.append(f"Not read: {unread}. --map FIELD=COLUMN reads a column.")
    if not table.has_header:
        read.warnings.append("No row names the columns, so they were taken in order. --map FIELD=COLUMN corrects one.")
    for line, cells in table.rows:
        record = dict.fromkeys(layout.fields, "") | {name: _text(cells[at]) for name, at in chosen.items()}
        if more := [f"{table.columns[at]}: {cells[at]}" for at in kept if cells[at]]:
            record[layout.rest] = _text("; ".join(filter(None, (record[layout.rest], *more))))
        if not record[named]:
            read.skipped.append((line, f"no {named}"))
        elif max(map(len, record.values())) > MAX_CELL:
            read.skipped.append((line, f"a cell is over {MAX_CELL:,} characters"))
        else:
            read.records.append((line, record))
    read.skipped.sort()
    return read


def _text(cell: str) -> str:
    """Some programs save 5550101 as 5550101.0."""
    return re.sub(r"^([0-9]+)[.,]0$", r"\1", " ".join(plain_text(cell).split()))


def _choose(layout: Layout, table: Table, given: Mapping[str, str]) -> dict[str, int]:
    for name in given.keys() - layout.fields.keys():
        raise TableError(f"The {layout.title.lower()} has no field {name}. {nearest(name, layout.fields)}")
    fixed = {name: named_column(table, column) for name, column in given.items()}
    found = find_columns(table, {name: tuple(names.split(", ")) for name, names in layout.fields.items()})
    chosen = {name: at for name, at in found.items() if name not in fixed and at not in fixed.values()}
    chosen |= {name: at for name, at in fixed.items() if at is not None}
    named = next(iter(layout.fields))
    for name in ("phone",) if table.has_header else ("phone", named, *layout.unheaded):
        free = (at for at in range(len(table.columns)) if at not in chosen.values())
        fitting = [at for at in free if _holds(table, at, name, named)]
        if fitting and name not in chosen and name not in fixed:
            chosen[name] = fitting[0]
    for name in (named, "phone"):
        if name not in chosen:
            columns = ", ".join(table.columns)
            raise TableError(f"No column holds the {name}. Name it with --map {name}=COLUMN. The columns: {columns}.")
    return chosen


def _holds(table: Table, at: int, name: str, named: str) -> bool:
    """Whether most of a column's cells could be this field's."""
    cells = [row[at] for _, row in table.rows if row[at]]
    if name == "phone" and "fax" in table.columns[at].lower():
        return False
    if name == "phone":
        cells = [cell if not re.match(r"[0-9]{1,4}[-/.][0-9]{1,2}[-/.]", cell) else "a date" for cell in cells]
        return sum(bool(_PHONE.match(cell)) for cell in cells) * 2 > len(cells)
    return sum(name != named or bool(re.search(r"[^\W\d]{3}", cell)) for cell in cells) * 2 > len(cells)


def record_list(desk: Desk, layout: Layout, read: PhoneList, dry_run: bool = False) -> Reply:
    """One entry, or none if nothing would change. `data` counts those `added` and `updated`."""
    none, title = {"added": 0, "updated": 0}, f"{layout.title} {plain_text(read.name)}"
    if not read.records:
        return Reply(False, f"{title} lists nobody.", data=none)
    order = command(recorded_verb(layout.verb, "", layout.title, Field("file"), traits=DESK_WORK), {"file": read.name})
    return record_counted(desk, order, title, lambda draft: none | layout.take(draft, read), dry_run)


def load_list(desk: Desk, layout: Layout, path: Path) -> Reply:
    """Read and record. Any warnings are the reply's `lines`."""
    try:
        read = read_list(layout, path)
    except TableError as error:
        return Reply(False, plain_text(str(error)))
    reply = record_list(desk, layout, read)
    lines = tuple(map(plain_text, (*read.warnings, *(f"Skipped line {line}: {why}" for line, why in read.skipped))))
    return Reply(reply.ok, reply.message, warned=bool(lines), lines=lines, data=reply.data, entry=reply.entry)
