"""Keeps the link to the server open, and this machine's copy up to date."""

import logging
import threading
import time
from contextlib import ExitStack, closing, suppress

import msgspec

from dispatch_tui.journal.errors import JournalError, LinkDown, LoginRefused
from dispatch_tui.journal.location import Shared
from dispatch_tui.journal.postgres import tracks
from dispatch_tui.journal.postgres.copying import Copy
from dispatch_tui.journal.postgres.server import Server, link_down
from dispatch_tui.journal.sqlite import Journal
from dispatch_tui.journal.tracks import Tracks

BEAT_S = 1.0
HEARD_S = 4.0
RETRY_S = 0.25
REFUSED_S, LONGEST_REFUSED_S = 15.0, 120.0  # a server may lock a role out for trying a wrong password often
GATHER_S = 0.15  # in a busy room, entries are copied several to a commit
SCRUB_AGAIN_S = 30.0  # each try rewrites the whole copy
GAP_S = 0.03  # between the steps of a long job, for whoever is waiting for the copy


class Follower(threading.Thread):
    """The thread that listens to the server, copies new entries and reconnects when the link breaks."""

    def __init__(self, where: Shared) -> None:
        super().__init__(name="link", daemon=True)
        self._where = where
        self.writer: Server | None = None  # for the journal's own thread; None while the link is down
        self.writer_in_use = threading.Lock()
        self.trouble: JournalError = link_down(where.center, "the server does not answer")
        self.confirmed = 0  # the last entry known to be safe from a failover
        self.moved_to = ""
        self.reached, self.tried, self.up = threading.Event(), threading.Event(), threading.Event()
        self.announced: dict[str, str] = {}
        self.heard: dict[str, tuple[str, float]] = {}
        self._listener: Server | None = None
        self._stopping = threading.Event()
        self._told: dict[str, str] = {}
        self._next_scrub = 0.0
        self._refused_s = 0.0
        self._tracks = Tracks(where)

    def run(self) -> None:
        while not self._stopping.is_set():
            try:
                with ExitStack() as stack:
                    self._follow(stack)
            except JournalError as error:
                self.trouble = error
            except Exception as error:  # the link must come back, whatever went wrong
                logging.getLogger("dispatch_tui").exception("The link failed")
                self.trouble = link_down(self._where.center, type(error).__name__)
            self.tried.set()
            self._stopping.wait(self._pause_s())

    def _pause_s(self) -> float:
        if isinstance(self.trouble, LoginRefused):
            self._refused_s = min(max(2 * self._refused_s, REFUSED_S), LONGEST_REFUSED_S)
            return self._refused_s
        self._refused_s = 0.0
        return RETRY_S if isinstance(self.trouble, LinkDown) else BEAT_S

    def _follow(self, stack: ExitStack) -> None:
        server = self._listener = stack.enter_context(closing(Server(self._where)))
        self.reached.set()
        self._refused_s = 0.0
        server.set_up()
        if self._stopping.is_set():
            return
        copy = Copy(stack.enter_context(closing(Journal(self._where))), self._where.center)
        copy.check(server)
        server.ask("LISTEN dispatch_entries; LISTEN dispatch_presence; LISTEN dispatch_import")
        server.ask(f"LISTEN {tracks.CHANNEL}")
        last = server.state()[0]
        server.confirm()
        self.confirmed = last
        self._catch_up(server, copy)
        stack.callback(self._tracks.close)
        tracks.copy_here(self._tracks, tracks.latest(server))
        writer = Server(self._where)
        stack.callback(self._retire, writer)
        self.writer = writer
        self.up.set()
        self.tried.set()
        self._listen(server, writer, copy)

    def _retire(self, writer: Server) -> None:
        self.writer = None
        self.up.clear()
        self.heard = {}
        writer.cut()
        with self.writer_in_use:
            writer.close()

    def _catch_up(self, server: Server, copy: Copy) -> None:
        while not self._stopping.is_set() and copy.advance(server, last := self.confirmed, server.download):
            if copy.journal.head()[0] < last:
                self._stopping.wait(GAP_S)
        if time.monotonic() >= self._next_scrub:
            done = False
            with suppress(JournalError):
                done = copy.journal.scrub()
            self._next_scrub = 0.0 if done else time.monotonic() + SCRUB_AGAIN_S

    def _listen(self, server: Server, writer: Server, copy: Copy) -> None:
        next_beat, seen, importing, fetched = 0.0, 0, True, 0.0
        while self.writer and not self._stopping.is_set():
            if time.monotonic() >= next_beat or self._told != self.announced:
                next_beat = time.monotonic() + BEAT_S
                if seen > self.confirmed:  # its writer never said so
                    server.confirm()
                    self.confirmed = max(self.confirmed, seen)
                seen = self._beat(server, writer)
            try:
                self._catch_up(server, copy)
                if importing:  # staged as it goes, so that its entry holds nothing up when it comes
                    batch, digests = server.ask("SELECT batch, digests FROM dispatch.importing")[0]
                    importing = copy.stage(batch, digests.split(), server.download)
            except JournalError as error:
                if error.code != "SQLITE_BUSY":
                    raise
            with server.within(None):
                notices = list(server.connection.notifies(timeout=GAP_S if importing else RETRY_S, stop_after=1))
                if notices and (rest := fetched + GATHER_S - time.monotonic()) > 0:
                    self._stopping.wait(rest)
                    notices += server.connection.notifies(timeout=0)
            fetched = time.monotonic() if notices else fetched
            for notice in notices:
                importing = importing or notice.channel == "dispatch_import"
                self._hear(notice.channel, notice.payload)
            moved = (notice.payload for notice in notices if notice.channel == tracks.CHANNEL)
            tracks.copy_here(self._tracks, [device for payload in moved for device in tracks.noticed(payload)])

    def _beat(self, server: Server, writer: Server) -> int:
        self._told = self.announced
        if self._told:
            self._tell(server, self._told)
        last, self.moved_to = server.state()
        if self.writer_in_use.acquire(blocking=False):  # a firewall may drop a connection that is never used
            try:
                writer.ask("SELECT 1")
            finally:
                self.writer_in_use.release()
        return last

    def _tell(self, server: Server, words: dict[str, str]) -> None:
        server.ask("SELECT pg_notify('dispatch_presence', %s)", msgspec.json.encode(words).decode())

    def _hear(self, channel: str, payload: str) -> None:
        with suppress(ValueError, msgspec.DecodeError):
            if channel == "dispatch_entries":
                self.confirmed = max(self.confirmed, int(payload))
            elif channel == "dispatch_presence":
                now, consoles = time.monotonic(), msgspec.json.decode(payload, type=dict[str, str])
                self.heard = self._recent() | {console: (position, now) for console, position in consoles.items()}

    def _recent(self) -> dict[str, tuple[str, float]]:
        return {console: heard for console, heard in self.heard.items() if time.monotonic() - heard[1] < HEARD_S}

    def present(self) -> dict[str, str]:
        heard = {console: position for console, (position, _) in self._recent().items()}
        return heard | self.announced if self.writer else {}

    def lost(self, writer: Server, trouble: JournalError) -> None:
        """The journal's thread found the link down first."""
        if self.writer is writer:
            self.trouble, self.writer = trouble, None
            self.up.clear()

    def stop(self) -> None:
        if (writer := self.writer) and "" in self.announced.values():  # a goodbye, which the next beat is too late for
            with self.writer_in_use, suppress(JournalError):
                self._tell(writer, self.announced)
        self._stopping.set()
        if self._listener:
            self._listener.cut()
        self.join(BEAT_S if self.up.is_set() else RETRY_S)
