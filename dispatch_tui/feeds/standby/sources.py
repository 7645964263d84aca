"""Where the main CAD's files come from: one that is overwritten, or a folder. They are only ever read."""

import heapq
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime
from itertools import islice
from pathlib import Path
from typing import Protocol

from msgspec import Struct

from dispatch_tui.core.times import Zone
from dispatch_tui.feeds.standby.store import Signature, Store

MOST_BYTES = 50_000_000
SETTLE_S = 0.5  # a file written this lately may not be finished
BACKLOG_FILES = 2000  # read of a folder that is seen for the first time
WATCHED_FILES = 100  # the latest, which are the ones likely to be written again
SWEEP_S = 600  # how often every file's size and time are looked at
COARSE_TIME_S = 2.5  # some file systems keep times to two seconds, so a change can leave a folder's time as it was
_CHUNK = 2000

_UNFINISHED = re.compile(
    r"^[.~]|\.(tmp|temp|part|partial|filepart|crdownload|lock|swp)$|^(thumbs\.db|desktop\.ini)$", re.I
)
_STAMP = re.compile(r"(?<!\d)(20\d\d)-?(\d\d)-?(\d\d)[T_ -]?(\d\d)[-_.:]?(\d\d)(?:[-_.:]?(\d\d)\d{0,6})?(?!\d)(Z?)")


class SourceError(Exception):
    """The source cannot be reached just now."""


class Arrival(Struct, frozen=True):
    """One file, as it was at one moment."""

    name: str
    content: bytes
    written: int  # by the file system or the server
    stamp: int = 0  # by its name
    fault: str = ""  # why it could not be read


class Source(Protocol):
    shown: str
    unsettled: bool  # something is still being written
    notice: str

    def arrivals(self, now: float) -> Iterator[Arrival]:
        """What is new since the last call, oldest first. Raises `SourceError`."""

    def forget(self) -> None:
        """What was given last could not be kept, so it must be given again."""


def stamp_in(name: str, zone: Zone) -> int:
    """A copy loses a file's time, but not the one in its name."""
    for found in _STAMP.finditer(name):
        year, month, day, hour, minute, second = (int(part or 0) for part in found.groups()[:6])
        with suppress(ValueError):
            return int(datetime(year, month, day, hour, minute, second, tzinfo=UTC if found[7] else zone).timestamp())
    return 0


def _signature(path: str | Path) -> Signature:
    status = os.stat(path)
    return status.st_size, status.st_mtime_ns


def _is_settled(signature: Signature, last_look: Signature | None, now: float) -> bool:
    """The second test is for a share whose clock differs from ours."""
    return now - signature[1] / 1e9 >= SETTLE_S or signature == last_look


def _arrival(path: Path, signature: Signature, stamp: int = 0) -> Arrival | None:
    """None if it changed while it was read. Raises `OSError`."""
    written = signature[1] // 10**9
    if signature[0] > MOST_BYTES:
        return Arrival(path.name, b"", written, stamp, f"it is over {MOST_BYTES // 10**6} MB, which is the limit")
    content = path.read_bytes()
    return Arrival(path.name, content, written, stamp) if _signature(path) == signature else None


