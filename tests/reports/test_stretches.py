"""A report that reads only a stretch of the journal says just what one that reads all of it does."""

import gzip
import random
from contextlib import contextmanager
from pathlib import Path

import pytest

from dispatch_tui.core.board import Board
from dispatch_tui.core.entries import replay
from dispatch_tui.desk.clock import Timekeeper
from dispatch_tui.desk.desk import UnguardedDesk
from dispatch_tui.desk.period import LATEST, Period
from dispatch_tui.journal import derived, history
from dispatch_tui.journal.backups.restoring import rebuild
from dispatch_tui.journal.verify.database import verify
from dispatch_tui.reports import catalog, review, stretch, timeline
from dispatch_tui.reports.stretch import DAY_S, Stretch
from tests.journal.test_expunging import HIS, NIGHT, PERSON, expunge, left_in
from tests.reports.test_audit import audited, random_shift

FORMATS = Path(__file__).parents[1] / "formats"
BY_PERIOD = ("summary", "compliance", "unit", "emergency")


@pytest.fixture(autouse=True)
def short_distances(monkeypatch):
    monkeypatch.setattr(derived, "SNAPSHOT_EVERY", 4)
    monkeypatch.setattr(derived, "CHECKPOINT_EVERY", 8)
    monkeypatch.setattr(stretch, "LOOK_EVERY", 1)
    monkeypatch.setattr(stretch, "FIRST_STEP_BACK", 2)


@contextmanager
def reading_everything():
    with pytest.MonkeyPatch.context() as patch:
        for module, name in ((catalog, "stretch_of"), (timeline, "stretch_of"), (review, "stretch_on_board")):
            patch.setattr(module, name, lambda *_: Stretch(0, LATEST))
        yield


def assert_as_in_full(desk, periods, calls=()):
    asked = [(name, "", period) for period in periods for name in BY_PERIOD] + [("call", each) for each in calls]
    quick = [catalog.build(desk, *each) for each in asked]
    with reading_everything():
        for each, report in zip(asked, quick, strict=True):
            assert report == catalog.build(desk, *each), each


def numbers(desk):
    return [call.number for call in desk.records.calls()]


def days_of(worked, count=3):
    midnight = worked.moment("00:00")
    return [Period(midnight + n * DAY_S, midnight + (n + 1) * DAY_S) for n in range(-1, count)]


def then(worked, day, clock, *lines):
    worked.now = worked.moment(clock) + day * DAY_S
    worked.do(*lines)


def rows(desk, period):
    table = catalog.build(desk, "compliance", period=period).sections[0].parts[-1]
    return [dict(zip((column.key for column in table.columns), row.values, strict=True)) for row in table.rows]


def checkpoints(desk):
    return [seq for (seq,) in desk.journal.connection.execute("SELECT seq FROM snapshots")]


def test_what_is_carried_over_midnight(shift):
    worked = shift()
    worked.do("ON 11,12,13,14,15", *(f"NOTE 15 radio check {n}" for n in range(12)))
    then(worked, 0, "23:30", "TS 11 Ridge Rd", "NEW FIGHT 9 Larch St", "NEW NOISE 4 Pier Rd", "DP 12 #2", "AR 12")
    then(worked, 0, "23:50", "NA 11", "EMER 13", "TS 14 Dock St")
    then(worked, 0, "23:59", "OK 12")
    then(worked, 1, "00:10", "UNDO", "ACK 13", "CLR 14 NFR; at=23:58", *["NOTE 15 still here"] * 10)
    then(worked, 1, "00:40", "SAFE 13", "OK 12; at=23:59", "CLR 12 NFR")
    then(worked, 2, "09:00", *["NOTE 15 another day"] * 10, "OK 11", "CLR 11 NFR", "DP 11 #3")
    then(worked, 2, "10:00", "NOTE #2 the caller rang back")
    assert_as_in_full(worked.desk, days_of(worked), numbers(worked.desk))
    silent = [row for row in rows(worked.desk, days_of(worked)[1]) if row["unit"] == "11" and row["kind"] == "check"]
    assert silent[-1]["command"] == "OK 11" and silent[-1]["after_s"] > DAY_S


