"""Tracks which consoles are open on a SQLite file. It is no part of the record, and is made again if lost.

`<database>-room` is a row of slots, one to a console. There is no lock to wait for: a slot read while it is being
written fails its checksum, and of two consoles that take the same slot, one moves at its next turn.
"""

import json
import os
import stat
import zlib
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from dispatch_tui.journal.waiting import Waiting
from dispatch_tui.system import follow_mode, private_file

SLOT_BYTES = 1024
SLOTS = 128
GONE_AFTER_S = 4.0


class _Slot(NamedTuple):
    console: str
    position: str
    lost: bool  # the path no longer leads to the file that this console has open


class Presence:
    """Announces one console to the others on its database, and finds out which of them are open."""

    def __init__(self, database: Path, console: str) -> None:
        self.database, self.console = database, console

    def others(self, now: float) -> list[str]:
        """The consoles that are open, for a program that is not one."""
        return [slot.console for slot in self._read(now)]

    def lost(self, now: float) -> list[str]:
        """The other open consoles that say that their file was moved, deleted or overwritten."""
        return [slot.console for slot in self._read(now) if slot.lost and slot.console != self.console]

    def _read(self, now: float) -> list[_Slot]:
        found: list[_Slot] = []
        for path in (Path(f"{os.path.realpath(self.database)}-room"), *self._spares()):
            with suppress(OSError), open(path, "rb") as file:
                found += filter(None, _slots(file.read(SLOTS * SLOT_BYTES), now))
        return found

    def _spares(self) -> list[Path]:
        """Where consoles announce themselves while the database's whole folder is gone."""
        return [file for folder in Waiting(self.database).spares() if os.path.isfile(file := folder / "room")]

    def exchange(self, position: str | None, now: float, lost: bool = False) -> dict[str, str] | None:
        """Say where this console is, or with None that it has gone. Gives every live one; None if it cannot tell."""
        with suppress(OSError):
            database = self.database.resolve()
            path = database.with_name(f"{database.name}-room")
            if not database.parent.exists():  # making the folder again would be in the way of putting it back
                path = Waiting(database).make_spare() / "room"
            private_file(path, like=database if database.exists() else None)
            if not stat.S_ISREG(path.lstat().st_mode):
                return None
            follow_mode(path, database)
            slots = self._write(path, b"" if position is None else _record(self.console, position, now, lost), now)
            for spare in set(self._spares()) - {path}:
                self._write(spare, b"", now)
            others = {slot.console: slot.position for slot in slots if slot and slot.console != self.console}
            return others if position is None else others | {self.console: position}
        return None

    def _write(self, path: Path, record: bytes, now: float) -> list[_Slot | None]:
        """Returns the slots as they were. An empty record frees this console's."""
        with path.open("r+b", buffering=0) as file:
            slots = _slots(file.read(SLOTS * SLOT_BYTES), now)
            own = [n for n, slot in enumerate(slots) if slot and slot.console == self.console]
            free = [n for n, slot in enumerate([*slots, None][:SLOTS]) if slot is None]
            for place in own or (free[:1] if record else []):
                file.seek(place * SLOT_BYTES)
                file.write(record.ljust(SLOT_BYTES))
        return slots


def _record(console: str, position: str, now: float, lost: bool) -> bytes:
    """One too long for its slot is left out, so the others cover for that console."""
    body = json.dumps([console, position, now] + [True] * lost).encode()  # earlier versions read only three
    record = b"%08x%s" % (zlib.crc32(body), body)
    return record if len(record) <= SLOT_BYTES else b""


def _slots(data: bytes, now: float) -> list[_Slot | None]:
    return [_live(data[at : at + SLOT_BYTES], now) for at in range(0, len(data), SLOT_BYTES)]


def _live(slot: bytes, now: float) -> _Slot | None:
    body = slot[8:].rstrip()
    with suppress(ValueError, TypeError):
        if int(slot[:8], 16) == zlib.crc32(body):
            console, position, at, *more = json.loads(body)
            if abs(now - at) < GONE_AFTER_S:  # either way, since the clock may have been set back
                return _Slot(str(console), str(position), any(more[:1]))
    return None
