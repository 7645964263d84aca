"""Stores what is too large for an entry, such as imported calls, compressed and named by its SHA-256.

The entry is in the hash chain and the digests are in the entry, so the chain covers every attachment.
"""

import hashlib
import sqlite3
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import msgspec
from msgspec import Struct

from dispatch_tui.core.board import Call
from dispatch_tui.core.entries import Entry
from dispatch_tui.journal.chain import encode
from dispatch_tui.journal.errors import JournalError
from dispatch_tui.journal.words import call_words

IMPORT = "IMPORT"
PERMANENT = 0  # the batch of an attachment that is no part of an import of calls
_BLANKED = b"expunged "


class ImportedRow(NamedTuple):
    """A row of `imported_calls`."""

    id: int
    number: str
    batch: int
    received: int
    words: str
    body: str


class Packed(Struct, frozen=True):
    """An attachment's compressed bytes, and the digest that names it."""

    digest: str  # of the text before compression, which does not vary with zlib's version
    body: bytes

    @classmethod
    def of(cls, text: bytes) -> "Packed":
        return cls(hashlib.sha256(text).hexdigest(), zlib.compress(text, 1))  # the quickest level

    @classmethod
    def blanked(cls, digest: str, text: bytes) -> "Packed":
        """What an order left of it. It keeps its name, so it carries the new digest itself."""
        packed = cls.of(text)
        return cls(digest, _BLANKED + packed.digest.encode() + packed.body)

    @property
    def is_blanked(self) -> bool:
        return self.body[: len(_BLANKED)] == _BLANKED

    def text(self) -> bytes:
        """Raises `JournalError` if it is lost or damaged. Only its order's seal can vouch for a blanked one."""
        with suppress(zlib.error, TypeError):
            digest, body = self.digest.encode(), self.body
            if self.is_blanked:
                digest, body = body[len(_BLANKED) :][: len(digest)], body[len(_BLANKED) + len(digest) :]
            if hashlib.sha256(text := zlib.decompress(body)).hexdigest().encode() == digest:
                return text
        raise JournalError(f"Attachment {self.digest[:12]} is missing or damaged.")

    def store(self, connection: sqlite3.Connection, batch: int) -> None:
        connection.execute("INSERT OR IGNORE INTO attachments VALUES (?, ?, ?)", (self.digest, batch, self.body))


def unpack(connection: sqlite3.Connection, digest: str) -> bytes:
    """Raises `JournalError` if it is lost or altered."""
    rows = connection.execute("SELECT body FROM attachments WHERE digest = ?", (digest,)).fetchall()
    return Packed(digest, rows[0][0] if rows else b"").text()


def pack(calls: Sequence[Call], batch: int, first_id: int) -> tuple[Packed, list[ImportedRow]]:
    rows = [_row(row_id, batch, call, encode(call)) for row_id, call in enumerate(calls, first_id)]
    return Packed.of("\n".join(row.body for row in rows).encode()), rows


def as_kept(connection: sqlite3.Connection, chunk: Packed) -> Packed:
    """The very same calls, imported again after a court order, share a name with what it left, and so are that."""
    held = connection.execute("SELECT body FROM attachments WHERE digest = ?", (chunk.digest,)).fetchall()
    return kept if held and (kept := Packed(chunk.digest, held[0][0])).is_blanked else chunk


def rows_in(text: bytes, batch: int, first_id: int) -> list[ImportedRow]:
    decoder, lines = msgspec.json.Decoder(Call), text.decode().split("\n")
    return [_row(row_id, batch, decoder.decode(line), line) for row_id, line in enumerate(lines, first_id)]


def _row(row_id: int, batch: int, call: Call, body: str) -> ImportedRow:
    return ImportedRow(row_id, call.number, batch, call.received, call_words(call), body)


def manifest(batch: int, digests: Iterable[str], withdrawn: Iterable[str]) -> dict[str, str]:
    """The values of the entry that commits a batch. `withdrawn` numbers are in its chunks but do not count."""
    return {"batch": str(batch), "attachments": " ".join(digests), "withdrawn": " ".join(sorted(withdrawn))}


def batch_of(entry: Entry) -> int:
    return int(entry.values["batch"])


def derived_chunks(connection: sqlite3.Connection, entry: Entry, first_id: int) -> Iterator[list[ImportedRow]]:
    """What `imported_calls` must hold for this entry. Raises `JournalError` if an attachment is lost or altered."""
    decoder, withdrawn = msgspec.json.Decoder(Call), set(entry.values["withdrawn"].split())
    for digest in entry.values["attachments"].split():
        rows = []
        for row_id, line in enumerate(unpack(connection, digest).decode().split("\n"), first_id):
            call = decoder.decode(line)
            if call.number in withdrawn:
                withdrawn.remove(call.number)  # once only: the same number may have been staged again
            else:
                rows.append(_row(row_id, batch_of(entry), call, line))
            first_id = row_id + 1
        yield rows
