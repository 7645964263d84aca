import csv
import io
import json
import os
import re
import stat

import pytest
from click.testing import CliRunner
from msgspec.structs import replace

from dispatch_tui.cli import dispatch
from dispatch_tui.core.commands import Refusal
from dispatch_tui.desk.period import Period, read_period
from dispatch_tui.exchange.exports.calls import export_calls, export_text
from dispatch_tui.exchange.exports.file import write_private
from dispatch_tui.exchange.exports.rows import call_json, json_list
from dispatch_tui.exchange.importers.calls.own_format import RECORD, guarded, is_own, own_calls, unguarded
from dispatch_tui.exchange.tables import read_table

ODD = '=SUM(1,2); "Zoë" 日本 <script>x</script> <!-- cards -->'


@pytest.fixture
def worked(shift, tmp_path):
    day = shift("milwaukee", path=tmp_path / "live.db")
    day.at("14:00", "OUTAGE start", "ON 11; officers=<b>Pat Sample; pin=73915", "ON 12,13")
    day.at("14:01", "NEW FIGHT @1 Łódź Sq; caller='Bud' Sample; phone=+15555550100", f"NOTE #1 {ODD}")
    day.at("14:02", "DP 11,12 #1")
    day.at("14:05", "AR 11", "FREE 12", "IC #1 11; post=Example Sq", "CASE #1")
    day.at("14:10", "CLR 11 C1,C9")
    day.at("14:11", "NEW NOISE 3-4; phone=0055501", "CANCEL #2")
    day.at("14:12", "TS 13 Sample Rd; WI FAKE123", "TR 13 the jail")
    day.at("14:13", "NEW ROBBERY 4 Example Sq")
    return day


def text_of(day, form, period=None):
    return "".join(export_text(day.desk, period or Period(), form))


def as_history(day):
    return [
        replace(call, stamp=0, owed=(), done=(), state="closed", outcome=call.outcome or "open in the export" * now)
        for call in day.desk.records.calls()
        for now in [call.on_board]
    ]


def saved_again(day, path, change=lambda row: None, separator=",", encoding="utf-8"):
    rows = list(csv.DictReader(io.StringIO(text_of(day, "csv"))))
    with path.open("w", encoding=encoding, errors="replace", newline="") as file:
        writer = csv.DictWriter(file, rows[0], delimiter=separator)
        writer.writeheader()
        for row in rows:
            change(row)
            writer.writerow(row)
    return read_table(path)


def run(*arguments):
    return CliRunner().invoke(dispatch, [str(each) for each in arguments])


def test_json_has_the_fixed_fields(worked):
    fight, _, stop, holding = json.loads(text_of(worked, "json"))
    assert (fight["priority"], fight["external_id"], fight["units"]) == (2, None, ["11", "12"])
    times = [fight[name] for name in ("received", "dispatched", "arrived", "cleared")]
    assert times == [f"2026-03-02T14:{minute}:00-06:00" for minute in ("01", "02", "05", "10")]
    assert (times[0], "D12", ODD) in zip(fight["note_times"], fight["note_authors"], fight["notes"], strict=True)
    assert (stop["plate"], stop["cleared"], holding["dispatched"], holding["units"]) == ("FAKE123", None, None, [])


@pytest.mark.parametrize("form", ["csv", "json"])
def test_an_export_reads_back_whole(worked, tmp_path, form):
    assert export_calls(worked.desk, Period(), form, tmp_path / "out") == 4
    table = read_table(tmp_path / "out")
    assert is_own(table)
    assert own_calls(table) == (as_history(worked), [])


@pytest.mark.parametrize(("separator", "encoding"), [(";", "cp1252"), ("\t", "utf-16"), (",", "ascii"), ("|", "utf-8")])
def test_and_after_a_spreadsheet_has_saved_it(worked, tmp_path, separator, encoding):
    def as_a_spreadsheet_does(row):
        row["location"] = row["location"].replace("3-4", "4-Mar").removeprefix("'")
        row["phone"] = row["phone"].replace("0055501", "55501").replace("'+15555550100", "1.55556E+10")
        row["received"] = "3/2/2026 14:01"

    table = saved_again(worked, tmp_path / "again.csv", as_a_spreadsheet_does, separator, encoding)
    assert own_calls(table) == (as_history(worked), [])


def test_a_call_with_very_many_notes_reads_back_from_json(worked, tmp_path):
    call = as_history(worked)[0]
    call = replace(call, notes=call.notes * 1000)
    write_private(tmp_path / "long.json", json_list([call_json(call, worked.desk.profile)]))
    assert own_calls(read_table(tmp_path / "long.json")) == ([call], [])


def test_a_correction_counts_and_a_damaged_row_is_reported(worked, tmp_path):
    def edit(row):
        if row["type"] == "FIGHT":
            row.update(location="@1 Łódź Sq #4", handed_back="M-77", phone="555-0199")
        if row["type"] == "NOISE":
            row[RECORD] = row[RECORD][:40]
        if row["type"] == "TS":
            row[RECORD] = re.sub(r'"received":\d+', '"received":99999999999999', row[RECORD])

    calls, skipped = own_calls(saved_again(worked, tmp_path / "edited.csv", edit))
    assert (calls[0].location, calls[0].handed_back, calls[0].phone) == ("@1 Łódź Sq #4", "M-77", "555-0199")
    assert [line for line, _ in skipped] == [3, 4]
    assert "received is not a time" in skipped[1][1]


