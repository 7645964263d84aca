"""A made-up CAD's list of active calls, to try the standby on. The list follows from the time alone."""

import csv
import random
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

from dispatch_tui.policy.bundled import DATA

HEADINGS = "Call Number,Received,Type,Priority,Location,Unit,Dispatched,Arrived,Status,Made-up Town"
CALL_EVERY_S = 40
_TYPES = {"FIGHT": "1", "DOMESTIC": "2", "CRASH": "2", "ALARM": "3", "THEFT": "3", "NOISE": "4"}


def _column(file: str, name: str) -> list[str]:
    with (DATA / "town" / file).open(encoding="utf-8", newline="") as lines:
        return [row[name] for row in csv.DictReader(lines) if row[name]]


def is_made_up(path: Path) -> bool:
    with suppress(OSError), path.open("rb") as file:
        return file.read(len(HEADINGS)) == HEADINGS.encode()
    return False


def active_calls(now: int) -> str:
    return "\n".join([HEADINGS, *_rows(now), ""])


def _rows(now: int) -> Iterator[str]:
    def passed(at: int) -> str:
        return datetime.fromtimestamp(at, UTC).isoformat() if at <= now else ""

    units, places = _column("line_up.csv", "Call sign"), _column("streets.csv", "Address")
    latest = now // CALL_EVERY_S
    # A call ends before its unit's turn comes round again.
    for serial in range(latest - len(units) + 1, latest + 1):
        dice, received = random.Random(serial), serial * CALL_EVERY_S
        kind, place = dice.choice(list(_TYPES)), dice.choice(places)
        dispatched = received + dice.randint(10, 70)
        arrived = dispatched + dice.randint(20, 60)
        if now < arrived + dice.randint(60, 300):
            status = "On Scene" if arrived <= now else "Dispatched" if dispatched <= now else "Pending"
            unit = units[serial % len(units)] if dispatched <= now else ""
            cells = f"M{serial % 10**7:07}", passed(received), kind, _TYPES[kind], f'"{place}"', unit
            yield ",".join([*cells, passed(dispatched), passed(arrived), status, "Fableton"])
