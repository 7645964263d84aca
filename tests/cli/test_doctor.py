import json
import os
import shutil
import sys
from types import SimpleNamespace

import pytest
from click.testing import CliRunner

from dispatch_tui.cli import dispatch
from dispatch_tui.cli.doctor import console as doctor_console
from dispatch_tui.cli.doctor import storage as doctor_storage
from dispatch_tui.cli.doctor.command import examine
from dispatch_tui.desk import Desk
from dispatch_tui.journal.backups.taking import back_up

NOW, DAY = 1_780_000_000, 86400


def run(*words, **environment):
    return CliRunner().invoke(dispatch, list(map(str, words)), env=environment, catch_exceptions=False)


def enter(path, line, profile=None):
    with Desk(path, profile, clock=lambda: NOW) as desk:
        assert desk.submit(line).ok


def states(path, now=NOW):
    return {each.check: each.state for each in examine(path, now)}


@pytest.fixture
def live(tmp_path):
    enter(path := tmp_path / "live.db", "ON 214")
    back_up(path, NOW)
    return path


def test_no_database_is_a_problem_and_none_is_made(tmp_path):
    result = run("doctor", "--db", tmp_path / "new" / "live.db")
    assert result.exit_code == 1
    assert "There is no database" in result.output
    assert not (tmp_path / "new").exists()


def test_a_ready_machine_is_left_as_it_was(live):
    before = live.read_bytes()
    result = run("doctor", "--db", live, "--json")
    assert (result.exit_code, json.loads(result.output)["ready"]) == (0, True)
    assert live.read_bytes() == before


def test_a_damaged_database_is_left_as_it_was(live):
    live.write_bytes(junk := b"not a database" * 400)
    assert states(live)["database"] == "problem"
    assert live.read_bytes() == junk


def test_a_backup_is_old_only_if_it_lacks_entries(live):
    assert states(live, NOW + 9 * DAY)["backup"] == "ok"
    enter(live, "ON 215")
    assert states(live)["backup"] == "ok"
    assert states(live, NOW + 9 * DAY)["backup"] == "warning"
    back_up(live, NOW)[0].write_bytes(b"junk" * 400)
    assert states(live)["backup"] == "problem"
    shutil.rmtree(f"{live}-backups")
    assert states(live)["backup"] == "problem"


def test_the_line_up_and_the_streets_grow_old(live, tmp_path):
    assert (states(live)["line-up"], states(live)["streets"]) == ("ok", "warning")
    assert states(live, NOW + 31 * DAY)["line-up"] == "warning"
    (file := tmp_path / "streets.csv").write_text("street,from,to\nQuince St,1,99\n")
    assert run("import", "streets", file, "--db", live).exit_code == 0
    with Desk(live) as desk:
        loaded = desk.board.at
    assert [states(live, loaded + days * DAY)["streets"] for days in (364, 366)] == ["ok", "warning"]


def test_a_clock_behind_the_last_entry(live):
    assert [states(live, NOW - behind)["clock"] for behind in (0, 10, 3600)] == ["ok", "warning", "problem"]


def test_a_share_and_a_full_disk(live, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(doctor_storage, "network_share", lambda path: "cifs")
        assert states(live)["disk"] == "problem"
    assert states(live)["disk"] == "ok"
    monkeypatch.setattr(shutil, "disk_usage", lambda path: SimpleNamespace(free=2**20))
    assert states(live)["disk"] == "problem"


def test_an_edited_profile_and_a_lone_function_key(tmp_path):
    (file := tmp_path / "ours.toml").write_text('extends = "standard"\n[keys]\nacknowledge = "F11"\n')
    enter(path := tmp_path / "live.db", "ON 214", str(file))
    assert (states(path)["profile"], states(path)["keys"]) == ("ok", "warning")
    file.write_text('extends = "standard"\n')
    assert states(path)["profile"] == "warning"
    file.unlink()
    assert states(path)["profile"] == "warning"


@pytest.mark.parametrize(
    ("kind", "size", "state"),
    [("xterm", (80, 24), "ok"), ("xterm", (79, 24), "warning"), ("dumb", (80, 24), "problem")],
)
def test_the_terminal(monkeypatch, kind, size, state):
    monkeypatch.setenv("TERM", kind)
    monkeypatch.setattr(shutil, "get_terminal_size", lambda *_, **__: os.terminal_size(size))
    assert doctor_console.terminal(attached=True).state == state
    monkeypatch.undo()


@pytest.mark.parametrize("shell", ["bash", "zsh", "fish"])
def test_a_completion_script_asks_the_program(shell):
    assert f"_DISPATCH_COMPLETE={shell}_complete" in run("completion", shell).output


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("doc", "plain,doctor"),
        ("--profile wis", "plain,wisconsin"),
        ("profile show flo", "plain,florida"),
        ("practice sil", "plain,silent-officer"),
        ("scenario check ./my", "file,./my"),
    ],
)
def test_a_word_is_completed(typed, offered):
    words = {"COMP_WORDS": f"dispatch {typed}", "COMP_CWORD": str(len(typed.split()))}
    assert run(_DISPATCH_COMPLETE="bash_complete", **words).output.split() == [offered]


def test_a_center_on_postgresql(postgres):
    address = postgres.new_database()

    def said():
        return {
            each["check"]: each["state"]
            for each in json.loads(run("doctor", "--db", address, "--json").stdout)["checks"]
        }

    assert said()["link"] == said()["database"] == "problem"
    assert run("do", "ON 214", "--db", address).exit_code == 0
    found = said()
    assert [found[check] for check in ("link", "database", "clock", "backup")] == ["ok", "ok", "ok", "warning"]


@pytest.mark.parametrize(
    ("written", "state"),
    [
        ("", "ok"),
        (f"player = [{json.dumps(sys.executable)}]", "ok"),
        ('player = ["no such"]', "warning"),
        ("=", "warning"),
    ],
)
def test_the_sound(live, tmp_path, monkeypatch, written, state):
    (file := tmp_path / "settings.toml").write_text(written)
    monkeypatch.setattr("dispatch_tui.console.settings.settings_path", lambda: file)
    assert states(live)["sound"] == state