def test_through_the_commands_into_another_database(worked, tmp_path):
    first, second, out = tmp_path / "live.db", tmp_path / "second.db", tmp_path / "calls.csv"
    assert "Wrote 4 calls" in run("export", "calls", "--db", first, "--out", out).stderr
    assert out.read_bytes().startswith(b"\xef\xbb\xbfnumber,")
    assert run("import", "calls", out, "--db", second, "--profile", "milwaukee").exit_code == 0
    before, after = (
        json.loads(run("export", "calls", "--db", db, "--format", "json").stdout) for db in (first, second)
    )
    changed = {name for old, new in zip(before, after, strict=True) for name in old if old[name] != new[name]}
    assert changed == {"state", "outcome", RECORD, "journal_head"}


@pytest.mark.parametrize("text", ["=1+1", "+1", "-x", "@A1", " =1", "'=1", "'Bud'", "''", "＝1", "plain", ""])
def test_a_formula_is_guarded_reversibly(text):
    assert not guarded(text).lstrip().startswith(tuple("=+-@＝"))
    assert unguarded(guarded(text)) == text


def test_no_cell_is_a_formula(worked):
    cells = [cell for row in csv.reader(io.StringIO(text_of(worked, "csv"))) for cell in row]
    assert "'@1 Łódź Sq" in cells
    assert not [cell for cell in cells if cell.startswith(tuple("=+-@"))]


def test_an_empty_period_is_still_a_file(worked):
    period = read_period(worked.desk, since="2026-03-03")
    assert json.loads(text_of(worked, "json", period)) == json.loads(text_of(worked, "eido", period)) == []
    assert text_of(worked, "csv", period).count("\n") == 1


def test_a_console_records_while_an_export_is_under_way(worked, shift, tmp_path):
    pieces = export_text(worked.desk, Period(), "csv")
    begun = next(pieces) + next(pieces)
    shift(path=tmp_path / "live.db").at("14:20", "EMER 13", "NEW NOISE 5 Example Sq")
    assert (begun + "".join(pieces)).count("\r\n") == 5


@pytest.mark.parametrize("name", ["live.db", "live.db-wal", "live.db-lock", "other.db", "link"])
def test_never_over_a_database(worked, shift, tmp_path, name):
    shift(path=tmp_path / "other.db")
    os.link(tmp_path / "live.db", tmp_path / "link")
    with pytest.raises(Refusal, match="is a database"):
        export_calls(worked.desk, Period(), "csv", tmp_path / name)


def test_a_file_is_private_and_whole_or_untouched(tmp_path):
    def failing():
        yield "half"
        raise OSError(28, "No space left on device")

    out = tmp_path / "out.csv"
    write_private(out, ["whole"])
    with pytest.raises(Refusal, match="No space left"):
        write_private(out, failing())
    assert (out.read_text(), os.listdir(tmp_path)) == ("whole", ["out.csv"])
    assert os.name != "posix" or stat.S_IMODE(out.stat().st_mode) == 0o600


def test_eido_gives_common_codes_beside_our_own(worked):
    documents = json.loads(text_of(worked, "eido"))
    incidents = [document["incidentComponent"] for document in documents]
    assert [
        (each["incidentTypeCommonRegistryText"], each["incidentCommonPriorityNumber"], *status)
        for each in incidents
        for status in [each["incidentStatusCommonRegistryText"]]
    ] == [
        ("FIGHT", 8, "Closed"),
        ("NOISE", 2, "Cancelled"),
        ("TSTOP", 1, "Active", "ResourcesOnscene"),
        ("ROBBERY", 9, "Active"),
    ]
    codes = [part["dispositionCommonRegistryCode"] for each in incidents[:2] for part in each["dispositionComponent"]]
    assert codes == ["03", "10"]
    units = [unit for document in documents for unit in document.get("emergencyResourceComponent", [])]
    statuses = [status for unit in units for status in unit["secondaryUnitStatusRegistryText"]]
    assert statuses == ["Cleared", "AssignmentCancelled", "Transporting"]
    notes = " ".join(note["notesActionComments"] for note in documents[0]["notesComponent"])
    assert "C9 Unfounded" in notes and "&lt;script&gt;" in notes and "arrived 2026-03-02T14:05:00-06:00" in notes


def test_an_outages_cards_put_open_calls_first_and_keep_text_as_text(worked):
    page = text_of(worked, "html", read_period(worked.desk, outage="last"))
    assert [number[-1] for number in re.findall("<h2>(.*?)</h2>", page)] == ["4", "3", "1", "2"]
    assert page.count("Main CAD number") == 4
    assert "&lt;script&gt;" in page and "<script" not in page


def test_the_line_up_has_no_pin(worked, tmp_path):
    page = run("print", "line-up", "--db", tmp_path / "live.db").stdout
    assert "&lt;b&gt;Pat Sample" in page
    assert "73915" not in page and worked.unit("11").pin_hash not in page


@pytest.mark.parametrize(
    ("page", "words"), [("cards", "C19W"), ("line-up", "Date and shift"), ("keys", "F11 or Ctrl+E")]
)
def test_pages_print_with_no_database(tmp_path, page, words):
    assert words in run("print", page).stdout
    assert not list(tmp_path.rglob("*.db"))
