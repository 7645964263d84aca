"""Key echo while a backup, an import, the standby feed and GPS all run: python -m tests.benchmarks.busy [FILE]

FILE is a large journal from big_journal.py, built there if it is missing. The run works on a copy of it.
"""

import multiprocessing
import os
import sqlite3
import subprocess
import sys
import time
from contextlib import ExitStack, closing
from pathlib import Path

from dispatch_tui.console.panels.records.backups import FIRST_LOOK_S
from dispatch_tui.desk import Desk
from dispatch_tui.feeds.standby import made_up
from dispatch_tui.feeds.standby.store import read_standby
from dispatch_tui.journal.backups.taking import backup_folder
from tests.benchmarks.big_journal import SIZES, build
from tests.benchmarks.console import answer_overdue
from tests.benchmarks.gps import EVERY_S, cpu_s, fleet
from tests.benchmarks.import_calls import write_export
from tests.benchmarks.timing import DISPATCH, Typist, bare_app, console_on, p95, report, scratch_folder, traffic

TYPING_S, HEAD_START_S, FEED_EVERY_S = 45, 5, 2


def give_every_unit_a_car(path):
    with Desk(path, None, "D1", "benchmark") as desk:
        desk.journal.connection.execute("PRAGMA synchronous = OFF")
        for car, name in enumerate(list(desk.board.units)):
            assert (reply := desk.submit(f"ROSTER {name}; gps=C{car}")).ok, reply.message


class Load:
    """The programs that run beside the console, and what feeds them."""

    def __init__(self, path, stack):
        self.path, self.stack, self.feed = path, stack, path.with_name("feed.csv")
        self.importer = None
        self._write_feed()
        self.standby = self._start("standby", self.feed)
        self.listener = self._start("gps", "--udp", "0", stdout=subprocess.PIPE)
        port = int(self.listener.stdout.readline().rpartition(":")[2].rstrip(".\n"))
        self.sent = multiprocessing.Value("i", 0, lock=False)
        rounds = 3 * (FIRST_LOOK_S + TYPING_S) // EVERY_S
        self.cars = multiprocessing.Process(target=fleet, args=(port, False, False, self.sent, rounds), daemon=True)

    def _start(self, *words, stdout=subprocess.DEVNULL):
        process = subprocess.Popen([*DISPATCH, *words, "--db", self.path], stdout=stdout, text=True)
        self.stack.enter_context(process)
        self.stack.callback(process.kill)
        return process

    def _write_feed(self):
        self.feed.with_suffix(".new").write_text(made_up.active_calls(int(time.time())))
        self.feed.with_suffix(".new").replace(self.feed)

    def begin(self, exports):
        self.cars.start()
        self.stack.callback(self.cars.kill)
        self.exports, self.fed = iter(exports), 0

    def keep_up(self):
        """Called between commands."""
        if self.importer is None or self.importer.poll() is not None:
            assert self.importer is None or self.importer.returncode == 0, "The import failed."
            self.importer = self._start("import", "calls", next(self.exports))
        if time.monotonic() - self.fed >= FEED_EVERY_S:
            self.fed = time.monotonic()
            self._write_feed()
        assert self.standby.poll() is None and self.listener.poll() is None and self.cars.is_alive()


def backing_up(path):
    return any(backup_folder(path).glob(".dispatch-*.part"))


def measure(path):
    give_every_unit_a_car(path)
    lines = traffic(answer_overdue(path))
    with ExitStack() as stack:
        load = Load(path, stack)
        console, bare = stack.enter_context(console_on(path)), stack.enter_context(bare_app())
        opened = time.monotonic()
        # Written while the console waits to begin its own backup.
        exports = [path.with_name(f"{series}.csv") for series in "PQRST"]
        for export in exports:
            write_export(export, export.stem)
            console.rest(0.1)
        console.rest(opened + FIRST_LOOK_S - HEAD_START_S - time.monotonic())
        load.begin(exports)
        while not backing_up(path):
            assert time.monotonic() < opened + 2 * FIRST_LOOK_S, "The console began no backup."
            load.keep_up()
            console.rest(0.1)
        typist, began, listened = Typist(bare, console), time.monotonic(), cpu_s(load.listener.pid)
        while time.monotonic() < began + TYPING_S and backing_up(path):
            load.keep_up()
            typist.type(*next(lines))
        took, listened = time.monotonic() - began, cpu_s(load.listener.pid) - listened
        calls = len(read_standby(path).picture.calls)
        print(
            f"All four ran for {took:.0f} s. The standby has {calls} calls; GPS used {listened / took:.0%} of a core."
        )
        print(typist.summary())
        report("key to echo, p95", 1000 * p95(typist.echo), 1000 * p95(typist.bare_echo), "ms", times=1.5)


def main(file=None):
    with scratch_folder() as scratch:
        source, path = Path(file or scratch / "built.db"), scratch / "journal.db"
        if not source.exists():
            build(source, *SIZES["large"])
        with closing(sqlite3.connect(source)) as kept, closing(sqlite3.connect(path)) as copy:
            kept.backup(copy)
        os.sync()
        measure(path)


if __name__ == "__main__":
    main(*sys.argv[1:])
