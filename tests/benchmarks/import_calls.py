"""Imports a large made-up export while a second desk works. Run by hand: python tests/benchmarks/import_calls.py"""

import csv
import random
import resource
import subprocess
import sys
import tempfile
import time
from datetime import UTC, datetime, timedelta
from pathlib import Path

from dispatch_tui.desk import Desk

ROWS = 100_000
PAUSE_S = 0.05
COLUMNS = "Incident,Received,Dispatched,On Scene,Closed,Call Type,Priority,Address,Unit,Beat,Disposition,Lat,Lon"


def write_export(path, series="P"):
    pick = random.Random(1)
    with path.open("w", newline="") as file:
        out = csv.writer(file)
        out.writerow(COLUMNS.split(","))
        for number in range(ROWS):
            times = [datetime(2025, 1, 1, tzinfo=UTC) + timedelta(seconds=number * 300 + pick.randrange(300))]
            for _ in range(3):
                times.append(times[-1] + timedelta(seconds=pick.randrange(30, 1500)))
            out.writerow(
                [
                    f"{series}25{number:07}",
                    *(f"{each:%m/%d/%Y %I:%M:%S %p}" for each in times),
                    pick.choice(["NOISE COMPLAINT", "BURGLAR ALARM", "TRAFFIC CRASH", "WELFARE CHECK"]),
                    pick.randrange(1, 6),
                    f"{pick.randrange(1, 9000)} {pick.choice(['Sample', 'Example', 'Specimen'])} St",
                    f"{pick.randrange(1, 9)}A{pick.randrange(10, 40)}",
                    pick.randrange(10, 60),
                    pick.choice(["REPORT", "GONE ON ARRIVAL", "ADVISED"]),
                    *(f"{centre + pick.random() / 5:.6f}" for centre in (43, -89)),
                ]
            )


def timed_ms(action, *args):
    began = time.perf_counter()
    result = action(*args)
    return (time.perf_counter() - began) * 1000, result


def measure(title, export, desk):
    began, writes, reads = time.perf_counter(), [], []
    arguments = ["import", "calls", export, "--db", desk.journal.path]
    with subprocess.Popen([sys.executable, "-m", "dispatch_tui", *arguments], stdout=subprocess.PIPE) as importer:
        while importer.poll() is None:
            time.sleep(PAUSE_S)
            reads.append(timed_ms(desk.catch_up)[0])
            wait, reply = timed_ms(desk.submit, "OK 214")
            assert reply.ok, reply.message
            writes.append(wait)
        assert importer.returncode == 0
        print(f"{title}: {importer.stdout.read().decode().splitlines()[-1]}")
    peak_mb = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    writes.sort()
    print(f"  {time.perf_counter() - began:.1f} s, peak so far {peak_mb:.0f} MB")
    print(f"  {len(writes)} commands: median {writes[len(writes) // 2]:.0f} ms, worst {writes[-1]:.0f} ms")
    print(f"  worst catch-up {max(reads):.0f} ms")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, Desk(Path(folder, "live.db")) as console:
        write_export(Path(folder, "calls.csv"))
        console.submit("ON 214")
        for name in ("First import", "Second import"):
            measure(name, Path(folder, "calls.csv"), console)
        print(f"Database: {Path(folder, 'live.db').stat().st_size / 2**20:.0f} MB")
