import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from threading import Barrier

import pytest
from msgspec import structs

from dispatch_tui.core.board import Board
from dispatch_tui.core.entries import replay
from dispatch_tui.desk import Desk
from dispatch_tui.journal import Journal, JournalError, derived, sqlite
from dispatch_tui.journal.chain import NO_HASH, link


@pytest.fixture
def db(tmp_path):
    return tmp_path / "live.db"


def sql(path, statement):
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        return connection.execute(statement).fetchall()


@pytest.mark.parametrize("damaged", [False, True])
def test_a_restart_from_a_snapshot_gives_the_same_board(shift, db, monkeypatch, damaged):
    monkeypatch.setattr(derived, "SNAPSHOT_EVERY", 5)
    s = shift("florida", db)
    s.do("ON 214,215", "TS 214 Main; FL ABC123", "NEW FIGHT Elm", "EMER 215", "NOTE #1 after the snapshot")
    assert sql(db, "SELECT seq FROM snapshots") == [(5,)]
    if damaged:
        sql(db, "UPDATE snapshots SET body = '{'")
    again = shift(None, db)
    assert again.desk.board == s.desk.board == replay(Board(), s.desk.records.entries_after(0))
    assert again.due() == s.due()
    assert again.due()[0] == "acknowledge 215"


def test_entries_are_chained_and_cannot_be_changed(shift, db):
    shift(path=db).do("ON 214", "OK 214")
    previous = NO_HASH
    for body, stored in sql(db, "SELECT body, hash FROM entries ORDER BY seq"):
        assert stored == link(previous, body)
        previous = stored
    for statement in ("UPDATE entries SET verb = ''", "DELETE FROM entries"):
        with pytest.raises(sqlite3.IntegrityError, match="append-only"):
            sql(db, statement)


@pytest.mark.parametrize("advice", ["not a dispatch database", "another program", "newer"])
def test_a_file_that_cannot_be_used_is_left_untouched(db, advice):
    if advice == "newer":
        Journal(db).close()
        sql(db, "PRAGMA user_version = 99")
    elif advice == "another program":
        sql(db, "CREATE TABLE recipes (name)")
    else:
        db.write_text("a letter, not a database")
    before = db.read_bytes()
    with pytest.raises(JournalError, match=advice):
        Journal(db)
    assert db.read_bytes() == before


def test_an_entry_from_a_newer_program_is_not_misread(shift, db):
    s = shift(path=db)
    entry = s.do("ON 214").entry
    with s.desk.journal.writing():
        s.desk.journal.append(s.desk.board, structs.replace(entry, seq=3, version=99))
    assert "newer" in s.refused("OK 214")


def test_consoles_starting_together_share_one_new_journal(db):
    barrier = Barrier(6)

    def start(number):
        barrier.wait()
        with Desk(db) as desk:
            return desk.submit(f"TS {number} Main").ok

    with ThreadPoolExecutor(6) as pool:
        assert all(pool.map(start, range(1, 7)))
    assert sql(db, "SELECT verb FROM entries ORDER BY seq") == [("PROFILE",), *[("TS",)] * 6]
    assert sql(db, "SELECT max(number) LIKE '%-000006', count(*) FROM calls") == [(1, 6)]


def test_a_locked_database_refuses_and_then_recovers(shift, db, monkeypatch):
    monkeypatch.setattr(sqlite, "WAIT_S", 0)
    s = shift(path=db)
    with closing(sqlite3.connect(db, isolation_level=None)) as other:
        other.execute("BEGIN IMMEDIATE")
        assert s.refused("ON 214").startswith("NOT RECORDED")
    assert s.do("ON 214").entry.seq == 2
