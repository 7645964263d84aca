"""Makes a table of records that name their own values, and of calls in a layout that is known."""

from collections.abc import Iterable, Sequence

from dispatch_tui.exchange.tables.headings import unique_names
from dispatch_tui.exchange.tables.model import Cells, Row, Table, check_extent

Record = dict[str, str]

# As the calls importer names them.
CALL_PARTS = (
    *("id", "received", "dispatched", "en_route", "arrived", "cleared", "closed", "updated", "type", "priority"),
    *("location", "unit", "status", "unit_status", "disposition", "beat", "latitude", "longitude", "point"),
    *("caller", "phone", "notes"),
)


def fill(table: Table, records: Iterable[tuple[int, Record]]) -> None:
    names: dict[str, None] = {}
    rows: list[Row] = []
    tidy = Cells().tidy
    for line, record in records:
        names.update(dict.fromkeys(record))
        check_extent(len(rows) + 1, len(names))
        rows.append((line, tidy(record.get(name, "") for name in names)))
    width = len(names)
    table.columns = unique_names(list(names))
    table.rows = [(line, (*cells, *[""] * (width - len(cells)))) for line, cells in rows if any(cells)]


def call_rows(call: Record, units: Sequence[Record], notes: Iterable[str]) -> list[Record]:
    """A row for each note and each unit, all repeating the call's own parts."""
    return [call | part for part in (*({"notes": note} for note in notes if note), *units)] or [call]


def fill_with_calls(table: Table, rows: Iterable[tuple[int, Record]]) -> None:
    """The records are keyed by `CALL_PARTS`, so no column has to be guessed at."""
    fill(table, ((line, {part: text for part, text in row.items() if text}) for line, row in rows))
    table.fields = {part: part if part in table.columns else "none" for part in CALL_PARTS}
