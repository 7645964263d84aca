"""A room at work, on a server that stays up and on one that dies."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

from tests.postgres.cluster import Cluster
from tests.postgres.room import audit, either, results, wall_board, watch, work


def test_twenty_consoles_at_fifty_commands_a_second_end_with_one_board(postgres, tmp_path):
    url, together = postgres.new_database(), Barrier(20)
    with wall_board(url, tmp_path, 20), ThreadPoolExecutor(20) as pool:
        room = results([pool.submit(work, url, tmp_path, number, 20, 50, 4, together) for number in range(20)])
    stops = [entry for entry in audit(url, tmp_path, room) if entry.verb == "TS"]
    assert len({change.key for entry in stops for change in entry.changes if change.table == "calls"}) == 20


def test_no_command_is_lost_or_doubled_when_the_primary_is_killed_under_load(postgres, tmp_path):
    with Cluster() as primary, Cluster(primary) as standby, ThreadPoolExecutor(4) as pool:
        url, together = either(primary.new_database(), standby), Barrier(4)
        with wall_board(url, tmp_path, 4) as wall:
            working = [pool.submit(work, url, tmp_path, number, 4, 50, 24, together) for number in range(4)]
            watch(wall, lambda: wall.board.seq > 24, "the room to be busy")
            primary.kill()
            watch(wall, lambda: not wall.journal.link_up, "the loss to be noticed")
            standby.promote()
            room = results(working)
            entries = audit(url, tmp_path, room)
            watch(wall, lambda: wall.board == room[0].board, "the wall board to follow the standby")
    confirmed = {typed.seq is not None for worked in room for typed in worked.typed}
    assert confirmed == {True, False}, "the kill fell outside the traffic"
    assert len({entry.ticket for entry in entries}) == len(entries)
