"""Checks a database, an entry at a time: the chain, the attachments, the file, and all that is derived."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, suppress
from itertools import chain
from pathlib import Path
from typing import Any

import msgspec

from dispatch_tui.core.entries import Entry
from dispatch_tui.journal import schema
from dispatch_tui.journal.attachments import unpack
from dispatch_tui.journal.chain import NO_HASH, decode_entry, link
from dispatch_tui.journal.derived import ID_MASK
from dispatch_tui.journal.errors import JournalError, explained
from dispatch_tui.journal.examining import examining, is_damage
from dispatch_tui.journal.expunging.orders import Seals
from dispatch_tui.journal.expunging.scrubbing import is_unscrubbed
from dispatch_tui.journal.verify.derived import check_derived
from dispatch_tui.journal.verify.expunged import check_witnesses, seals_in
from dispatch_tui.journal.verify.verdict import Verdict
from dispatch_tui.journal.words import EVERY

_COLUMNS = ("at", "operator", "verb", "undoable", "undoes")


def verify(path: Path, head: tuple[int, str] | None = None, replay: bool = True) -> Verdict:
    """`head` is an entry and the start of its hash, as kept elsewhere. The replay takes most of the time.

    Raises `JournalError` if the file cannot be judged: it is locked, another program's, or from a newer version.
    """
    verdict = Verdict()
    with explained(str(path)), verdict.reading("record", "The file"), examining(path) as connection:
        verdict.format = schema.format_of(connection, str(path))
        if not verdict.format:
            verdict.add("record", "The file holds no journal.")
            return verdict
        seals = seals_in(connection)
        for entry in sound_entries(connection, verdict):
            _check_attachments(connection, entry, seals, verdict)
        if seals.orders and verdict.record_whole:
            check_witnesses(connection, seals, head[0] if head else 0, verdict)
            verdict.orders, verdict.unscrubbed = seals.orders, is_unscrubbed(connection)
        _check_tail(connection, head, verdict)
        _check_guards(connection, verdict)
        with verdict.reading("file", "Part of the file"):
            for (found,) in connection.execute("PRAGMA integrity_check(10)").fetchall():
                if found != "ok":
                    verdict.add("file", f"SQLite finds the file damaged: {' '.join(found.split())[:200]}.")
        # An older format's derived tables are thrown away when it is opened.
        if replay and verdict.record_whole and verdict.format == schema.FORMAT:
            check_derived(connection, verdict)
    return verdict


def _rows(connection: sqlite3.Connection, verdict: Verdict) -> Iterator[Any]:
    try:
        yield from connection.execute(f"SELECT seq, body, hash, {', '.join(_COLUMNS)} FROM entries ORDER BY seq")
    except sqlite3.Error as error:
        if not is_damage(error):
            raise
        verdict.add("record", f"The entries after {verdict.last} cannot be read: {error}.", verdict.last + 1)


def sound_entries(connection: sqlite3.Connection, verdict: Verdict) -> Iterator[Entry]:
    """It picks the chain up again after a fault, so that only those at fault are named."""
    before = [NO_HASH]  # the last entry's hash as stored and as worked out; empty if there is no telling
    seals = seals_in(connection)
    for seq, body, stored, *columns in _rows(connection, verdict):
        if seq > (first := verdict.last + 1):
            gone = f"Entry {first} is" if seq == first + 1 else f"Entries {first} to {seq - 1} are"
            verdict.add("record", f"{gone} missing.", first)
            before = []
        verdict.entries, verdict.last, verdict.hash = verdict.entries + 1, max(seq, 0), str(stored)
        hashes = [link(each, body) for each in before]
        if expunged := seals.names(seq):  # it keeps its old hash, and its order's seal stands in for that
            hashes = [stored if seals.fit_entry(seq, each, stored, body) else NO_HASH for each in before]
        before = [stored] if stored in hashes else [str(stored), *hashes[:1]]
        try:
            entry = decode_entry(body)
        except (msgspec.DecodeError, TypeError, JournalError) as error:
            if isinstance(error, JournalError) and stored in hashes:
                raise  # truly from a newer version
            verdict.add("record", f"Entry {seq} was changed: it cannot be read as an entry.", seq)
            continue
        if entry.seq != seq:
            verdict.add("record", f"Entry {entry.seq} is out of order: it is where entry {seq} should be.", seq)
            before = []
        elif hashes and stored not in hashes and expunged:
            verdict.add("record", f"Entry {seq} was changed: it has been edited since a court order expunged it.", seq)
        elif hashes and stored not in hashes:
            other = f", or entry {seq - 1} was changed and given a new hash" if seq > 1 else ""
            verdict.add("record", f"Entry {seq} does not match its hash: it was changed{other}.", seq)
        elif wrong := [name for name, held in zip(_COLUMNS, columns, strict=True) if getattr(entry, name) != held]:
            verdict.add("record", f"Entry {seq} was changed: it is filed under the wrong {', '.join(wrong)}.", seq)
        else:
            yield entry


def _check_attachments(connection: sqlite3.Connection, entry: Entry, seals: Seals, verdict: Verdict) -> None:
    for digest in entry.values.get("attachments", "").split():
        with verdict.reading("record", f"An attachment of entry {entry.seq}"):
            try:
                seals.check_attachment(digest, unpack(connection, digest))
            except JournalError as error:
                verdict.add("record", f"Entry {entry.seq}: {error}", entry.seq)


def _check_tail(connection: sqlite3.Connection, head: tuple[int, str] | None, verdict: Verdict) -> None:
    reached = 0
    with suppress(sqlite3.Error):  # a damaged index is reported with the other derived tables
        latest = f"SELECT coalesce(max(rowid & {ID_MASK}), 0) FROM entry_words WHERE entry_words MATCH ?"
        reached = connection.execute(latest, (f'"{EVERY}"',)).fetchone()[0]
    # Damage to the index itself can give any number, so the file must be sound for this to count.
    if reached > verdict.last and verdict.record_whole and _is_sound(connection):
        text = f"The entries after {verdict.last} are missing: the search index knows of entry {reached}."
        verdict.add("record", text, verdict.last + 1)
    if head:
        seq, digest = head
        with verdict.reading("record", f"Entry {seq}"):
            held = connection.execute("SELECT hash FROM entries WHERE seq = ?", (seq,)).fetchall()
            if not held:
                text = f"There is no entry {seq}; the last is {verdict.last}. The end was cut off, or --db is wrong."
                verdict.add("record", text, seq)
            elif not str(held[0][0]).startswith(digest.lower()):
                text = (
                    f"Entry {seq} has another hash. "
                    "If you typed it right, the journal was rewritten, or this is a different one."
                )
                verdict.add("record", text, seq)


def _is_sound(connection: sqlite3.Connection) -> bool:
    with suppress(sqlite3.Error):
        return connection.execute("PRAGMA quick_check(1)").fetchall() == [("ok",)]
    return False


def _check_guards(connection: sqlite3.Connection, verdict: Verdict) -> None:
    """The tables, indexes and append-only triggers are as this format defines them, with no trigger added."""
    with closing(sqlite3.connect(":memory:")) as model:
        for statement in chain.from_iterable(schema.STEPS[: verdict.format]):
            model.execute(statement)
        wanted = schema.definitions(model)
    held = schema.definitions(connection)
    for kind, name in sorted(wanted.keys() | {key for key in held if key[0] == "trigger"}):
        if (found := held.get((kind, name))) != (right := wanted.get((kind, name))):
            state = "is missing" if not found else "was changed" if right else "was added"
            verdict.add("file", f"The {kind} {ascii(name)[1:-1]} {state}.")
