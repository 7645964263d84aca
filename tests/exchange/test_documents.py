"""XML, web pages and EIDO, through the table reader and the calls importer."""

import json
from datetime import datetime

import pytest

from dispatch_tui.desk.desk import read_profile
from dispatch_tui.exchange.exports.eido import Issuer
from dispatch_tui.exchange.importers.calls.read import STILL_OPEN, read_calls
from dispatch_tui.exchange.tables import NoRecords, TableError, read_table
from tests.feeds.cad import new_world, unit


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        (tmp_path / "export.dat").write_bytes(text.encode(encoding))
        return tmp_path / "export.dat"

    return save


@pytest.fixture
def calls(saved):
    return lambda text, encoding="utf-8": read_calls(saved(text, encoding), read_profile("wisconsin"), assume_open=True)


def at(text):
    return int(datetime.fromisoformat(text).timestamp())


ONE = "<Number>26-7</Number><Received>2026-03-14 21:30</Received><Type>Goat &amp; kid</Type>"
ONE += "<Address>1 Sample St</Address>"
CELLS = ("26-7", "2026-03-14 21:30", "Goat & kid", "1 Sample St")
NAMES = ("Number", "Received", "Type", "Address")
HEAD = "<tr>" + "".join(f"<th>{name}</th>" for name in NAMES) + "</tr>"
ROW = (
    "<tr><td><a href='x'>26-7</a><td>2026-03-14<br>21:30<td>Goat &amp;&nbsp;kid<td>1 Sample St<script>x()</script></tr>"
)
SHEET_ROWS = "".join(
    "<Row>" + "".join(f"<Cell><Data>{cell.replace('&', '&amp;')}</Data></Cell>" for cell in row) + "</Row>"
    for row in (NAMES, CELLS)
)
FORMS = {
    "one in a list": f"<?xml version='1.0' encoding='utf-16'?><Calls><Call>{ONE}</Call></Calls>",
    "alone": f"<Call>{ONE}</Call>",
    "in an envelope": f"<Reply xmlns='urn:x'><Count>1</Count><Town>Fable</Town><List><Call>{ONE}</Call></List></Reply>",
    "with a strange name": f"<NewDataSet><Table1>{ONE}</Table1></NewDataSet>",
    "attributes": "<r><row Number='26-7' Received='2026-03-14 21:30' Type='Goat &amp; kid' Address='1 Sample St'/></r>",
    "named fields": "<r><row>"
    + "".join(f"<field name='{name}'><![CDATA[{cell}]]></field>" for name, cell in zip(NAMES, CELLS, strict=True))
    + "</row></r>",
    "Excel XML": f"<Workbook xmlns='urn:schemas-microsoft-com:office:spreadsheet'>"
    f"<Table>{SHEET_ROWS}</Table></Workbook>",
    "bare table": f"<table>{HEAD}{ROW}</table>",
    "table in a layout": f"<!DOCTYPE html><table><tr><td>Home<td><table>{HEAD}{ROW}</table></table>",
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_table(saved, form):
    table = read_table(saved(FORMS[form]))
    assert (tuple(table.columns), [cells for _, cells in table.rows]) == (NAMES, [CELLS])
    assert table.one_record == (form == "alone")


def test_units_inside_a_record_keep_their_own_statuses(calls):
    units = "<Units><Unit><Id>1A12</Id><Status>On Scene</Status></Unit>"
    units += "<Unit><Id>1A14</Id><Status>Enroute</Status></Unit></Units>"
    assert calls(f"<Calls><Call>{ONE}{units}</Call></Calls>").unit_status == {"26-7": {"1A12": "AR", "1A14": "ER"}}


def test_a_cell_that_spans_rows_is_in_each(saved):
    rows = "<tr><td rowspan=2>26-7<td>1A12<td rowspan=2>Goat</tr><tr><td>1A14</tr>"
    table = read_table(saved(f"<table><tr><th>Number<th>Unit<th>Type</tr>{rows}</table>"))
    assert [cells for _, cells in table.rows] == [("26-7", "1A12", "Goat"), ("26-7", "1A14", "Goat")]


def test_a_heading_in_angle_brackets_is_still_csv(saved):
    assert read_table(saved("<id>,<type>\n1,Goat\n")).columns == ["<id>", "<type>"]


@pytest.mark.parametrize(
    "text",
    [
        "<Calls/>",
        "<r><Count>0</Count><Town>Fable</Town><Calls/></r>",
        "<rss><channel><title>Calls</title></channel></rss>",
        '{"calls": [], "count": 0}',
    ],
)
def test_an_empty_list_is_told_from_a_broken_one(saved, text):
    with pytest.raises(NoRecords):
        read_table(saved(text))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"<Calls><Call>{ONE}</Call><Call><Num", "cut short at line 1"),
        (f"<html><table>{HEAD}{ROW}", "cut short inside a table"),
        ("<html><h1>Service unavailable</h1></html>", "no table"),
        ("<r><Error>No database</Error><Calls/></r>", "No database"),
        ('{"error": "No database", "calls": []}', "No database"),
        ('{"eidoVersion": "1.0", "incidentComp', "cut short"),
    ],
)
def test_a_broken_document_is_refused_with_its_cause(saved, text, cause):
    with pytest.raises(TableError, match=cause) as refusal:
        read_table(saved(text))
    assert not isinstance(refusal.value, NoRecords)


