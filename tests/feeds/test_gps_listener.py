"""The listener and the subcommand, on loopback."""

import ipaddress
import os
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, closing

import pytest
from click.testing import CliRunner

from dispatch_tui.cli import dispatch
from dispatch_tui.core.commands import Refusal
from dispatch_tui.desk import Desk
from dispatch_tui.desk.access import Guard
from dispatch_tui.feeds.gps.feed import Feed
from dispatch_tui.feeds.gps.listener import IDLE_S, Limits
from tests.feeds.routers import SENDER, position, rmc
from tests.postgres.cluster import until


class Rig:
    def __init__(self, stack, worked, limits):
        self.shift, self.told, self.stack = worked, [], stack
        self.feed = stack.enter_context(closing(Feed(worked.desk, Guard(worked.desk), limits, self.told.append)))
        self.udp, self.tcp = (self.feed.listener.listen(each, SENDER, 0) for each in ("udp", "tcp"))

    def packets(self, *texts):
        with socket.socket(type=socket.SOCK_DGRAM) as router:
            for text in texts:
                router.sendto(text.encode(), self.udp)

    def connect(self):
        return self.stack.enter_context(socket.create_connection(self.tcp, timeout=10))

    def until(self, taken=0, turned_away=0):
        def done():
            self.feed.turn(0.01)
            return (self.feed.tracker.taken, self.feed.listener.turned_away.total()) == (taken, turned_away)

        until(done, "the listener", 20, 0)
        self.feed.store()


@pytest.fixture
def rig(shift, tmp_path):
    with ExitStack() as stack:
        worked = shift(path=tmp_path / "live.db")
        worked.do("ON 214; gps=car214", "ON 215; gps=127.0.0.1")
        yield lambda **limits: Rig(stack, worked, Limits(**limits))


def test_udp_and_tcp_reach_another_desk_and_leave_the_journal_alone(rig, shift, tmp_path):
    rig = rig()
    now, other = rig.shift.now, shift(path=tmp_path / "live.db").desk
    before = other.board.seq
    assert position(other, "214") is None
    rig.packets(f"CAR214,{rmc(now)}")
    router, sentence = rig.connect(), rmc(now, 30.01).encode()
    router.sendall(sentence[:20])
    rig.until(taken=1)
    router.sendall(sentence[20:])
    rig.until(taken=2)
    assert position(other, "214") == {"latitude": 30.0043, "longitude": -39.9933, "at": "2026-03-02T14:00:00-06:00"}
    assert position(other, "215")["latitude"] == 30.01
    assert other.board.seq == before


def test_a_sender_that_is_not_allowed_is_turned_away_and_named(rig):
    rig = rig(allowed=[ipaddress.ip_network("127.9.0.0/16")])
    rig.packets(rmc(rig.shift.now))
    router = rig.connect()
    rig.until(turned_away=2)
    assert router.recv(1) == b""
    rig.shift.now += 60
    rig.feed.turn(0)
    assert rig.told == ["Reports rejected in the last minute: sender not allowed (2, the last from 127.0.0.1)."]


def test_the_rate_drops_packets_and_only_delays_a_connection(rig):
    rig = rig(rate=2)
    rig.packets(*[rmc(rig.shift.now)] * 14)
    rig.until(taken=10, turned_away=4)
    rig.connect().sendall(rmc(rig.shift.now).encode())
    for _ in range(5):
        rig.feed.turn(0.01)
    assert rig.feed.tracker.taken == 10
    rig.shift.now += 2
    rig.until(taken=11, turned_away=4)


def test_connections_are_bounded_and_an_idle_one_makes_room(rig):
    rig = rig(connections=1)
    first, second = rig.connect(), rig.connect()
    rig.until(turned_away=1)
    assert second.recv(1) == b""
    rig.shift.now += IDLE_S + 1
    rig.feed.turn(0)
    assert first.recv(1) == b""
    rig.connect().sendall(rmc(rig.shift.now).encode())
    rig.until(taken=1, turned_away=1)


def test_a_damaged_file_of_positions_stops_nothing_and_is_started_afresh(rig, tmp_path):
    (tmp_path / "live.db-gps").write_bytes(b"not a database" * 500)
    rig = rig()
    assert rig.shift.do("EMER 214").message.startswith("EMERGENCY 214")
    rig.packets(f"CAR214,{rmc(rig.shift.now)}")
    rig.until(taken=1)
    assert position(rig.shift.desk, "214")


def run(*words, **options):
    return CliRunner().invoke(dispatch, [str(word) for word in words], **options)


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ([], "Say where to listen"),
        (["--udp", "127.0.0.1"], "is not an address"),
        (["--tcp", "70000"], "is not an address"),
        (["--udp", "0", "--allow", "cars"], "Write an address, or a network"),
    ],
)
def test_wrong_usage(words, said):
    result = run("gps", *words)
    assert result.exit_code == 2 and said in result.output


def test_with_accounts_it_needs_a_working_token(tmp_path):
    db, password = tmp_path / "live.db", "marble kettle thirty owls\n"
    Desk(db).close()
    assert (
        run("operator", "add", "S1", "--role", "supervisor", "--db", db, "--password-stdin", input=password).exit_code
        == 0
    )

    def as_s1(*words):
        return run(
            "operator", "token", *words, "--db", db, "--password-stdin", input=password, env={"DISPATCH_OPERATOR": "S1"}
        )

    assert "needs a token" in run("gps", "--udp", "0", "--db", db).output
    assert "not a token of this database" in run("gps", "--udp", "0", "--db", db, env={"DISPATCH_TOKEN": "x"}).output
    token, ahead = as_s1("add", "gps").stdout.split()[-1], [0]
    with Desk(db, token=token, clock=lambda: time.time() + ahead[0]) as desk:
        (guard := Guard(desk)).show_token(token)
        with closing(Feed(desk, guard, Limits(), print)) as feed:
            feed.turn(0)
            assert as_s1("revoke", "gps").exit_code == 0
            ahead[0] = 2
            with pytest.raises(Refusal, match="no longer works"):
                feed.turn(0)


def test_the_program_listens_on_loopback_when_given_only_a_port(tmp_path):
    db = tmp_path / "live.db"
    words = [sys.executable, "-m", "dispatch_tui", "gps", "--udp", "0", "--db", str(db)]
    with Desk(db) as desk, subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as program:
        try:
            desk.submit("ON 214; gps=A")
            host, _, port = program.stdout.readline().split()[-1].rstrip(".").partition(":")
            assert host == "127.0.0.1"
            assert "Cannot listen for UDP" in run("gps", "--udp", port, "--db", db).output
            with socket.socket(type=socket.SOCK_DGRAM) as router:
                router.sendto(f"A,{rmc(time.time())}".encode(), (host, int(port)))
            until(lambda: position(desk, "214"), "the position", 20, 0.05)
        finally:
            program.terminate()
        assert os.name == "nt" or (program.stdout.read(), program.wait()) == ("Positions taken: 1.\n", 0)
