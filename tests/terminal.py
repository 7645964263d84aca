"""The real program in a real pseudo-terminal, with its screen read back through an emulator."""

import os
import select
import signal
import struct
import subprocess
import sys
import time

import pyte
import pytest

KEYS = {
    "f1": "\x1bOP",
    "f2": "\x1bOQ",
    "f3": "\x1bOR",
    "f4": "\x1bOS",
    "f5": "\x1b[15~",
    "f6": "\x1b[17~",
    "f7": "\x1b[18~",
    "f8": "\x1b[19~",
    "f9": "\x1b[20~",
    "f10": "\x1b[21~",
    "f11": "\x1b[23~",
    "f12": "\x1b[24~",
    "enter": "\r",
    "tab": "\t",
    "backspace": "\x7f",
    "escape": "\x1b",
    "up": "\x1b[A",
    "down": "\x1b[B",
    "ctrl+e": "\x05",
    "ctrl+q": "\x11",
    "paste": "\x1b[200~",
    "pasted": "\x1b[201~",
}
PATIENCE_S = 30  # only ever waited out by a failing test


class Terminal:
    def __init__(self, *arguments, size=(120, 36), program=(sys.executable, "-m", "dispatch_tui")):
        pty = pytest.importorskip("pty", reason="needs a POSIX pseudo-terminal")
        self.master, slave = pty.openpty()
        self.emulated = pyte.Screen(*size)
        self.stream = pyte.ByteStream(self.emulated)
        self.raw = b""
        self._set_size(*size)
        environment = {k: v for k, v in os.environ.items() if k not in ("COLUMNS", "LINES")}
        self.process = subprocess.Popen(
            [*program, *map(str, arguments)],
            stdin=slave,
            stdout=slave,
            stderr=slave,
            env=environment | {"TERM": "xterm-256color", "PYTHONUTF8": "1"},
            start_new_session=True,
        )
        os.close(slave)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        os.close(self.master)

    def _set_size(self, width, height):
        import fcntl
        import termios

        fcntl.ioctl(self.master, termios.TIOCSWINSZ, struct.pack("HHHH", height, width, 0, 0))

    def resize(self, width, height):
        self._set_size(width, height)
        self.emulated.resize(height, width)
        self.process.send_signal(signal.SIGWINCH)

    def send(self, typed):
        """In one write, as a fast typist or a slow link delivers it. A key's name stands in <>."""
        for name, code in KEYS.items():
            typed = typed.replace(f"<{name}>", code)
        os.write(self.master, typed.encode())

    @property
    def screen(self):
        return "\n".join(self.emulated.display)

    def until(self, holds):
        deadline = time.monotonic() + PATIENCE_S
        while not holds():
            ready, _, _ = select.select([self.master], [], [], max(deadline - time.monotonic(), 0))
            assert ready and time.monotonic() < deadline, f"The screen never got there:\n{self.screen}"
            try:
                data = os.read(self.master, 65536)
            except OSError:
                data = b""
            assert data, f"The program ended:\n{self.screen}"
            self.raw += data
            self.stream.feed(data)

    def sees(self, *texts):
        self.until(lambda: all(text in self.screen for text in texts))
