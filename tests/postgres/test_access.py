"""Logins on a real server, and what one machine knows when its link is down."""

import secrets
import time
from urllib.parse import urlsplit

import pytest
from click.testing import CliRunner

from dispatch_tui.cli import dispatch
from dispatch_tui.console.control.controller import Controller
from dispatch_tui.console.panels.room.positions import RoomPanel
from dispatch_tui.journal.errors import LoginRefused
from dispatch_tui.journal.location import shared_at
from tests.postgres.cluster import HOST, until
from tests.postgres.link import Link
from tests.postgres.room import console, do, rejoin

PASSWORD = "correct horse"


def run(url, *words, code=0, **environment):
    arguments = [*words, "--db", url] if url else words
    result = CliRunner().invoke(dispatch, arguments, input=f"{PASSWORD}\n" * 2, env=environment, catch_exceptions=False)
    assert code in (None, result.exit_code), result.output
    return result.output


@pytest.fixture
def logins(postgres):
    """The owner's address and the consoles', for a database that has nothing in it yet."""
    owner, role = postgres.new_database(), f"Console-{secrets.token_hex(4)}"
    postgres.sql(f"CREATE ROLE \"{role}\" LOGIN PASSWORD '{postgres.password}'")
    run(owner, "grant", role)
    return owner, owner.replace("//dispatch:", f"//{role}:")


def test_the_consoles_role_can_work_but_not_recover_move_or_grant(logins, tmp_path):
    owner, limited = logins
    (calls := tmp_path / "calls.csv").write_text("call number,received,type,location\n1,2026-03-02 14:00,THEFT,Elm\n")
    run(limited, "do", "ON 214")
    run(limited, "import", "calls", str(calls))
    assert "owner's login" not in run(limited, "doctor", code=None)
    assert "dispatch grant console" in run(owner, "doctor", code=None)
    run(limited, "operator", "add", "S1", "--password-stdin")
    assert "login of the owner" in run(limited, "operator", "recover", "X", "--password-stdin", code=1)
    assert "login of the owner" in run(limited, "grant", "dispatch", code=1)
    assert "act as its owner" in run(owner, "grant", "dispatch", code=1)
    assert "ACCESS RECOVERED" in run(owner, "operator", "recover", "X", "--password-stdin")
    token = run(
        limited, "operator", "token", "add", "t", "--role", "supervisor", "--password-stdin", DISPATCH_OPERATOR="X"
    )
    moved = run(None, "move", limited, str(tmp_path / "back.db"), code=1, DISPATCH_TOKEN=token.split()[-1])
    assert "login of the owner" in moved
    run(limited, "verify")


def test_the_server_refuses_a_recovery_from_a_console_that_asks_for_no_owner(logins, monkeypatch):
    _, limited = logins
    run(limited, "operator", "add", "S1", "--password-stdin")
    monkeypatch.setattr("dispatch_tui.journal.postgres.roles.need_owners_login", lambda *_: None)
    monkeypatch.setattr("dispatch_tui.desk.writers.direct.ASKING_S", 0)
    assert "only the owner" in run(limited, "operator", "recover", "X", "--password-stdin", code=1)


@pytest.mark.parametrize(
    "statement",
    [
        "DELETE FROM dispatch.entries",
        "DROP TRIGGER append_only ON dispatch.entries",
        "DROP TABLE dispatch.attachments",
        "UPDATE dispatch.center SET moved_to = 'elsewhere'",
        "CREATE TABLE dispatch.more ()",
    ],
)
def test_the_consoles_role_can_change_nothing(logins, statement):
    import psycopg

    with psycopg.connect(logins[1]) as connection, pytest.raises(psycopg.errors.InsufficientPrivilege):
        connection.execute(statement)


def test_a_wrong_password_is_named_with_two_hosts_and_is_not_tried_again_soon(postgres, tmp_path):
    import socket

    from dispatch_tui.journal.postgres.follower import Follower

    with socket.socket() as closed:
        closed.bind((HOST, 0))  # ours, and not listening
        url = postgres.new_database().replace(postgres.password, "mistyped")
        url = url.replace(f":{postgres.port}/", f":{postgres.port},{HOST}:{closed.getsockname()[1]}/")
        assert "password authentication failed" in run(url, "board", code=1)
        follower, pauses = Follower(shared_at(url, tmp_path)), []
        follower._stopping.wait = lambda seconds: (
            pauses.append(seconds) or (len(pauses) == 5 and follower._stopping.set())
        )
        follower.run()
    assert isinstance(follower.trouble, LoginRefused)
    assert pauses == [15, 30, 60, 120, 120]


def test_a_token_starts_no_center(postgres):
    url = postgres.new_database()
    assert "none was created" in run(url, "do", "EMER 1", code=1, DISPATCH_TOKEN="dispatch_made_up")
    assert postgres.sql("SELECT count(*) FROM dispatch.entries", urlsplit(url).path[1:]) == [(0,)]


def test_with_the_server_down_a_gateways_emergency_reaches_this_machines_console(postgres, tmp_path):
    with Link(postgres.new_database()) as link, console(link.url, tmp_path, "here") as desk:
        do(desk, "ON 103")
        link.cut()
        assert "NOT RECORDED yet" in run(link.url, "do", "EMER 103", DISPATCH_COPY=str(tmp_path / "here.db"))
        desk.catch_up()
        assert desk.board.units["103"].emergency
        do(desk, "ACK 103")
        link.mend()
        rejoin(desk)
        assert [entry.text for entry in desk.records.entries_after(2)] == ["EMER 103", "ACK 103"]


def room_says(station):
    station.tick()
    return " ".join(text for row in RoomPanel(station).rows(200) for text, _ in row.line)


def seated(desk):
    station = Controller(desk, elapsed=time.monotonic)
    station.membership.join()
    return station


def test_a_console_that_dies_offline_is_missed_by_the_room_and_by_the_doctor(postgres, tmp_path, monkeypatch):
    monkeypatch.setattr("dispatch_tui.journal.postgres.follower.HEARD_S", 2)
    url = postgres.new_database()
    with Link(url) as link, console(url, tmp_path, "near") as near:
        here = seated(near)
        with console(url, tmp_path, "polite") as polite, console(link.url, tmp_path, "far") as far:
            others = seated(polite), seated(far)
            until(lambda: [each.tick() for each in (here, *others)] and len(here.membership.others) == 2, "the room")
            others[0].membership.leave()
            link.cut()
            do(far, "EMER 103")
        until(lambda: "OUT OF TOUCH" in room_says(here) and not here.membership.others, "the room to miss it")
        assert "Dfar" in (said := room_says(here)) and "polite" not in said and "Everything is covered" not in said
        link.mend()
        assert "including EMER 103" in run(link.url, "doctor", code=1, DISPATCH_COPY=str(tmp_path / "far.db"))
        with console(link.url, tmp_path, "far") as far:
            again = seated(far)
            until(lambda: again.tick() or "Everything is covered" in room_says(here), "it to come back")
            until(lambda: again.tick() or here.tick() or "103" in near.board.units, "its emergency")
