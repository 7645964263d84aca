"""The real program through a pty, beside a bare Textual app: python -m tests.benchmarks.console [usual|large] [FILE]

FILE is a journal from big_journal.py, built there if it is missing. It gains entries, so never name a real one.
"""

import os
import statistics
import subprocess
import sys
import time
from itertools import islice
from pathlib import Path
from unittest.mock import patch

from dispatch_tui.core.duties import duties
from dispatch_tui.desk import Desk
from dispatch_tui.journal.expunging import witness
from tests.benchmarks.big_journal import SIZES, build
from tests.benchmarks.timing import DISPATCH, Typist, bare_app, console_on, p95, report, scratch_folder, traffic

STARTS, RUNS, COMMANDS_A_RUN, IDLE_S, LEFT_OVERDUE = 15, 6, 21, 6, 3


def witness_history(path):
    """A journal built in bulk lacks witnesses, as one from the first release does, and each command would add 20."""
    latest = "SELECT body FROM entries ORDER BY seq DESC LIMIT 1"
    with Desk(path, None, "D1", "benchmark") as desk, patch.object(witness, "MOST_AT_A_WRITE", 50_000):
        while witness.witness_in(desk.journal.connection.execute(latest).fetchone()[0])[0] < desk.board.seq - 1:
            assert desk.submit("SHIFTLOG radio check").ok


def answer_overdue(path):
    """A journal built a while ago has every timer overdue, which no working center has. Returns the free units."""
    with Desk(path, None, "D1", "benchmark") as desk:
        desk.journal.connection.execute("PRAGMA synchronous = OFF")
        timed = [unit for unit in desk.board.units.values() if unit.watch]
        late = [unit.id for unit in timed if unit.watch.due < desk.now() + 150]
        for name in late[LEFT_OVERDUE:]:
            assert (reply := desk.submit(f"OK {name}")).ok, reply.message
        board, owed = desk.board, duties(desk.situation())
        print(f"{board.seq:,} entries, {len(board.units)} units, {len(board.calls)} calls, {len(timed)} unit timers.")
        print(f"Answered all but {LEFT_OVERDUE} of {len(late)} units due or nearly due; {len(owed)} duties are owed.")
        return [unit.id for unit in timed if not unit.call and unit.id not in late[:LEFT_OVERDUE]]


def measure_starts(path, name):
    starts = {"bare": [], "clean": [], "killed": [], "do": []}
    for _ in range(1 + STARTS):  # the first only compiles
        with bare_app() as app:
            starts["bare"].append(app.start_s)
        with console_on(path) as app:  # killed on leaving, with an entry still in the write-ahead log
            starts["clean"].append(app.start_s)
            app.time_to(f"OK {name}<enter>", f"{name} answered")
        with console_on(path) as app:
            starts["killed"].append(app.start_s)
            app.quit()
        began = time.perf_counter()
        subprocess.run([*DISPATCH, "do", "--db", str(path), f"OK {name}"], check=True, capture_output=True)
        starts["do"].append(time.perf_counter() - began)
    start = {name: 1000 * statistics.median(times[1:]) for name, times in starts.items()}
    report("start to a usable board", start["clean"], start["bare"], "ms", times=1.3)
    report("start after kill -9", start["killed"], start["bare"], "ms", times=1.5)
    report("dispatch do", start["do"], start["bare"], "ms", times=0.5)


def measure_typing(path, names):
    """Each run has a new console. None lives the minute after which it would begin its automatic backup."""
    lines, bare_echo, entered = traffic(names), [], []
    for run in range(1, RUNS + 1):
        with bare_app() as bare, console_on(path) as console:
            typist = Typist(bare, console, run)
            for line, reply in islice(lines, COMMANDS_A_RUN):
                typist.type(line, reply)
            report(f"key to echo, p95, run {run}", 1000 * p95(typist.echo), 1000 * p95(typist.bare_echo), "ms", 1.5)
            print(f"    {typist.summary()}")
            bare_echo += typist.bare_echo
            entered += typist.entered
            if run == RUNS:
                report("Enter to durable and drawn, p95", 1000 * p95(entered), 1000 * p95(bare_echo), "ms", times=3)
                measure_idling(bare, console)
            console.quit()


def measure_idling(bare, console):
    console.rest(0.5)
    before = {app: app.cpu_s() for app in (bare, console)}
    for _ in range(IDLE_S * 5):
        for app in before:
            app.rest(0.1)
    idle = {app: 100 * (app.cpu_s() - used) / IDLE_S for app, used in before.items()}
    report("idle CPU", idle[console], idle[bare], "%", most=3)
    report("memory, peak", console.peak_mb(), bare.peak_mb(), "MB", most=120)


def main(size, file=None):
    with scratch_folder() as scratch:
        path = Path(file or scratch / "journal.db")
        if not path.exists():
            build(path, *SIZES[size])
        witness_history(path)
        names = answer_overdue(path)
        os.sync()  # or a newly built file's writing-out would be charged to the first commands
        measure_starts(path, names[0])
        measure_typing(path, names)


if __name__ == "__main__":
    for arguments in [sys.argv[1:]] if sys.argv[1:] else [[size] for size in SIZES]:
        main(*arguments)
