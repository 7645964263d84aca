import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from dispatch_tui.cli import dispatch
from dispatch_tui.desk import Desk
from dispatch_tui.exchange.pipeline.saved_mapping import corrections_for

HEADER = "Incident,Received,Type,Address,Zork\n"
CALLS = HEADER + "A1001,2026-02-20 10:00,Noise,9 Sample St,x\nA1002,2026-02-21 15:00,Alarm,2 Example Rd,y\n"


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(kind, text, *options):
    Path("in.csv").write_text(text)
    return CliRunner().invoke(dispatch, ["import", kind, "in.csv", "--db", "a.db", *options], catch_exceptions=False)


def stored():
    with Desk(Path("a.db")) as desk:
        return list(desk.records.calls())


def test_json_is_one_object_and_counts_only_new_calls():
    first, second = (json.loads(run("calls", CALLS + "A1003,,Noise,1 Elm St,z\n", "--json").stdout) for _ in range(2))
    assert [(each["rows"], each["calls"], each["skipped"]) for each in (first, second)] == [(3, 2, 1), (3, 0, 1)]
    assert [row["line"] for row in first["skipped_rows"]] == [4]
    assert first["warnings"] == []


@pytest.mark.parametrize(("kind", "text"), [("calls", CALLS), ("units", "Unit,Officer\n214,Ada Sample\n")])
def test_a_dry_run_shows_the_mapping_and_creates_nothing(kind, text):
    result = run(kind, text, "--dry-run")
    assert result.exit_code == 0
    assert text.split(",")[0] in result.stdout
    assert [path.name for path in Path().iterdir()] == ["in.csv"]


@pytest.mark.parametrize(
    ("kind", "text", "options", "cause"),
    [
        ("calls", "", [], "empty"),
        ("calls", CALLS, ["--zone", "Mars"], "no time zone Mars"),
        ("calls", CALLS, ["--mapping", "none.json"], "Cannot read the mapping"),
        ("calls", CALLS, ["--mapping", "in.csv"], "is not a mapping"),
        ("units", "Colour,Flavour\nred,mint\n", ["--header"], "--map unit=COLUMN"),
        ("units", "Unit,Officer\n,Ada Sample\n", [], "lists no units"),
        ("units", "Unit,Officer\n214,Ada Sample\n", ["--map", "beet=2"], "Did you mean beat"),
    ],
)
def test_a_failure_names_its_cause_and_leaves_no_database(kind, text, options, cause):
    result = run(kind, text, *options)
    assert result.exit_code == 1
    assert cause in result.stderr
    assert not Path("a.db").exists()


def test_a_long_list_of_skipped_rows_is_cut_unless_all_are_asked_for():
    text = CALLS + "".join(f"B{n:04},2026-02-22 10:00,Noise,1 Elm St,z\nC{n:04},,Noise,1 Elm St,z\n" for n in range(25))
    assert "5 more were skipped" in run("calls", text).stdout
    assert run("calls", text, "--all-skipped").stdout.count("Skipped line") == 25


def test_a_saved_correction_is_applied_to_the_next_file_with_those_columns():
    run("calls", CALLS, "--map", "beat=Zork", "--zone", "UTC", "--save-mapping", "--dry-run")
    assert "Using the mapping saved" in run("calls", HEADER + "A1009,1971-01-02 00:00,Noise,1 Elm St,Q\n").stdout
    assert [(call.beat, call.received) for call in stored()] == [("Q", 366 * 86400)]
    assert corrections_for(Path("in.csv")).zone == "UTC"
    assert "Using the mapping" not in run("calls", CALLS.replace("Zork", "Other")).stdout


def test_a_mapping_file_is_used_and_options_outrank_it():
    Path("cad.json").write_text('{"columns": {"beat": "Zork", "type": "Address"}}')
    run("calls", CALLS, "--mapping", "cad.json", "--map", "type=Type")
    assert [(call.beat, call.type) for call in stored()] == [("x", "Noise"), ("y", "Alarm")]


def test_a_line_up_goes_on_duty_only_when_asked():
    text = "Unit,Officer\n214,Ada Sample\n215,Ben Example\n"
    results = [json.loads(run("units", text, "--json", *more).stdout) for more in ([], ["--on-duty"], ["--on-duty"])]
    assert [(each["added"], each["on_duty"]) for each in results] == [(2, 0), (0, 2), (0, 0)]
