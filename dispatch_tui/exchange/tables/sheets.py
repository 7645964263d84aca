"""Excel workbooks, old and new."""

import io
import re
import zipfile
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from typing import TYPE_CHECKING

from dispatch_tui.exchange.tables.layout import lay_out
from dispatch_tui.exchange.tables.model import (
    MAX_CELLS,
    Cells,
    Progress,
    Row,
    Table,
    TableError,
    check_extent,
    check_size,
)
from dispatch_tui.exchange.tables.source import DAMAGE, SAVE_AS, ZIP

if TYPE_CHECKING:
    from python_calamine import CalamineSheet, CalamineWorkbook

_DIMENSION = re.compile(rb'<(?:\w+:)?dimension ref="(?:\w+:)?([A-Z]+)(\d+)"')
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]+)(\d+)"[^>]*(?<!/)><(?!/)')


def read_workbook(table: Table, raw: bytes, header: bool | None, name: str | None, progress: Progress) -> list[str]:
    """Fill the table from one sheet, and say how it was read."""
    from python_calamine import CalamineError, CalamineWorkbook, PasswordError

    progress(0.0)
    try:
        if raw.startswith(ZIP):
            _check_archive(raw)
        with CalamineWorkbook.from_filelike(io.BytesIO(raw)) as book:
            sheet = _choose(book, name, table.warnings)
    except PasswordError:
        raise TableError("the workbook is locked with a password. Save a copy without one.") from None
    except (CalamineError, *DAMAGE) as error:
        raise TableError(f"it is not a workbook, or is a damaged one ({error}). {SAVE_AS}") from None
    check_extent(sheet.height, sheet.width)
    found = lay_out(table, _rows(sheet, progress), header, place="row")
    return ["Excel workbook", f"sheet {sheet.name!r}", found]


def _check_archive(raw: bytes) -> None:
    """A sheet is loaded as a full rectangle, so one value in a far corner would exhaust the memory."""
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        check_size(sum(part.file_size for part in archive.infolist()))
        for name in archive.namelist():
            if "worksheets/" not in name or not name.endswith(".xml"):
                continue
            with archive.open(name) as part:
                chunk = part.read(1 << 20)
                stated = _DIMENSION.search(chunk)
                if stated and int(stated[2]) * _column_number(stated[1]) <= MAX_CELLS:
                    continue
                rows = columns = 0
                while len(chunk) > 200:
                    if cells := _FILLED_CELL.findall(chunk):
                        rows = max(rows, int(cells[-1][1]))
                        columns = max(columns, *map(_column_number, {letters for letters, _ in cells}))
                        check_extent(rows, columns)
                    chunk = chunk[-200:] + part.read(1 << 20)


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _choose(book: "CalamineWorkbook", name: str | None, warnings: list[str]) -> "CalamineSheet":
    from python_calamine import SheetTypeEnum, SheetVisibleEnum

    sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    if name:
        for each in sheets:
            if each.name.strip().casefold() == name.strip().casefold():
                return book.get_sheet_by_name(each.name)
        raise TableError(f"it has no sheet {name!r}. Choose from {', '.join(repr(each.name) for each in sheets)}.")
    best, used = None, []
    for each in sheets:
        if each.visible == SheetVisibleEnum.Visible and (sheet := book.get_sheet_by_name(each.name)).height:
            used.append(each.name)
            # The largest, since a cover or a summary often comes first.
            if best is None or sheet.height * sheet.width > best.height * best.width:
                best = sheet
    if best is None:
        raise TableError("it is empty. Export it again.")
    if others := [repr(each) for each in used if each != best.name]:
        warnings.append(f"Only the largest sheet, {best.name!r}, was read. Name a sheet to read {', '.join(others)}.")
    return best


def _rows(sheet: "CalamineSheet", progress: Progress) -> Iterator[Row]:
    if not sheet.height:
        return
    tidy = Cells().tidy
    # Rows are given from the sheet's first, and columns from the first in use.
    for index, values in enumerate(sheet.iter_rows()):
        if not index % 4096:
            progress(min(1.0, index / sheet.height))
        yield index + 1, tidy([value if isinstance(value, str) else _text(value) for value in values])


def _text(value: float | date | time | timedelta) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int | float):
        return str(int(value)) if abs(value) < 1e18 and value == int(value) else f"{value:.15g}"
    # A time is kept as a fraction of a day, so 14:30 can come back as 14:29:59.999.
    if isinstance(value, datetime):
        if value.microsecond >= 995_000:
            value += timedelta(milliseconds=5)
        return value.isoformat(" ", "seconds")
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, time):
        value = timedelta(hours=value.hour, minutes=value.minute, seconds=value.second, microseconds=value.microsecond)
    seconds = int(abs(value.total_seconds()) + 0.005)
    return f"{'-' * (value.days < 0)}{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
