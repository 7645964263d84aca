"""Checks a center on PostgreSQL: this machine's copy as any file, and then the server against it."""

import sqlite3
from contextlib import closing

from dispatch_tui.journal.errors import JournalError, LinkDown, explained
from dispatch_tui.journal.examining import examining
from dispatch_tui.journal.expunging.orders import Seals
from dispatch_tui.journal.location import Shared
from dispatch_tui.journal.postgres.journal import SharedJournal
from dispatch_tui.journal.postgres.server import Server
from dispatch_tui.journal.verify.database import verify
from dispatch_tui.journal.verify.verdict import Verdict

PAGE = 500


def verify_shared(where: Shared, head: tuple[int, str] | None) -> Verdict:
    """Raises `JournalError` if it cannot be judged."""
    with closing(SharedJournal(where)) as journal:
        if not journal.link_up:
            raise JournalError(f"{journal.link_trouble} To check this machine's copy alone, give --db {where}")
    verdict = verify(where, head)
    if verdict.record_whole:
        with explained(str(where)), examining(where) as connection, closing(Server(where)) as server:
            compare(connection, server, verdict)
    return verdict


def compare(connection: sqlite3.Connection, server: Server, verdict: Verdict) -> None:
    """Every entry here, and all that it names, must be on the server byte for byte."""
    entries = connection.execute("SELECT seq, body, hash FROM entries ORDER BY seq")
    while rows := entries.fetchmany(PAGE):
        for seq, _, _ in sorted(set(rows) - set(server.entries(rows[0][0] - 1, rows[-1][0]))):
            verdict.add("record", f"Entry {seq} is missing from the server, or was changed there.", seq)
    seals = Seals.read(connection)
    named = "SELECT seq, json_extract(body, '$.values.attachments') AS digests FROM entries WHERE digests != ''"
    for seq, digests in connection.execute(named):
        for digest in digests.split():
            try:
                seals.check_attachment(digest, server.download(digest).text())
            except LinkDown:
                raise
            except JournalError as error:
                verdict.add("record", f"Entry {seq}, on the server: {error}", seq)
