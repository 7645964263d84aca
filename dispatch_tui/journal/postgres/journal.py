"""Writes the journal on PostgreSQL, and reads it from this machine's copy, which has only confirmed entries."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from dispatch_tui.core.board import Board
from dispatch_tui.core.entries import Entry
from dispatch_tui.core.rows.fixes import Fix
from dispatch_tui.journal.attachments import IMPORT, PERMANENT, Packed
from dispatch_tui.journal.errors import CommitUnknown, JournalError, LinkDown, WrongCopy, failure
from dispatch_tui.journal.expunging.orders import ORDER
from dispatch_tui.journal.location import Shared
from dispatch_tui.journal.postgres import tracks
from dispatch_tui.journal.postgres.copying import Copy
from dispatch_tui.journal.postgres.expunging import send_blanked
from dispatch_tui.journal.postgres.follower import Follower
from dispatch_tui.journal.postgres.server import ANSWER_S, CONNECT_S, Server, link_down, settings
from dispatch_tui.journal.redirect import Redirect, redirect_of
from dispatch_tui.journal.schema import TICKET
from dispatch_tui.journal.sqlite import Journal
from dispatch_tui.journal.tracks import PositionStore

CATCH_UP_S = 1.0
LEAST_WAIT_S = 0.5  # the link's own thread writes to the copy, and that is no trouble


class SharedJournal(Journal):
    """A journal that several machines share through a PostgreSQL server."""

    shared = True

    def __init__(self, where: Shared) -> None:
        hosts = str(settings(where).get("host", "")).count(",") + 1
        self.where = where
        self._follower = Follower(where)
        self._server: Server | None = None  # while it is in use
        super().__init__(where)
        self.copy = Copy(self, where.center)
        try:
            self._follower.start()
            self._await_link(hosts * CONNECT_S + 0.2)
        except BaseException:
            self.close()
            raise

    def _await_link(self, seconds: float) -> None:
        follower = self._follower
        with self.reading():
            usable = self.head()[0] and redirect_of(self.connection) == Redirect("copy", self.where.center)
        if not follower.tried.wait(seconds) and (follower.reached.is_set() or not usable):
            follower.tried.wait()  # it is catching up, and each step has its own time limit
        if self.link_up:
            return
        if isinstance(follower.trouble, WrongCopy):
            raise follower.trouble
        if not usable:
            raise JournalError(f"{follower.trouble} This machine has no copy of that center to work from.")

    @property
    def link_up(self) -> bool:
        return self._follower.writer is not None

    @property
    def link_trouble(self) -> str:
        trouble = self._follower.trouble
        return "" if self.link_up else trouble.brief or str(trouble)

    def has_moved(self) -> bool:
        return bool(self._follower.moved_to)

    def announce(self, console: str, position: str) -> None:
        """Repeated to the room for as long as this journal is open."""
        self._follower.announced = {console: position}

    def present(self) -> dict[str, str]:
        """The position of each console heard in the last few seconds."""
        return self._follower.present()

    def position_store(self) -> PositionStore:
        return tracks.ServerTracks(self.where)

    def shared_trail(self, device: str, since: int) -> list[Fix]:
        with self.server() as server:
            return tracks.trail(server, device, since)

    def wait_at_most(self, seconds: float) -> None:
        super().wait_at_most(max(seconds, LEAST_WAIT_S))

    @contextmanager
    def server(self) -> Iterator[Server]:
        """Raises `LinkDown`."""
        if self._server:
            yield self._server
            return
        follower = self._follower
        if not (server := follower.writer):
            error = LinkDown(str(follower.trouble))
            error.brief = self.link_trouble
            raise error
        with follower.writer_in_use:
            self._server = server
            try:
                yield server
            except LinkDown as error:
                if server.connection.closed:
                    follower.lost(server, error)
                raise
            except WrongCopy as error:
                follower.lost(server, error)
                raise
            finally:
                self._server = None

    def catch_up(self, server: Server, last: int, seconds: float = CATCH_UP_S) -> None:
        if last > max(self._follower.confirmed, self.head()[0]):
            server.confirm()
        until = time.monotonic() + seconds
        while self.copy.advance(server, last, partial(server.download, seconds=max(seconds, ANSWER_S))):
            if time.monotonic() > until and self.head()[0] < last:
                raise link_down(self.where.center, "this machine's copy is still catching up")

    @contextmanager
    def writing(self) -> Iterator[None]:
        """Raises `LinkDown` if nothing was recorded, and `CommitUnknown` if it may have been."""
        sent: tuple[int, str] | None = None
        try:
            with self.server() as server:
                self.catch_up(server, self._follower.confirmed)  # first, so that the room does not wait for it
                server.lock()
                confirmed = 0
                try:
                    last = self._ready(server)
                    with self.writing_here():
                        yield
                        query = f"SELECT seq, body, hash, {TICKET} FROM entries WHERE seq > ? ORDER BY seq"
                        if rows := self.connection.execute(query, (last,)).fetchall():
                            server.ask("BEGIN")
                            send_blanked(self.connection, server, last)
                            server.insert(rows)
                            sent, began = self.head(), time.monotonic()
                            server.commit("COMMIT")
                            confirmed = sent[0]
                finally:
                    server.unlock(confirmed)
        except JournalError as error:
            if not sent:
                raise
            if not self._arrived(*sent, until=began + ANSWER_S):
                unknown = CommitUnknown(
                    f"{error} The entry may have been recorded: check the log before entering it again."
                )
                unknown.brief = error.brief
                raise unknown from None

    def _ready(self, server: Server) -> int:
        last, moved_to = server.state()
        if moved_to:
            raise failure(self.where.center, f"was moved to {moved_to}, and takes no more entries. Give that as --db")
        self.catch_up(server, last)
        if self.head()[0] > last:
            self.copy.check(server)
        return last

    def _arrived(self, seq: int, digest: str, until: float) -> bool:
        """Whether an entry whose commit was cut off has come back from the server, confirmed."""
        self._follower.up.wait(min(CATCH_UP_S, max(0, until - time.monotonic())))
        try:
            with self.reading():
                query = "SELECT 1 FROM entries WHERE seq = ? AND hash = ?"
                return bool(self.connection.execute(query, (seq, digest)).fetchall())
        except JournalError:
            return False

    def append(self, board: Board, entry: Entry) -> Board:
        if entry.verb == IMPORT and not self.copy.finish_import(entry):
            raise failure(self.where.center, "took another import at the same time. Import the file again")
        if entry.verb == ORDER and self._server:
            self._server.keep_lock()
        return super().append(board, entry)

    def attach(self, body: bytes) -> str:
        packed = Packed.of(body)
        with self.server() as server:
            server.upload(packed)
        if self.connection.in_transaction:
            packed.store(self.connection, PERMANENT)
        else:
            with self.writing_here():
                packed.store(self.connection, PERMANENT)
        return packed.digest

    def close(self, untouched: bool = False) -> None:
        if self._follower.is_alive():
            self._follower.stop()
        super().close(untouched)
