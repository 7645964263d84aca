"""Stages an import on PostgreSQL. Each chunk goes to the server as it is made, and on to every copy."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager

from dispatch_tui.core.board import Call
from dispatch_tui.journal.attachments import Packed, as_kept
from dispatch_tui.journal.chain import encode
from dispatch_tui.journal.postgres.journal import SharedJournal
from dispatch_tui.journal.postgres.server import BULK_S, IMPORT_LOCK, Server
from dispatch_tui.journal.staging import LOCK_POLL_S, LONGEST_GAP_S, Staging


class SharedStaging(Staging):
    """An import in progress whose chunks are uploaded to the server."""

    def __init__(self, journal: SharedJournal, rest: Callable[[float], None]) -> None:
        super().__init__(journal, rest)
        self._shared = journal

    def add(self, calls: Sequence[Call]) -> None:
        chunk = as_kept(self._connection, Packed.of("\n".join(map(encode, calls)).encode()))
        self._digests.append(chunk.digest)
        committing = self._connection.in_transaction
        if not committing:
            self.give_way()
        with self._shared.server() as server:
            server.upload(chunk)
            server.ask("UPDATE dispatch.importing SET batch = %s, digests = %s", self.batch, " ".join(self._digests))

            def fetch(digest: str) -> Packed:
                return chunk if digest == chunk.digest else server.download(digest)

            server.ask("NOTIFY dispatch_import")
            while self._shared.copy.stage(self.batch, self._digests, fetch, whole=True):
                pass
        self._next_turn = time.monotonic() + LONGEST_GAP_S  # which also lets slower machines keep up

    def withdraw(self, number: str) -> None:
        """Its row stays until the entry is stored, as in every other copy, so that all number their rows alike."""
        self._withdrawn.append(number)


@contextmanager
def shared_staging(
    journal: SharedJournal, on_wait: Callable[[], None], rest: Callable[[float], None]
) -> Iterator[Staging]:
    """One import at a time in the whole room. What one leaves staged is unseen, and the next removes it."""
    with journal.reading(), closing(Server(journal.where)) as turn:
        while not turn.ask("SELECT pg_try_advisory_lock(%s)", IMPORT_LOCK)[0][0]:
            on_wait()
            time.sleep(LOCK_POLL_S)
        journal.catch_up(turn, turn.state()[0], BULK_S)
        journal.probe()
        yield SharedStaging(journal, rest)
