"""Recommendation on a very large board. Run: python -m tests.benchmarks.recommending"""

from random import Random
from statistics import median
from time import process_time
from unittest.mock import patch

from dispatch_tui.exchange.importers.streets import load_streets, read_streets
from dispatch_tui.policy.bundled import DATA
from tests.seat import Seat
from tests.shift import Shift

UNITS, CALLS = 2000, 500


def main():
    shift, random, town = Shift("milwaukee"), Random(1), DATA / "town" / "streets.csv"
    load_streets(shift.desk, town)
    names = [place.name for place in read_streets(town).places]
    for n in range(UNITS):
        shift.do(f"ON U{n}; beat={n % 4 + 1}; loc={random.choice(names)}")
    for _ in range(CALLS):
        shift.do(f"NEW NOISE {random.choice(names)}; p={random.choice('1237')}")
    shift.now += 1800
    seat = Seat(shift)

    def timed(what, run):
        took = []
        for _ in range(15):
            shift.now += 1
            seat.station.tick()
            start = process_time()
            run()
            took.append(process_time() - start)
        print(f"{what}: {median(took) * 1000:.0f} ms")

    with patch("dispatch_tui.console.draw.duties._offer", return_value=[]):
        timed("a new second at 120x36, offering nobody", lambda: seat.frame.draw(120, 36))
    timed("a new second at 120x36", lambda: seat.frame.draw(120, 36))
    timed("a new second at 200x55, with the map", lambda: seat.frame.draw(200, 55))
    timed("REC of the first call", lambda: shift.do("REC"))
    timed("BOARD", lambda: shift.do("BOARD"))
    seat.keys(f"REC {shift.desk.situation().queue()[-1].tag}<enter>")
    timed("a new second with REC of the last call open", lambda: seat.frame.draw(120, 36))
    timed("the same, and ten keys", lambda: [seat.frame.draw(120, 36) for _ in range(11)])


if __name__ == "__main__":
    main()
