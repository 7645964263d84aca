"""Talks to a center's PostgreSQL without ever waiting long, and defines the tables kept there."""

import math
import re
import socket
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import psycopg
from psycopg.conninfo import conninfo_to_dict

from dispatch_tui.journal.attachments import Packed
from dispatch_tui.journal.errors import JournalError, LinkDown, LoginRefused
from dispatch_tui.journal.location import MALFORMED, Shared

FORMAT = 1
OLDEST_SERVER = 14  # the first with idle_session_timeout
CONNECT_S = 2  # for each host; the least that libpq allows
ANSWER_S = 2.2
LOCK_WAIT_MS = 1900
HOLD_MS = 1500  # the server drops a console that sits on the write lock, before those behind it give up
BULK_S = 30.0
WATCH_S = 0.5
WRITE_LOCK, IMPORT_LOCK, SET_UP_LOCK = (0x44535054_00 + number for number in range(3))
# libpq gives no error code for a connection that failed, only its own words and the server's.
_LOGIN_REFUSED = re.compile(r"authentication failed|no password supplied|pg_hba\.conf|not permitted to log in")

Row = tuple[int, str, str]  # an entry's number, body and hash


def _idle(between_ms: int = 0, within_ms: int = int(BULK_S * 1000)) -> str:
    """How long the server bears with silence between transactions (0 is for ever), and within one."""
    return f"SET idle_session_timeout = {between_ms}; SET idle_in_transaction_session_timeout = {within_ms}"


_TABLES = f"""
CREATE SCHEMA IF NOT EXISTS dispatch;
CREATE TABLE dispatch.center (
    format integer NOT NULL, moved_to text NOT NULL DEFAULT '', confirmations bigint NOT NULL DEFAULT 0);
INSERT INTO dispatch.center (format) VALUES ({FORMAT});
CREATE TABLE dispatch.entries (seq bigint PRIMARY KEY, body text NOT NULL, hash text NOT NULL, ticket text UNIQUE);
CREATE TABLE dispatch.attachments (digest text PRIMARY KEY, body bytea NOT NULL);
CREATE TABLE dispatch.importing (batch integer NOT NULL, digests text NOT NULL);
INSERT INTO dispatch.importing VALUES (0, '');
CREATE FUNCTION dispatch.refuse() RETURNS trigger LANGUAGE plpgsql
    AS $$ BEGIN RAISE EXCEPTION 'the journal is append-only'; END $$;
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON dispatch.entries
    EXECUTE FUNCTION dispatch.refuse();
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON dispatch.attachments
    EXECUTE FUNCTION dispatch.refuse();
"""
# The last four let the server notice a machine that has gone, and free its locks.
_SESSION = f"""
SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') != 'remote_apply';
SET default_transaction_isolation = 'read committed'; SET client_min_messages = warning;
SET lock_timeout = {LOCK_WAIT_MS}; {_idle()};
SET tcp_keepalives_idle = 5; SET tcp_keepalives_interval = 2; SET tcp_keepalives_count = 3;
SET tcp_user_timeout = 10000
"""


def settings(where: Shared) -> dict[str, Any]:
    try:
        given = conninfo_to_dict(where.url)
    except (psycopg.Error, ValueError):
        raise JournalError(MALFORMED) from None  # libpq's own words quote the address
    usual = {"target_session_attrs": "read-write", "connect_timeout": CONNECT_S, "application_name": "dispatch-tui"}
    return {**usual, **given, "client_encoding": "UTF8"}


def link_down(center: str, cause: str, kind: type[LinkDown] = LinkDown) -> LinkDown:
    error = kind(f"The link to {center} is down: {cause}.")
    error.brief = f"The link to the server is down: {cause}."
    return error


