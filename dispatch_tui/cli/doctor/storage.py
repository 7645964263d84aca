"""The doctor's look at where the journal is kept: the file, its disk, its server and its backups."""

import os
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from dispatch_tui.cli.doctor.finding import DAY_S, Finding, span
from dispatch_tui.desk import Desk
from dispatch_tui.desk.offline.waiting import WaitingCommands
from dispatch_tui.journal import JournalError, need_psycopg, schema
from dispatch_tui.journal.backups.taking import SPARE_BYTES, latest_backup
from dispatch_tui.journal.errors import explained, failure
from dispatch_tui.journal.examining import examining
from dispatch_tui.journal.location import Shared, as_shared
from dispatch_tui.journal.missing import refuse_missing, why_not_new
from dispatch_tui.journal.side_files import refuse_strange_log
from dispatch_tui.system import network_share


def unopened(path: Path, flag: str) -> Finding | None:
    """Why a desk is not to be opened on it: that would begin a journal, or upgrade one. Raises `JournalError`."""
    found, begun = 0, False
    refuse_strange_log(Path(os.path.realpath(path)), str(path))
    refuse_missing(path)
    if os.path.exists(path):
        with explained(str(path)), examining(path) as connection:
            found = schema.format_of(connection, str(path))
            begun = bool(found and connection.execute("SELECT 1 FROM entries LIMIT 1").fetchall())
    if not begun and as_shared(path):
        return Finding("database", "problem", "This machine has no copy of the center yet.", f"dispatch board{flag}")
    if not begun and (cause := why_not_new(path)):
        raise failure(str(path), cause)
    if not begun:
        return Finding("database", "problem", f"There is no database at {path}.", f"dispatch{flag} --profile NAME")
    if found < schema.FORMAT:
        return Finding("database", "problem", f"{path} has yet to be upgraded.", f"dispatch board{flag}")
    return None


def database(desk: Desk, path: Path) -> Finding:
    try:
        # An empty transaction meets the locks and permissions that an entry would, and writes nothing.
        with desk.journal.writing_here() if desk.journal.shared else desk.journal.writing():
            pass
    except JournalError as error:
        return Finding("database", "problem", str(error))
    if not os.access(path, os.W_OK):
        return Finding("database", "problem", f"{path} is read-only.", "Let this user write the file and its folder.")
    return Finding("database", "ok", f"{path} opens and can be written.")


def unsent(desk: Desk, flag: str) -> Iterator[Finding]:
    """Commands that were confirmed on this machine, and that the record does not have."""
    held, unreadable = desk.outbox.abandoned() if desk.outbox else ([], [])
    held += WaitingCommands(desk.journal.path).collect(desk.confirmed) if desk.journal.path else []
    with desk.journal.reading():
        orders = list({each.ticket: each.order for each in held if not desk.records.ticketed(each.ticket)}.values())
    if orders:
        alarms = [f"{order.verb.name} {order['unit']}".strip() for order in orders if order.verb.traits.raises_alarm]
        count = f"{len(orders):,} {'command' if len(orders) == 1 else 'commands'} taken on this machine"
        detail = f"The record lacks {count}" + (f", including {', '.join(alarms)}." if alarms else ".")
        yield Finding("unsent", "problem", detail, f"Open a console here: dispatch{flag}")
    if unreadable:
        detail = f"A file of unsent commands cannot be read: {', '.join(unreadable)}."
        yield Finding("unsent", "problem", detail, "Check the log for missing entries, then move the file away.")


def disk(path: Path, flag: str) -> Iterator[Finding]:
    if kind := network_share(path):
        detail = f"It is a network share ({kind}), where entries can be lost."
        yield Finding("disk", "problem", detail, f"dispatch backup{flag} --out LOCAL_FILE, and work from that.")
    real = Path(os.path.realpath(path))
    try:
        free = shutil.disk_usage(next(filter(os.path.isdir, real.parents), real)).free
        needed = SPARE_BYTES + (real.stat().st_size if os.path.isfile(real) else 0)
    except OSError as error:
        yield Finding("disk", "problem", f"It cannot be read: {error.strerror}.", "Check --db and its permissions.")
        return
    if free < needed:
        detail = f"Only {free >> 20:,} MB are free, and a backup needs {needed >> 20:,}."
        yield Finding("disk", "problem" if free < SPARE_BYTES else "warning", detail, "Free some space.")
    elif not kind:
        yield Finding("disk", "ok", f"Local, with {free >> 20:,} MB free.")


def link(where: Shared) -> Iterator[Finding]:
    try:
        need_psycopg()
        from dispatch_tui.journal.postgres.roles import is_owner
        from dispatch_tui.journal.postgres.server import Server

        with closing(Server(where)) as server:
            begun = server.has_tables() and server.state()[0]
            owner = begun and is_owner(server)
    except JournalError as error:
        yield Finding("link", "problem", str(error), "Check the server, the network and --db.")
        return
    if not begun:
        yield Finding("link", "problem", f"There is no center at {where.center}.", "dispatch --db ADDRESS")
        return
    yield Finding("link", "ok", f"{where.center} answers.")
    if owner:
        detail = "This machine has the owner's login, so anyone here can make themselves a supervisor."
        fix = (
            "On the server, createuser --pwprompt console. Then dispatch grant console --db ADDRESS, and use that role."
        )
        yield Finding("login", "warning", detail, fix)


def backup(desk: Desk, path: Path, now: float, flag: str) -> Finding:
    """An old backup of a database that nobody has used since is as good as a new one."""
    fix = f"dispatch backup{flag}"
    if not (latest := latest_backup(path)):
        # A room's journal is on its server as well as here.
        return Finding("backup", "warning" if desk.journal.shared else "problem", "There is no backup.", fix)
    try:
        with examining(latest.path) as kept:
            last = kept.execute("SELECT coalesce(max(seq), 0) FROM entries").fetchone()[0]
    except sqlite3.Error:
        return Finding("backup", "problem", f"The last one, {latest.path}, cannot be read.", fix)
    made, missing = f"Made {span(now - latest.at)} ago", desk.confirmed.seq - last
    if missing <= 0:
        return Finding("backup", "ok", f"{made}, with nothing entered since.")
    detail = f"{made}; {missing:,} later {'entry is' if missing == 1 else 'entries are'} not in it."
    return Finding("backup", "warning", detail, fix) if now - latest.at > DAY_S else Finding("backup", "ok", detail)
