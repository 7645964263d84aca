"""A journal entry, and how it changes a board.

An entry holds the command and what it did to each row. Applying it runs no rule, so a journal
replays to the same board whatever later happens to the rules or the profile.
"""

from collections.abc import Iterable
from typing import Any, get_args

import msgspec
from msgspec import structs

from dispatch_tui.core.board import Board, Call, Fact, Row
from dispatch_tui.core.rows.fixes import Sighting

# Raise it when a release owes duties that the one before did not show: an audit judges each entry by its own version,
# and an older program stops at an entry that it would misread. 2 began G1 to G6.
ENTRY_VERSION = 2

ROW_TYPES: dict[str, type[Row]] = {
    name: get_args(kind)[1] for name, kind in Board.__annotations__.items() if get_args(kind)
}

Fields = dict[str, Any]


class Change(Fact, frozen=True, kw_only=True):
    table: str
    key: str
    before: Fields | None = None  # None: there was no such row
    after: Fields | None = None  # None: the row is removed
    added: dict[str, list[Any]] = {}  # appended to a list, so that notes are not stored again and again
    whole: bool = False  # the row was not on the board, so every field is given


class Entry(Fact, frozen=True, kw_only=True):
    version: int
    seq: int
    at: int  # when it happened
    recorded: int
    operator: str
    console: str
    verb: str
    text: str  # the command, with any secret masked
    values: dict[str, str] = {}
    message: str
    about: tuple[str, ...] = ()  # call signs and call numbers
    changes: tuple[Change, ...] = ()
    cars: tuple[Sighting, ...] = ()  # at a stop, an emergency or a missed check
    undoes: int | None = None
    undoable: bool = True
    ticket: str = ""  # the same for every try at recording one command, so that it goes in once
    scripted: bool = False  # `recorded` is a script's time, not the clock's


def standing(entries: list[Entry]) -> list[Entry]:
    """Without those that were undone, or the entries that undid them."""
    struck = {entry.undoes for entry in entries}
    return [entry for entry in entries if entry.seq not in struck and entry.undoes is None]


def fields_of(row: Row) -> Fields:
    fields: Fields = msgspec.to_builtins(row)
    return fields


def difference(table: str, key: str, old: Row | None, new: Row | None) -> Change:
    if new is None or old is None or not old.on_board:
        was, now = (fields_of(row) if row else None for row in (old, new))
        return Change(table=table, key=key, before=was, after=now, whole=True)
    before, after, added = {}, {}, {}
    for name in new.__struct_fields__:
        first, second = getattr(old, name), getattr(new, name)
        if first == second:
            continue
        if name == "notes" and isinstance(first, tuple) and second[: len(first)] == first:
            added[name] = msgspec.to_builtins(list(second[len(first) :]))
        else:
            before[name], after[name] = msgspec.to_builtins(first), msgspec.to_builtins(second)
    return Change(table=table, key=key, before=before, after=after, added=added)


def changed(row: Row | None, change: Change) -> Row | None:
    if change.after is None:
        return None
    if isinstance(row, Call) and row.notes and not change.whole and "notes" not in change.after:
        call = changed(structs.replace(row, notes=()), change)  # so that the old notes are not read again
        assert isinstance(call, Call)
        return structs.replace(call, notes=row.notes + call.notes)
    fields = change.after if change.whole or row is None else fields_of(row) | change.after
    longer = {name: [*fields.get(name, ()), *items] for name, items in change.added.items()}
    return msgspec.convert(fields | longer, ROW_TYPES[change.table])


def reverted(row: Row | None, change: Change) -> Row | None:
    if change.before is None:
        return None
    fields = change.before if change.whole or row is None else fields_of(row) | change.before
    shorter = {name: fields[name][: -len(items)] for name, items in change.added.items()}
    return msgspec.convert(fields | shorter, ROW_TYPES[change.table])


def rows_after(board: Board, entry: Entry) -> list[tuple[Change, Row | None]]:
    """Each row as the entry leaves it, those that leave the board too."""
    return [(change, changed(board.table(change.table).get(change.key), change)) for change in entry.changes]


def apply(board: Board, entry: Entry) -> Board:
    return replay(board, [entry])


def replay(board: Board, entries: Iterable[Entry]) -> Board:
    tables: dict[str, dict[str, Row]] = {}
    seq, at, scripted_since = board.seq, board.at, board.scripted_since
    for entry in entries:
        seq, at = entry.seq, entry.recorded
        scripted_since = (scripted_since or seq) if entry.scripted else 0
        for change in entry.changes:
            if change.table not in tables:
                tables[change.table] = dict(board.table(change.table))
            rows = tables[change.table]
            row = changed(rows.get(change.key), change)
            if row and row.on_board:
                rows[change.key] = row
            else:
                rows.pop(change.key, None)
    return structs.replace(board, seq=seq, at=at, scripted_since=scripted_since, **tables)
