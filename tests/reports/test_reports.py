import json
import threading

import pytest
from click.testing import CliRunner
from rich.cells import cell_len

from dispatch_tui.cli.records.report import command
from dispatch_tui.core.board import Assignment, Call
from dispatch_tui.core.commands import Refusal
from dispatch_tui.desk.period import read_period
from dispatch_tui.reports import NAMES, catalog
from dispatch_tui.reports.as_json import as_json
from dispatch_tui.reports.as_page import as_page
from dispatch_tui.reports.as_text import as_text
from dispatch_tui.reports.catalog import build
from dispatch_tui.reports.response import ninetieth, response_sections
from dispatch_tui.reports.review import procedures

ODD = "<script>x</script> [/] 東京 & Co"
SUBJECTS = {"call": "1", "unit": "214"}


def sections(worked, *args, **options):
    return as_json(build(worked.desk, *args, **options))["sections"]


@pytest.fixture
def busy(shift, tmp_path):
    worked = shift(path=tmp_path / "live.db")
    worked.do("OUTAGE START", "ON 214,221", f"NEW THEFT {ODD}; beat=2")
    worked.at("14:02", "DP 214 #1")
    worked.at("14:06", "AR 214", "NOTE #1 wrong call", "UNDO")
    worked.at("14:16:10", "NA 214")
    worked.at("14:18", "EMER 214")
    worked.at("14:18:05", "ACK")
    worked.at("14:18:20", "HELP 214")
    worked.at("14:18:40", "BK 221 214")
    worked.at("14:20", "SAFE 214", "UNDO")
    worked.at("14:21", "SAFE 214", "FREE 221")
    worked.at("14:30", "CLR 214", "CARD NOISE 3 Pier Rd; received=1405; cleared=1410", "OUTAGE END", "HANDBACK #1 A7")
    worked.at("15:00")
    return worked


def test_the_ninetieth_is_by_nearest_rank():
    assert [ninetieth(range(1, count + 1)) for count in (0, 1, 9, 10, 11, 100)] == [None, 1, 9, 9, 10, 90]


def test_response_times_leave_out_what_is_no_response_and_say_why(shift):
    worked = shift("standard")
    worked.do("ON 1,2,3", *["NEW THEFT 9 Larch St; beat=7"] * 5, "TS 3 Mill Rd", "DUP #3 #1", "CANCEL #4")
    worked.at("14:10", "DP 1 #1")
    worked.at("14:20", "DP 2 #2", "AR 1")
    tables = sections(worked, "response")["response"]["tables"]
    (row,) = tables["by_priority"]
    assert list(row.values()) == ["4", 2, 900, 1200, 900, 0.5, 1, 1200, 1200]
    assert (tables["by_hour"][0]["hour"], tables["by_beat"][0]["beat"]) == ("14", "7")
    assert {each["reason"]: (each["dispatch"], each["arrival"]) for each in tables["left_out"]} == {
        "begun by the officer": (1, 1),
        "duplicate of another call": (1, 1),
        "never dispatched: cancelled": (1, 1),
        "still holding": (1, 1),
        "still on the way": (0, 1),
    }


def test_a_call_is_held_to_the_target_of_its_own_day(shift):
    worked = shift("standard")
    worked.do("ON 1", "NEW ALARM 9 Larch St")
    worked.at("14:10", "DP 1 #1")
    worked.at("14:11", "PROFILE bothell")
    assert sections(worked, "response")["response"]["figures"]["within_target"] == 1


@pytest.mark.parametrize(("same", "share"), [(False, None), (True, 0.5)])
def test_imported_priorities_are_judged_only_when_asked(shift, same, share):
    imported = {"type": "TS", "priority": "1", "location": "", "received": 1000, "origin": "import", "state": "closed"}
    calls = [
        Call(number=str(at), assignments=(Assignment(unit="", dispatched=at),), **imported) for at in (9, 1000, 1500)
    ]
    (section,) = response_sections(calls, procedures(shift("standard").desk), same)
    figures = {each.key: each.value for each in section.figures}
    assert (section.key, figures["left_out"], figures["dispatch_median_s"]) == ("response_imported", 1, 250)
    assert figures.get("within_target") == share


def test_a_check_nobody_made_is_not_held_against_the_unit(shift):
    worked = shift()
    worked.do("TS 214 Hwy 0", "NA 214", "UNDO")
    worked.at("14:12")
    assert sections(worked, "unit", "214")["unit"]["tables"]["noncompliance"] == []
    assert sections(worked, "compliance")["compliance"]["tables"]["duties"][0]["outcome"] == "not yet called, overdue"


