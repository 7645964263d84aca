"""Whatever a refusal advises is done, word for word, until the file is read."""

import re
import shlex

import pytest
from click.testing import CliRunner

from dispatch_tui.cli import dispatch
from dispatch_tui.desk import Desk

OPTION = re.compile(r"--(?:dates \w+|date YYYY-MM-DD|24-hour|map (?:'[^']+'|\w+=[\w+]+))")
COMMAND = re.compile(r"dispatch (import .* --save-mapping)")
CALLS = {
    "day or month": "Call,Received\n71,05/06/2025 13:40\n",
    "both orders": "Call,Received\n71,06/14/2025 13:40\n72,13/06/2025 13:40\n",
    "day or year": "Call,Received\n71,25/06/01 13:40\n72,25/06/02 13:40\n",
    "no marks": "Call,Date,Time\n71,05062025,134000\n",
    "no AM or PM": "Call,Received\n71,2025-06-20 9:40\n",
    "two doubts": "Call,Date,Time\n71,05/06/2025,9:40\n",
    "no date": "Call,Time\n71,9:40 PM\n",
    "a strange heading": "Call,Closed At\n71,2025-06-20 13:40\n",
    "bare numbers": "Call,Kuk,Zog\n71,20250620,1340\n",
    "an epoch": "Call,Kuk\n71,1750444800\n",
}


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *words: CliRunner().invoke(dispatch, [*words, "--db", "live.db"])


def advised(output, column=""):
    found = OPTION.search(output)
    assert found, output
    return shlex.split(found[0].replace("YYYY-MM-DD", "2025-06-20").replace("COLUMN", column))


def has_call(tmp_path):
    with Desk(tmp_path / "live.db") as desk:
        return "71" in [call.number for call in desk.records.calls()]


@pytest.mark.parametrize("name", CALLS)
def test_an_import_s_advice_works(run, tmp_path, name):
    (tmp_path / "f.csv").write_text(CALLS[name])
    options = []
    while (result := run("import", "calls", "f.csv", *options)).exit_code:
        assert advised(result.output)[0] not in options
        options += advised(result.output)
    assert options and has_call(tmp_path)


@pytest.mark.parametrize("name", CALLS)
def test_a_take_over_s_advice_works(run, tmp_path, name):
    (tmp_path / "f.csv").write_text(CALLS[name])
    options = []
    while (result := run("outage", "--export", "f.csv", "--all")).exit_code:
        command = shlex.split(COMMAND.search(result.output)[1])
        while result.exit_code:
            assert advised(result.output)[0] not in options
            options += advised(result.output)
            result = run(*command, *options)
    assert has_call(tmp_path)


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("units", "Officer,Kuk\nAda Quill,K4\n"),
        ("wreckers", "Phone,Kuk\n555-0141,Quay Towing\n"),
        ("directory", "Phone,Kuk\n555-0141,Gas company\n"),
        ("streets", "Beat,Kuk\n4,Old Mill\n"),
    ],
)
def test_naming_a_missing_column_works(run, tmp_path, kind, text):
    (tmp_path / "f.csv").write_text(text)
    refused = run("import", kind, "f.csv")
    assert refused.exit_code == 1
    assert run("import", kind, "f.csv", *advised(refused.output, "Kuk")).exit_code == 0


def test_one_file_s_date_is_not_remembered_for_the_next(run, tmp_path):
    (tmp_path / "f.csv").write_text(CALLS["no date"])
    assert run("import", "calls", "f.csv", "--date", "2025-06-20", "--save-mapping").exit_code == 0
    assert "has no date" in run("import", "calls", "f.csv").output


def test_doubts_come_first_and_apart_from_what_is_not_read(run, tmp_path):
    (tmp_path / "f.csv").write_text("Call,Received,Type,Weather\n71,2025-06-20 13:40,Theft,Wet\n")
    lines = run("import", "calls", "f.csv").stdout.splitlines()
    assert lines[1].startswith("CHECK: No column was found for the location")
    assert lines[5].startswith("Not read: Weather")
