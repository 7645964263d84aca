import os
import shutil
import sqlite3
import stat
import subprocess
import sys
from contextlib import closing
from pathlib import Path
from types import SimpleNamespace

import pytest

from dispatch_tui.console.panels.records.backups import FIRST_LOOK_S, LOOK_EVERY_S, Backups
from dispatch_tui.core.verbs.room import operators
from dispatch_tui.desk import Desk
from dispatch_tui.desk.access import Guard, enter, seal_password
from dispatch_tui.journal import JournalError, schema
from dispatch_tui.journal.backups import taking as backups
from dispatch_tui.journal.backups.taking import back_up_if_due, backup_folder, backups_of, latest_backup
from dispatch_tui.journal.verify.database import verify
from dispatch_tui.system import private_folder

HOUR, DAY = 3600, 86400


def fill_the_disk(monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=backups.SPARE_BYTES))


def kept_aside(record):
    return min(record.path.parent.glob("live.db-replaced-*"))


def test_a_backup_during_a_write_is_one_private_file_with_all_that_was_confirmed(record, shift):
    s = shift(path=record.path)
    s.do("ON 9")
    with s.desk.journal.writing():
        assert "entry 206" in record.run("backup")
    made = latest_backup(record.path).path
    assert (verify(made).ok, verify(made).last) == (True, 206)
    assert {each.name for each in made.parent.iterdir()} == {".lock", made.name}
    assert os.name != "posix" or stat.S_IMODE(made.stat().st_mode) == 0o600
    assert str(made) in record.run("backup", "--list")


def test_a_backup_replaces_nothing_and_a_failed_one_leaves_nothing(record, tmp_path):
    assert "already there" in record.run("backup", "--out", record.path, code=1)
    assert "no folder" in record.run("backup", "--out", tmp_path / "no" / "b.db", code=1)
    assert "no folder" in record.run("backup", "--out", f"{tmp_path / 'no'}/", code=1)
    (stick := tmp_path / ("a stick?#" if os.name == "posix" else "a stick#")).mkdir()
    record.run("backup", "--out", stick)
    record.tamper("DELETE FROM entries WHERE seq = 3")
    assert "Entry 3 is missing" in record.run("backup", "--out", stick / "b.db", code=1)
    assert [verify(each).ok for each in stick.iterdir()] == [True]


def test_with_accounts_only_verify_asks_for_none(record):
    record.run("backup")
    with Desk(record.path) as desk:
        sealed = seal_password(desk, "D1", "long enough")
        enter(desk, operators.ACCOUNT, "add", "D1", lambda draft: operators.add(draft, "D1", "supervisor", sealed))
    record.run("backup", code=1)
    assert len(backups_of(record.path)) == 1
    record.run("verify")
    record.run("rebuild", code=1)
    record.run("restore", code=1)


@pytest.mark.parametrize("harm", ["header", "entries", "emptied", "missing"])
def test_restore_takes_the_newest_whatever_became_of_the_database(record, shift, harm):
    record.run("backup")
    record.run("do", "ON 9")
    record.run("backup")
    if harm in ("header", "entries"):
        record.spoil("entries" if harm == "entries" else None)
    else:
        record.path.write_bytes(b"") if harm == "emptied" else record.path.unlink()
    damaged = record.path.exists() and record.path.read_bytes()
    assert "entry 206" in record.run("restore")
    assert harm == "missing" or kept_aside(record).read_bytes() == damaged
    assert record.sql("PRAGMA journal_mode") == [("wal",)]
    shift(path=record.path).do("TS 9 Elm")
    record.run("verify")


def test_the_log_of_a_killed_console_goes_aside_with_its_file(record, shift, tmp_path):
    record.run("backup")
    shift(path=shutil.copy(record.path, tmp_path / "other.db")).do("ON 9")
    shutil.copy(tmp_path / "other.db-wal", f"{record.path}-wal")
    assert "It went on to entry 206" in record.run("restore")
    # Windows moves only a closed file, and closing folds the log into it.
    assert os.name != "posix" or Path(f"{kept_aside(record)}-wal").stat().st_size
    assert verify(kept_aside(record)).last == 206
    assert record.sql("SELECT seq, verb FROM entries WHERE seq > 205") == [(206, "RESTORED")]


@pytest.mark.parametrize("command", ["restore", "rebuild"])
def test_nothing_is_replaced_under_an_open_console(record, shift, command):
    record.run("backup")
    s = shift(path=record.path)
    assert "stop dispatch standby" in record.run(command, code=1)
    s.do("ON 9")
    assert verify(record.path).last == 206
    assert not [*record.path.parent.glob("*replaced*"), *record.path.parent.glob(".dispatch*")]


