"""How long reports take. Run by hand: python -m tests.benchmarks.reports FOLDER [HOURS] [IMPORTED CALLS]

It leaves shift.db (a busy made-up shift) and imported.db in the folder.
"""

import random
import subprocess
import sys
import time
from datetime import UTC, datetime
from pathlib import Path

from dispatch_tui.core.duties import duties
from dispatch_tui.core.duties.duty import FREE_UNIT
from tests.shift import Shift

TYPES = ["FIGHT", "THEFT", "CRASH", "NOISE", "ALARM", "HAZARD", "BURGLARY", "ANIMAL", "ROBBERY"]
STREETS = ["Sample St", "Example Pkwy", "Storybook Ln", "Placeholder Rd", "Makebelieve Ave"]


def work(path, hours):
    chance, worked = random.Random(1), Shift(path=path)
    desk = worked.desk
    desk.journal.connection.execute("PRAGMA synchronous = OFF")
    worked.do(*(f"ON {201 + n}; beat={n % 4 + 1}" for n in range(12)))
    for _ in range(hours * 240):
        worked.now += chance.randint(8, 22)
        place = f"{chance.randint(1, 40)}00 {chance.choice(STREETS)}"
        unit = chance.choice(list(desk.board.units.values()))
        if chance.random() < 0.025:
            desk.submit(f"NEW {chance.choice(TYPES)} {place}; beat={chance.randint(1, 4)}")
        elif chance.random() < {"DP": 1, "ER": 0.5, "AR": 0.15}.get(unit.status, 0.02):
            steps = {"DP": "ER {}", "ER": "AR {}", "AR": chance.choice(["CLR {}", *["CLR {} NFR"] * 9])}
            desk.submit(steps.get(unit.status, f"TS {{}} {place}; WI XMPL1").format(unit.id))
        elif chance.random() < 0.0006:
            desk.submit(f"EMER {unit.id}")
        elif unit.emergency:
            desk.submit(f"SAFE {unit.id}")
        for duty in duties(desk.situation(), scheduled=True):
            free = desk.situation().available
            eagerness = 0.6 if duty.due <= worked.now else 0.04 * (duty.kind == "dispatch")
            if chance.random() < eagerness:
                line = duty.command.replace(FREE_UNIT, free[0].id if free else "") + (
                    "NFR" if duty.kind == "disposition" else ""
                )
                desk.submit(line.replace("OK", "NA") if chance.random() < 0.05 else line)
    desk.close()
    return desk.board.seq


def export(path, count):
    chance, lines = random.Random(1), ["number,type,priority,beat,received,dispatched,arrived,cleared"]
    for number in range(count):
        at, times = 1_735_700_000 + number * 300, []
        for _ in range(4):
            times.append(datetime.fromtimestamp(at, UTC).isoformat())
            at += int(chance.expovariate(1 / 400))
        lines.append(",".join([f"X{number}", chance.choice(TYPES), chance.choice("ABC"), str(number % 30), *times]))
    path.write_text("\n".join(lines))


def timed(*args):
    start = time.perf_counter()
    subprocess.run([sys.executable, "-m", "dispatch_tui", *map(str, args)], check=True, capture_output=True)
    print(f"{time.perf_counter() - start:5.1f} s ", *args)


def main(folder, hours="240", calls="100000"):
    folder = Path(folder)
    print(work(folder / "shift.db", int(hours)), "entries")
    timed("report", "--db", folder / "shift.db")
    if int(calls):
        export(folder / "calls.csv", int(calls))
        timed("import", "calls", folder / "calls.csv", "--db", folder / "imported.db")
        for name in ("response", "summary"):
            timed("report", name, "--db", folder / "imported.db")


if __name__ == "__main__":
    main(*sys.argv[1:])
