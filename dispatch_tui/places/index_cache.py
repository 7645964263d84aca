"""Keeps a desk's street indexes in step with its board, and remakes from the journal any that is missing."""

import os
import sqlite3
import threading
from collections.abc import Callable, Iterable
from contextlib import closing, suppress
from pathlib import Path

from dispatch_tui.core.board import Board
from dispatch_tui.core.rows.places import StreetFile
from dispatch_tui.journal import Journal, JournalError
from dispatch_tui.places.gazetteer import Gazetteer
from dispatch_tui.places.index import Contents, Index, unpack, write_index
from dispatch_tui.places.listing import Listing
from dispatch_tui.places.roads.model import unpack_geography


def index_path(database: Path, key: str) -> Path:
    return Path(f"{os.path.realpath(database)}-streets-{key}")


def discard_indexes(database: Path, keys: Iterable[str]) -> None:
    for key in keys:
        with suppress(OSError):  # some systems refuse while a console has it open
            index_path(database, key).unlink()


def make_index(database: Path | None, key: str, contents: Callable[[], Contents]) -> Index:
    """Beside the database; or in memory, if it cannot be written there."""
    if database:
        with suppress(OSError, sqlite3.Error):
            write_index(index_path(database, key), contents())
            if index := Index.opened(index_path(database, key)):
                return index
    return Index.in_memory(contents())


class IndexCache:
    """The open street indexes of one desk, and the gazetteer made from them."""

    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self._indexes: dict[str, Index] = {}
        self._remaking: dict[str, threading.Thread] = {}
        self._faults: dict[str, str] = {}
        self._made_of: object = None
        self._gazetteer = Gazetteer()

    def gazetteer(self, board: Board, wait: bool) -> Gazetteer:
        """Unless `wait`, a file whose index has to be remade is left out until it is ready."""
        if self._gazetteer.listing.damaged:
            self._drop_damaged()
        for key, file in board.street_files.items():
            if key not in self._indexes and key not in self._remaking:
                self._fetch(key, file, wait)
            elif wait and key in self._remaking:
                self._remaking[key].join()
        ready = [key for key in board.street_files if key in self._indexes]
        ready.sort(key=lambda key: -board.street_files[key].order)
        made_of = ready, board.place_edits, len(board.street_files)
        if made_of != self._made_of:
            self._gazetteer.listing.close()
            # Windows would not let the import that replaced them delete them while they were open here.
            self._drop([key for key in list(self._indexes) if key not in board.street_files])
            listing = Listing([self._indexes[key] for key in ready], board.place_edits)
            # With a file missing, a good address would be marked as unverified.
            whole = len(ready) == len(board.street_files)
            self._gazetteer = Gazetteer(listing, whole and any(not board.street_files[key].of_beats for key in ready))
            self._made_of = made_of
        missing = (key for key in board.street_files if key not in self._indexes)
        self._gazetteer.trouble = next((self._faults.get(key, "Its index is being remade.") for key in missing), "")
        return self._gazetteer

    def _fetch(self, key: str, file: StreetFile, wait: bool) -> None:
        database = self._journal.path
        if key in self._faults:
            return
        if database and (index := Index.opened(index_path(database, key))):
            self._indexes[key] = index
        elif wait or not database:
            self._remake(key, file, self._journal)
        else:
            self._remaking[key] = threading.Thread(target=self._remake_apart, args=(key, file), daemon=True)
            self._remaking[key].start()

    def _remake(self, key: str, file: StreetFile, journal: Journal) -> None:
        try:
            with journal.reading():
                bodies = [journal.history.attached(digest) for digest in file.attachments]
                lines = [journal.history.attached(digest) for digest in file.geography]
            self._indexes[key] = make_index(
                journal.path, key, lambda: Contents(unpack(bodies), unpack_geography(lines))
            )
        except JournalError as error:
            self._faults[key] = str(error)

    def _remake_apart(self, key: str, file: StreetFile) -> None:
        try:
            with closing(Journal(self._journal.path)) as journal:
                self._remake(key, file, journal)
        except JournalError as error:
            self._faults[key] = str(error)

    def _drop_damaged(self) -> None:
        self._drop([key for key, index in list(self._indexes.items()) if index in self._gazetteer.listing.damaged])

    def _drop(self, keys: Iterable[str]) -> None:
        for key in keys:
            self._indexes.pop(key).close()
            self._remaking.pop(key, None)
            if self._journal.path:
                discard_indexes(self._journal.path, [key])
        self._made_of = None

    def close(self) -> None:
        self._gazetteer.listing.close()
        for index in list(self._indexes.values()):
            index.close()
