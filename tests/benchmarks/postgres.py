"""A room on a primary and its synchronous standby: python -m tests.benchmarks.postgres [SECONDS [RATE [CONSOLES]]]

Twenty consoles, a process each, type 50 commands a second in all. In the second run the primary is killed half way.
"""

import os
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from statistics import quantiles

from tests.postgres.cluster import Cluster
from tests.postgres.room import STOP, audit, either, results, wall_board, watch, work


def spread(seconds):
    cuts = quantiles(seconds, n=100, method="inclusive")
    return f"median {cuts[49] * 1000:.0f} ms, p95 {cuts[94] * 1000:.0f} ms, worst {max(seconds) * 1000:.0f} ms"


def run(kill, seconds=60, rate=50, consoles=20):
    count = len(STOP) * max(1, round(seconds * rate / consoles / len(STOP)))
    spawning = get_context("spawn")  # a forked console would keep the clusters' janitors waiting
    with (
        tempfile.TemporaryDirectory() as scratch,
        Cluster(fsync=True) as primary,
        Cluster(primary, fsync=True) as standby,
        spawning.Manager() as manager,
        ProcessPoolExecutor(consoles, spawning) as pool,
    ):
        url, folder, together = either(primary.new_database(), standby), Path(scratch), manager.Barrier(consoles)
        with wall_board(url, folder, consoles) as wall:
            working = [pool.submit(work, url, folder, n, consoles, rate, count, together) for n in range(consoles)]
            if kill:
                watch(wall, lambda: wall.board.seq > consoles * count / 2, "half the traffic", seconds + 120)
                primary.kill()
                killed = time.time()
                standby.promote()
                promoted = time.time()
            room = results(working)
        load = os.getloadavg()[0]
        audit(url, folder, room)

    typed = [each for worked in room for each in worked.typed]
    confirmed = [each for each in typed if each.seq]
    span = max(each.at + each.took for each in typed) - min(each.at for each in typed)
    print(f"{'Primary killed' if kill else 'Steady'}: load average {load:.1f} on {os.cpu_count()} cores")
    print(f"  {len(typed)} commands at {len(typed) / span:.1f} a second, {len(typed) - len(confirmed)} sent late")
    print("  None lost, none twice; the boards are identical and every copy passes verify")
    print(f"  Reply: {spread([each.took for each in typed])}")
    if kill:
        back = [next((each.at for each in one.typed if each.seq and each.at > promoted), None) for one in room]
        last = f"{max(back) - promoted:.1f} s later" if all(back) else "only after the traffic ended"
        print(f"  Promoted {promoted - killed:.1f} s after the kill; every console was confirming again {last}")
        return
    # Consoles stop looking while they wait for the last one to finish.
    delays = [
        other.seen[each.seq] - each.at
        for worked in room
        for each in worked.typed[:-1]
        for other in room
        if each.seq and other is not worked
    ]
    print(f"  From typed to another console's board: {spread(delays)}")


if __name__ == "__main__":
    for kill in (False, True):
        run(kill, *map(int, sys.argv[1:]))
