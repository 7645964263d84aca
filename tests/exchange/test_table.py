import csv
import gzip
import io
import json
import zipfile
from datetime import date, datetime, time

import openpyxl
import pytest
import xlwt
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from dispatch_tui.exchange.tables import Table, TableError, find_columns, model, read_table

NAMES = ["Call", "Received", "Place", "Notes"]
ROWS = [
    ("101", "2026-03-20 14:30:00", "12 Peña St", 'said "go", then left'),
    ("102", "2026-03-20 14:35:00", "9 Elm St; rear", "two\nlines"),
    ("103", "2026-03-20 14:40:00", "4 Oak Av", "'=kept"),
]
RECORDS = [dict(zip(NAMES, row, strict=True)) for row in ROWS]


def delimited(rows=(NAMES, *ROWS), **options):
    text = io.StringIO()
    csv.writer(text, **options).writerows(rows)
    return text.getvalue()


def xlsx(corner=None, **sheets):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        if corner:
            sheet[corner] = "x"
    book.save(saved)
    return saved.getvalue()


def xls(rows):
    book, saved = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Calls")
    for down, row in enumerate(rows):
        for across, value in enumerate(row):
            sheet.write(down, across, value)
    book.save(saved)
    return saved.getvalue()


def zipped(*contents):
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w") as archive:
        for number, content in enumerate(contents):
            archive.writestr(f"{number}.csv", content)
    return saved.getvalue()


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "export.dat"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(path, **options)

    return read


def cells(table):
    return [tuple(row) for _, row in table.rows]


