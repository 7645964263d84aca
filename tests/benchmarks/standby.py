"""The standby beside a large folder, and over simulated months. It needs Linux.

python -m tests.benchmarks.standby folder [FILES]
python -m tests.benchmarks.standby months [DAYS]
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

from dispatch_tui.feeds.standby import made_up
from dispatch_tui.feeds.standby.sources import SWEEP_S, Disk
from dispatch_tui.feeds.standby.store import read_standby, standby_path
from tests.feeds.cad import Cad, new_world, unit
from tests.shift import Shift

IDLE_S = 30
CHANGES = 10


def memory_mb(pid="self"):
    return int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6


def cpu_s(pid):
    return int(Path(f"/proc/{pid}/schedstat").read_text().split()[0]) / 1e9


def wait_for(database, number):
    began = time.perf_counter()
    while not ((standby := read_standby(database)) and standby.picture and number in standby.picture.calls):
        time.sleep(0.05)
    return time.perf_counter() - began


def folder(root, files=100_000):
    (feed := root / "feed").mkdir()
    database, closed = root / "live.db", unit("F12", "20:01", "20:05", "20:09")
    for serial in range(files):
        (path := feed / f"{serial}.xml").write_text(new_world(serial, serial, closed, closed="20:09"))
        os.utime(path, (time.time() - files + serial - 60,) * 2)
    words = [sys.executable, "-m", "dispatch_tui", "standby", feed, "--db", database]
    serials = iter(range(files, 2 * files + 99))

    def change():
        (feed / f"{(serial := next(serials))}.xml").write_text(new_world(serial, serial))
        return wait_for(database, f"{serial}-{serial}")

    for start in ("first start", "restart"):
        with subprocess.Popen(words, stdout=subprocess.DEVNULL) as process, ExitStack() as stack:
            stack.callback(process.terminate)
            print(f"{start}, to a current picture: {change():.1f} s")
            if start == "restart":
                waits = [time.sleep(1.13) or change() for _ in range(CHANGES)]
                print(f"a change is seen in: median {statistics.median(waits):.2f} s, worst {max(waits):.2f} s")
                time.sleep(5)
                before = cpu_s(process.pid)
                time.sleep(IDLE_S)
                idle = (cpu_s(process.pid) - before) / IDLE_S
                print(f"memory: {memory_mb(process.pid):.0f} MB")
    print(f"store: {standby_path(database).stat().st_size / 1e6:.1f} MB")
    main = Cad(Shift(path=database), feed)
    before = time.process_time()
    list(Disk(feed, main.store, None).arrivals(time.time()))
    sweep = (time.process_time() - before) / SWEEP_S
    print(f"idle CPU: {idle + sweep:.2%} of a core, of which the sweep is {sweep:.2%}")


def months(root, days=90):
    """A list every 15 minutes, in which every call is new."""
    main = Cad(Shift(path=root / "live.db"), root / "feed.csv")
    for day in range(1, days + 1):
        for _ in range(96):
            main.wait(899).write(made_up.active_calls(int(main.shift.now)))
        main.said.clear()
        if day in (days // 9, days // 3, days):
            calls = main.shift.desk.journal.connection.execute("SELECT count(*) FROM standing_imports").fetchone()[0]
            store, history = (path.stat().st_size / 1e6 for path in (standby_path(root / "live.db"), root / "live.db"))
            print(f"day {day}: memory {memory_mb():.0f} MB, store {store:.1f} MB, {calls:,} calls in {history:.0f} MB")
    assert not main.standby.troubles, main.standby.troubles


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["XDG_DATA_HOME"] = scratch
        {"folder": folder, "months": months}[sys.argv[1]](Path(scratch), *map(int, sys.argv[2:]))
