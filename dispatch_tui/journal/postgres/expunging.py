"""Does the server's part of a court order, which only the owner of its tables can."""

import sqlite3
from contextlib import closing

from dispatch_tui.journal.chain import decode_entry
from dispatch_tui.journal.expunging.orders import ORDER, Seals, reach_of
from dispatch_tui.journal.location import Shared
from dispatch_tui.journal.postgres.server import BULK_S, Server

IS_ORDER = f',"verb":"{ORDER}","text":'  # no typed text can hold this, since its quotes would be escaped
REWRITE = "VACUUM (FULL, ANALYZE) dispatch.entries, dispatch.attachments"
REWRITE_S = 600.0


def seals_on(server: Server) -> Seals:
    query = "SELECT body FROM dispatch.entries WHERE strpos(body, %s) > 0 ORDER BY seq"
    return Seals(body for (body,) in server.ask(query, IS_ORDER, seconds=BULK_S))


def send_blanked(copy: sqlite3.Connection, server: Server, after: int) -> None:
    """Inside the server's transaction for the entries after `after`: what any order among them did to the copy."""
    for (order,) in copy.execute("SELECT body FROM entries WHERE seq > ? AND +verb = ?", (after, ORDER)).fetchall():
        reach = reach_of(decode_entry(order))
        for table, column, keys in (("entries", "seq", reach.entries), ("attachments", "digest", reach.imported)):
            server.ask(f"ALTER TABLE dispatch.{table} DISABLE TRIGGER append_only")
            for key in keys:
                body = copy.execute(f"SELECT body FROM {table} WHERE {column} = ?", (key,)).fetchall()[0][0]
                server.ask(f"UPDATE dispatch.{table} SET body = %s WHERE {column} = %s", body, key, seconds=BULK_S)
            server.ask(f"ALTER TABLE dispatch.{table} ENABLE TRIGGER append_only")


def scrub_server(where: Shared) -> None:
    """Rewrite the tables without their old rows, and the planner's samples of them. Raises `JournalError`."""
    with closing(Server(where)) as server:
        server.ask(REWRITE, seconds=REWRITE_S)
        server.ask("VACUUM FULL pg_catalog.pg_statistic", seconds=REWRITE_S)
