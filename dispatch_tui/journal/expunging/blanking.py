"""Carries an order out on one database, inside the write that stores it. Every machine's copy does the same."""

import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from hashlib import sha256
from typing import Any

import msgspec
from msgspec import structs

from dispatch_tui.core.board import Board, Call, Row
from dispatch_tui.core.entries import Change, Entry, changed
from dispatch_tui.journal.attachments import Packed, unpack
from dispatch_tui.journal.chain import NO_HASH, decode_entry, encode
from dispatch_tui.journal.derived import file_words, forget_words
from dispatch_tui.journal.expunging.orders import reach_of, seal_of
from dispatch_tui.journal.expunging.proof import Cuts, Document, Gone
from dispatch_tui.journal.expunging.scrubbing import mark_unscrubbed
from dispatch_tui.journal.long_calls import write_all_whole
from dispatch_tui.journal.words import call_words, entry_words

Touched = dict[tuple[str, str], int]  # each row's table and key, and the first blanked entry that changes it


def carry_out(connection: sqlite3.Connection, order: Entry) -> Touched:
    """Blank what it names, and mend what was derived from that. Doing so twice changes nothing."""
    reach, went = reach_of(order), []
    touched: Touched = {}
    write_all_whole(connection)  # so that each row names all the words that the index must forget
    with _unguarded(connection):
        for seq, cuts in sorted(reach.entries.items()):
            body = connection.execute("SELECT body FROM entries WHERE seq = ?", (seq,)).fetchall()[0][0]
            went += (document := Document(body)).cut(cuts)
            old, new = decode_entry(body), decode_entry(blanked := document.body())
            connection.execute("UPDATE entries SET body = ? WHERE seq = ?", (blanked, seq))
            _refile(connection, "entry_words", old.at, seq, entry_words(old), entry_words(new))
            for place in cuts:
                touched.setdefault(document.texts[place].row, seq)
        for digest, lines in reach.imported.items():
            went += _blank_imported(connection, digest, lines)
    touched.pop(("", ""), None)
    for number in (key for table, key in touched if table == "calls"):
        if call := _call_at(connection, number, order.seq):
            _replace_call(connection, "calls", call, encode(call), "number = ?", number)
    _mend_snapshots(connection, touched)
    mark_unscrubbed(connection, went)
    return touched


def sealed(connection: sqlite3.Connection, board: Board, order: Entry) -> Entry:
    """Carry out a new order, and return its entry with the seals and with what it does to the board.

    The changes let a console that has the old board in memory follow. They give no `before`, which has gone.
    """
    touched, reach = carry_out(connection, order), reach_of(order)
    seals = {digest: sha256(unpack(connection, digest)).hexdigest() for digest in reach.imported}
    for seq in reach.entries:
        pair = "SELECT hash, body FROM entries WHERE seq IN (?, ?) ORDER BY seq"
        *before, (stored_hash, body) = connection.execute(pair, (seq - 1, seq)).fetchall()
        seals[str(seq)] = seal_of(before[0][0] if before else NO_HASH, stored_hash, body)
    changes = []
    for (table, key), row in _mended(connection, board, touched).items():
        fields = msgspec.to_builtins(row)
        changes.append(Change(table=table, key=key, before={}, after=fields, whole=True))
    # Any change that the rules made is dropped: it holds the old rows' words, and the next command makes it again.
    return structs.replace(
        order, values=order.values | {"seals": encode(seals)}, changes=(*changes,), about=_about(changes)
    )


def _about(changes: list[Change]) -> tuple[str, ...]:
    return tuple(change.key for change in changes if change.table in ("units", "calls"))


@contextmanager
def _unguarded(connection: sqlite3.Connection) -> Iterator[None]:
    """No other connection sees the triggers gone, and a failure rolls the whole write back."""
    guards = "SELECT name, sql FROM sqlite_schema WHERE name IN ('entries_never_change', 'attachments_never_change')"
    triggers = connection.execute(guards).fetchall()
    for name, _ in triggers:
        connection.execute(f"DROP TRIGGER {name}")
    yield
    for _, definition in triggers:
        connection.execute(definition)


