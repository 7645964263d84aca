"""Entries as stored: each one's text is hashed over the one before."""

import hashlib

import msgspec

from dispatch_tui.core.entries import Entry

NO_HASH = "0" * 64

_decoder = msgspec.json.Decoder(Entry)


def encode(value: object) -> str:
    return msgspec.json.encode(value).decode()


def decode_entry(body: str) -> Entry:
    return _decoder.decode(body)


def link(previous_hash: str, body: str) -> str:
    return hashlib.sha256(f"{previous_hash}\n{body}".encode()).hexdigest()
