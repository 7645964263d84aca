"""Moves a center between a file and PostgreSQL. What is left behind takes no more entries, and says why."""

import os
import sqlite3
from contextlib import closing, suppress
from pathlib import Path

from dispatch_tui.journal.attachments import Packed
from dispatch_tui.journal.backups.taking import copy, draft_beside, put_in_place
from dispatch_tui.journal.errors import JournalError, LinkDown, explained
from dispatch_tui.journal.location import Shared
from dispatch_tui.journal.postgres.journal import SharedJournal
from dispatch_tui.journal.postgres.outbox import Outbox
from dispatch_tui.journal.postgres.roles import need_owners_login
from dispatch_tui.journal.postgres.server import BULK_S, Server
from dispatch_tui.journal.postgres.verify import PAGE, compare
from dispatch_tui.journal.redirect import Redirect, set_redirect
from dispatch_tui.journal.schema import TICKET
from dispatch_tui.journal.sqlite import Journal
from dispatch_tui.journal.verify.database import verify
from dispatch_tui.journal.verify.verdict import Verdict
from dispatch_tui.journal.waiting import Waiting

_COUNTED = "SELECT digest, body FROM attachments WHERE batch = 0 OR batch IN (SELECT batch FROM imports)"


def _need_sound(verdict: Verdict) -> Verdict:
    if not verdict.ok:
        raise JournalError(f"{verdict.faults[0].text} Nothing was moved. See: dispatch verify")
    return verdict


def _need_nothing_waiting(source: Path) -> None:
    if count := Waiting(source).count():
        raise JournalError(
            f"Commands typed during a fault are not yet recorded: {count}. "
            "Nothing was moved; open a console here first."
        )


def move_to_server(source: Path, target: Shared) -> Verdict:
    """Raises `JournalError`."""
    _need_nothing_waiting(source)
    need_owners_login(target, "Moving a center")
    with closing(Server(target)) as server, closing(Journal(source)) as journal:
        server.set_up()
        verdict = _need_sound(verify(source))
        with journal.writing():  # which keeps the file's consoles from adding to it meanwhile
            server.ask("BEGIN; LOCK TABLE dispatch.entries IN EXCLUSIVE MODE")
            if server.state()[0]:
                raise JournalError(
                    f"{target.center} already holds a center. Nothing was moved; give an empty database."
                )
            _send(journal.connection, server)
            compare(journal.connection, server, verdict)
            verdict.last, verdict.hash = journal.head()
            _need_sound(verdict)
            set_redirect(journal.connection, Redirect("moved", target.center))
            try:
                server.commit("COMMIT", seconds=BULK_S)
            except LinkDown as error:
                raise JournalError(
                    f"{error} {source} is still the center. Empty {target.center} before moving it again."
                ) from None
    return verdict


def _send(connection: sqlite3.Connection, server: Server) -> None:
    for digest, body in connection.execute(_COUNTED):
        server.upload(Packed(digest, body))
    entries = connection.execute(f"SELECT seq, body, hash, {TICKET} FROM entries ORDER BY seq")
    while rows := entries.fetchmany(PAGE):
        server.insert(rows, BULK_S)


def move_to_file(source: Shared, target: Path) -> Verdict:
    """Raises `JournalError`. One that was interrupted is finished by running it again."""
    name = os.path.realpath(target)
    need_owners_login(source, "Moving a center")
    with explained(name), closing(SharedJournal(source)) as journal, closing(Server(source)) as server:
        if (target.exists() and target.stat().st_size) or os.path.exists(f"{name}-wal"):
            raise JournalError(f"{target} is already there. Nothing was moved; choose another name.")
        with closing(Outbox(source)) as outbox:
            if held := len(outbox.take_up(0)[0]):
                raise JournalError(
                    f"Commands taken offline on this machine are not yet sent: {held}. "
                    "Nothing was moved; open a console here to send them."
                )
        _need_nothing_waiting(source)
        with draft_beside(target) as draft:
            server.lock()
            last, moved_to = server.state()
            if moved_to not in ("", name):
                raise JournalError(f"{source.center} was already moved to {moved_to}.")
            server.commit("UPDATE dispatch.center SET moved_to = %s", name)
            server.unlock()
            try:
                journal.catch_up(server, last, BULK_S)
                journal.copy.check(server)
                copy(source, draft)
                verdict = _need_sound(verify(draft, (last, server.hash_of(last))))
                with closing(sqlite3.connect(draft, isolation_level=None)) as made:
                    made.execute("PRAGMA journal_mode = WAL")
            except BaseException:
                with suppress(LinkDown):
                    server.commit("UPDATE dispatch.center SET moved_to = %s", moved_to)
                raise
            put_in_place(draft, target)
    return verdict
