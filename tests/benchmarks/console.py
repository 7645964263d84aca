"""The real program through a pty, beside a bare Textual app: python -m tests.benchmarks.console [usual|large] [FILE]

FILE is a journal from big_journal.py, built there if it is missing. It gains entries, so never name a real one.
"""

import os
import random
import re
import select
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from dispatch_tui.core.duties import duties
from dispatch_tui.desk import Desk
from tests.benchmarks.big_journal import SIZES, build
from tests.terminal import Terminal

STARTS, COMMANDS, IDLE_S, LEFT_OVERDUE = 15, 42, 6, 3
TRAFFIC = [("OK {}", "{} answered"), ("TS {} Elm", "{} traffic stop #"), ("CLR {} NFR", "{} clear of #")]
DISPATCH = (sys.executable, "-m", "dispatch_tui")
PROMPT = "> "
BARE = f"""
from textual.app import App
from textual.widgets import Input

class Bare(App):
    def compose(self):
        yield Input({PROMPT!r}, select_on_focus=False)

    def on_input_submitted(self, event):
        event.input.value = {PROMPT!r}

Bare().run(mouse=False)
"""
ESCAPES = re.compile(rb"\x1b\[[0-?]*[ -/]*[@-~]")


class Timed(Terminal):
    """Looks for text in the bytes as they come: an emulator would be slower than what is being timed."""

    def __init__(self, program, ready):
        began = time.perf_counter()
        super().__init__(size=(160, 50), program=program)
        self.shows(*ready)
        self.start_s = self.time_to("X", PROMPT + "X") and time.perf_counter() - began
        self.send("<backspace>")

    def shows(self, *texts):
        raw = b""
        while not all(text.encode() in ESCAPES.sub(b"", raw) for text in texts):
            assert select.select([self.master], [], [], 30)[0] and len(raw) < 200_000, f"No {texts} in {raw[-2000:]}"
            raw += os.read(self.master, 65536)

    def time_to(self, typed, *texts):
        began = time.perf_counter()
        self.send(typed)
        self.shows(*texts)
        return time.perf_counter() - began

    def rest(self, seconds):
        end = time.perf_counter() + seconds
        while (left := end - time.perf_counter()) > 0:
            if select.select([self.master], [], [], left)[0]:
                os.read(self.master, 65536)

    def cpu_s(self):
        fields = Path(f"/proc/{self.process.pid}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    def peak_mb(self):
        return int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{self.process.pid}/status").read_text())[1]) / 1024

    def quit(self):
        self.send("<ctrl+q>" if BARE in self.process.args else "QUIT<enter>")
        while self.process.poll() is None:
            try:
                self.rest(0.02)
            except OSError:
                self.process.wait()


def answer_overdue(path):
    """A journal built a while ago has every timer overdue, which no working center has. Returns the free units."""
    with Desk(path, None, "D1", "benchmark") as desk:
        timed = [unit for unit in desk.board.units.values() if unit.watch]
        late = [unit.id for unit in timed if unit.watch.due < desk.now() + 60]
        for name in late[LEFT_OVERDUE:]:
            assert (reply := desk.submit(f"OK {name}")).ok, reply.message
        board, owed = desk.board, duties(desk.situation())
        print(f"{board.seq:,} entries, {len(board.units)} units, {len(board.calls)} calls, {len(timed)} unit timers.")
        print(f"Answered all but {LEFT_OVERDUE} of {len(late)} units due or nearly due; {len(owed)} duties are owed.")
        return [unit.id for unit in timed if not unit.call and unit.id not in late[:LEFT_OVERDUE]]


def p95(times):
    return statistics.quantiles(times, n=20)[-1]


def measure(path):
    """No console here lives the minute after which it would begin its automatic backup."""
    names, chance = answer_overdue(path), random.Random(1)
    real = (*DISPATCH, "--db", str(path), "--profile", "wisconsin", "--operator", "D1"), ("DO NOW", "UNITS", PROMPT)
    bare = (sys.executable, "-c", BARE), (PROMPT,)
    os.sync()  # or a newly built file's writing-out would be charged to the first commands
    starts = {"bare": [], "clean": [], "killed": [], "do": []}
    for _ in range(1 + STARTS):  # the first only compiles
        with Timed(*bare) as app:
            starts["bare"].append(app.start_s)
        with Timed(*real) as app:  # killed on leaving, with an entry still in the write-ahead log
            starts["clean"].append(app.start_s)
            app.time_to(f"OK {names[0]}<enter>", f"{names[0]} answered")
        with Timed(*real) as app:
            starts["killed"].append(app.start_s)
            app.quit()
        began = time.perf_counter()
        subprocess.run([*DISPATCH, "do", "--db", str(path), f"OK {names[0]}"], check=True, capture_output=True)
        starts["do"].append(time.perf_counter() - began)

    with Timed(*bare) as plain, Timed(*real) as console:
        echo, entered = {plain: [], console: []}, []
        for turn in range(COMMANDS):
            name = names[turn // len(TRAFFIC) % len(names)]
            line, reply = (text.format(name) for text in TRAFFIC[turn % len(TRAFFIC)])
            for app, times in echo.items():
                for end, letter in enumerate(line, 1):
                    app.rest(chance.uniform(0.01, 0.03))
                    times.append(app.time_to(letter, PROMPT + line[:end]))
                app.rest(0.02)
                if app is console:
                    entered.append(app.time_to("<enter>", reply))
                else:
                    app.send("<enter>")
        console.rest(0.5)
        before = {app: app.cpu_s() for app in echo}
        for _ in range(IDLE_S * 5):
            for app in echo:
                app.rest(0.1)
        idle = {app: 100 * (app.cpu_s() - before[app]) / IDLE_S for app in echo}
        memory = {app: app.peak_mb() for app in echo}
        console.quit()

    start = {name: 1000 * statistics.median(times[1:]) for name, times in starts.items()}
    bare_echo = 1000 * p95(echo[plain])
    report("key to echo, p95", 1000 * p95(echo[console]), bare_echo, "ms", times=1.5)
    report("Enter to durable and drawn, p95", 1000 * p95(entered), bare_echo, "ms", times=3)
    report("start to a usable board", start["clean"], start["bare"], "ms", times=1.5)
    report("start after kill -9", start["killed"], start["bare"], "ms", times=1.5)
    report("idle CPU", idle[console], idle[plain], "%", most=3)
    report("memory, peak", memory[console], memory[plain], "MB", most=120)
    report("dispatch do", start["do"], start["bare"], "ms", times=0.5)
    medians = (1000 * statistics.median(times) for times in (echo[console], echo[plain], entered))
    print(
        "Medians: echo {:.1f} ms, bare {:.1f} ms, Enter {:.1f} ms.".format(*medians), f"Load {os.getloadavg()[0]:.1f}."
    )


def report(what, got, bare, unit, times=None, most=None):
    ratio, target = f"{got / bare:.2f} x" if bare else "-", f"{times} x" if times else f"{most} {unit}"
    verdict = "met" if got <= (most or times * bare) else "NOT MET"
    print(f"{what:<32}{got:7.1f} {unit:<3} bare {bare:6.1f} {ratio:>8}   at most {target:<7} {verdict}")


def main(size, file=None):
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["XDG_DATA_HOME"] = os.environ["XDG_CONFIG_HOME"] = scratch
        # An installed program has its bytecode, and a checkout may not.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ["PYTHONPYCACHEPREFIX"] = str(Path(scratch, "bytecode"))
        path = Path(file or Path(scratch, "journal.db"))
        if not path.exists():
            build(path, *SIZES[size])
        measure(path)


if __name__ == "__main__":
    for arguments in [sys.argv[1:]] if sys.argv[1:] else [[size] for size in SIZES]:
        main(*arguments)
