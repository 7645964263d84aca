"""Lets an open call with very many notes take one more without its whole row in `calls` being written again.

The row is written at every hundredth note, and at any other change. In between, a note's words go into the search
index at once, and whoever reads the row adds the latest notes from their entries.
"""

import sqlite3

import msgspec

from dispatch_tui.core.board import Call
from dispatch_tui.core.entries import Change, changed
from dispatch_tui.journal.chain import decode_entry, encode
from dispatch_tui.journal.words import call_words

MANY_NOTES = 100

_decoder = msgspec.json.Decoder(Call)


def is_long(call: Call) -> bool:
    return len(call.notes) >= MANY_NOTES and call.on_board


def adds_a_note_only(change: Change) -> bool:
    """A note on a holding call also changes its gist, which is neither a column nor searched."""
    return set(change.after or ()) - {"gist"} == {"stamp"} and len(change.added.get("notes", ())) == 1


def whole_call(connection: sqlite3.Connection, body: str) -> Call:
    """The call that a row's body stands for."""
    stored = call = _decoder.decode(body)
    if not is_long(stored):
        return stored
    later = "SELECT body FROM mentions JOIN entries USING (seq) WHERE subject = ? AND seq > ? ORDER BY seq"
    for (text,) in connection.execute(later, (stored.number, stored.stamp)).fetchall():
        entry = decode_entry(text)
        for change in (each for each in entry.changes if (each.table, each.key) == ("calls", stored.number)):
            if not entry.undoes and adds_a_note_only(change) and isinstance(longer := changed(call, change), Call):
                call = longer
            elif (change.after or {}).get("stamp", 0) > stored.stamp and not entry.undoes:
                return call  # another console has written the row since it was read
            else:  # an UNDO or a court order wrote this row, and left it an earlier stamp
                call = stored
    return call


def write_whole(connection: sqlite3.Connection, call: Call) -> None:
    """Bring a row up to its call, whose words are all in the index already."""
    connection.execute(
        "UPDATE calls SET words = ?, body = ? WHERE number = ?", (call_words(call), encode(call), call.number)
    )


def write_all_whole(connection: sqlite3.Connection) -> None:
    for (body,) in connection.execute("SELECT body FROM calls WHERE state NOT IN ('closed', 'struck')").fetchall():
        if is_long(call := whole_call(connection, body)):
            write_whole(connection, call)