def _blank_imported(connection: sqlite3.Connection, digest: str, cuts: dict[int, Cuts]) -> list[Gone]:
    lines, went = unpack(connection, digest).decode().split("\n"), []
    for place, each in cuts.items():
        went += (document := Document(old := lines[place])).cut(each)
        lines[place] = document.body()
        call = msgspec.json.decode(lines[place], type=Call)
        _replace_call(connection, "imported_calls", call, lines[place], "number = ? AND body = ?", call.number, old)
    packed = Packed.blanked(digest, "\n".join(lines).encode())
    connection.execute("UPDATE attachments SET body = ? WHERE digest = ?", (packed.body, digest))
    return went


def _replace_call(connection: sqlite3.Connection, table: str, call: Call, body: str, where: str, *values: str) -> None:
    index = "call_words" if table == "calls" else "imported_words"
    words = "" if call.state == "struck" else call_words(call)
    for row_id, at, old in connection.execute(
        f"SELECT id, received, words FROM {table} WHERE {where}", values
    ).fetchall():
        connection.execute(f"UPDATE {table} SET words = ?, body = ? WHERE id = ?", (words, body, row_id))
        _refile(connection, index, at, row_id, old, words)


def _refile(connection: sqlite3.Connection, index: str, at: int, row_id: int, old: str, new: str) -> None:
    if old != new:
        forget_words(connection, index, [(at, row_id, old)])
        file_words(connection, index, [(at, row_id, new)])


def _mend_snapshots(connection: sqlite3.Connection, touched: Touched) -> None:
    """Oldest first, so that each can start from the one before. Those before the first blanked entry are not read."""
    numbers = [seq for (seq,) in connection.execute("SELECT seq FROM snapshots ORDER BY seq")]
    first = min([*touched.values(), *numbers[-1:]], default=0)
    earlier = None
    for seq in (each for each in numbers if each >= first):
        body = connection.execute("SELECT body FROM snapshots WHERE seq = ?", (seq,)).fetchall()[0][0]
        try:
            board = msgspec.json.decode(body, type=Board)
        except msgspec.DecodeError:  # a damaged one is of no use, and may hold the words
            connection.execute("DELETE FROM snapshots WHERE seq = ?", (seq,))
            continue
        if rows := _mended(connection, board, touched, earlier):
            for (table, key), row in rows.items():
                board = structs.replace(board, **{table: board.table(table) | {key: row}})
            connection.execute("UPDATE snapshots SET body = ? WHERE seq = ?", (encode(board), seq))
        earlier = board


def _mended(
    connection: sqlite3.Connection, board: Board, touched: Touched, earlier: Board | None = None
) -> dict[tuple[str, str], Row]:
    """The board's rows that a replay of the blanked entries gives differently. `earlier` is already mended."""
    rows = {}
    for (table, key), first in touched.items():
        if first <= board.seq and (old := board.table(table).get(key)):
            row: Row | None
            if earlier and (was := earlier.table(table).get(key)):
                row = _after(was, _changes(connection, table, key, earlier.seq + 1, board.seq))
            elif table == "calls":
                row = _call_at(connection, key, board.seq)
            else:  # each field ends as the last change to it left it, so the old row will do to start from
                row = _after(old, _changes(connection, table, key, first, board.seq))
            if row and row != old:
                rows[table, key] = row
    return rows


def _call_at(connection: sqlite3.Connection, number: str, last: int) -> Call | None:
    """From its first entry, because notes are stored only as they are added."""
    call: Call | None = _after(None, _changes(connection, "calls", number, 0, last))
    return call


def _after(row: Row | None, changes: Iterable[Change]) -> Any:
    for change in changes:
        row = changed(row, change)
    return row


def _changes(connection: sqlite3.Connection, table: str, key: str, first: int, last: int) -> Iterator[Change]:
    if table in ("units", "calls"):
        where, value = "seq IN (SELECT seq FROM mentions WHERE subject = ?3 AND seq BETWEEN ?1 AND ?2)", key
    else:
        where, value = "seq BETWEEN ?1 AND ?2 AND instr(body, ?3)", f'"table":{encode(table)},"key":{encode(key)}'
    for (body,) in connection.execute(f"SELECT body FROM entries WHERE {where} ORDER BY seq", (first, last, value)):
        yield from (change for change in decode_entry(body).changes if (change.table, change.key) == (table, key))
