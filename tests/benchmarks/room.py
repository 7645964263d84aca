"""Eight real consoles on one file: from Enter at one until each of the others has drawn the change.

Run by hand: python -m tests.benchmarks.room
"""

import os
import random
import select
import statistics
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

from dispatch_tui.desk import Desk
from tests.terminal import Terminal

CONSOLES, UNITS, COMMANDS = 8, 40, 80


def watch(consoles, seconds, mark=b""):
    """Reads every terminal. Gives when each wrote `mark`; bytes are not emulated, which would be timed too."""
    heard, seen, until = {each.master: b"" for each in consoles}, {}, time.perf_counter() + seconds
    while (left := until - time.perf_counter()) > 0 and len(seen) < len(consoles):
        for master in select.select(list(heard), [], [], left)[0]:
            heard[master] += os.read(master, 65536)
            if mark and mark in heard[master]:
                seen.setdefault(master, time.perf_counter())
    return seen


def main():
    chance, delays = random.Random(1), []
    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        os.environ["XDG_DATA_HOME"] = folder
        path = Path(folder, "room.db")
        with Desk(path, "standard") as desk:
            for n in range(UNITS):
                assert desk.submit(f"ON {100 + n}; beat={n % CONSOLES + 1}").ok
            for n in range(0, UNITS, 2):
                assert desk.submit(f"TS {100 + n} {n} Example St").ok
        options = ("--db", path, "--profile", "standard", "--operator")
        consoles = [
            stack.enter_context(Terminal(*options, f"D{n}", "--position", f"dispatcher:{n}"))
            for n in range(1, CONSOLES + 1)
        ]
        assert len(watch(consoles, 90, b"elsewhere")) == CONSOLES
        watch(consoles, 3)
        before = os.getloadavg()[0]
        for n in range(COMMANDS):
            typist, mark = consoles[n % CONSOLES], f"mark{n:03}"
            typist.send(f"NOTE {100 + n % UNITS} {mark}")
            watch(consoles, chance.uniform(0.15, 0.35))
            began = time.perf_counter()
            typist.send("<enter>")
            seen = watch(consoles, 20, mark.encode())
            delays += [(seen[each.master] - began) * 1000 for each in consoles if each is not typist]
        load = f"load average {before:.1f} to {os.getloadavg()[0]:.1f} on {os.cpu_count()} cores"
    median, p95 = statistics.median(delays), statistics.quantiles(delays, n=20)[-1]
    print(f"{len(delays)} sightings: median {median:.0f} ms, p95 {p95:.0f} ms, worst {max(delays):.0f} ms; {load}")


if __name__ == "__main__":
    main()
