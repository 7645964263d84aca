"""Encodes entries for storage, and hashes each one's text over the one before."""

import hashlib

import msgspec

from dispatch_tui.core.entries import ENTRY_VERSION, Entry
from dispatch_tui.journal.errors import JournalError

NO_HASH = "0" * 64

_decoder = msgspec.json.Decoder(Entry)


def encode(value: object) -> str:
    return msgspec.json.encode(value).decode()


def decode_entry(body: str) -> Entry:
    entry = _decoder.decode(body)
    if entry.version > ENTRY_VERSION:
        raise JournalError(f"Entry {entry.seq} was written by a newer dispatch-tui. Upgrade the program.")
    return entry


def link(previous_hash: str, body: str) -> str:
    return hashlib.sha256(f"{previous_hash}\n{body}".encode()).hexdigest()