def test_any_period_of_a_random_shift(shift):
    worked, chance = shift(), random.Random(1)
    began = worked.now
    random_shift(worked, 1)
    every = audited(worked)
    for _ in range(8):
        period = Period(since := chance.randrange(began, worked.now), since + chance.choice([600, 3600]))
        wanted = [each for each in every if period.covers(min(each.due, each.at))]
        found = stretch.audited(
            worked.desk,
            stretch.stretch_of(worked.desk, period.since, period.until),
            lambda each, period=period: period.covers(min(each.due, each.at)),
            worked.now,
        )
        assert found == wanted
    assert_as_in_full(worked.desk, [period], numbers(worked.desk)[-1:])


@pytest.mark.parametrize("step", [-7200, 7200])
def test_a_step_of_the_clock_across_midnight(shift, step):
    worked, passed = shift(), [0.0]
    worked.do("ON 11,12", *["NOTE 12 radio check"] * 10)
    then(worked, step < 0, "00:20" if step < 0 else "23:00", "TS 11 Ridge Rd", "NEW FIGHT 9 Larch St")
    worked.desk.state.timekeeper = Timekeeper(worked.desk.state, lambda: passed[0], lambda: 0.0)
    for seconds, jump in ((1800, 0), (1, step), (600, 0)):
        passed[0] += seconds
        worked.now += seconds + jump
        worked.do("NOTE 12 radio check")
    worked.do("OK 11", "DP 12 #2")
    assert list(worked.desk.records.every_entry_of("CLOCK"))
    assert_as_in_full(worked.desk, days_of(worked, 2), numbers(worked.desk))


def test_one_day_reads_about_a_day_s_entries(shift, monkeypatch):
    worked = shift()
    worked.do("ON 11")
    for day in range(30):
        for hour in range(10, 15):
            then(worked, day, f"{hour}:00", "TS 11 Ridge Rd")
            then(worked, day, f"{hour}:12", "CLR 11 NFR")
    read, decode = [], history.decode_entry
    monkeypatch.setattr(history, "decode_entry", lambda body: read.append(body) or decode(body))
    for name, subject in (*((name, "") for name in BY_PERIOD), ("call", "72")):
        read.clear()
        catalog.build(worked.desk, name, subject, days_of(worked, 15)[-1])
        assert 0 < len(read) < 70 < worked.desk.board.seq / 4, name


def test_no_checkpoint_keeps_expunged_words(shift, tmp_path):
    worked = shift(path=(path := tmp_path / "live.db"))
    worked.do(*NIGHT, *["NOTE 214 radio check"] * 20)
    then(worked, 1, "09:00", "NOTE #2 Zebulon Quillfeather came in", *["NOTE 214 radio check"] * 10, "CLR 215 NFR")
    assert len(checkpoints(worked.desk)) > 4
    expunge(worked.desk, PERSON)
    assert not left_in(path, HIS)
    entries = list(worked.desk.records.entries_after(0))
    for seq in checkpoints(worked.desk):
        assert worked.desk.records.board_at(seq) == replay(Board(), entries[:seq])
    assert verify(path).ok
    assert_as_in_full(worked.desk, days_of(worked, 2), numbers(worked.desk))


def test_a_damaged_checkpoint_is_passed_over_and_verify_finds_it(shift, tmp_path):
    worked = shift(path=(path := tmp_path / "live.db"))
    worked.do("ON 11", *["NOTE 11 radio check"] * 20)
    wanted = worked.desk.records.board_at(17)
    worked.desk.journal.connection.execute("UPDATE snapshots SET body = '{' WHERE seq = 16")
    assert worked.desk.records.board_at(17) == wanted
    assert "snapshots differs" in verify(path).faults[0].text


def test_the_first_release_kept_no_checkpoints_until_it_is_rebuilt(tmp_path):
    (path := tmp_path / "night.db").write_bytes(gzip.decompress((FORMATS / "audited-1ddf071.db.gz").read_bytes()))
    for rebuilt in (False, True):
        with UnguardedDesk(path, clock=lambda: 1_772_500_000) as desk:
            assert bool(checkpoints(desk)) == rebuilt
            times = [entry.at for entry in desk.records.entries_after(1)][::9]
            assert_as_in_full(desk, [Period(at, at + 900) for at in times], numbers(desk))
        rebuild(path, 1_772_500_000)
