"""What the values in a column of another system's calls look like."""

import re

from dispatch_tui.exchange.importers.calls.words import name_words, status_meaning
from dispatch_tui.exchange.pipeline.columns import (
    SAMPLE_ROWS,
    CellTest,
    FileColumn,
)
from dispatch_tui.exchange.tables import Table

NULLS = frozenset({"NULL", "null", "Null", "#N/A", "nan", "NaN", "NaT", "\\N", "<Null>", "(null)"})
# As a type or a disposition these may be an agency's own code, so there they are kept.
BLANKS = NULLS | {"", "-", "--", "N/A", "n/a", "NA", "None", "NONE", "none"}

_DEGREES = r"([-+]?\d{1,3}\.\d+)"
_POINT = re.compile(rf"(?<![\d.]){_DEGREES}[\"']?[,; ]+(?:[\"']\w+[\"']: ?[\"']?)?{_DEGREES}")
# 21:00:10 03/14/2026 and 20260314210010CD, each with the form that the date reader knows.
_ODD_TIMES = {
    re.compile(r"(\d\d?:[\d:]{2,5}(?: ?[AP]M)?),? +(\d+[-/.]\d+[-/.]\d+)", re.I): r"\2 \1",
    re.compile(r"(20\d\d)(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)([ECMP][DS])"): r"\1-\2-\3 \4:\5:\6 \7T",
}
_SAVED_NUMBER = re.compile(r"(\d+|\d{1,3}(?:[,\s]\d{3})+)(?:\.0)?")
_EXPONENT = re.compile(r"(\d)\.(\d+)E\+(\d\d)", re.I)
_STREET = re.compile(
    r"^\d[\dX-]* +(?!- )\S*[A-Z]|\w (ST|STREET|AVE?|AVENUE|RD|ROAD|BLVD|BL|DR|DRIVE|LN|LANE|WAY|HWY|PKWY|CT|PL)\b", re.I
)
_SOURCE = re.compile(
    r"\b(e?-?911|9-1-1|(tele)?phone|on.?view|(officer|self|field|citizen).initiated|walk.?in|radio|dispatched)\b", re.I
)
_OUTCOME = re.compile(
    r"\b(report|arrest|advised|cancel|unfounded|citation|cited|warning|gone on|unable to|no action|handled|false alarm"
    r"|duplicate|completed|prosecution|filed|referred|open investigation|(goa|utl|rpt|adv|unf)\b)",
    re.I,
)

is_number: CellTest = re.compile(r"[-+]?[\d.,]+").fullmatch
is_code: CellTest = re.compile(r"(?=.*\d)(?!.*[A-Za-z]{3} [A-Za-z]{3})[\w#{][\w ./+}-]{0,39}").fullmatch
is_flag: CellTest = re.compile(r"true|false|yes|no|[yn]", re.I).fullmatch
is_wordy: CellTest = re.compile(r"[^\W\d_]{3}").search
is_numbered: CellTest = re.compile(r"\d[\dXx-]*[A-Za-z]? ").match
is_address: CellTest = _STREET.search
is_outcome: CellTest = _OUTCOME.search
is_emergency: CellTest = re.compile(
    r"(?<!non-)(?<!non )\b(emer|emerg|emergency|panic|mayday|distress|officer down|needs? help)\b", re.I
).search
is_source: CellTest = _SOURCE.search
is_call_sign: CellTest = re.compile(r"\d{0,2}[A-Z]{1,4}-?\d{1,4}[A-Z]?", re.I).fullmatch
is_priority: CellTest = re.compile(r"P?\d|[A-E]|low|medium|high|(non-)?emergency|routine|urgent", re.I).fullmatch
is_moment: CellTest = re.compile(r"\d{1,2}:\d\d|\d{1,4}[/.-]\d{1,2}[/.-]\d{2,4}\b").match


def is_open_status(text: str) -> bool:
    return status_meaning(text) in ("waiting", "DP", "ER", "AR")


def whole_number(text: str) -> str:
    """1200 for a spreadsheet's 1200.0, 1,200 or 1.200E+03. Anything else as it is."""
    if found := _SAVED_NUMBER.fullmatch(text):
        return re.sub(r"\D", "", found[1])
    found = _EXPONENT.fullmatch(text)
    return found[1] + found[2] if found and len(found[2]) == int(found[3]) else text


def degrees(text: str, limit: int) -> float | None:
    """None for a blank, for the 0 or -1 that stands for one, and for feet on a state plane."""
    if text[-1:] in ("-", ")", "W", "S"):
        text = "-" + text.strip("()-WS° ")
    try:
        value = float(text.rstrip("NE° ").replace(",", ".").replace("−", "-"))
    except ValueError:
        return None
    return value if abs(value) <= limit and value not in (0, -1) else None


def point(text: str) -> tuple[float, float] | None:
    """Latitude and longitude. WKT and GeoJSON put the longitude first."""
    found = _POINT.search(text)
    if not found:
        return None
    first, second = float(found[1]), float(found[2])
    if abs(first) > 90 or (abs(second) <= 90 and re.search(r"point|\[|lon|lng", text[: found.start()], re.I)):
        first, second = second, first
    return (first, second) if abs(first) <= 90 and abs(second) <= 180 and first and second else None


def is_only_point(text: str) -> bool:
    return bool(_POINT.search(text)) and not re.search(r"^\s*(?!point)\w+ +\w", text, re.I)


def values(table: Table, index: int) -> list[str]:
    return [cells[index] for _, cells in table.rows if cells[index] not in BLANKS]


def _respell(table: Table, index: int, odd: re.Pattern[str], usual: str) -> None:
    for row, (line, cells) in enumerate(table.rows):
        if found := odd.fullmatch(cells[index]):
            table.rows[row] = (line, [*cells[:index], found.expand(usual), *cells[index + 1 :]])


def columns_of(table: Table) -> list[FileColumn]:
    spread = table.rows[:: len(table.rows) // SAMPLE_ROWS + 1]
    columns = []
    for index, name in enumerate(table.columns):
        sample = [cells[index] for _, cells in spread if cells[index] not in BLANKS]
        if len(sample) < SAMPLE_ROWS // 10:
            sample = values(table, index)[:SAMPLE_ROWS]
        for odd, usual in _ODD_TIMES.items():
            if any(map(odd.fullmatch, sample[:5])):
                _respell(table, index, odd, usual)
                sample = values(table, index)[:SAMPLE_ROWS]
        words = name_words(name) if table.has_header else frozenset()
        columns.append(FileColumn(index, name, words, [whole_number(value[:200]) for value in sample]))
    return columns
