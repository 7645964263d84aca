"""Carries the chain's proof across a blanked entry, whose own hash can no longer be worked out.

Each entry is stored with a witness: one digest over the hashes and fingerprints of the entries before it. An order
changes neither, so any whole entry still vouches for all that came before it, but for the words that were blanked.
"""

import sqlite3
from hashlib import sha256

import msgspec

from dispatch_tui.journal.expunging.proof import HASH_BYTES, Document

# The first release wrote no witnesses. Its entries are taken in a few at each write, so that no command waits.
MOST_AT_A_WRITE = 20
_START = bytes(HASH_BYTES)


class _Witnessed(msgspec.Struct):
    witness: tuple[int, str] = (0, _START.hex())  # the last entry that it covers, and the digest


def witness_in(body: str) -> tuple[int, bytes]:
    try:
        covered, digest = msgspec.json.decode(body, type=_Witnessed).witness
        return covered, bytes.fromhex(digest)
    except (ValueError, TypeError, msgspec.MsgspecError):
        return 0, _START


def _extended(digest: bytes, stored_hash: str, body: str) -> bytes:
    try:
        fingerprint = Document(body).fingerprint()
    except (ValueError, TypeError, msgspec.MsgspecError):  # an old entry's damage must not stop a new one
        fingerprint = b""
    return sha256(digest + str(stored_hash).encode() + fingerprint).digest()


def witnessed(connection: sqlite3.Connection, body: str) -> str:
    """The body of the next entry, with its witness."""
    last = connection.execute("SELECT body FROM entries ORDER BY seq DESC LIMIT 1").fetchall()
    covered, digest = witness_in(last[0][0]) if last else (0, _START)
    later = "SELECT seq, hash, body FROM entries WHERE seq > ? ORDER BY seq LIMIT ?"
    for seq, stored_hash, stored in connection.execute(later, (covered, MOST_AT_A_WRITE)).fetchall():
        covered, digest = seq, _extended(digest, stored_hash, stored)
    return f'{body[:-1]},"witness":[{covered},"{digest.hex()}"]}}'


class Witnesses:
    """Works the witnesses out again, from every entry in order."""

    def __init__(self) -> None:
        self._digests = bytearray(_START)

    def agree(self, covered: int, digest: bytes) -> bool:
        return self._digests[covered * HASH_BYTES : (covered + 1) * HASH_BYTES] == digest

    def add(self, stored_hash: str, body: str) -> None:
        self._digests += _extended(bytes(self._digests[-HASH_BYTES:]), stored_hash, body)
