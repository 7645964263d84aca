"""A court order on a real server, and on the copies of machines that are connected, away or new."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from dispatch_tui.desk.desk import UnguardedDesk
from dispatch_tui.exchange.importers.calls.load_history import load_history
from dispatch_tui.journal import JournalError
from dispatch_tui.journal.expunging.scrubbing import is_unscrubbed
from dispatch_tui.journal.location import shared_at
from dispatch_tui.journal.postgres.moving import move_to_file, move_to_server
from dispatch_tui.journal.postgres.verify import verify_shared
from tests.journal.test_expunging import HIS, IMPORTED, NIGHT, PERSON, expunge, left_in
from tests.postgres.cluster import until
from tests.postgres.room import console, do, rejoin, watch
from tests.postgres.test_access import logins  # noqa: F401  (a fixture)

psycopg = pytest.importorskip("psycopg")


def supervisor(url, folder):
    desk = UnguardedDesk(shared_at(url, folder, folder / "supervisor.db"), "wisconsin", "S1")
    if not desk.board.units:
        load_history(desk, [IMPORTED], "old.csv")
        do(desk, *NIGHT[:5])
    return desk


def is_scrubbed(copy):
    with closing(sqlite3.connect(copy)) as connection:
        return not is_unscrubbed(connection)


def in_table_files(postgres, url):
    """Every byte of the database's own files on the server."""
    postgres.sql("CHECKPOINT")
    where = "SELECT current_setting('data_directory'), oid FROM pg_database WHERE datname = current_database()"
    [(folder, oid)] = postgres.sql(where, url.rpartition("/")[2])
    return b"".join(file.read_bytes() for file in Path(folder, "base", str(oid)).iterdir()).lower()


def test_the_server_and_every_copy_lose_the_text(postgres, tmp_path):
    url = postgres.new_database()
    with supervisor(url, tmp_path) as desk, console(url, tmp_path, "connected") as connected:
        with console(url, tmp_path, "away") as away:
            rejoin(away)
        do(desk, *NIGHT[5:])
        assert "214's last known place" in desk.submit("EXPUNGE call #1; order=2").message
        do(desk, "OK 214 1 Example Sq")
        with psycopg.connect(url, autocommit=True) as connection:
            connection.execute("ANALYZE")
        assert left_in(tmp_path / "away.db", HIS) and b"quillfeather" in in_table_files(postgres, url)
        expunge(desk, PERSON)
        expunge(desk, "EXPUNGE call #1; order=2")
        watch(connected, lambda: connected.board == desk.board, "the order to reach the other console")
        do(connected, "AR 215")
        with console(url, tmp_path, "away") as away, console(url, tmp_path, "new") as new:
            for each in (away, new):
                watch(each, lambda each=each: each.board == connected.board, "the same board")
            for name in ("supervisor", "connected", "away", "new"):
                until(lambda name=name: is_scrubbed(tmp_path / f"{name}.db"), f"{name}'s copy to be scrubbed")
                assert left_in(tmp_path / f"{name}.db", (*HIS, "xmpl123")) == []
    assert [word for word in (*HIS, "xmpl123") if word.encode() in in_table_files(postgres, url)] == []
    for name in ("supervisor", "connected", "away", "new"):
        verdict = verify_shared(shared_at(url, tmp_path, tmp_path / f"{name}.db"), None)
        assert (verdict.faults, [order.by for order in verdict.orders]) == ([], ["S1", "S1"])
    with psycopg.connect(url) as connection, pytest.raises(psycopg.Error, match="append-only"):
        connection.execute("UPDATE dispatch.entries SET body = ''")


def test_an_expunged_center_can_be_moved_and_a_new_machine_refuses_an_edit(postgres, tmp_path):
    url, again = postgres.new_database(), postgres.new_database()
    with supervisor(url, tmp_path) as desk:
        expunge(desk, PERSON)
        load_history(desk, [IMPORTED], "old.csv")
    move_to_file(shared_at(url, tmp_path), tmp_path / "file.db")
    assert len(move_to_server(tmp_path / "file.db", shared_at(again, tmp_path)).orders) == 1
    with psycopg.connect(again) as connection:
        connection.execute("ALTER TABLE dispatch.entries DISABLE TRIGGER append_only")
        connection.execute("UPDATE dispatch.entries SET body = replace(body, 'driver', 'victim') WHERE seq = 5")
    with pytest.raises(JournalError, match=r"Entry 5 .* does not match its hash"):
        console(again, tmp_path, "new")


def test_the_consoles_login_cannot_expunge(logins, tmp_path):  # noqa: F811
    owner, limited = logins
    with supervisor(limited, tmp_path) as desk:
        refused = desk.submit(PERSON)
        assert not refused.ok and "login of the owner" in refused.message
    with supervisor(owner, tmp_path) as desk:
        expunge(desk, PERSON)
