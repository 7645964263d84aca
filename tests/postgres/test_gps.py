"""Cars' positions in a room of several machines."""

from contextlib import closing

import pytest

from dispatch_tui.desk.access import Guard
from dispatch_tui.feeds.gps.feed import Feed
from dispatch_tui.feeds.gps.listener import Limits
from dispatch_tui.feeds.gps.stream import Stream
from dispatch_tui.journal import JournalError
from dispatch_tui.journal.location import shared_at
from tests.feeds.routers import SENDER, position, rmc
from tests.postgres.room import console, do, watch


def hear(feed, desk, *sentences):
    feed.tracker.hear(Stream(SENDER).read("\n".join(sentences).encode(), desk.now(), last=True), SENDER, desk.now())
    feed.store()


def test_every_machine_sees_a_position_and_one_that_joins_later_has_the_trail(postgres, tmp_path):
    url = postgres.new_database()
    with console(url, tmp_path, 1) as first, console(url, tmp_path, 2) as second:
        do(first, "ON 214; gps=A")
        watch(second, lambda: "214" in second.board.units, "the unit")
        seq, now = first.board.seq, first.now()
        with closing(Feed(first, Guard(first), Limits(), pytest.fail)) as feed:
            fleet = (f"CAR{n},{rmc(now)}" for n in range(300))
            hear(feed, first, f"A,{rmc(now - 60)}", f"A,{rmc(now, 30.01)}", f"VOID,{rmc(now, status='V')}", *fleet)
        watch(second, lambda: len(second.cars.current.devices) == 302, "the positions")
        assert position(second, "214")["latitude"] == 30.01
        with console(url, tmp_path, 3) as late:
            assert position(late, "214")["latitude"] == 30.01
            assert [fix["latitude"] for fix in late.submit("GPS 214").data["trail"]] == [30.01, 30.0043]
            assert late.board.seq == seq
            assert late.submit("EMER 214").entry.cars[0].fix.latitude == 30.01


def test_the_consoles_login_may_feed_once_it_is_granted(postgres, tmp_path):
    from dispatch_tui.journal.postgres.roles import grant_console
    from dispatch_tui.journal.postgres.server import Server

    url = postgres.new_database()
    owner, role = shared_at(url, tmp_path), f"gps_{url.rpartition('/')[2]}"
    postgres.sql(f"CREATE ROLE {role} LOGIN PASSWORD 'made-up'")
    grant_console(owner, role)
    with closing(Server(owner)) as server:
        server.ask("DROP TABLE dispatch.devices, dispatch.trail")  # as a center from the first release has it
    with console(f"postgresql://{role}:made-up@{url.rpartition('@')[2]}", tmp_path, 1) as desk:
        do(desk, "ON 214; gps=A", "GPS 214")
        with pytest.raises(JournalError, match="dispatch grant"):
            Feed(desk, Guard(desk), Limits(), pytest.fail)
        grant_console(owner, role)
        with closing(Feed(desk, Guard(desk), Limits(), pytest.fail)) as feed:
            hear(feed, desk, f"A,{rmc(desk.now())}")
        watch(desk, lambda: position(desk, "214"), "the position")
