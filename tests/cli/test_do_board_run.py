import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from dispatch_tui.cli import dispatch

ROOT = Path(__file__).parents[2]
SCRIPT = "# a stop\n\n2026-03-02 14:00 ON 214\n14:01 TS 214 Peña Blvd\n14:02 BOARD\n"


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(*args, stdin=None):
    return CliRunner().invoke(dispatch, args, input=stdin, catch_exceptions=False)


def replies(result):
    return [json.loads(line) for line in result.stdout.splitlines()]


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_script_reads_the_same_however_it_was_saved(encoding, ending):
    result = run("run", "-", "--json", "--profile", "wisconsin", stdin=SCRIPT.replace("\n", ending).encode(encoding))
    assert (result.exit_code, [reply["line"] for reply in replies(result)]) == (0, [3, 4, 5])
    board = replies(result)[-1]["board"]
    assert (board["at"], board["units"][0]["location"]) == ("2026-03-02T14:02:00-06:00", "Peña Blvd")


def test_a_script_goes_on_past_bad_lines_and_exits_1():
    result = run("run", "-", "--json", stdin="14:00 ON 1\nOK 1\n14:01\n14:02 KO 1\n14:03 OK 1")
    assert (result.exit_code, [reply["ok"] for reply in replies(result)]) == (1, [True, False, False, False, True])


def test_a_second_script_goes_on_from_the_first():
    run("run", "-", "--db", "a.db", "--profile", "wisconsin", stdin=SCRIPT)
    result = run("run", "-", "--db", "a.db", "--json", stdin="14:03 UNDO\n00:10 BOARD")
    assert replies(result)[0]["message"] == "Undone: TS 214 Peña Blvd"
    assert replies(result)[1]["board"]["at"] == "2026-03-03T00:10:00-06:00"


@pytest.mark.parametrize("db", ["a.db", ":memory:", "~/a.db"])
def test_do_is_seen_by_board(db):
    assert run("do", "emer", "214", f"--db={db}").exit_code == 0
    assert replies(run("board", f"--db={db}", "--json"))[0]["duties"][0]["kind"] == "acknowledge"
    assert not Path("~").exists()


@pytest.mark.parametrize(
    ("args", "code"),
    [
        (("do", "OK 214"), 1),
        (("do",), 2),
        (("do", "ON 1", "--db", "a.db", "--profile", "nope"), 2),
        (("--db", "a.db", "do", "ON 1"), 2),
        (("run", "missing.txt", "--db", "a.db"), 2),
        (("board", "--db", "a.db"), 1),
    ],
)
def test_exit_codes(args, code):
    assert run(*args).exit_code == code
    assert not Path("a.db").exists()


def test_board_does_not_turn_an_empty_file_into_a_database():
    Path("a.db").touch()
    assert "no database" in run("board", "--db", "a.db").stderr
    assert Path("a.db").read_bytes() == b""


def test_a_flag_never_changes_the_profile_in_force_or_blocks_a_command():
    def notice(profile):
        result = run("do", "EMER 214", "--profile", profile)
        assert result.exit_code == 0
        return result.stderr

    Path("ours.toml").write_text('agency = "Ours"')
    assert "was created" in notice("ours.toml")
    assert notice("ours.toml") == notice("ours") == ""
    assert "keeps its profile, ours" in notice("florida")
    assert "keeps its profile, ours" in notice("nope")
    Path("ours.toml").write_text('agency = "Edited"')
    assert "has been edited" in notice("ours.toml")


def test_a_closed_pipe_does_not_leave_a_script_half_entered(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    args = [sys.executable, "-m", "dispatch_tui", "run", "-", "--db", tmp_path / "a.db"]
    done = subprocess.run(args, input=SCRIPT.encode(), stdout=writer, stderr=subprocess.PIPE, cwd=ROOT, check=False)
    os.close(writer)
    assert (done.returncode, done.stderr.splitlines()[1:]) == (0, [])  # the first line tells of the new database
    assert replies(run("board", "--db", "a.db", "--json"))[0]["units"][0]["status"] == "AR"
