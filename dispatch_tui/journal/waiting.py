"""Keeps what a journal cannot take yet where every program on this machine finds it, as one small file each.

There is no lock to wait for: a file appears whole, by a rename, and whoever records it removes it. Each goes in the
first folder that will take it: `<database>-waiting`, or with that disk full or read-only, a spare one elsewhere.
"""

import hashlib
import os
import time
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from dispatch_tui.system import folder_like, private_file, spare_folders, sync_folder, writable_only_like

HELD, UNCHECKED = "held", "unchecked"  # the kinds of slip that are commands


class Slip(NamedTuple):
    """One thing that is waiting. The journal accepts its ticket once."""

    kind: str
    ticket: str
    body: bytes


class Waiting:
    """The slips that are waiting for one database."""

    def __init__(self, database: Path) -> None:
        self._database = Path(os.path.realpath(database))
        name = f"dispatch-waiting-{hashlib.sha256(os.fsencode(self._database)).hexdigest()[:16]}"
        self._folders = [Path(f"{self._database}-waiting"), *(folder / name for folder in spare_folders())]

    def _trusted(self, folder: Path) -> bool:
        """A slip is recorded without a sign-in, so it must come from someone who could write the database anyway."""
        return writable_only_like(folder, self._database)

    def add(self, slip: Slip) -> bool:
        """Whether any folder took it. It is then on disk."""
        # After every other, though Windows's clock moves only every 16 ms and any clock may step back.
        turn = max([time.time_ns(), *(int(file.name.partition(".")[0]) + 1 for _, _, file in self._files()[-1:])])
        for folder in self._folders:
            draft = folder / f".{slip.ticket}"
            try:
                folder_like(folder, self._database)
                if not self._trusted(folder):
                    continue
                _put(slip.body, draft, folder / f"{turn:020}.{slip.kind}.{slip.ticket}")
            except OSError:
                with suppress(OSError):
                    draft.unlink(missing_ok=True)
            else:
                sync_folder(folder)
                return True
        return False

    def _files(self) -> list[tuple[str, str, Path]]:
        """The kind and ticket of each, oldest first."""
        found: list[Path] = []
        for folder in filter(self._trusted, self._folders):
            with suppress(OSError):
                found += folder.iterdir()
        named = sorted((file.name.split("."), file) for file in found)
        return [(parts[1], parts[2], file) for parts, file in named if len(parts) == 3 and parts[0].isdecimal()]

    def folders_with(self, *kinds: str) -> list[Path]:
        return sorted({file.parent for kind, _, file in self._files() if kind in kinds})

    def spares(self) -> list[Path]:
        """The folders away from the database that are there, and can be trusted."""
        return list(filter(self._trusted, self._folders[1:]))

    def make_spare(self) -> Path:
        """Raises `OSError`."""
        for folder in self._folders[1:]:
            with suppress(OSError):
                folder_like(folder, self._database)
            if self._trusted(folder):
                return folder
        raise OSError("There is no other folder that can be written to.")

    def count(self) -> int:
        return len(self._files())

    def slips(self, *kinds: str, known: Collection[str] = ()) -> list[Slip]:
        """Those of these kinds, oldest first, without the `known` tickets."""
        found = []
        for kind, ticket, file in self._files():
            if kind in kinds and ticket not in known:
                with suppress(OSError):  # another program has just recorded it
                    found.append(Slip(kind, ticket, file.read_bytes()))
        return found

    def rewrite(self, change: Callable[[bytes], bytes]) -> None:
        """Each keeps its place. One that is recorded meanwhile and so comes back is known by its ticket."""
        for _, ticket, file in self._files():
            with suppress(FileNotFoundError):
                if (new := change(old := file.read_bytes())) != old:
                    _put(new, file.with_name(f".{ticket}"), file)

    def remove(self, tickets: Iterable[str]) -> None:
        """One that cannot be removed is known by its ticket, and is never recorded again."""
        done = set(tickets)
        for _, ticket, file in self._files() if done else ():
            if ticket in done:
                with suppress(OSError):
                    file.unlink()


def _put(body: bytes, draft: Path, target: Path) -> None:
    with private_file(draft, like=draft.parent).open("wb") as file:
        file.write(body)
        file.flush()
        os.fsync(file.fileno())
    draft.replace(target)
