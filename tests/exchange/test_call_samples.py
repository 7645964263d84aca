"""The sample gives the same calls however it is saved."""

import csv
import gzip
import io
import json
from datetime import datetime
from pathlib import Path
from zoneinfo import ZoneInfo

import openpyxl
import pytest
import xlwt

from dispatch_tui.core.board import Assignment
from dispatch_tui.exchange.importers.calls.read import STILL_OPEN, read_calls
from dispatch_tui.policy.loader import load_profile

SAMPLES = Path(__file__).parent.parent / "samples"
HEAD, *ROWS = csv.reader((SAMPLES / "calls.csv").read_text(encoding="utf-8").splitlines())
TIMES = slice(1, 5)


def read(path, progress=None):
    return read_calls(path, load_profile("wisconsin"), progress=progress)


def moment(text):
    return datetime.strptime(text, "%m/%d/%Y %H:%M:%S").replace(tzinfo=ZoneInfo("America/Chicago"))


def at(text):
    return int(moment(f"03/14/2026 {text}").timestamp())


def retimed(write):
    return [HEAD, *([row[0], *(cell and write(moment(cell)) for cell in row[TIMES]), *row[5:]] for row in ROWS)]


def text(rows, encoding="utf-8", **dialect):
    out = io.StringIO()
    csv.writer(out, **dialect).writerows(rows)
    return out.getvalue().encode(encoding)


def typed():
    """As a spreadsheet holds it: real dates and numbers."""
    _, *rows = retimed(lambda when: when.replace(tzinfo=None))
    rows = [[*row[:6], int(row[6]), *row[7:10], *(cell and float(cell) for cell in row[10:])] for row in rows]
    return [["Calls for service"], [], HEAD, *rows]


def xlsx():
    book, out = openpyxl.Workbook(), io.BytesIO()
    for row in typed():
        book.active.append(row)
    book.save(out)
    return out.getvalue()


def xls():
    book, out = xlwt.Workbook(), io.BytesIO()
    sheet, dated = book.add_sheet("Calls"), xlwt.easyxf(num_format_str="M/D/YY h:mm:ss")
    for down, row in enumerate(typed()):
        for across, cell in enumerate(row):
            sheet.write(down, across, cell, *[dated] * isinstance(cell, datetime))
    book.save(out)
    return out.getvalue()


def split_times():
    head = [HEAD[0], *(f"{name} {part}" for name in HEAD[TIMES] for part in ("Date", "Time")), *HEAD[5:]]
    rows = [[row[0], *(part for cell in row[TIMES] for part in cell.partition(" ")[::2]), *row[5:]] for row in ROWS]
    return text([head, *rows])


def split_address():
    parts = [row[7].split(" ", 1) if row[7][0].isdigit() else ["", row[7]] for row in ROWS]
    rows = [[*row[:7], *address, *row[8:]] for row, address in zip(ROWS, parts, strict=True)]
    return text([[*HEAD[:7], "House No", "Street", *HEAD[8:]], *rows])


WAYS = {
    "tabs.tsv": lambda: text([HEAD, *ROWS], delimiter="\t"),
    "semicolons.csv": lambda: text([HEAD, *ROWS], "cp1252", delimiter=";"),
    "pipes.txt": lambda: text([HEAD, *ROWS], "utf-8-sig", delimiter="|"),
    "utf16.csv": lambda: text([HEAD, *ROWS], "utf-16"),
    "packed.csv.gz": lambda: gzip.compress(text([HEAD, *ROWS])),
    "records.json": lambda: json.dumps([dict(zip(HEAD, row, strict=True)) for row in ROWS]).encode(),
    "book.xlsx": xlsx,
    "book.xls": xls,
    "title.csv": lambda: text([["Calls for service"], ["Printed 03/15/2026"], [], HEAD, *ROWS]),
    "no_header.csv": lambda: text(ROWS),
    "empty_rows.csv": lambda: text([HEAD, [], *ROWS[:3], [""] * len(HEAD), *ROWS[3:], []]),
    "capitals.csv": lambda: text([[name.upper().replace(" ", "_") for name in HEAD], *ROWS]),
    "split_times.csv": split_times,
    "split_address.csv": split_address,
    "epoch.csv": lambda: text(retimed(lambda when: int(when.timestamp()))),
    "epoch_ms.csv": lambda: text(retimed(lambda when: int(when.timestamp()) * 1000)),
    "iso.csv": lambda: text(retimed(datetime.isoformat)),
    "day_first.csv": lambda: text(retimed(lambda when: when.strftime("%d/%m/%Y %I:%M:%S %p"))),
    "repeated.csv": lambda: text([HEAD, *ROWS, *ROWS]),
}


def test_the_sample():
    shares = []
    found = read(SAMPLES / "calls.csv", shares.append)
    assert (found.rows, len(found.calls), found.merged, found.skipped, found.warnings) == (8, 6, 2, [], [])
    fight = found.calls[0]
    assert (fight.number, fight.type, fight.priority, fight.location) == ("26-004101", "Fight", "1", "410 Gingham St")
    assert (fight.received, fight.closed, fight.dispositions) == (at("21:02:10"), at("21:40:00"), ("Arrest",))
    assert fight.assignments == (
        Assignment(unit="1A12", dispatched=at("21:03:00"), arrived=at("21:08:30"), left=at("21:40:00")),
        Assignment(unit="1A14", dispatched=at("21:04:15"), arrived=at("21:07:45"), left=at("21:40:00")),
    )
    assert [call.number for call in found.calls if call.outcome == STILL_OPEN] == ["26-004105", "26-004106"]
    assert found.unit_status == {"26-004105": {"1A12": "AR", "1A14": "DP"}}
    assert {(call.origin, call.state) for call in found.calls} == {("import", "closed")}
    assert shares == sorted(shares) and shares[-1] == 1


def test_the_sample_of_active_calls():
    found = read(SAMPLES / "calls_active.csv")
    assert [(call.location, call.outcome) for call in found.calls] == [
        ("1200 Lantern Hwy", STILL_OPEN),
        ("500 Gingham St", STILL_OPEN),
        ("Thimble Rd", STILL_OPEN),
    ]
    assert found.unit_status == {"26-0900": {"B12": "AR", "B14": "ER"}, "26-0899": {"C21": "DP"}}


@pytest.mark.parametrize("name", WAYS)
def test_saved_another_way_it_gives_the_same_calls(tmp_path, name):
    (tmp_path / name).write_bytes(WAYS[name]())
    clean, found = read(SAMPLES / "calls.csv"), read(tmp_path / name)
    assert (found.calls, found.unit_status, found.skipped) == (clean.calls, clean.unit_status, [])