def test_an_entity_is_never_expanded(saved, tmp_path):
    (tmp_path / "other.txt").write_text("not for reading")
    for value in ('"words"', f'SYSTEM "{(tmp_path / "other.txt").as_uri()}"'):
        with pytest.raises(TableError, match="entity &e;"):
            read_table(saved(f"<!DOCTYPE r [<!ENTITY e {value}>]><r><Call>{ONE}<Note>&e;</Note></Call></r>"))


def test_rss_unfolds_its_title_and_description(calls):
    item = (
        "<item><title>LOOSE GOAT at 1 SAMPLE ST</title><pubDate>Sat, 14 Mar 2026 21:30:00 -0400</pubDate>"
        "<description>Status: ONSCENE, ID: FP260007&lt;br&gt;Units: 1A12</description><guid>x</guid></item>"
    )
    read = calls(f"<rss version='2.0'><channel><title>Fableton</title>{item}</channel></rss>")
    (call,) = read.calls
    assert (call.number, call.type, call.location) == ("FP260007", "LOOSE GOAT", "1 SAMPLE ST")
    assert (call.received, read.unit_status) == (at("2026-03-14T21:30-04:00"), {"FP260007": {"1A12": "AR"}})


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_new_world_call_is_read_whole(calls, encoding):
    units = unit("5", "20:01", arrived="20:05") + unit("F14", "20:01", cleared="20:07")
    read = calls(new_world(7001, 41, units=units, notes=("shouting", "a rifle &amp; a dog")), encoding)
    (call,) = read.calls
    assert (call.number, call.external_id, call.outcome) == ("7001-41", "7001", STILL_OPEN)
    assert (call.type, call.location, call.received) == ("Domestic", "75 SAMPLE ST", at("2026-03-02T20:00Z"))
    assert [note.text for note in call.notes] == ["shouting", "a rifle & a dog"]
    assert read.unit_status == {"7001-41": {"5": "AR"}}


def test_our_own_eido_comes_back(calls, shift):
    desk = (worked := shift()).desk
    worked.do("ON 214,215", "NEW THEFT 75 Sample St; a <b>goat</b>; caller=Pat Example; phone=555-555-0100")
    worked.at("14:02", "DP 214,215 #1", "NEW NOISE 9 Fable Dr")
    worked.at("14:05", "AR 214", "FREE 215", "CANCEL #2")
    issuer = Issuer(desk.board, desk.records, desk.now(), "head")
    read = calls(json.dumps([issuer.document(call) for call in desk.records.calls()]))
    theft, noise = read.calls
    assert (theft.number, theft.type, theft.location, theft.caller) == (
        "26-000001",
        "THEFT",
        "75 Sample St",
        "Pat Example",
    )
    assert (theft.received, theft.dispatched, theft.arrived) == tuple(map(worked.moment, ("14:00", "14:02", "14:05")))
    assert "a <b>goat</b>" in [note.text for note in theft.notes]
    assert read.unit_status == {"26-000001": {"214": "AR"}}
    assert (noise.outcome, noise.received, noise.closed) == ("", worked.moment("14:02"), worked.moment("14:05"))
