import sqlite3
from unittest.mock import patch

import pytest
from msgspec.structs import replace

from dispatch_tui.core.board import Assignment, Call, Note
from dispatch_tui.core.commands import command
from dispatch_tui.core.outage.takeover import TAKEOVER, taking_over
from dispatch_tui.exchange.importers.calls import load_history as loading
from dispatch_tui.exchange.importers.calls.load_history import Loaded, load_history, preview_history
from dispatch_tui.exchange.importers.calls.read import STILL_OPEN
from dispatch_tui.journal import JournalError
from dispatch_tui.journal.derived import rederive
from dispatch_tui.journal.importing import staging
from dispatch_tui.journal.staging import Staging

LAST_WEEK = 1_771_900_000


def foreign(number, **facts):
    usual = {"type": "Loud music", "priority": "C", "location": "9 Sample St", "received": LAST_WEEK}
    return Call(number=number, external_id=number, origin="import", state="closed", **usual | facts)


MANY = [foreign(f"P{n}", received=LAST_WEEK + n) for n in range(1, 8)]


@pytest.fixture
def s(shift, tmp_path, monkeypatch):
    monkeypatch.setattr(loading, "CHUNK_CALLS", 3)
    return shift(path=tmp_path / "live.db")


def load(s, *calls, **options):
    return load_history(s.desk, calls, "calls.csv", **{"rest": lambda seconds: None} | options)


def numbers(s):
    return [call.number for call in s.desk.records.calls()]


def rows(s, table):
    return s.desk.journal.connection.execute(f"SELECT * FROM {table}").fetchall()


def derived_again(s):
    with s.desk.journal.writing():
        rederive(s.desk.journal.connection)
    return rows(s, "imported_calls")


def test_one_entry_commits_every_call_and_none_reaches_the_board(s, shift):
    console, seen = shift(path=s.desk.journal.path), []
    own_open_call = Call(number="25-000009", type="FIGHT", priority="2", location="Elm", received=LAST_WEEK + 9)
    assert load(s, *MANY, own_open_call, progress=lambda share: seen.append(numbers(console))).added == 8
    assert seen == [[]] * 4
    (entry,) = console.desk.journal.news(console.desk.board)
    assert entry.changes == ()
    assert entry.text == "IMPORT calls.csv"
    assert list(console.desk.records.calls()) == [*MANY, replace(own_open_call, state="closed", outcome=STILL_OPEN)]
    assert s.desk.board.calls == {}
    assert "nothing to undo" in s.refused("UNDO")


def test_a_second_import_records_nothing(s):
    load(s, *MANY)
    before = s.desk.board.seq, rows(s, "attachments")
    assert load(s, *MANY) == preview_history(s.desk, MANY) == Loaded(0, 0, 0, 7, 0)
    assert (s.desk.board.seq, rows(s, "attachments")) == before


@pytest.mark.parametrize("failure", [KeyboardInterrupt, JournalError])
@pytest.mark.parametrize("killed", [False, True])
def test_an_import_that_fails_leaves_nothing(s, failure, killed):
    def fail(share):
        if share > 0.5:
            raise failure

    with patch.object(Staging, "discard", (lambda _: None) if killed else Staging.discard), pytest.raises(failure):
        load(s, *MANY, progress=fail)
    assert numbers(s) == []
    assert s.desk.records.closed_call("P1") is None
    assert len(rows(s, "imported_calls")) == (6 if killed else 0)
    load(s, foreign("Q1"))
    assert numbers(s) == ["Q1"]
    assert len(rows(s, "imported_calls")) == len(rows(s, "attachments")) == 1


def test_a_second_importer_waits_and_spares_the_first_ones_rows(s, shift):
    def give_up():
        raise TimeoutError("waited")

    other = shift(path=s.desk.journal.path)
    with staging(s.desk.journal) as stage:
        stage.add(MANY)
        with pytest.raises(JournalError, match="waited"):
            load(other, foreign("Q1"), waiting=give_up)
        assert len(rows(s, "imported_calls")) == 7


@pytest.mark.parametrize("order", [(0, 1), (1, 0), (0, 1, 0, 1)])
def test_a_later_export_updates_the_call_in_whatever_order_they_come(s, order):
    sent = Assignment(unit="1A1", dispatched=LAST_WEEK + 60)
    done = replace(sent, arrived=LAST_WEEK + 300, left=LAST_WEEK + 900)
    exports = (
        foreign("P1", outcome=STILL_OPEN, caller="Pat Sample", assignments=(sent,)),
        foreign("P1", priority="A", closed=LAST_WEEK + 900, dispositions=("Advised",), assignments=(done,)),
    )
    assert [load(s, exports[n]).updated for n in order] == [0, 1, 0, 0][: len(order)]
    assert list(s.desk.records.calls()) == [replace(exports[1], caller="Pat Sample")]


