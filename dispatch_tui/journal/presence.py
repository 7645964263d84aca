"""Tracks which consoles are open on a SQLite file. It is no part of the record; losing it only shows more duties.

`<database>-room` is a row of slots, one to a console. There is no lock to wait for: a slot read while it is being
written fails its checksum, and of two consoles that take the same slot, one moves at its next turn.
"""

import json
import stat
import zlib
from contextlib import suppress
from pathlib import Path

from dispatch_tui.system import follow_mode, private_file

SLOT_BYTES = 1024
SLOTS = 128
GONE_AFTER_S = 4.0


class Presence:
    """Announces one console to the others on its database, and finds out which of them are open."""

    def __init__(self, database: Path, console: str) -> None:
        self.database, self.console = database, console

    def others(self, now: float) -> list[str]:
        """The consoles that are open, for a program that is not one."""
        with suppress(OSError), open(f"{self.database.resolve()}-room", "rb") as file:
            return [slot[0] for slot in _slots(file.read(SLOTS * SLOT_BYTES), now) if slot]
        return []

    def exchange(self, position: str | None, now: float) -> dict[str, str] | None:
        """Say where this console is, or with None that it has gone. Gives every live one; None if it cannot tell."""
        with suppress(OSError):
            database = self.database.resolve()
            path = private_file(database.with_name(f"{database.name}-room"), like=database)
            if not stat.S_ISREG(path.lstat().st_mode):
                return None
            follow_mode(path, database)
            with path.open("r+b", buffering=0) as file:
                slots = _slots(file.read(SLOTS * SLOT_BYTES), now)
                own = [n for n, slot in enumerate(slots) if slot and slot[0] == self.console]
                free = [n for n, slot in enumerate([*slots, None][:SLOTS]) if slot is None]
                record = b"" if position is None else _record(self.console, position, now)
                for place in own or (free[:1] if record else []):
                    file.seek(place * SLOT_BYTES)
                    file.write(record.ljust(SLOT_BYTES))
            others = {slot[0]: slot[1] for slot in slots if slot and slot[0] != self.console}
            return others if position is None else others | {self.console: position}
        return None


def _record(console: str, position: str, now: float) -> bytes:
    """One too long for its slot is left out, so the others cover for that console."""
    body = json.dumps([console, position, now]).encode()
    record = b"%08x%s" % (zlib.crc32(body), body)
    return record if len(record) <= SLOT_BYTES else b""


def _slots(data: bytes, now: float) -> list[tuple[str, str] | None]:
    return [_live(data[at : at + SLOT_BYTES], now) for at in range(0, len(data), SLOT_BYTES)]


def _live(slot: bytes, now: float) -> tuple[str, str] | None:
    body = slot[8:].rstrip()
    with suppress(ValueError, TypeError):
        if int(slot[:8], 16) == zlib.crc32(body):
            console, position, at = json.loads(body)
            if abs(now - at) < GONE_AFTER_S:  # either way, since the clock may have been set back
                return str(console), str(position)
    return None
