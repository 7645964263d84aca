"""Builds a large, valid journal quickly: python -m tests.benchmarks.big_journal FILE ENTRIES [UNITS] [OPEN CALLS]

One made-up day is worked through the real desk, from the first unit on duty to the last off. It is repeated
with later times and other numbers, plates and house numbers. The last entries go through the desk again, and
leave the units on duty and the calls open at the time `end`.
"""

import random
import re
import sys
import time
from itertools import count, groupby
from pathlib import Path

import msgspec

from dispatch_tui.core.board import Call, call_serial
from dispatch_tui.core.entries import replay
from dispatch_tui.desk import Desk
from dispatch_tui.journal.chain import decode_entry, link
from dispatch_tui.journal.derived import CHECKPOINT_EVERY, file_words, take_snapshot
from dispatch_tui.journal.words import call_words, entry_words

SIZES = {"usual": (100_000, 50, 30), "large": (1_000_000, 2000, 500)}  # entries, units, open calls
DAY_S = 86400
DAY_ENTRIES = 2500
DAY_UNITS = [str(201 + n) for n in range(24)]
EMERGENCY = ["EMER 201", "ACK 201", "SAFE 201"]  # each day has one, for the reports to find
TYPES = ["FIGHT", "THEFT", "CRASH", "NOISE", "ALARM", "HAZARD", "BURGLARY", "ANIMAL"]
STREETS = ["Sample St", "Example Pkwy", "Storybook Ln", "Placeholder Rd", "Makebelieve Ave", "Specimen Dr"]
CALLERS = [f"{first} {last}" for first in ("Pat", "Sam", "Lee", "Kim") for last in ("Madeup", "Notreal", "Fictive")]
REMARKS = [
    "subject left on foot toward the station",
    "red pickup with a broken window",
    "neighbor heard shouting",
    "owner is on the way with keys",
    "dog loose in the street",
    "two cars blocking the right lane",
    "door found standing open",
    "caller will meet officers outside",
    "suspect wearing a striped jacket",
]

_SHIFTED = re.compile(
    r'(?<=":)(?P<time>[0-9]{10})\b'
    r'|(?:(?<="seq":)|(?<="stamp":)|(?<="undoes":)|(?<="arrival_order":))(?P<seq>[1-9][0-9]*)'
    r'|(?<=[0-9]{2}-)(?P<number>[0-9]{6})\b|(?:(?<=#)|(?<="calls":))(?P<serial>[0-9]+)'
    rf"|(?<=XM)(?P<plate>[0-9]{{5}})|\b(?P<house>[0-9]{{4}})(?= (?:{'|'.join(STREETS)}))"
)


class Template:
    """A stored body, with gaps where one day differs from the next."""

    def __init__(self, body):
        self.gaps = [(found.lastgroup, int(found[0])) for found in _SHIFTED.finditer(body)]
        widths = {"number": "%06d", "plate": "%05d"}
        self.text = _SHIFTED.sub(lambda found: widths.get(found.lastgroup, "%d"), body.replace("%", "%%"))

    def filled(self, shifts):
        return self.text % tuple([value + shifts[kind] for kind, value in self.gaps])


