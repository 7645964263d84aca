import sqlite3

import pytest
from msgspec.structs import replace

from dispatch_tui.core.board import Call
from dispatch_tui.core.reference.addresses import address_key
from dispatch_tui.desk import Desk
from dispatch_tui.exchange.importers.calls.load_history import load_history
from dispatch_tui.journal import JournalError
from dispatch_tui.journal.chain import NO_HASH, link
from dispatch_tui.journal.derived import TABLES, rederive
from dispatch_tui.journal.importing import staging
from tests.benchmarks.big_journal import build

OLD = Call(number="P1", type="Noise", priority="C", location="9 SAMPLE STREET", received=1_700_000_000, origin="import")


def tables(desk):
    """A word index is read through its listing."""
    names = [name for name in TABLES if f"{name}_listed" not in TABLES]
    return {name: desk.journal.connection.execute(f"SELECT * FROM {name}").fetchall() for name in names}


def assert_derived_again(desk):
    written = tables(desk)
    with desk.journal.writing():
        assert rederive(desk.journal.connection) == desk.board
    assert tables(desk) == written


def test_every_table_is_derived_again_row_for_row(shift):
    s = shift()
    s.do("ON 214", "TS 214 Hwy 0; WI XMPL1", "NOTE 214 one", "UNDO", "NEW FIGHT Elm", "UNDO", "CLR 214 NFR")
    with staging(s.desk.journal) as abandoned:
        abandoned.add([replace(OLD, number="GHOST")])
    taken = replace(OLD, number="26-000003")
    load_history(s.desk, [taken, OLD], "a.csv", progress=lambda share: share == 1 and s.do("NEW THEFT Oak"))
    load_history(s.desk, [replace(OLD, caller="Pat Madeup")], "b.csv")
    s.do("NOTE P1 seen", "UNDO", "NOTE P1 again", "EDIT #3; loc=1 Example Rd")
    assert_derived_again(s.desk)


def test_the_benchmarks_journal_is_a_valid_one(tmp_path):
    build(tmp_path / "big.db", 1000, units=60, calls=7, end=1_780_000_000, day_entries=240)
    with Desk(tmp_path / "big.db") as desk:
        assert (desk.board.seq, len(desk.board.calls)) == (1000, 7)
        assert sum(unit.on_duty for unit in desk.board.units.values()) == 60
        head, times = NO_HASH, []
        for at, body, stored in desk.journal.connection.execute("SELECT at, body, hash FROM entries ORDER BY seq"):
            assert (head := link(head, body)) == stored
            times.append(at)
        assert times == sorted(times)
        assert_derived_again(desk)


def test_earlier_calls_at_a_place_and_with_a_plate(shift):
    s = shift()
    load_history(s.desk, [replace(OLD, plate="xmp-123")], "a.csv")
    s.at("14:01", "ON 214", "TS 214 9 Sample St; WI XMP123", "CLR 214 NFR", "NEW FIGHT 19 Sample St")
    s.at("14:02", "TS 214 9 sample st apt 2; plate=XMP 123", "NEW THEFT 9 Sample St", "UNDO")
    records, expected = s.desk.records, ["26-000003", "26-000001", "P1"]
    assert [call.number for call in records.calls_at(address_key("9 Sample St"), 9)] == expected
    assert [call.number for call in records.calls_with_plate("xmp 123", 9)] == expected
    assert [call.number for call in records.calls_with_plate("WI XMP123", 9)] == ["26-000001"]
    assert records.calls_with_plate("XMP12", 9) == records.calls_with_plate("-", 9) == records.calls_at("", 9) == []


def test_entries_of_some_verbs(shift):
    s = shift()
    s.at("14:01", "ON 214", "NOTE 214 one")
    s.at("14:02", "OK 214", "NOTE 214 wrong", "UNDO", "NOTE 214 two")

    def texts(**options):
        return [entry.text for entry in s.desk.records.entries_of(["NOTE", "OK"], **options)]

    assert texts() == ["NOTE 214 one", "OK 214", "NOTE 214 two"]
    assert texts(limit=2) == texts(since=s.moment("14:02")) == ["OK 214", "NOTE 214 two"]


def test_an_attachment_is_kept_for_good(shift):
    desk = shift().desk
    digest = desk.journal.attach(b"streets" * 99)
    load_history(desk, [OLD], "a.csv")
    assert desk.journal.attach(b"streets" * 99) == digest
    assert desk.records.attached(digest) == b"streets" * 99
    with pytest.raises(sqlite3.IntegrityError, match="append-only"):
        desk.journal.connection.execute("DELETE FROM attachments WHERE digest = ?", (digest,))
    with pytest.raises(JournalError, match="missing or damaged"):
        desk.records.attached(NO_HASH)
