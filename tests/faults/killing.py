"""Killing `dispatch run` while commands stream into it, and checking what is left."""

import json
import subprocess
import sys
import threading
from contextlib import suppress
from itertools import count

from dispatch_tui.desk import Desk

DISPATCH = [sys.executable, "-m", "dispatch_tui"]


def start(path):
    words = [*DISPATCH, "run", "-", "--db", str(path), "--profile", "wisconsin", "--json"]
    return subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)


def typed(name, number):
    """A stop changes a unit, a call and the tally at once, so half of one would show."""
    unit = f"{name}-{number // 4}"
    return (f"ON {unit}", f"TS {unit} Elm St", f"NOTE {unit} line {number}", f"CLR {unit}")[number % 4]


def kill_once(path, name, answers, pause=lambda: None):
    """Kills it after that many answers and the pause. Returns the commands confirmed, and those recorded."""

    def feed():
        with suppress(OSError):
            for number in count():
                process.stdin.write(f"2026-03-02 14:00 {typed(name, number)}\n".encode())

    with start(path) as process:
        feeder = threading.Thread(target=feed)
        feeder.start()
        try:
            printed = b"".join(process.stdout.readline() for _ in range(answers))
            pause()
        finally:
            process.kill()
            feeder.join()
        replies = [json.loads(line) for line in (printed + process.stdout.read()).split(b"\n")[:-1]]
    assert len(replies) >= answers and all(reply["ok"] for reply in replies), replies

    # Before anything else opens it, so that it is this which meets what the kill left.
    verified = subprocess.run([*DISPATCH, "verify", "--db", str(path)], capture_output=True, text=True)
    assert verified.returncode == 0, verified.stdout + verified.stderr
    with Desk(path) as desk:
        texts = [entry.text for entry in desk.records.entries_after(1) if f" {name}-" in entry.text]
        board = desk.board
    assert texts == [typed(name, number) for number in range(len(texts))]
    assert len(replies) <= len(texts) <= len(replies) + 1
    on_stops = {(unit.id, unit.call) for unit in board.units.values() if unit.call}
    assert on_stops == {(unit, call.number) for call in board.calls.values() for unit in call.units}
    return len(replies), len(texts)
