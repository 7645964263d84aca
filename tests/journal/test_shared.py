"""A center on PostgreSQL, from the command line and with its link broken."""

import socket
import sys
from contextlib import closing

import pytest
from click.testing import CliRunner
from msgspec import structs

from dispatch_tui.cli import dispatch
from dispatch_tui.cli.shared import is_new
from dispatch_tui.desk import Desk
from dispatch_tui.desk.writers.holding import HoldingWriter
from dispatch_tui.journal import CommitUnknown, JournalError, LinkDown, open_journal
from dispatch_tui.journal.location import shared_at
from tests.postgres.cluster import until
from tests.postgres.link import Link


@pytest.fixture
def url(postgres):
    return postgres.new_database()


@pytest.fixture
def own_port():
    """An address that is the test's own, where nothing listens."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{held.getsockname()[1]}"


def run(*arguments, code=0):
    result = CliRunner().invoke(dispatch, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result.stdout + result.stderr


def test_a_center_moves_to_the_server_and_back(record, url, postgres, tmp_path):
    head, back = record.run("verify").splitlines()[1], tmp_path / "back.db"
    assert is_new(shared_at(url, tmp_path / "second"))
    with Desk(record.path) as idle:
        idle.use_writer(HoldingWriter)
        idle.catch_up()
        said = run("move", record.path, url)
        idle.catch_up()
        assert "was moved" in str(idle.trouble)
    assert not is_new(shared_at(url, tmp_path / "second"))
    assert head in said and head in run("verify", "--db", url)
    assert "was moved to postgresql://127.0.0.1" in record.run("do", "ON 215", code=1)
    assert "P1" in run("search", "Oak", "--db", url)
    run("do", "ON 215", "--db", url)
    said += run("backup", "--db", url, "--out", tmp_path / "kept.db")
    run("do", "ON 216", "--db", tmp_path / "kept.db")
    assert "already holds a center" in run("move", tmp_path / "kept.db", url, code=1)
    assert "already there" in run("move", url, record.path, code=1)
    said += run("move", url, back)
    assert f"was moved to {back}" in run("do", "ON 217", "--db", url, code=1)
    run("do", "OK 215", "--db", back)
    assert "entries 1 to 207" in run("verify", "--db", back)
    assert postgres.password not in said
    for file in filter(lambda path: path.is_file(), tmp_path.rglob("*")):
        assert postgres.password.encode() not in bytes(file) + file.read_bytes()


def test_the_server_is_append_only_and_a_change_there_is_found(url, postgres):
    import psycopg

    run("do", "ON 214", "--db", url)
    name, change = url.rpartition("/")[2], "UPDATE dispatch.entries SET body = replace(body, '214', '215')"
    for statement in (change, "DELETE FROM dispatch.entries", "TRUNCATE dispatch.attachments"):
        with pytest.raises(psycopg.Error, match="append-only"):
            postgres.sql(statement, name)
    postgres.sql(f"ALTER TABLE dispatch.entries DISABLE TRIGGER append_only; {change}", name)
    assert "Entry 2 is missing from the server, or was changed" in run("verify", "--db", url, code=1)


def test_a_wrong_copy_is_named_and_never_merged(url, postgres, tmp_path, monkeypatch):
    other = postgres.new_database()
    run("do", "ON 999", "--db", other, "--profile", "florida")
    monkeypatch.setenv("DISPATCH_COPY", str(copy := tmp_path / "copy.db"))
    run("do", "ON 214", "--db", url)
    assert "belongs to another center" in run("board", "--db", other, code=1)
    assert "only a copy" in run("do", "ON 215", "--db", copy, code=1)
    run("backup", "--db", url, "--out", fork := tmp_path / "fork.db")
    run("do", "ON 215", "--db", fork)
    monkeypatch.setenv("DISPATCH_COPY", str(fork))
    assert "no longer matches" in run("do", "ON 216", "--db", url, code=1)


def test_with_the_link_down_the_copy_is_read_and_says_so(url):
    with Link(url) as link:
        assert "no center at" in run("board", "--db", link.url, code=1)
        run("do", "ON 214", "--db", link.url)
        link.cut()
        board = run("board", "--db", link.url)
        assert "214" in board and "OFFLINE COPY" in board
        assert "NOT RECORDED" in run("do", "ON 215", "--db", link.url, code=1)
        assert "copy alone" in run("verify", "--db", link.url, code=1)
        assert "dispatch move" in run("restore", "--db", link.url, code=1)


def test_a_commit_that_was_cut_off_is_found_by_its_ticket(shift, url, tmp_path):
    with Link(url) as link:
        s = shift(path=shared_at(link.url, tmp_path))
        entry, journal = structs.replace(s.do("SHIFTLOG x").entry, seq=3, ticket="cut"), s.desk.journal
        journal.announce("one", "north")
        assert journal.present() == {"one": "north"}
        link.cut_after_commit()
        with pytest.raises(CommitUnknown), journal.writing():
            journal.append(s.desk.board, entry)
        assert (journal.link_up, journal.present(), journal.history.ticketed("cut")) == (False, {}, None)
        with pytest.raises(LinkDown):
            journal.probe()
        link.mend()
        until(lambda: journal.link_up, "the link")
        assert journal.history.ticketed("cut") == entry


def test_a_console_stalled_on_the_lock_does_not_stop_the_room(shift, url, tmp_path):
    s = shift(path=shared_at(url, tmp_path / "one"))
    entry = s.do("SHIFTLOG x").entry
    with closing(open_journal(shared_at(url, tmp_path / "two"))) as stalled:
        with pytest.raises(LinkDown), stalled.writing():
            stalled.append(s.desk.board, structs.replace(entry, seq=3, ticket="stalled"))
            s.do("EMER 214")
        assert stalled.history.ticketed("stalled") is None


@pytest.mark.parametrize(
    "address",
    [
        "postgresql://d:hunter2@{0}@{0}/c",
        "postgresql://{0}/hunter2@{0}/c",
        "postgresql://{}hunter2/c",
        "postgresql://d:hunter2%zz@{}/c",
        "postgresql://{}/c?password=x&hunter2",
        "postgresql:/d:hunter2@{}/c",
        "postgress://d:hunter2@{}/c",
        "host={} password=hunter2",
    ],
)
def test_a_malformed_address_is_not_repeated(address, own_port, tmp_path, monkeypatch):
    pytest.importorskip("psycopg")
    monkeypatch.chdir(tmp_path)
    result = CliRunner().invoke(dispatch, ["do", "ON 214", "--db", address.format(own_port)], catch_exceptions=False)
    assert result.exit_code and "not a PostgreSQL address" in result.output and "hunter2" not in result.output
    assert list(tmp_path.iterdir()) == []


def test_without_psycopg_the_extra_is_named(own_port, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "psycopg", None)
    with pytest.raises(JournalError, match=r"dispatch-tui\[postgres\]"):
        open_journal(shared_at(f"postgresql://{own_port}/c", tmp_path))
