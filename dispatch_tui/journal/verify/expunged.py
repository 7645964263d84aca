"""Checks what court orders did: each blanked entry is as its order left it, and differs only by words taken out."""

import sqlite3
from contextlib import suppress

from dispatch_tui.journal.expunging.orders import Seals
from dispatch_tui.journal.expunging.witness import Witnesses, witness_in
from dispatch_tui.journal.verify.verdict import Verdict


def seals_in(connection: sqlite3.Connection) -> Seals:
    """None from a damaged file, whose damage is reported where it is met."""
    with suppress(sqlite3.Error, UnicodeDecodeError):
        return Seals.read(connection)
    return Seals(())


def check_witnesses(connection: sqlite3.Connection, seals: Seals, head: int, verdict: Verdict) -> None:
    """For a whole chain with blanked entries in it. `head` is an entry whose hash was kept elsewhere, or 0."""
    witnesses, agreed, blanked, vouched = Witnesses(), 0, 0, 0
    for seq, stored_hash, body in connection.execute("SELECT seq, hash, body FROM entries ORDER BY seq"):
        covered, digest = witness_in(body)
        if not witnesses.agree(covered, digest):
            which = f"Entry {covered}" if covered <= agreed + 1 else f"One of entries {agreed + 1} to {covered}"
            text = f"{which} was edited, and not merely expunged: entry {seq} was written over something else."
            verdict.add("record", text, min(agreed + 1, covered))
            return
        agreed = max(agreed, covered)
        witnesses.add(stored_hash, body)
        if seq <= head:  # the head's hash reaches back only as far as the last blanked entry, and witnesses go on
            blanked, vouched = (seq, 0) if seals.names(seq) else (blanked, max(vouched, covered))
    if vouched < blanked:
        verdict.beyond_head = vouched + 1, blanked
