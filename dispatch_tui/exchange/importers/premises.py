"""The premise file: address notes and hazards (M10)."""

import re
from collections import Counter
from datetime import UTC, time
from pathlib import Path
from typing import TYPE_CHECKING

from msgspec import structs

from dispatch_tui.core.commands import nearest, plain_text
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.reference.premises import MAX_NOTE, MAX_PREMISES, end_of, identity, reads_as_hazard
from dispatch_tui.core.rows.premises import Premise
from dispatch_tui.core.times import Zone, local
from dispatch_tui.core.verbs.reference.premises import make_room, next_number
from dispatch_tui.desk import Desk, Reply
from dispatch_tui.exchange.importers.line_up_columns import named_column
from dispatch_tui.exchange.importers.phone_list import Layout, PhoneList, _text, record_list
from dispatch_tui.exchange.tables import Table, TableError, find_columns, read_table
from dispatch_tui.exchange.tables.dates import DateColumn, DateDoubt, Order, date_column
from dispatch_tui.exchange.tables.model import some_lines

if TYPE_CHECKING:
    from dispatch_tui.exchange.importers.calls.read import Corrections

_FIELDS = {
    "address": "address, full address, street address, premise address, site address, location, addr, premise, "
    "premises, place, street, street name",
    "note": "note, notes, premise note, note text, hazard note, text, comment, comments, remarks, description, "
    "details, narrative, message, information, info, alert text",
    "expiry": "expiry, expires, expiry date, expiration, expiration date, expire date, expires on, exp date, exp, "
    "expire, until, valid until, valid to, valid through, through, good until, end date, purge date",
    "hazard": "hazard, hazards, is hazard, hazard flag, hazardous, officer safety, caution, danger, alert, warning",
    "kind": "type, note type, alert type, hazard type, category, kind, flag",
    "house": "house number, house no, house, street number, street no, address number",
    "direction": "dir, direction, street direction, prefix, predir, pre direction",
    "suffix": "suffix, street suffix, street type, st type, sfx",
    "apartment": "apartment, apt, unit, suite",
}
_YES = re.compile(r"y|yes|true|t|x|-?1|hazard|[*!✓✔]", re.I)
_NO = re.compile(r"|n|no|false|f|0|-|none|n/a|null", re.I)
_DANGER = re.compile(r"(?<!no )(?<!non-)\b(hazard|hazmat|caution|danger|warning|officer safety|weapon|violen)", re.I)
_NEVER = re.compile(
    r"|-+|0|n/?a|null|none|never|no expir\w+|perm(anent)?|indefinite(ly)?|ongoing|until further notice|ufn"
    r"|9999\D.*|.*\D9999\b.*",
    re.I,
)
_EXPIRY_HEADING = re.compile(r"expir|until|\bexp\b", re.I)


def read_premises(path: Path, zone: Zone, corrections: "Corrections | None" = None) -> PhoneList:
    """Raises `TableError`. A record's expiry is in seconds, and it lacks what the file has no column for."""
    fix = corrections
    table = read_table(path, header=fix.header, encoding=fix.encoding, sheet=fix.sheet) if fix else read_table(path)
    chosen = _choose(table, fix.columns if fix else {}, zone)
    read = PhoneList(path.name, [], len(table.rows) + len(table.problems), 0, list(table.problems), [*table.warnings])
    read.description = table.description
    read.mapping = [(name, table.columns[at], "") for name, at in sorted(chosen.items(), key=lambda pair: pair[1])]
    if unread := [
        name for at, name in enumerate(table.columns) if at not in chosen.values() and any(_cells(table, at))
    ]:
        read.warnings.append(f"Not read: {', '.join(unread)}. --map FIELD=COLUMN reads a column.")
    if not table.has_header:
        read.warnings.append("No row names the columns, so they were taken in order. --map FIELD=COLUMN corrects one.")
    if "expiry" not in chosen:
        read.warnings.append("No column gives an expiry, so new notes never expire. --map expiry=COLUMN names one.")
    order = fix.dates if fix else None
    dates = _dates(_cells(table, chosen["expiry"]), zone, order) if "expiry" in chosen else None
    for line, cells in table.rows:
        given = {name: _text(cells[at]) for name, at in chosen.items()}
        try:
            record = _record(given)
            if "expiry" in given:
                record["expiry"] = str(_expiry(given["expiry"], dates, zone, order) or "")
            read.records.append((line, record))
        except DateDoubt as doubt:
            fixes = "Add --dates mdy or --dates dmy, or write the dates as year-month-day."
            raise TableError(f"{path.name}, line {line}: {doubt}. {fixes} Nothing was imported.") from None
        except ValueError as error:
            read.skipped.append((line, str(error)))
    read.skipped.sort()
    return read


def _cells(table: Table, at: int) -> list[str]:
    return [row[at] for _, row in table.rows]


def _dates(cells: list[str], zone: Zone, order: Order | None) -> DateColumn | None:
    dated = [cell for cell in cells if not _NEVER.fullmatch(cell)]
    column = date_column(dated, zone, order, "expiry date", twenty_four=True)
    return column if column and column.kind != "time" else None