ENCODINGS = ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
FORMS = {
    **{repr(mark): delimited(delimiter=mark) for mark in ",;\t|"},
    **{name: delimited().encode(name) for name in ENCODINGS},
    "all quoted": delimited(quoting=csv.QUOTE_ALL),
    "CR": delimited().replace("\r\n", "\r"),
    "sep": "sep=:\n" + delimited(delimiter=":"),
    "title": "Calls, by day\nPrinted:,2026-03-21\n\n" + delimited(),
    "padded title": "Calls,,,\n,,,\n" + delimited(),
    "repeated header": delimited([NAMES, ROWS[0], [], NAMES, *ROWS[1:]]),
    "trailing separator": delimited([[*row, ""] for row in (NAMES, *ROWS)]),
    "spaces": delimited([[f"\xa0{cell} " for cell in row] for row in (NAMES, *ROWS)]),
    "gzip": gzip.compress(delimited().encode()),
    "zip": zipped(delimited()),
    "objects": json.dumps(RECORDS, indent=1),
    "comment": "// calls\n" + json.dumps(RECORDS),
    "fenced": f"```csv\n{delimited()}```\n",
    "arrays": json.dumps([NAMES, *ROWS]),
    "lines": "\n".join(map(json.dumps, RECORDS)),
    "wrapper": json.dumps({"tags": ["a"], "result": {"count": 3, "calls": RECORDS}}),
    "columns apart": json.dumps({"columns": NAMES, "data": ROWS}),
    "ArcGIS": json.dumps({"fields": [{"name": "Call"}] * 9, "features": [{"attributes": each} for each in RECORDS]}),
    "xlsx": xlsx(Calls=[["Calls"], [], NAMES, *ROWS]),
    "xls": xls([NAMES, *ROWS]),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_way_of_saving_gives_the_same_table(read, form):
    table = read(FORMS[form])
    assert (table.columns, cells(table), table.problems) == (NAMES, ROWS, [])
    assert len(table.warnings) == (form == "cp1252")


def test_lines_description_and_progress(read):
    shares = []
    table = read(("Calls\n\n" + delimited(delimiter=";")).encode("utf-16"), progress=shares.append)
    assert table.description == "CSV, UTF-16, semicolons, header on line 3"
    assert [line for line, _ in table.rows] == [4, 5, 7]
    assert (shares[0], shares[-1]) == (0, 1)


def test_a_code_page_is_a_stated_guess_that_can_be_corrected(read):
    assert "Peña" in read(FORMS["cp1252"]).warnings[0]
    table = read(delimited().encode("cp850"), encoding="cp850")
    assert (cells(table), table.warnings) == (ROWS, [])


def test_no_header(read):
    table = read(",,,\n" + delimited(ROWS))
    assert (table.has_header, table.columns[0], cells(table)) == (False, "column 1", ROWS)
    assert cells(read("1A12,Avery Quill\n1A14,Officer Reed\n"))[0] == ("1A12", "Avery Quill")
    assert read("unit,officer\nAdam,Quill\n").has_header
    assert len(read(delimited(), header=False).rows) == 4
    assert read(delimited(ROWS), header=True).columns[0] == "101"


def test_names_are_unique_and_excel_text_is_unwrapped(read):
    table = read('id,ID,,"Unit\nname"\n="007","=""008""",x,y\n')
    assert (table.columns, cells(table)) == (["id", "ID 2", "column 3", "Unit name"], [("007", "008", "x", "y")])


@pytest.mark.parametrize("last", ["tall", '6 ft 2"', '"tall, thin"'])
def test_a_stray_quote_swallows_nothing(read, last):
    table = read(f'id,notes,beat\n1,"he ran,4\n2,fine,5\n3,{last},6\n')
    assert [(row[0], row[2]) for row in cells(table)] == [("1", "4"), ("2", "5"), ("3", "6")]
    assert "line 2" in table.warnings[0]


def test_quotes_that_were_not_doubled(read):
    assert cells(read('id,notes,beat\n1,"said "go" twice, left",4\n')) == [("1", 'said "go" twice, left', "4")]


def test_bad_rows_are_reported_with_their_lines(read):
    table = read("id,type,place,beat,unit\n1,TOTAL LOSS,Elm,2,A\n2,X,Elm, rear,2,A\nTotal: 2,,,,\n3,X,El")
    assert [line for line, _ in table.rows] == [2]
    assert [line for line, _ in table.problems] == [3, 4, 5]
    for (_, reason), cause in zip(table.problems, ["6 cells", "footer", "cut short"], strict=True):
        assert cause in reason


def test_short_rows_are_padded(read):
    assert cells(read("unit,officer,beat\n1A,Quill,3\n2A")) == [("1A", "Quill", "3"), ("2A", "", "")]


def test_workbook_values_sheets_and_row_numbers(read):
    row = [None, 7.0, 1.5, datetime.fromisoformat("2026-03-20 14:30"), date(2026, 3, 20), time(14, 30), True]
    book = xlsx(Cover=[["Calls"]], Calls=[[], [], [None, *"abcdef"], row])
    table = read(book)
    assert table.rows == [(4, ("7", "1.5", "2026-03-20 14:30:00", "2026-03-20", "14:30:00", "true"))]
    assert "'Cover'" in table.warnings[0]
    assert read(book, sheet="cover").columns == ["Calls"]
    with pytest.raises(TableError, match="'Cover', 'Calls'"):
        read(book, sheet="Units")


def test_nested_json_and_points(read):
    fields = {"id": 12345678901234567890, "place": {"beat": None}, "units": ["1A", "2A"], "notes": [{"text": "x"}]}
    feature = {"type": "Feature", "properties": fields, "geometry": {"type": "Point", "coordinates": [-1.5, 2.5]}}
    table = read(json.dumps({"type": "FeatureCollection", "features": [feature]}))
    assert table.columns == ["id", "place.beat", "units", "notes.1.text", "longitude", "latitude"]
    assert cells(table) == [("12345678901234567890", "", "1A, 2A", "x", "-1.5", "2.5")]


def test_one_broken_json_line_loses_only_itself(read):
    table = read('{"a": 1}\n{"a": \n\n{"b": 2}\n')
    assert table.rows == [(1, ("1", "")), (4, ("", "2"))]
    assert [line for line, _ in table.problems] == [2]


REFUSED = {
    "empty": b"\n\n",
    "PDF": b"%PDF-1.7",
    "web page": b"<html><table>",
    "not a workbook, nor text": bytes(range(256)),
    "cut short": FORMS["gzip"][:-20],
    "damaged": FORMS["xlsx"][:-200],
    "damaged one": FORMS["xls"][:600],
    "zip of 2 files": zipped("a", "b"),
    "broken or cut short at line 1": b'[{"a": 1}, {"a"',
    "nested too deeply": b"[" * 50_000,
    "no records": b'{"features": []}',
    "the limit": xlsx("XFD1048576", Calls=[NAMES]),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_refusals_name_the_file_and_the_cause(read, cause):
    with pytest.raises(TableError, match=rf"export\.dat: .*{cause}"):
        read(REFUSED[cause])


def test_a_missing_file_and_an_unknown_encoding(read, tmp_path):
    with pytest.raises(TableError, match="no such file"):
        read_table(tmp_path / "gone.csv")
    with pytest.raises(TableError, match="not an encoding"):
        read("a,b", encoding="klingon")


@pytest.mark.parametrize("packed", [gzip.compress(b"a,b\n" * 50_000), xlsx(Calls=ROWS * 300)], ids=["gzip", "xlsx"])
def test_the_limit_is_on_the_unpacked_size(read, monkeypatch, packed):
    monkeypatch.setattr(model, "MAX_BYTES", 50_000)
    assert len(packed) < 50_000
    with pytest.raises(TableError, match="the limit"):
        read(packed)


def test_find_columns():
    table = Table(columns=["Name", "UNIT_ID", "officerName", "post.Beat"])
    wanted = {"unit": ("unit id",), "officer": ("officer name", "name"), "beat": (), "badge": ("unit id",)}
    assert find_columns(table, wanted) == {"unit": 1, "officer": 2, "beat": 3}


@settings(max_examples=200, deadline=None, suppress_health_check=list(HealthCheck))
@given(st.text('a1,;"\n []{}:=', max_size=40))
def test_any_text_is_a_rectangle_or_a_refusal(read, text):
    try:
        table = read(text)
    except TableError as error:
        assert "export.dat" in str(error)
    else:
        assert all(len(row) == len(table.columns) for _, row in table.rows)
