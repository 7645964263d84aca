"""Writes the kept database of the current format, and what it holds: python tests/formats/make.py

Once a format is released its files are never made again: they stand for what agencies have on disk.
"""

import gzip
import json
import sys
import tempfile
from datetime import datetime
from functools import partial
from pathlib import Path

import msgspec

from dispatch_tui.core.board import Call
from dispatch_tui.core.commands import Command
from dispatch_tui.core.entries import ROW_TYPES
from dispatch_tui.core.late import to_settle
from dispatch_tui.core.verbs.room import operators
from dispatch_tui.desk.access import enter, seal_password, token_digest
from dispatch_tui.desk.desk import UnguardedDesk
from dispatch_tui.desk.offline.overlay import OVERTAKEN
from dispatch_tui.exchange.importers.calls.load_history import load_history
from dispatch_tui.exchange.importers.streets import load_streets
from dispatch_tui.journal.derived import SNAPSHOT_EVERY, TABLES
from dispatch_tui.journal.schema import FORMAT

PASSWORD = "a fixture's password"
STREETS = "Address,Latitude,Longitude,Beat\n25 Sample St,30.0043,-39.9983,1\n50 Sample St,30.0043,-39.9967,1\n"
IMPORTED = Call(number="P1", type="Noise", priority="C", location="9 Sample St", received=1_700_000_000)
BEFORE_THE_SNAPSHOT = """\
ON 211,212,213,214,215; beat=1
ROSTER 216; officers=Alex Sample; pin=4321
PLACE Fable Park; address=25 Sample St
PREMISE 50 Sample St; large dog; hazard=yes
CONTACT Sample County Sheriff; phone=555-0101
WRECKER Sample Towing; phone=555-0141
WRECKER Fable Wreckers; phone=555-0142
BOLO grey van, Zoë Madeup driving; plate=XMPL9
OUTAGE start
NEW FIGHT 25 Sample St; two people; caller=Pat Madeup; phone=555-0100; weapon=yes
DP 211,212 #1
AR 211
IC #1 211; post=Fable Park
TS 213 50 Sample St; WI XMPL1
TOW #2; abandoned=yes
TOWNO #2 busy
TOWSTEP #2 checks
CLR 213 NFR
NEW NOISE Fable Park
UNDO
NOTE P1 seen again
HOLD
RESUME; by=Sgt Example
"""
AFTER_THE_SNAPSHOT = """\
NEW THEFT 50 Sample St; a bicycle
TS 214 Fable Park; WI XMPL2
HIT 214 F
MSG D13 ring me
ROLL
EMER 215
HANDOVER D13; all quiet but for 215
"""


def contents(desk):
    calls = list(desk.journal.history.calls())
    return json.loads(msgspec.json.encode({"board": desk.board, "calls": calls}))


def work(desk, lines):
    for line in lines:
        reply = desk.submit(line)
        assert reply.ok, f"{line}: {reply.message}"


def clash(draft, order):
    to_settle(draft, order["command"], "214 was sent elsewhere meanwhile.")
    return f"Not carried out: {order['command']}."


def build(path):
    """Returns what it holds."""
    start = datetime.fromisoformat("2026-03-02T14:00-06:00").timestamp()
    entries = []
    with UnguardedDesk(path, "wisconsin", "D12", "fixture", lambda: start + len(entries)) as desk:
        desk.listeners.append(entries.append)
        (streets := path.with_name("streets.csv")).write_text(STREETS, encoding="utf-8")
        load_streets(desk, streets)
        load_history(desk, [IMPORTED, msgspec.structs.replace(IMPORTED, number="P2")], "old.csv")
        work(desk, BEFORE_THE_SNAPSHOT.splitlines())
        work(desk, [f"SHIFTLOG line {line}" for line in range(desk.board.seq, SNAPSHOT_EVERY)])
        work(desk, AFTER_THE_SNAPSHOT.splitlines())
        desk.record(Command(OVERTAKEN, {"command": "DP 214 #2"}), clash)
        account = partial(operators.add, name="D12", role="supervisor", sealed=seal_password(desk, "D12", PASSWORD))
        enter(desk, operators.ACCOUNT, "add", "D12", account)
        token = partial(operators.add_token, name="gateway", role="dispatcher", digest=token_digest("made up"))
        enter(desk, operators.ACCOUNT, "token", "gateway", token)

        connection = desk.journal.connection
        empty = [name for name in ROW_TYPES if not desk.board.table(name)]
        tables = [name for name in ("attachments", *TABLES) if f"{name}_listed" not in TABLES]
        empty += [name for name in tables if not connection.execute(f"SELECT * FROM {name} LIMIT 1").fetchall()]
        assert not empty, f"Add commands that fill {', '.join(empty)}."
        return contents(desk)


def main(folder):
    with tempfile.TemporaryDirectory() as scratch:
        held = build(path := Path(scratch, "fixture.db"))
        (folder / f"format-{FORMAT}.db.gz").write_bytes(gzip.compress(path.read_bytes(), mtime=0))
    (folder / f"format-{FORMAT}.json").write_text(json.dumps(held, separators=(",", ":")) + "\n", encoding="utf-8")
    print(f"Wrote format-{FORMAT}.db.gz and format-{FORMAT}.json.")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent)
