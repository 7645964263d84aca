"""Enters commands at a desk, by its public interface alone, and shows the checker what comes back."""

import re
from collections import Counter
from datetime import datetime, timedelta
from functools import cache
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from tests.safety import random_lines
from tests.safety import rule_book as book
from tests.safety.checker import Checker, Fault

RESTART = "# restart"
COMMANDS_A_SHIFT = 80
# An afternoon; across midnight, into F2's hours; and across a change to daylight saving.
STARTS = ("2026-03-02T20:00:00Z", "2026-03-03T04:40:00Z", "2026-03-08T06:40:00Z")


@cache
def _profile(name):
    """Read once, since that takes longer than a whole shift."""
    from dispatch_tui.desk import Desk

    with Desk(None, name) as desk:
        return desk.profile


class Table:
    """A desk and its checker. `script` is what has been accepted, as (seconds since 1970, line)."""

    def __init__(self, profile, now, on_disk=False):
        self.profile, self.now, self.script, self.faults, self.tried = profile, now, [], [], 0
        self._folder = TemporaryDirectory() if on_disk else None
        self._open()
        self._shown = self._board()
        self.checker = Checker(self._shown)

    def _open(self):
        # Imported late, so that --product can choose the release.
        from dispatch_tui.desk import Desk

        path = self._folder and Path(self._folder.name, "shift.db")
        self._desk = Desk(path, _profile(self.profile), clock=lambda: self.now)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._desk.close()
        if self._folder:
            self._folder.cleanup()

    def _board(self):
        return self._desk.submit("BOARD").data["board"]

    @property
    def accepted(self):
        """How many of each verb."""
        return Counter(re.match(r"\w+", line)[0] for _, line in self.script if line not in (RESTART, "BOARD"))

    def found(self, kind):
        return next((fault for fault in self.faults if fault.kind == kind), None)

    def clock(self, ago):
        return f"{datetime.fromisoformat(self._shown['at']) - timedelta(seconds=ago):%H:%M:%S}"

    def wait_until(self, now):
        if now != self.now:
            self.now = now
            self._shown = self._board()
            if faults := self.checker.time_passed(self._shown):
                self.script.append((now, "BOARD"))
                self.faults += faults

    def enter(self, line):
        if line == RESTART:
            self._restart()
        elif line != "BOARD":
            self.tried += 1
            if self._desk.submit(line).ok:
                self.script.append((self.now, line))
                self._shown = self._board()
                self.faults += self.checker.entered(line, self._shown, self._happened(line))

    def _happened(self, line):
        if not (late := re.search(r"; at=([\d:]+)", line)):
            return self.now
        then, now = (datetime.fromisoformat(f"2026-01-01T{clock}Z") for clock in (late[1], self.clock(0)))
        return self.now - (now - then).seconds

    def _restart(self):
        self.script.append((self.now, RESTART))
        self._desk.close()
        self._open()
        if self._board() != self._shown:
            self.faults.append(Fault("A restart changed the board", ""))


def random_shift(seed):
    """Plays until the first fault. Each run of six seeds covers the profiles."""
    dice = Random(seed)
    start, on_disk = int(datetime.fromisoformat(dice.choice(STARTS)).timestamp()), seed % 25 == 0
    with Table(book.PROFILES[seed % len(book.PROFILES)], start, on_disk) as table:
        for line in random_lines.OPENING:
            table.enter(line)
        while table.tried < COMMANDS_A_SHIFT and not table.faults:
            table.wait_until(table.now + random_lines.gap(dice))
            if not table.faults:
                line = random_lines.next_line(dice, table.checker.board, table.clock, table.script[-1][1])
                table.enter(RESTART if on_disk and dice.random() < 0.08 else line)
    return table


def replay(profile, script, until=None):
    """Plays a script to its end, or to the first fault of the kind `until`."""
    with Table(profile, script[0][0], any(line == RESTART for _, line in script)) as table:
        for now, line in script:
            table.wait_until(now)
            if not table.found(until):
                table.enter(line)
            if table.found(until):
                break
    return table


def written(profile, script):
    """As `dispatch run` reads it."""
    zone = _profile(profile).tz
    times = [datetime.fromtimestamp(now, zone) for now, _ in script]
    stamps = [f"{times[0]:%Y-%m-%d %H:%M:%S}", *(f"{time:%H:%M:%S}" for time in times[1:])]
    return "\n".join(
        line if line == RESTART else f"{stamp} {line}" for stamp, (_, line) in zip(stamps, script, strict=True)
    )


def read_written(profile, text):
    """The reverse of `written`."""
    first, *others = text.splitlines()
    last = datetime.fromisoformat(first[:19]).replace(tzinfo=_profile(profile).tz)
    script = [(int(last.timestamp()), first[20:])]
    for line in others:
        if line != RESTART:
            clock, line = line.split(" ", 1)
            time = datetime.combine(last, datetime.fromisoformat(f"2026-01-01T{clock}").time(), last.tzinfo)
            last = time if time >= last else time + timedelta(days=1)
        script.append((int(last.timestamp()), line))
    return script


def read(profile, lines):
    """A script of `HH:MM[:SS] command` lines on one afternoon."""
    zone = _profile(profile).tz
    return [
        (int(datetime.fromisoformat(f"2026-03-02T{clock}").replace(tzinfo=zone).timestamp()), line)
        for clock, line in (each.split(" ", 1) for each in lines)
    ]
