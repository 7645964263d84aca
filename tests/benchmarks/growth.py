"""Whether a command costs more as the board grows: python -m tests.benchmarks.growth

It enters 3,000 commands at one desk and 300 at each of ten others, in turns, so that all meet the same machine.
"""

import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

from dispatch_tui.desk import Desk

FEW, MANY, TARGET = 300, 3000, 12
IN_A_TURN = 30
LINES = {
    "open calls": "NEW THEFT {} Sample St; a bicycle was taken",
    "notes on one call": "NOTE #1 remark number {} about the dog",
}


def opened(path):
    desk = Desk(path, "standard", "D1", "benchmark")
    assert desk.submit("ON 201,202").ok and desk.submit("NEW NOISE 1 Example Sq").ok
    return desk


def enter(desk, line, numbers):
    """The processor time, and the time on the clock."""
    began = time.process_time(), time.perf_counter()
    for number in numbers:
        assert (reply := desk.submit(line.format(number))).ok, reply.message
    return time.process_time() - began[0], time.perf_counter() - began[1]


def measure(folder, what, line):
    few, many = [], []
    with ExitStack() as desks:
        large = desks.enter_context(opened(folder / f"{what}.db"))
        for done in range(0, MANY, IN_A_TURN):
            if done % FEW == 0:
                small = desks.enter_context(opened(folder / f"{what} {done}.db"))
            # No two have the same address, or the second would find it already read.
            few.append(enter(small, line, range(MANY + done + 1, MANY + done + 1 + IN_A_TURN)))
            many.append(enter(large, line, range(done + 1, done + 1 + IN_A_TURN)))
    for place, kind in enumerate(("processor time", "time on the clock")):
        short, long = sum(each[place] for each in few) * FEW / MANY, sum(each[place] for each in many)
        verdict = "met" if long <= TARGET * short else "NOT MET"
        times = f"{MANY:,} {what} {long:.2f} s, {FEW} {short:.2f} s, in {kind}"
        print(f"{times:<72}{long / short:5.1f} x   at most {TARGET} x   {verdict}", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for what, line in LINES.items():
            measure(Path(scratch), what, line)
