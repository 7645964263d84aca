"""The premise file: address notes and hazards (M10)."""

import re
from collections import Counter
from datetime import UTC, time
from pathlib import Path

from msgspec import structs

from dispatch_tui.core.commands import plain_text
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.reference.premises import MAX_NOTE, MAX_PREMISES, end_of, identity, reads_as_hazard
from dispatch_tui.core.rows.premises import Premise
from dispatch_tui.core.times import Zone, local
from dispatch_tui.core.verbs.reference.premises import make_room, next_number
from dispatch_tui.desk import Desk, Reply
from dispatch_tui.exchange.importers.phone_list import (
    ListReading,
    ListStore,
    begin_list,
    load_list,
)
from dispatch_tui.exchange.pipeline.columns import (
    ColumnChoice,
    FieldList,
    FileColumn,
    ImportField,
    by_values,
    choose_columns,
)
from dispatch_tui.exchange.pipeline.importer import Importer, ImportJob, ImportOption, cell_text
from dispatch_tui.exchange.tables import TableError
from dispatch_tui.exchange.tables.dates import DateColumn, DateDoubt, Order, date_column
from dispatch_tui.exchange.tables.model import some_lines

_YES = re.compile(r"y|yes|true|t|x|-?1|hazard|[*!✓✔]", re.I)
_NO = re.compile(r"|n|no|false|f|0|-|none|n/a|null", re.I)
_DANGER = re.compile(r"(?<!no )(?<!non-)\b(hazard|hazmat|caution|danger|warning|officer safety|weapon|violen)", re.I)
_NEVER = re.compile(
    r"|-+|0|n/?a|null|none|never|no expir\w+|perm(anent)?|indefinite(ly)?|ongoing|until further notice|ufn"
    r"|9999\D.*|.*\D9999\b.*",
    re.I,
)
_EXPIRY_HEADING = re.compile(r"expir|until|\bexp\b", re.I)


def _read(job: ImportJob, fields: FieldList) -> ListReading:
    """A record's expiry is in seconds, and it lacks what the file has no column for."""
    assert job.profile
    table, zone = job.table(), job.profile.tz
    choice = choose_columns(table, fields, job.corrections.columns, zone)
    (read, _), chosen = begin_list(job, choice), choice.indexes
    if "expiry" not in chosen:
        read.warnings.append("No column gives an expiry, so new notes never expire. --map expiry=COLUMN names one.")
    order = job.corrections.dates
    dates = _dates(choice.cells(choice.chosen["expiry"][0]), zone, order) if "expiry" in chosen else None
    for line, cells in table.rows:
        given = {name: cell_text(cells[at]) for name, at in chosen.items()}
        try:
            record = _record(given)
            if "expiry" in given:
                record["expiry"] = str(_expiry(given["expiry"], dates, zone, order) or "")
            read.records.append((line, record))
        except DateDoubt as doubt:
            fixes = "Add --dates mdy or --dates dmy, or write the dates as year-month-day."
            raise TableError(f"{read.name}, line {line}: {doubt}. {fixes} Nothing was imported.") from None
        except ValueError as error:
            read.skipped.append((line, str(error)))
    read.skipped.sort()
    read.fault = "" if read.records else f"{read.name} has no notes."
    return read


def _dates(cells: list[str], zone: Zone, order: Order | None) -> DateColumn | None:
    dated = [cell for cell in cells if not _NEVER.fullmatch(cell)]
    column = date_column(dated, zone, order, "expiry date", twenty_four=True)
    return column if column and column.kind != "time" else None


def _holds_expiries(column: FileColumn, choice: ColumnChoice) -> int:
    """Of several dates, the last is likeliest to be the expiry."""
    if choice.table.has_header:
        fits = bool(_EXPIRY_HEADING.search(column.name))
    else:
        fits = bool(_dates(choice.cells(column), choice.context, None))
    return fits and column.index + 1


def _holds_marks(column: FileColumn, choice: ColumnChoice) -> bool:
    cells = choice.cells(column)
    return any(cells) and all(_YES.fullmatch(cell) or _NO.fullmatch(cell) for cell in cells)


def _holds_text(column: FileColumn, choice: ColumnChoice) -> bool:
    return any(choice.cells(column)) and not _holds_marks(column, choice)


def _hazard_as_note(choice: ColumnChoice) -> None:
    """A list of hazards may describe each in that column, and have no other note."""
    hazard = choice.chosen.get("hazard")
    if "note" not in choice.chosen and hazard and _holds_text(hazard[0], choice):
        choice.take("note", hazard)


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


def _listed(read: ListReading) -> dict[tuple[str, ...], dict[str, str]]:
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


def _take(draft: Draft, read: ListReading) -> Counter[str]:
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


def _store(desk: Desk, read: ListReading, job: ImportJob) -> Reply:
    if read.fault:
        return Reply(False, plain_text(read.fault))
    reply = ListStore("PREMISEFILE", "Premise file", _take)(desk, read, job)
    read.warnings = list(dict.fromkeys(read.warnings))  # the rehearsal gave the same ones
    return reply


_FIELDS = (
    ImportField(
        "address",
        "address, full address, street address, premise address, site address, location, addr, premise, "
        "premises, place, street, street name",
        guess=_holds_text,
        required="address",
    ),
    ImportField(
        "note",
        "note, notes, premise note, note text, hazard note, text, comment, comments, remarks, description, "
        "details, narrative, message, information, info, alert text",
        guess=_holds_text,
        required="note",
    ),
    ImportField(
        "expiry",
        "expiry, expires, expiry date, expiration, expiration date, expire date, expires on, exp date, exp, "
        "expire, until, valid until, valid to, valid through, through, good until, end date, purge date",
        guess=_holds_expiries,
        always_guess=True,
    ),
    ImportField(
        "hazard",
        "hazard, hazards, is hazard, hazard flag, hazardous, officer safety, caution, danger, alert, warning",
        guess=_holds_marks,
    ),
    ImportField("kind", "type, note type, alert type, hazard type, category, kind, flag"),
    ImportField("house", "house number, house no, house, street number, street no, address number"),
    ImportField("direction", "dir, direction, street direction, prefix, predir, pre direction"),
    ImportField("suffix", "suffix, street suffix, street type, st type, sfx"),
    ImportField("apartment", "apartment, apt, unit, suite"),
)

IMPORTER = Importer(
    name="premises",
    help="Load address notes and hazards. Each has an address, a note, an expiry and, if needed, a hazard mark.",
    fields=FieldList(
        "The premise file", _FIELDS, after_map=(by_values("expiry", "hazard", "address", "note"), _hazard_as_note)
    ),
    reader=_read,
    store=_store,
    options=(
        ImportOption(
            "--dates", "dates", "Whether 03/04 has the month or the day first.", choices=("mdy", "dmy"), any_case=False
        ),
    ),
    needs_profile=True,
    rehearsed=True,
)


def load_premises(desk: Desk, path: Path) -> Reply:
    return load_list(desk, IMPORTER, path)