class Room:
    """Made-up traffic, through the real desk."""

    def __init__(self, path, now):
        self.now, self.chance = now, random.Random(1)
        self.desk = Desk(path, "wisconsin", "D1", "benchmark", lambda: self.now)
        self.desk.journal.connection.execute("PRAGMA synchronous = OFF")

    def do(self, line):
        reply = self.desk.submit(line)
        assert reply.ok, f"{line}: {reply.message}"
        return reply

    def place(self):
        return f"{self.chance.randrange(1000, 5000)} {self.chance.choice(STREETS)}"

    def new_call(self):
        pick = self.chance.choice
        caller = f"caller={pick(CALLERS)}; phone=608-555-01{self.chance.randrange(100):02}"
        reply = self.do(f"NEW {pick(TYPES)} {self.place()}; {pick(REMARKS)}; {caller}")
        return next(change.key for change in reply.entry.changes if change.table == "calls")

    def work(self, entries):
        """At most this many entries, within a day, leaving nobody on duty and no call open."""
        last, pick = self.desk.board.seq + entries - len(DAY_UNITS) - 3, self.chance.choice
        if last <= self.desk.board.seq:
            return
        self.do(f"ON {','.join(DAY_UNITS)}")
        for line in EMERGENCY if last - self.desk.board.seq > len(EMERGENCY) else ():
            self.now += 20
            self.do(line)
        while self.desk.board.seq < last:
            self.now += self.chance.randint(1, 2 * DAY_S // DAY_ENTRIES * 9 // 10)
            unit = self.desk.board.units[pick(DAY_UNITS)]
            if unit.call:
                on_scene = ["OK {}", "OK {}", f"NOTE {{}} {pick(REMARKS)}", "CLR {} NFR", "CLR {} NFR"]
                self.do({"DP": "ER {}", "ER": "AR {}"}.get(unit.status, pick(on_scene)).format(unit.id))
            elif (roll := self.chance.random()) < 0.6:
                self.do(f"DP {unit.id} {self.new_call()}")
            else:
                self.do(f"TS {unit.id} {self.place()}; WI XM{self.chance.randrange(50000):05}")
                if roll > 0.98:
                    self.do("UNDO")
        for name in DAY_UNITS:
            if self.desk.board.units[name].call:
                self.do(f"CLR {name} NFR")
        self.do(f"OFF {','.join(DAY_UNITS)}")
        assert not self.desk.board.calls

    def staff(self, units, calls):
        """Half the calls have a unit, as far as the units go."""
        names = [str(201 + n) for n in range(units)]
        for start in range(0, units, 50):
            self.do(f"ON {','.join(names[start : start + 50])}")
        numbers = [self.new_call() for _ in range(calls)]
        for name, number in zip(names, numbers[::2], strict=False):
            self.do(f"DP {name} {number}")


def repeat_day(desk, days):
    journal, board, connection = desk.journal, desk.board, desk.journal.connection
    entries = [Template(body) for (body,) in connection.execute("SELECT body FROM entries WHERE seq > 1 ORDER BY seq")]
    calls = [Template(body) for (body,) in connection.execute("SELECT body FROM calls ORDER BY id")]
    first_days_calls = board.tally.calls
    for day in range(1, days + 1):
        shifts = {"time": day * DAY_S, "seq": day * len(entries), "plate": day * 7919 % 50000, "house": day * 37 % 5000}
        shifts["number"] = shifts["serial"] = day * first_days_calls
        bodies = [entry.filled(shifts) for entry in entries]
        with journal.writing():
            if day < days:
                board = write_day(connection, board, bodies, [call.filled(shifts) for call in calls])
            else:  # the ordinary way, which leaves a snapshot
                for body in bodies:
                    board = journal.append(board, decode_entry(body))
    desk.state.board = journal.load()


def write_day(connection, board, entry_bodies, call_bodies):
    """The rows that `Journal.append` would leave, in bulk. Returns the board after them."""
    (head,) = connection.execute("SELECT hash FROM entries ORDER BY seq DESC LIMIT 1").fetchone()
    entries, rows = [decode_entry(body) for body in entry_bodies], []
    for entry, body in zip(entries, entry_bodies, strict=True):
        head = link(head, body)
        rows.append((entry.seq, entry.at, entry.operator, entry.verb, entry.undoable, entry.undoes, body, head))
    connection.executemany("INSERT INTO entries VALUES (?, ?, ?, ?, ?, ?, ?, ?)", rows)
    connection.executemany("INSERT INTO mentions VALUES (?, ?)", [(name, e.seq) for e in entries for name in e.about])
    file_words(connection, "entry_words", [(entry.at, entry.seq, entry_words(entry)) for entry in entries])
    (last_id,) = connection.execute("SELECT coalesce(max(id), 0) FROM calls").fetchone()
    rows = []
    for row_id, body in zip(count(last_id + 1), call_bodies):
        call = msgspec.json.decode(body, type=Call)
        words = "" if call.state == "struck" else call_words(call)
        serial = call_serial(call.number)
        rows.append((row_id, call.number, serial, call.state, call.received, call.closed, "", 0, words, body))
    connection.executemany("INSERT INTO calls VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", rows)
    file_words(connection, "call_words", [(row[4], row[0], row[8]) for row in rows])
    for _, run in groupby(entries, lambda entry: (entry.seq - 1) // CHECKPOINT_EVERY):
        board = replay(board, run)
        if board.seq % CHECKPOINT_EVERY == 0:
            take_snapshot(connection, board)
    return board


def build(path, entries, units=50, calls=30, end=None, day_entries=DAY_ENTRIES):
    """Exactly `entries` entries in a new file. A day must be long enough to hold a snapshot."""
    if Path(path).exists():
        raise SystemExit(f"{path} exists. Name a new file.")
    end = int(time.time() if end is None else end)
    history = entries - 1 - (-(-units // 50) + calls + min(units, -(-calls // 2)))
    if history < 0 or units < 1:
        raise SystemExit(f"{entries} entries are too few for that board, or it has no unit.")
    days = history // (day_entries - len(DAY_UNITS) - 3) + 2
    room = Room(Path(path), end - days * DAY_S)
    with room.desk as desk:
        room.work(min(day_entries, history))
        if length := desk.board.seq - 1:
            repeat_day(desk, history // length - 1)
        room.now = end - DAY_S
        room.work(history + 1 - desk.board.seq)
        room.now = end
        room.staff(units, calls)
        while desk.board.seq < entries:
            room.do("NOTE 201 radio check")


if __name__ == "__main__":
    began = time.perf_counter()
    build(sys.argv[1], *map(int, sys.argv[2:]))
    print(f"{time.perf_counter() - began:.0f} s, {Path(sys.argv[1]).stat().st_size / 2**20:.0f} MB")
