"""Imported calls as the journal keeps them: compressed chunks, which an entry names by their SHA-256.

The entry is in the hash chain and the digests are in the entry, so the chain covers every imported call.
"""

import hashlib
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import msgspec

from dispatch_tui.core.board import Call
from dispatch_tui.core.entries import Entry
from dispatch_tui.journal.chain import encode
from dispatch_tui.journal.errors import JournalError

IMPORT = "IMPORT"

ImportedRow = tuple[str, int, int, str]  # number, batch, received, body: a row of `imported_calls`


@dataclass(frozen=True)
class Chunk:
    digest: str  # of the text before compression, which does not vary with zlib's version
    body: bytes
    rows: list[ImportedRow]


def pack(calls: Sequence[Call], batch: int) -> Chunk:
    lines = [encode(call) for call in calls]
    text = "\n".join(lines).encode()
    rows = [(call.number, batch, call.received, line) for call, line in zip(calls, lines, strict=True)]
    return Chunk(hashlib.sha256(text).hexdigest(), zlib.compress(text), rows)


def manifest(batch: int, digests: Iterable[str], withdrawn: Iterable[str]) -> dict[str, str]:
    """The values of the entry that commits a batch. `withdrawn` numbers are in its chunks but do not count."""
    return {"batch": str(batch), "attachments": " ".join(digests), "withdrawn": " ".join(sorted(withdrawn))}


def batch_of(entry: Entry) -> int:
    return int(entry.values["batch"])


def derived_rows(entry: Entry, attachment: Callable[[str], bytes | None]) -> Iterator[ImportedRow]:
    """What `imported_calls` must hold for this entry. Raises `JournalError` if an attachment is lost or altered."""
    decoder, withdrawn = msgspec.json.Decoder(Call), set(entry.values["withdrawn"].split())
    for digest in entry.values["attachments"].split():
        try:
            text = zlib.decompress(attachment(digest) or b"")
        except zlib.error:
            text = b""
        if hashlib.sha256(text).hexdigest() != digest:
            raise JournalError(f"Attachment {digest[:12]} of entry {entry.seq} is missing or damaged.")
        for line in text.decode().split("\n"):
            call = decoder.decode(line)
            if call.number not in withdrawn:
                yield call.number, batch_of(entry), call.received, line
