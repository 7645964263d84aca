"""Times a real program through a pty, beside a bare Textual app. It needs Linux."""

import os
import random
import re
import select
import statistics
import sys
import tempfile
import time
from contextlib import contextmanager
from itertools import cycle
from pathlib import Path

from tests.terminal import Terminal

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

    def rest(self, seconds, *others):
        end = time.perf_counter() + seconds
        while (left := end - time.perf_counter()) > 0:
            for ready in select.select([app.master for app in (self, *others)], [], [], left)[0]:
                os.read(ready, 65536)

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


def bare_app():
    return Timed((sys.executable, "-c", BARE), (PROMPT,))


def console_on(path):
    program = *DISPATCH, "--db", str(path), "--profile", "wisconsin", "--operator", "D1"
    return Timed(program, ("DO NOW", "UNITS", PROMPT))


def traffic(names):
    """Each line with the start of its reply: a check, a stop and a clear for each unit in turn, without end."""
    return ((line.format(name), reply.format(name)) for name in cycle(names) for line, reply in TRAFFIC)


class Typist:
    """Types each key into the bare app and then into the console, and keeps the times."""

    def __init__(self, bare, console, seed=1):
        self.bare, self.console, self.chance = bare, console, random.Random(seed)
        self.bare_echo, self.echo, self.entered = [], [], []

    def type(self, line, reply):
        for end, letter in enumerate(line, 1):
            for app, times in ((self.bare, self.bare_echo), (self.console, self.echo)):
                self._pause()
                times.append(app.time_to(letter, PROMPT + line[:end]))
        self._pause()
        self.bare.send("<enter>")
        self._pause()
        self.entered.append(self.console.time_to("<enter>", reply))

    def _pause(self):
        """Each program gets a key every 50 ms or so. Any sooner, the bare app would wait for Textual's frame timer."""
        self.bare.rest(self.chance.uniform(0.02, 0.03), self.console)

    def summary(self):
        named = {"bare": self.bare_echo, "echo": self.echo, "Enter": self.entered}
        each = (
            f"{name} {1000 * statistics.median(times):.1f}, {1000 * max(times):.0f}" for name, times in named.items()
        )
        counts = f"{len(self.echo)} keys and {len(self.entered)} commands"
        return f"{counts}. Median and worst in ms: {'; '.join(each)}. Load {os.getloadavg()[0]:.1f}."


@contextmanager
def scratch_folder():
    """It takes the place of the user's own folders."""
    with tempfile.TemporaryDirectory() as scratch:
        os.environ.update(dict.fromkeys(("XDG_DATA_HOME", "XDG_CONFIG_HOME", "XDG_STATE_HOME"), scratch))
        # An installed program has its bytecode, and a checkout may not.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ["PYTHONPYCACHEPREFIX"] = str(Path(scratch, "bytecode"))
        yield Path(scratch)


def p95(times):
    return statistics.quantiles(times, n=20)[-1]


def report(what, got, bare, unit, times=None, most=None):
    ratio, target = f"{got / bare:.2f} x" if bare else "-", f"{times} x" if times else f"{most} {unit}"
    verdict = "met" if got <= (most or times * bare) else "NOT MET"
    print(f"{what:<32}{got:7.1f} {unit:<3} bare {bare:6.1f} {ratio:>8}   at most {target:<7} {verdict}")