class Disk:
    """A file or a folder. Which it is can be told only while it is there, and a share may be mounted late."""

    def __init__(self, path: Path, store: Store, zone: Zone) -> None:
        self.path, self.store, self.zone = path, store, zone
        self.shown, self.unsettled, self.notice = str(path), False, ""
        self.forget()

    def forget(self) -> None:
        self._own: Signature | None = None
        self._look_again = self._sweep_at = 0.0
        self._pending: dict[str, Signature | None] = {}  # not yet read, with how each looked last time
        self._watched: dict[str, Signature] = {}

    def arrivals(self, now: float) -> Iterator[Arrival]:
        try:
            if self.path.is_dir():
                self._look_for_changes(now)
                yield from self._take(self.path, now)
            else:
                if (signature := _signature(self.path)) != self._own:
                    self._own = signature
                    self._pending.setdefault(self.path.name)
                yield from self._take(self.path.parent, now)
        except OSError as error:
            self.forget()
            raise SourceError(f"{self.shown} cannot be read: {error.strerror}.") from None

    def _names(self) -> Iterator[str]:
        with os.scandir(self.path) as entries:
            yield from (entry.name for entry in entries if entry.is_file())

    def _look_for_changes(self, now: float) -> None:
        """Polling, since a network share tells of no changes. While nothing happens, no listing is needed."""
        signature = _signature(self.path)
        if not 0 < self._sweep_at - now <= SWEEP_S:
            self._sweep()
            self._sweep_at, self._look_again = now + SWEEP_S, now + COARSE_TIME_S
        elif signature != self._own or 0 < self._look_again <= now:
            self._look_again = now + COARSE_TIME_S if signature != self._own else 0
            names = self._names()
            while chunk := list(islice(names, _CHUNK)):
                for name in self.store.new_names(chunk):
                    self._expect(name)
        self._own, folder = signature, os.fspath(self.path)
        for name, seen in list(self._watched.items()):
            try:
                if _signature(f"{folder}/{name}") != seen:
                    self._expect(name)
            except FileNotFoundError:
                del self._watched[name]

    def _expect(self, name: str) -> None:
        if not _UNFINISHED.search(name):
            self._pending.setdefault(name)

    def _files(self) -> Iterator[tuple[str, Signature]]:
        folder = os.fspath(self.path)
        for name in self._names():
            if not _UNFINISHED.search(name):
                with suppress(FileNotFoundError):
                    yield name, _signature(f"{folder}/{name}")

    def _order(self, file: tuple[str, Signature]) -> tuple[float, int, str]:
        name, (_, time_ns) = file
        return stamp_in(name, self.zone) or time_ns / 1e9, time_ns, name

    def _sweep(self) -> None:
        if not self.store.count_files():
            self._pass_over_backlog()
        latest: list[tuple[int, str, Signature]] = []
        known = 0
        for name, signature in self._files():
            stored = self.store.signature(name)
            known += stored is not None
            if stored != signature:
                self._expect(name)
            else:
                push = heapq.heappush if len(latest) < WATCHED_FILES else heapq.heappushpop
                push(latest, (signature[1], name, signature))
        self._watched = {name: signature for _, name, signature in sorted(latest)}
        # An empty folder may be a share that is not mounted, whose files will be back.
        if 0 < known < self.store.count_files():
            self.store.keep_only_files(self._names())

    def _pass_over_backlog(self) -> None:
        newest = heapq.nlargest(BACKLOG_FILES + 1, map(self._order, self._files()))
        if newest[BACKLOG_FILES:]:
            self.store.note_files(file for file in self._files() if self._order(file) <= newest[-1])
            older = self.store.count_files()
            self.notice = f"Only the newest {BACKLOG_FILES:,} files are read, and not the {older:,} before them."

    def _take(self, folder: Path, now: float) -> Iterator[Arrival]:
        ready, in_folder = [], folder == self.path
        for name, last_look in list(self._pending.items()):
            try:
                signature = self._pending[name] = _signature(folder / name)
            except FileNotFoundError:
                del self._pending[name]
                continue
            if self.store.signature(name) == signature:
                del self._pending[name]
            elif _is_settled(signature, last_look, now):
                ready.append((name, signature))
        for name, signature in sorted(ready, key=self._order):
            try:
                arrival = _arrival(folder / name, signature, stamp_in(name, self.zone) if in_folder else 0)
            except OSError as error:  # it stays pending: Windows locks a file while it is written
                yield Arrival(name, b"", signature[1] // 10**9, fault=str(error.strerror))
                continue
            if arrival:
                self.store.note_files([(name, signature)])
                del self._pending[name]
                self._watched.pop(name, None)
                self._watched[name] = signature
                if len(self._watched) > WATCHED_FILES:
                    del self._watched[next(iter(self._watched))]
                yield arrival
        self.unsettled = bool(self._pending)