class Server:
    """One connection to the server. Any failure raises `LinkDown` and closes it, which frees its locks."""

    def __init__(self, where: Shared) -> None:
        self.center, self._settings = where.center, settings(where)
        self._warned = False
        try:
            self.connection = psycopg.connect(**self._settings, autocommit=True)
        except (psycopg.Error, OSError, ValueError) as error:
            # With several hosts each has a line, and the one that refused the login is the one that matters.
            if refused := next(filter(_LOGIN_REFUSED.search, str(error).splitlines()), None):
                raise link_down(self.center, self._plainly(refused), LoginRefused) from None
            raise link_down(self.center, self._cause(error)) from None
        self._socket = socket.socket(fileno=socket.dup(self.connection.fileno()))
        self._deadline, self._closed = math.inf, threading.Event()
        threading.Thread(target=self._watch, name="link watch", daemon=True).start()
        self.connection.add_notice_handler(self._noticed)
        try:
            if self.connection.info.server_version < OLDEST_SERVER * 10000:
                raise JournalError(f"{self.center} needs PostgreSQL {OLDEST_SERVER} or later.")
            if self.connection.info.parameter_status("server_encoding") not in ("UTF8", "SQL_ASCII"):
                raise JournalError(f"{self.center} cannot hold every name. Create it with ENCODING 'UTF8'.")
            self.ask(_SESSION)
        except BaseException:
            self.close()
            raise

    def _noticed(self, notice: psycopg.errors.Diagnostic) -> None:
        self._warned = True

    def _cause(self, error: Exception) -> str:
        if isinstance(error, psycopg.errors.LockNotAvailable):
            return "the wait to write ran out; the server is overloaded, or its standby is down"
        return self._plainly(str(error).strip().split("\n")[0])

    def _plainly(self, said: str) -> str:
        if password := self._settings.get("password"):
            said = re.sub(rf"(?<!\w){re.escape(password)}(?!\w)", "...", said)
        return " ".join(said.rpartition("failed: ")[2].removeprefix("FATAL:").split()).rstrip(".") or "no answer"

    @contextmanager
    def within(self, seconds: float | None) -> Iterator[None]:
        """A dead network gives no error, so the socket is shut from another thread."""
        self._deadline = time.monotonic() + seconds if seconds else math.inf
        try:
            yield
        except psycopg.Error as error:
            late = time.monotonic() >= self._deadline
            self.close()
            raise link_down(self.center, "the server does not answer" if late else self._cause(error)) from None
        finally:
            self._deadline = math.inf

    def _watch(self) -> None:
        # One thread for the connection's life: starting one for each query would hold up the room's write lock.
        while not self._closed.wait(min(max(self._deadline - time.monotonic(), 0.01), WATCH_S)):
            if time.monotonic() >= self._deadline:
                self.cut()

    def ask(self, query: str, *values: object, seconds: float = ANSWER_S) -> list[Any]:
        with self.within(seconds):
            cursor = self.connection.execute(query, values or None)
            return cursor.fetchall() if cursor.description else []

    def commit(self, query: str, *values: object, seconds: float = ANSWER_S) -> None:
        """A wait for the standby that is cancelled ends in success, with only a warning to tell."""
        self._warned = False
        self.ask(query, *values, seconds=seconds)
        if self._warned:
            self.close()
            raise link_down(self.center, "the standby did not confirm")

    def confirm(self) -> None:
        """Returns once the standby has all that could be seen before: the log is confirmed in order."""
        self.commit("UPDATE dispatch.center SET confirmations = confirmations + 1")

    def has_tables(self) -> bool:
        return bool(self.ask("SELECT 1 FROM pg_tables WHERE schemaname = 'dispatch' AND tablename = 'center'"))

    def set_up(self) -> None:
        if not self.has_tables():
            self.ask("SELECT pg_advisory_lock(%s)", SET_UP_LOCK)
            if not self.has_tables():
                self.commit(_TABLES, seconds=BULK_S)
            self.ask("SELECT pg_advisory_unlock(%s)", SET_UP_LOCK)
        if self.ask("SELECT format FROM dispatch.center")[0][0] > FORMAT:
            raise JournalError(f"{self.center} was written by a newer dispatch-tui. Upgrade the program.")

    def lock(self) -> None:
        """The session's and not a transaction's, so that `confirm` can commit while it is held."""
        self.ask(f"{_idle(HOLD_MS, HOLD_MS)}; SELECT pg_advisory_lock({WRITE_LOCK})")

    def keep_lock(self) -> None:
        """For the rare write that may take longer than `HOLD_MS`. The rest of the room works offline meanwhile."""
        self.ask(_idle(int(BULK_S * 1000)))

    def unlock(self, confirmed: int = 0) -> None:
        """Tells the room of the last entry, now that it is confirmed."""
        tell = f"NOTIFY dispatch_entries, '{confirmed:d}';" if confirmed else ""
        if self.connection.info.transaction_status != psycopg.pq.TransactionStatus.IDLE:
            self.close()  # interrupted, and nothing half done may be committed later
        with suppress(LinkDown):
            self.ask(f"{tell} {_idle()}; SELECT pg_advisory_unlock({WRITE_LOCK})")

    def state(self) -> tuple[int, str]:
        """The last entry, and where the center has gone if it was moved."""
        last, moved = self.ask("SELECT (SELECT max(seq) FROM dispatch.entries), moved_to FROM dispatch.center")[0]
        return last or 0, moved

    def hash_of(self, seq: int) -> str:
        return "".join(row[0] for row in self.ask("SELECT hash FROM dispatch.entries WHERE seq = %s", seq))

    def entries(self, after: int, last: int) -> list[Row]:
        query = "SELECT seq, body, hash FROM dispatch.entries WHERE seq > %s AND seq <= %s ORDER BY seq"
        return self.ask(query, after, last)

    def insert(self, rows: Sequence[tuple[int, str, str, str | None]], seconds: float = ANSWER_S) -> None:
        """Each row ends with its ticket."""
        query = "INSERT INTO dispatch.entries SELECT * FROM unnest(%s::bigint[], %s::text[], %s::text[], %s::text[])"
        self.ask(query, *map(list, zip(*rows, strict=True)), seconds=seconds)

    def upload(self, packed: Packed) -> None:
        query = "INSERT INTO dispatch.attachments VALUES (%s, %b) ON CONFLICT DO NOTHING"
        self.commit(query, packed.digest, packed.body, seconds=ANSWER_S + len(packed.body) / 2**18)

    def download(self, digest: str, seconds: float = BULK_S) -> Packed:
        with self.within(seconds):
            query = "SELECT body FROM dispatch.attachments WHERE digest = %s"
            row = self.connection.execute(query, (digest,), binary=True).fetchone()
        packed = Packed(digest, row[0] if row else b"")
        packed.text()  # raises if it is lost or altered
        return packed

    def cut(self) -> None:
        """From any thread: whatever is waiting on the connection fails at once."""
        with suppress(OSError):
            self._socket.shutdown(socket.SHUT_RDWR)

    def close(self) -> None:
        self._closed.set()
        self.connection.close()
        self._socket.close()