def test_a_units_time_and_lapses(busy):
    unit = sections(busy, "unit", "214")["unit"]
    chart = unit["charts"]["time_by_status"]
    assert (chart["labels"], chart["series"]["Time"]) == (["Available", "Dispatched", "On scene"], [1920, 240, 1440])
    lapses = [each["what"] for each in unit["tables"]["noncompliance"]]
    assert lapses == ["called, and did not answer", "cleared with no disposition"]
    period = read_period(busy.desk, "2026-03-02 14:20", "2026-03-02 14:25")
    part = sections(busy, "unit", "214", period)["unit"]["figures"]
    assert (part["on_duty_s"], part["no_answers"]) == (300, 0)


def test_a_calls_timeline_has_struck_entries_and_duties_in_order(busy):
    rows = sections(busy, "call", "1")["call"]["tables"]["timeline"]
    assert [row["what"] for row in rows[:8]] == ["NEW", "DP", "due", "AR", "STRUCK NOTE", "UNDO", "due", "NA"]


def test_an_emergency_runs_until_the_end_that_stands(busy):
    found = sections(busy, "emergency")
    assert list(found) == ["emergency"]
    assert list(found["emergency"]["figures"].values())[:4] == [5, 40, 180, "verified safe"]
    entries = [row["what"] for row in found["emergency"]["tables"]["timeline"] if row["entry"]]
    assert entries == ["EMER", "ACK", "HELP", "BK", "STRUCK SAFE", "UNDO", "SAFE"]


def test_the_outage_summary(busy):
    outage = sections(busy, "outage")["outage_1"]
    assert (outage["figures"]["length_s"], outage["figures"]["left"]) == (1800, 1)
    tally = [(row["origin"], row["calls"], row["handed_back"]) for row in outage["tables"]["by_origin"]]
    assert tally == [("taken over", 0, 0), ("entered here", 1, 1), ("from paper", 1, 0), ("All", 2, 1)]


def test_every_report_fits_80_columns_and_keeps_text_as_text(busy):
    for name in NAMES:
        report = build(busy.desk, name, SUBJECTS.get(name, ""))
        assert max(cell_len(text) for text, _ in as_text(report, 78)) <= 78
        assert "<script" not in as_page(report)
    report = build(busy.desk, "call", "1")
    assert "&lt;script&gt;x" in as_page(report)
    assert any(ODD in text for text, _ in as_text(report, 120))


def test_an_empty_record_says_so(shift):
    worked = shift()
    for name in NAMES.keys() - {"call"}:
        assert list(sections(worked, name)) == ["empty"]
    with pytest.raises(Refusal, match="No unit 9"):
        build(worked.desk, "unit", "9")


def test_the_command(busy, tmp_path):
    db, page = str(tmp_path / "live.db"), tmp_path / "report.html"

    def run(*args):
        return CliRunner().invoke(command, [*args, "--db", db])

    summary = json.loads(run("--json", "--html", str(page), "--outage", "last").stdout)
    assert list(summary["sections"]) == ["outage_1", "emergencies", "response", "compliance", "units"]
    assert "<svg" in page.read_text(encoding="utf-8")
    assert "PROCEDURE COMPLIANCE" in run().output
    assert "There is no call" in run("call", "99").output
    assert "is a database" in run("--html", db).output
    assert "cannot be written" in run("--html", str(tmp_path / "nowhere" / "r.html")).output


def test_the_console_works_on_while_a_report_is_made(seat, tmp_path, monkeypatch):
    go = threading.Event()
    monkeypatch.setattr(catalog, "build", lambda *args: go.wait() and build(*args))
    console = seat("ON 214", path=tmp_path / "live.db").keys("report unit 214<enter>")
    assert "Reading the record" in console.screen(80, 24)
    console.keys("NA 214<enter>")
    assert console.entered()[-1] == "NA 214"
    go.set()
    console.station.panel.worker.join()
    assert "the last 12 hours" in console.screen(80, 24)


def test_the_console_reports_on_a_shift_kept_in_memory(seat):
    console = seat("TS 214 Hwy 0")
    assert "Timeline" in console.keys("REPORT CALL #1<enter>").screen()
    assert "There is no call" in console.keys("REPORT call #5<enter>").screen()