def _choose(table: Table, given: dict[str, str], zone: Zone) -> dict[str, int]:
    for name in given.keys() - _FIELDS.keys():
        raise TableError(f"The premise file has no field {name}. {nearest(name, _FIELDS)}")
    fixed = {name: named_column(table, column) for name, column in given.items()}
    found = find_columns(table, {name: tuple(names.split(", ")) for name, names in _FIELDS.items()})
    chosen = {name: at for name, at in found.items() if name not in fixed and at not in fixed.values()}
    chosen |= {name: at for name, at in fixed.items() if at is not None}

    def fits(name: str, at: int) -> bool:
        cells = _cells(table, at)
        if name == "expiry":
            return bool(_EXPIRY_HEADING.search(table.columns[at]) if table.has_header else _dates(cells, zone, None))
        marks = all(_YES.fullmatch(cell) or _NO.fullmatch(cell) for cell in cells)
        return any(cells) and marks == (name == "hazard")

    for name in ("expiry",) if table.has_header else ("expiry", "hazard", "address", "note"):
        free = [at for at in range(len(table.columns)) if at not in chosen.values() and fits(name, at)]
        if free and name not in chosen and name not in fixed:
            chosen[name] = free[-1] if name == "expiry" else free[0]
    if "note" not in chosen and "hazard" in chosen and fits("note", chosen["hazard"]):
        chosen["note"] = chosen["hazard"]  # a list of hazards, each described in that column
    for name in ("address", "note"):
        if name not in chosen:
            columns = ", ".join(table.columns)
            raise TableError(f"No column holds the {name}. Name it with --map {name}=COLUMN. The columns: {columns}.")
    return chosen


def _record(given: dict[str, str]) -> dict[str, str]:
    address, note = given["address"], given["note"]
    house, door, mark, kind = (given.get(name, "") for name in ("house", "apartment", "hazard", "kind"))
    if not address:
        raise ValueError("no address")
    words = address.upper().split()
    if (suffix := given.get("suffix")) and suffix.upper() != words[-1]:
        address = f"{address} {suffix}"
    if (direction := given.get("direction")) and direction.upper() not in words and words[0] != house:
        address = f"{direction} {address}"
    if house and not address.startswith(f"{house} "):
        address = f"{house} {address}"
    if door:
        address += f", {door}" if re.match(r"#|[^\W\d]{2}", door) else f" #{door}"
    marked = not _NO.fullmatch(mark)
    if marked and not _YES.fullmatch(mark) and mark != note:
        note = ": ".join(filter(None, (mark, note)))
    if not note:
        raise ValueError("no note")
    if max(len(address), len(note)) > MAX_NOTE:
        raise ValueError(f"a cell is over {MAX_NOTE:,} characters")
    record = {"address": address, "note": note}
    if marked or _DANGER.search(kind) or _YES.fullmatch(kind) or (not mark and reads_as_hazard(note)):
        record["hazard"] = "yes"
    elif mark:
        record["hazard"] = ""
    return record


def _expiry(text: str, column: DateColumn | None, zone: Zone, order: Order | None) -> int | None:
    if _NEVER.fullmatch(text):
        return None
    # A list kept by hand may mix its forms, so a date that does not fit the column is read alone.
    for alone in (False, True):
        if not (dates := _dates([text], zone, order) if alone else column):
            continue
        try:
            at = dates.read(text)
        except DateDoubt:
            raise
        except ValueError:
            continue
        if at is None:
            return None
        shown = local(at, UTC if dates.format.startswith("epoch") and not at % 86400 else zone)
        return end_of(shown.date(), zone) if shown.time() == time() else at
    raise ValueError(f"the expiry {text[:40]!r} is not a date")


def _listed(read: PhoneList) -> dict[tuple[str, ...], dict[str, str]]:
    """A note listed twice is one, with the later expiry."""
    listed: dict[tuple[str, ...], dict[str, str]] = {}
    for _, record in read.records:
        same = listed.setdefault(identity(record["address"], record["note"]), dict(record))
        if record.get("hazard"):
            same["hazard"] = "yes"
        if "expiry" in record:
            same["expiry"] = max(same["expiry"], record["expiry"], key=lambda at: float(at or "inf"))
    read.merged = len(read.records) - len(listed)
    return listed


def _take(draft: Draft, read: PhoneList) -> Counter[str]:
    counts, number = Counter[str](), next_number(draft)
    known = {identity(row.address, row.note): row for row in draft.board.premises.values() if row.note}
    fresh = []
    for key, record in _listed(read).items():
        old = known.get(key) or Premise(number=0, address=record["address"], note=record["note"])
        expires = (int(record["expiry"]) if record["expiry"] else None) if "expiry" in record else old.expires
        new = structs.replace(old, hazard=bool(record.get("hazard", old.hazard)), expires=expires)
        if not old.number:
            fresh.append(new)
        elif new != old:
            draft.put("premises", str(new.number), new)
            counts["updated"] += 1
    if len(draft.board.premises) + len(fresh) > MAX_PREMISES:
        fresh = [row for row in fresh if row.live(draft.now)]
    make_room(draft, len(fresh))
    for place, row in enumerate(fresh, number):
        draft.put("premises", str(place), structs.replace(row, number=place))
        counts["added"] += 1
    if over := [line for line, record in read.records if int(record.get("expiry") or draft.now + 1) <= draft.now]:
        read.warnings.append(f"Already expired, and so never shown: {some_lines(over)}.")
    return counts


PREMISES = Layout(verb="PREMISEFILE", title="Premise file", fields=_FIELDS, unheaded=(), take=_take)


def load_premises(desk: Desk, path: Path) -> Reply:
    """Read and record. Any warnings are the reply's `lines`."""
    try:
        read = read_premises(path, desk.profile.tz)
    except TableError as error:
        return Reply(False, plain_text(str(error)))
    reply = (
        record_list(desk, PREMISES, read) if read.records else Reply(False, f"{plain_text(path.name)} has no notes.")
    )
    lines = tuple(map(plain_text, (*read.warnings, *(f"Skipped line {line}: {why}" for line, why in read.skipped))))
    return Reply(reply.ok, reply.message, warned=bool(lines), lines=lines, data=reply.data, entry=reply.entry)
