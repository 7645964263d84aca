"""Kill `dispatch run` 200 times in mid-stream: python -m tests.benchmarks.kills [KILLS [SEED]]"""

import random
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from dispatch_tui.desk import Desk
from tests.faults.killing import kill_once

KILLS_A_DATABASE = 10


def series(seed, kills):
    chance = random.Random(seed)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "live.db")
        counts = [
            kill_once(path, f"K{kill}", chance.randint(1, 40), lambda: time.sleep(chance.uniform(0, 0.02)))
            for kill in range(kills)
        ]
        with Desk(path) as desk:
            assert desk.board.seq == 1 + sum(recorded for _, recorded in counts)
    return counts


def main(kills=200, seed=0):
    sizes = [min(KILLS_A_DATABASE, kills - done) for done in range(0, kills, KILLS_A_DATABASE)]
    with ThreadPoolExecutor(3) as pool:
        counts = [each for found in pool.map(series, range(seed, seed + len(sizes)), sizes) for each in found]
    print(f"{len(counts)} kills, {sum(confirmed for confirmed, _ in counts)} commands confirmed, all there.")
    print(f"{sum(recorded > confirmed for confirmed, recorded in counts)} kills fell between a commit and its answer.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