def test_restore_refuses_a_bad_backup_and_a_file_that_is_not_ours(record, tmp_path):
    assert "no backups" in record.run("restore", code=1)
    assert "the database itself" in record.run("restore", record.path, code=1)
    record.run("backup")
    (cut := tmp_path / "cut.db").write_bytes(latest_backup(record.path).path.read_bytes()[:50_000])
    assert "is damaged" in record.run("restore", cut, code=1)
    record.sql("PRAGMA application_id = 5")
    assert "another program's" in record.run("restore", code=1)
    assert not list(tmp_path.glob("*replaced*"))


def test_a_backup_with_a_wrong_derived_table_is_mended_as_it_is_restored(record):
    record.sql("DELETE FROM calls")
    record.run("backup")
    record.run("restore")
    record.run("verify")


def test_rotation_keeps_the_latest_one_a_day_and_all_made_by_hand(shift, tmp_path):
    s = shift(path=(path := tmp_path / "live.db"))
    backups.back_up(path, 0)
    assert back_up_if_due(path, DAY) is None  # nothing new
    times = [day * DAY + hour * HOUR for day in range(1, 9) for hour in (1, 2)] + [9 * DAY + n * HOUR for n in range(7)]
    for at in times:
        s.do("SHIFTLOG more")
        assert back_up_if_due(path, at)
    s.do("SHIFTLOG more")
    assert back_up_if_due(path, times[-1] + HOUR - 1) is None
    assert [each.at for each in backups_of(path)] == [0, *(day * DAY + 2 * HOUR for day in range(3, 9)), *times[-6:]]
    assert back_up_if_due(path, 5) == latest_backup(path).path  # the clock was set back


def test_a_live_console_backs_up_and_shows_a_failure_quietly(seat, tmp_path):
    def after(seconds):
        console.elapsed += seconds
        console.station.tick()
        console.station.memory(Backups).running.exception()
        assert console.wait(1) == []
        return console.screen(80, 24)

    console = seat("ON 214", path=(path := tmp_path / "live.db"))
    console.keys("NOTE 214 half typ").screen()
    backup_folder(path).write_text("a file where the folder should be")
    screen = after(FIRST_LOOK_S)
    backup_folder(path).unlink()
    assert "DBCOPY failed" in screen
    assert "half typ" in screen
    assert "No backup was made" in console.keys("<escape>DBCOPY<enter>").screen()
    assert "DBCOPY failed" not in after(LOOK_EVERY_S)
    assert verify(latest_backup(path).path).last == 2
    assert "Last backed up" in console.keys("DBCOPY<enter>").screen()


def test_the_backups_process_ends_with_its_console(record):
    with closing(sqlite3.connect(private_folder(backup_folder(record.path)) / ".lock")) as another_backup:
        another_backup.execute("BEGIN IMMEDIATE")  # so that this one is still waiting for its turn
        words = [sys.executable, "-m", "dispatch_tui.journal.backups.apart", record.path, "0"]
        assert subprocess.run(words, input=b"", timeout=60).returncode == 1
    assert not backups_of(record.path)


@pytest.fixture
def next_format(monkeypatch):
    monkeypatch.setattr(schema, "STEPS", (*schema.STEPS, ("CREATE TABLE later (id INTEGER)",)))
    monkeypatch.setattr(schema, "FORMAT", schema.FORMAT + 1)


def test_an_upgrade_is_preceded_by_a_backup_that_restores(record, next_format):
    for _ in range(2):
        Desk(record.path).close()
    [made] = backups_of(record.path)
    old, new = verify(made.path), verify(record.path)
    assert (made.kind, old.ok, old.format) == ("upgrade", True, schema.FORMAT - 1)
    assert (new.faults, new.replayed, new.format, new.hash) == ([], True, schema.FORMAT, old.hash)
    with pytest.raises(sqlite3.IntegrityError, match="append-only"):
        record.sql("DELETE FROM entries")
    record.run("restore")
    assert verify(record.path).format == old.format
    record.run("rebuild")
    assert verify(record.path) == new
    with Desk(record.path) as desk:
        Guard(desk).record_late()
        assert desk.records.latest_entries(1)[0].verb == "RESTORED"


def test_no_backup_no_upgrade(record, next_format, monkeypatch):
    fill_the_disk(monkeypatch)
    with pytest.raises(JournalError, match=r"must be backed up.*nearly full"):
        Desk(record.path)
    assert verify(record.path).format == schema.FORMAT - 1
    assert [each.name for each in backup_folder(record.path).iterdir()] == [".lock"]
