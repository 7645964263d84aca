"""The real console with the timers of 2,000 units two hours overdue: python -m tests.benchmarks.overdue"""

import os
import time
from itertools import islice

from dispatch_tui.core.duties import duties
from dispatch_tui.desk import Desk
from tests.benchmarks.big_journal import SIZES, build
from tests.benchmarks.timing import Typist, bare_app, console_on, p95, report, scratch_folder, traffic

ENTRIES, OVERDUE_S, RUNS, COMMANDS_A_RUN = 5000, 7200, 2, 60


def measure(path):
    with Desk(path) as desk:
        now = desk.situation()
        silent = [unit for unit in now.on_duty() if now.silent(unit)]
        print(f"{len(now.board.units)} units, {len(silent)} of them silent, and {len(duties(now))} duties owed.")
    lines, bare_echo, echo, entered = traffic([unit.id for unit in silent if not unit.call]), [], [], []
    for run in range(RUNS):  # short ones, so that no console begins its automatic backup
        with bare_app() as bare, console_on(path) as console:
            typist = Typist(bare, console, run)
            for line, reply in islice(lines, COMMANDS_A_RUN):
                typist.type(line, reply)
            console.quit()
        print(typist.summary())
        bare_echo, echo, entered = bare_echo + typist.bare_echo, echo + typist.echo, entered + typist.entered
    report("Enter to durable and drawn, p95", 1000 * p95(entered), 1000 * p95(bare_echo), "ms", times=3)
    report("key to echo, p95", 1000 * p95(echo), 1000 * p95(bare_echo), "ms", times=1.5)


if __name__ == "__main__":
    with scratch_folder() as scratch:
        build(scratch / "journal.db", ENTRIES, *SIZES["large"][1:], end=time.time() - OVERDUE_S)
        os.sync()
        measure(scratch / "journal.db")
