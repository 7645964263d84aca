"""Reports on one day of a long journal, against that day alone: python -m tests.benchmarks.one_day FILE

If FILE does not exist, a journal of a million entries is built there first. The reports leave it unchanged.
"""

import resource
import subprocess
import sys
import tempfile
from datetime import UTC, datetime
from pathlib import Path

from dispatch_tui.desk import Desk
from tests.benchmarks.big_journal import DAY_ENTRIES, DAY_S, Room, build

TARGET = 2
RUNS = 2
DAYS_FROM_THE_END = 4  # the last days of the journal are not copies of the first
REPORTS = [
    *(f"report {name}" for name in ("summary", "response", "compliance", "unit", "unit 201", "emergency", "outage")),
    *(
        "report call",
        "report summary --public",
    ),
    *(f"export calls --format {form}" for form in ("csv", "json", "eido", "html", "csv --public")),
    "print tows",
]


def arguments(path, began):
    """For each report, the command that asks for it on the day that begins then."""
    since, until = (datetime.fromtimestamp(at, UTC).isoformat() for at in (began, began + DAY_S))
    with Desk(path) as desk:
        call = next(desk.records.calls(began + DAY_S // 2)).number
    asked = {}
    for name in REPORTS:
        subject = [call] if name.startswith("report call") else ["--from", since, "--to", until]
        asked[name] = [*name.split(), *subject, "--db", str(path)]
    return asked


def processor_time(words):
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([sys.executable, "-m", "dispatch_tui", *words], check=True, stdout=subprocess.DEVNULL)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main(name, only=""):
    if not (path := Path(name)).exists():
        build(path, 1_000_000)
    with Desk(path) as desk:
        first, entries = next(desk.records.entries_after(0)).at, desk.board.seq
        last_day = (desk.board.at - first) // DAY_S - DAYS_FROM_THE_END
        while not desk.records.entries_of(["EMER"], first + last_day * DAY_S)[1:]:
            last_day -= 1
    with tempfile.TemporaryDirectory() as scratch:
        room = Room(alone := Path(scratch, "day.db"), first)
        with room.desk:
            room.work(DAY_ENTRIES)
        days = [arguments(alone, first), *(arguments(path, first + n * DAY_S) for n in (last_day, last_day // 2))]
        print(f"{entries:,} entries. Processor time of the whole command; the target is {TARGET} x.")
        print(f"{'':36} the day alone     a late day   a middle day")
        worst = 0
        for report in (each for each in REPORTS if only in each):
            runs = [[processor_time(day[report]) for day in days] for _ in range(RUNS)]
            base, *others = map(min, zip(*runs, strict=True))
            worst = max(worst, max(others) / base)
            print(f"{report:36} {base:11.2f} s", *(f"{each / base:12.2f} x" for each in others), flush=True)
    print(f"Worst: {worst:.2f} x, against a target of {TARGET} x: {'met' if worst <= TARGET else 'MISSED'}")


if __name__ == "__main__":
    main(*sys.argv[1:])
