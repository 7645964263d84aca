import pytest
from click.testing import CliRunner

from dispatch_tui.cli import dispatch
from dispatch_tui.desk import Desk
from tests.console.test_outage_screens import EXPORT


@pytest.fixture
def outage(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "export.csv").write_text(EXPORT)
    return lambda *words: CliRunner().invoke(dispatch, ["outage", "--db", "live.db", *words])


def test_a_dry_run_or_a_bad_file_leaves_nothing(outage, tmp_path):
    assert "Took over 2 calls and 2 units" in outage("--export", "export.csv", "--dry-run").output
    assert outage("--export", "gone.csv").exit_code == 1
    assert outage("--line-up", "214,(?)").exit_code == 1
    assert not (tmp_path / "live.db").exists()


def test_a_call_loaded_as_history_is_reused(outage, tmp_path):
    assert CliRunner().invoke(dispatch, ["import", "calls", "export.csv", "--db", "live.db"]).exit_code == 0
    outage("--export", "export.csv")
    with Desk(tmp_path / "live.db") as desk:
        assert [call.state for call in desk.records.calls()] == ["closed", "active", "active"]


def test_taking_over_twice_and_handing_back(outage, tmp_path):
    assert "Forgotten, 3 Quay St" in outage("--line-up", "214", "--export", "export.csv").output.split("1 more")[1]
    assert "Took over 1 call " in outage("--export", "export.csv", "--all", "--dry-run").output
    assert "2 calls taken over already" in outage("--export", "export.csv").output
    assert "2 calls to hand back" in outage("--end").output
    assert "Loose goat on the promenade" in outage("--list").output
    with Desk(tmp_path / "live.db") as desk:
        assert [entry.verb for entry in desk.records.entries_after(1)] == ["OUTAGE", "ON", "TAKEOVER", "OUTAGE"]