def test_reading_a_file_again_in_the_right_zone_moves_its_calls(s):
    def read_as(at):
        return foreign("P1", received=at, closed=at + 60, notes=(Note(at=at, by="import", text="Bass"),))

    load(s, read_as(LAST_WEEK))
    load(s, read_as(LAST_WEEK - 6 * 3600))
    assert list(s.desk.records.calls()) == [read_as(LAST_WEEK - 6 * 3600)]


def test_a_number_used_again_is_another_call(s):
    later = foreign("P1", received=LAST_WEEK + 86400, location="2 Example Rd")
    load(s, foreign("P1"))
    assert (load(s, later).renumbered, load(s, later).unchanged) == (1, 1)
    assert [call.location for call in s.desk.records.calls()] == ["9 Sample St", "2 Example Rd"]


@pytest.mark.parametrize("meanwhile", [False, True])
def test_a_call_worked_here_keeps_its_number_and_both_are_kept(s, shift, meanwhile):
    console, theirs = shift(path=s.desk.journal.path), foreign("26-000001", received=s.moment("13:00"))
    if not meanwhile:
        console.do("NEW FIGHT Elm")
    loaded = load(s, theirs, progress=lambda share: meanwhile and share == 1 and console.do("NEW FIGHT Elm"))
    assert loaded == Loaded(1, 1, 0, 0, 0)
    assert [(c.type, c.external_id) for c in s.desk.records.calls()] == [("Loud music", "26-000001"), ("FIGHT", "")]
    assert load(s, theirs).unchanged == 1
    assert rows(s, "imported_calls") == derived_again(s)


def test_our_own_calls_coming_back_are_left_alone(s):
    s.do("NEW FIGHT Elm", "NEW FIGHT Oak", "CANCEL #2")
    assert load(s, *s.desk.records.calls()) == Loaded(0, 0, 0, 0, 2)


def test_a_call_that_was_taken_over_is_left_alone(s):
    theirs = foreign("26-000001", received=s.moment("13:50"), outcome=STILL_OPEN)
    s.do("NEW FIGHT Elm", "OUTAGE start")
    s.desk.record(command(TAKEOVER, {}), taking_over([theirs], {}))
    assert load(s, replace(theirs, outcome="", dispositions=("Advised",))).worked == 1
    assert len(numbers(s)) == 2


def test_only_its_whole_number_finds_an_imported_call(s):
    load(s, foreign("25-000007"), foreign("250610042"))
    assert "no call" in s.refused("NOTE #7 which?")
    s.do("NOTE 25-000007 one", "NOTE 25-000007 two", "NOTE #250610042 three")
    assert "no call" in s.refused("NOTE #7 which?")
    assert load(s, foreign("25-000007", priority="A")).worked == 1
    assert [len(call.notes) for call in s.desk.records.calls()] == [2, 1]
    s.do("REOPEN 25-000007")
    assert s.call("#7").state == "holding"
    s.do("UNDO", "UNDO", "UNDO", "UNDO")
    assert "no call" in s.refused("NOTE #7 which?")
    assert load(s, foreign("25-000007", priority="A")).updated == 1


def test_a_reopened_import_can_be_worked_though_its_units_never_cleared(s):
    load(s, foreign("P1", outcome=STILL_OPEN, assignments=(Assignment(unit="1A1", dispatched=LAST_WEEK),)))
    s.do("ON 214", "REOPEN P1", "BOARD", "DP 214 P1", "AR 214", "CANCEL P1")
    assert s.unit("214").status == "AV"


@pytest.mark.parametrize(("most_skipped", "expected"), [(1000, "26-000003"), (2, "26-000010")])
def test_a_new_call_never_takes_an_imported_number(s, monkeypatch, most_skipped, expected):
    monkeypatch.setattr(loading, "MOST_NUMBERS_SKIPPED", most_skipped)
    load(s, foreign("26-000001"), foreign("26-000002", case="C26-00004"), foreign("26-000009"))
    s.do("NEW FIGHT Elm", f"CASE {expected}")
    assert s.desk.board.calls[expected].case == "C26-00005"


def test_the_rows_can_be_derived_again_and_damage_is_noticed(s):
    load(s, *MANY)
    load(s, replace(MANY[0], priority="A"))
    first, second = s.desk.records.latest_entries(2)
    assert rows(s, "imported_calls") == derived_again(s)
    for statement in ("UPDATE attachments SET body = ''", "DELETE FROM attachments"):
        with pytest.raises(sqlite3.IntegrityError, match="append-only"):
            s.desk.journal.connection.execute(statement)
    connection, digest = s.desk.journal.connection, first.values["attachments"].split()[0]
    connection.execute("DROP TRIGGER attachments_never_change")
    other = next(body for name, _, body in rows(s, "attachments") if name == second.values["attachments"])
    for wrong in (b"", b"rubbish", other):
        connection.execute("UPDATE attachments SET body = ? WHERE digest = ?", (wrong, digest))
        with pytest.raises(JournalError, match="missing or damaged"):
            derived_again(s)
