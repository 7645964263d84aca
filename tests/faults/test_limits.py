import gzip
import re
import tracemalloc
from pathlib import Path

import pytest

from dispatch_tui.core import commands, draft, limits
from dispatch_tui.core.reference import premises
from dispatch_tui.core.traits import DESK_WORK
from dispatch_tui.exchange.importers import line_up, phone_list
from dispatch_tui.exchange.tables import TableError, model, read_table
from dispatch_tui.feeds.standby import sources
from dispatch_tui.language import grammar
from dispatch_tui.language.script import read_line
from dispatch_tui.policy import toml_file
from dispatch_tui.policy.loader import load_profile
from dispatch_tui.policy.mistake import Mistake
from dispatch_tui.training.injection import read_event
from dispatch_tui.training.scenarios import checks as scenario_checks
from dispatch_tui.training.scenarios.file import read_scenario

STATED = {
    "Characters in a command or a script line": grammar.MAX_LINE,
    "Characters in a note or any other field": commands.MAX_TEXT,
    "Characters in a call sign": draft.MAX_CALL_SIGN,
    "Characters in an address note": premises.MAX_NOTE,
    "Units on duty": limits.MAX_ON_DUTY,
    "Units in the line-up": limits.MAX_LINE_UP,
    "Open calls": limits.MAX_OPEN_CALLS,
    "Notes on one call": limits.MAX_NOTES,
    "Live BOLOs": limits.MAX_BOLOS,
    "Address notes": premises.MAX_PREMISES,
    "Bytes in an import, once unpacked": model.MAX_BYTES,
    "Bytes in one file of a [standby](standby.md) feed": sources.MOST_BYTES,
    "Rows in an import": model.MAX_ROWS,
    "Columns in an import": model.MAX_COLUMNS,
    "Cells in an import": model.MAX_CELLS,
    "Units in a line-up file": line_up.MAX_UNITS,
    "Rows in a wrecker list or directory": phone_list.MAX_ROWS,
    "Bytes in a profile or scenario": toml_file.MAX_FILE_BYTES,
    "Levels of nesting in a profile or scenario": toml_file.MAX_DEPTH,
    "Units in a scenario": scenario_checks.MOST_UNITS,
    "Callers about one incident in a scenario": scenario_checks.MOST_CALLERS,
    "Calls and stops an hour in a scenario": scenario_checks.MOST_LOAD,
}


def test_the_page_agrees_with_the_code():
    page = (Path(__file__).parents[2] / "docs" / "limits.md").read_text("utf-8")
    assert re.findall(r"(?m)^\| (.+) \| ([\d,]+) \|$", page) == [(what, f"{n:,}") for what, n in STATED.items()]


@pytest.fixture
def full(shift, monkeypatch):
    """A board at every limit."""
    for name in ("MAX_ON_DUTY", "MAX_OPEN_CALLS", "MAX_NOTES", "MAX_BOLOS"):
        monkeypatch.setattr(limits, name, 2)
    monkeypatch.setattr(limits, "MAX_LINE_UP", 3)
    worked = shift()
    worked.do("ON 11,12", "ROSTER 13", "NEW THEFT 1 Oak St", "NEW THEFT 2 Ash St", "NOTE #1 one", "NOTE #1 two")
    worked.do("BOLO red van", "BOLO blue van")
    return worked


@pytest.mark.parametrize(
    ("line", "count", "remedy"),
    [
        ("ON 13", "3 units on duty", "OFF 12"),
        ("ROSTER 14", "4 units in the line-up", "UNROSTER 13"),
        ("NEW THEFT 3 Elm St", "3 open calls", "CANCEL #2"),
        ("BOLO green van", "3 live BOLOs", "UNBOLO 1"),
        ("NOTE #1 three", "3 notes on #1", "UNDO"),
    ],
)
def test_one_too_many_is_refused_until_there_is_room(full, line, count, remedy):
    assert f"That would make {count}, and the limit is" in full.refused(line)
    full.do(*[remedy] * (3 if remedy == "UNDO" else 1), line)


def test_safety_traffic_passes_every_count(full):
    urgent = next(code for code, priority in full.desk.profile.priorities.items() if priority.urgent)
    full.do("DP 11 #1", "MDC 11 two running", "HIT 11 F; armed", "HELP 11", "NOTE #1 rear door", "TS 12 Ridge Rd")
    full.do("EMER 99", "SS 98 Gravel pit", "NEW THEFT 3 Elm St; weapon=yes", f"NEW THEFT 4 Elm St; p={urgent}")
    full.do("ON 12; beat=N1")  # over the limit by now, but this adds none
    assert full.unit("99").emergency and len(full.desk.board.calls) >= 6


def test_a_very_large_center_fits(shift):
    worked = shift()
    worked.do(*(f"ON {','.join(map(str, range(first, first + 500)))}" for first in range(1, 2001, 500)))
    worked.do(*(f"NEW THEFT {number} Oak St" for number in range(1, 501)), "DP 2000 #500", "EMER 2000")
    assert (len(worked.desk.board.units), len(worked.desk.board.calls)) == (2000, 500)
    assert worked.due()[0] == "acknowledge 2000"


def test_a_gzip_of_gigabytes_is_refused_without_being_held(tmp_path, monkeypatch):
    monkeypatch.setattr(model, "MAX_BYTES", 50_000_000)
    (file := tmp_path / "calls.csv.gz").write_bytes(gzip.compress(b"0" * 10_000_000) * 300)
    tracemalloc.start()
    try:
        with pytest.raises(TableError, match="more than 50 MB"):
            read_table(file)
        assert tracemalloc.get_traced_memory()[1] < 20_000_000
    finally:
        tracemalloc.stop()


def test_a_long_script_line_is_refused(shift):
    worked = shift()
    with pytest.raises(commands.Refusal, match="over 20,000 characters"):
        read_line("14:00 NOTE 11 " + "x" * 20_000, None, worked.now, worked.desk.profile.tz)


def test_one_long_word_or_gap_is_read_in_one_pass():
    """Read again from each character, these would outlast any test run."""
    long = 1_000_000
    on = grammar.read_fields(
        grammar.Verb("ON", "", "", DESK_WORK, (commands.UNITS, commands.option("pin"))), "a" * long
    )
    assert len(on["units"]) == long
    assert read_event(f"say 11{' ' * long}here; enter=OK 11").enter == "OK 11"


@pytest.mark.parametrize("read", [lambda file: load_profile(str(file)), read_scenario], ids=["profile", "scenario"])
@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("title = 0x" + "f" * 5000, "title.*too large"),
        ("grade" + ".a" * 50 + " = 1", "grade.a.a.*more than 20 deep"),
        ("\n[a" + ".a" * 500_000 + "]", "line 2.*more than 20 deep"),
    ],
    ids=["number", "nesting", "endless key"],
)
def test_a_value_too_large_to_print_is_named(tmp_path, read, text, message):
    (file := tmp_path / "ours.toml").write_text(text)
    with pytest.raises(Mistake, match=message):
        read(file)


@pytest.mark.parametrize(("name", "head", "row"), [("a.csv", "id,type\n", "1,THEFT\n"), ("a.jsonl", "", '{"id": 1}\n')])
def test_one_row_past_the_limit_is_refused(tmp_path, monkeypatch, name, head, row):
    monkeypatch.setattr(model, "MAX_ROWS", 5)
    path = tmp_path / name
    path.write_text(head + row * 5)
    assert len(read_table(path).rows) == 5
    path.write_text(head + row * 6)
    with pytest.raises(TableError, match="more than 5 rows"):
        read_table(path)
