"""Gives an entry a fingerprint that stays the same when words are blanked, and changes with any other edit.

The fingerprint hashes the entry's frame (its shape, numbers and fixed fields), and then each piece of each other text,
with a key of its own. The keys are drawn from the whole original entry, so they cannot be worked out once part of it
has gone. A blanked entry carries a proof: the keys of the pieces that stay, and the hashes of those that went.

Fingerprints are stored, so nothing here may ever change.
"""

import json
import re
from collections.abc import Iterable
from hashlib import sha256, shake_128
from itertools import groupby
from typing import Any, NamedTuple

import msgspec

MARK = "[expunged]"
KEY_BYTES, HASH_BYTES = 16, 32

# Who, when, which unit and call, and with what outcome. No order can take these out.
_FIXED = frozenset(
    """table key verb operator console ticket witness profile id unit units call number case type earlier_types
    series_type priority status state dispositions origin kind source rule how timer mode step danger system
    sealed digest pin_hash attachments batch withdrawn order cuts seals""".split()  # noqa: SIM905
)
_COORDINATES = ("latitude", "longitude")  # numbers, which are blanked whole, to null
# A run of digits, letters and all that is not ASCII. Written as what it leaves out, it compiles far sooner.
_PIECE = re.compile(r"[^\x00-/:-@\[-`{-\x7f]+|.", re.DOTALL)

Span = tuple[int, int]
Cuts = dict[int, list[Span]]  # by a text's place in the entry, the runs of its original pieces that go


class BadProof(ValueError):
    """A blanked entry's text does not fit the proof that it carries."""


class Piece(NamedTuple):
    """A word or a single mark, with its key. One that has gone has no text, and its hash in the key's place."""

    text: str
    key: bytes

    @property
    def digest(self) -> bytes:
        return sha256(self.key + self.text.encode()).digest() if self.text else self.key


class Gone(NamedTuple):
    """Some words that were taken out, and the field that had them."""

    field: str
    words: str


class Text:
    """One text in an entry that an order could blank."""

    def __init__(self, holder: Any, place: Any, field: str, row: tuple[str, str]) -> None:
        self._holder, self._place = holder, place
        self.field = field
        self.row = row  # the table and key of the change that it is in; empty in the command and the message
        self.opening: Any = ""  # its key while it is whole, and afterwards a list with an item for each piece

    @property
    def now(self) -> str:
        value = self._holder[self._place]
        return MARK if value is None else str(value)

    @property
    def beside(self) -> dict[str, Any]:
        """The fields of the object that it is one of."""
        return self._holder if isinstance(self._holder, dict) else {}

    def pieces(self) -> list[Piece]:
        text = self.now
        if isinstance(self.opening, str):
            words = _PIECE.findall(text)
            return list(map(Piece, words, _keys(_sized(self.opening, KEY_BYTES), len(words))))
        pieces: list[Piece] = []
        start = 0
        for length, key in self.opening:
            pieces.append(Piece(text[start : start + length], _sized(key, KEY_BYTES if length else HASH_BYTES)))
            if length < 0 or len(pieces[-1].text) != length:
                raise BadProof
            start += length or (0 if pieces[1:] and not pieces[-2].text else len(MARK))
        if _shown(pieces) != text:
            raise BadProof
        return pieces

    def covering(self, found: Iterable[Span]) -> list[Span]:
        """The runs of pieces that these stretches of the text, as it now reads, touch."""
        found, start, hit, gone = list(found), 0, [], False
        for piece in self.pieces():
            end = start + (len(piece.text) or (0 if gone else len(MARK)))
            hit.append(bool(piece.text) and any(first < end and start < last for first, last in found))
            start, gone = end, not piece.text
        runs = [[place for place, _ in run] for goes, run in groupby(enumerate(hit), lambda each: each[1]) if goes]
        return [(run[0], run[-1] + 1) for run in runs]

    def cut(self, spans: list[Span]) -> list[str]:
        """Returns the words that went. Cutting the same pieces again changes nothing."""
        pieces = self.pieces()
        went = ["".join(piece.text for piece in pieces[first:last]) for first, last in spans]
        for first, last in spans:
            pieces[first:last] = [Piece("", piece.digest) for piece in pieces[first:last]]
        self.opening = [(len(piece.text), piece.key.hex()) for piece in pieces]
        self._holder[self._place] = None if self.field in _COORDINATES else _shown(pieces)
        return list(filter(None, went))


class Document:
    """A stored entry or imported call, taken apart into its frame and its texts. Raises `ValueError`."""

    def __init__(self, body: str) -> None:
        self.tree = msgspec.json.decode(body, type=dict[str, Any])
        proof = self.tree.pop("proof", None)
        self.blanked = proof is not None
        self.texts: list[Text] = []
        self._frame: list[object] = []
        self._walk(self.tree, "", ("", ""))
        if proof is None:
            proof = [key.hex() for key in _keys(body.encode(), len(self.texts))]
        for text, opening in zip(self.texts, msgspec.convert(proof, list[str | list[tuple[int, str]]]), strict=True):
            text.opening = opening

    def _walk(self, holder: Any, field: str, row: tuple[str, str]) -> None:
        named = isinstance(holder, dict)
        if named and field == "changes":
            row = holder.get("table", ""), holder.get("key", "")
        self._frame.append(list(holder) if named else len(holder))
        for place, value in holder.items() if named else enumerate(holder):
            name = str(place) if named else field
            if name in _FIXED or (name == "about" and holder is self.tree):
                self._frame.append(["fixed", value])
            elif isinstance(value, dict | list):
                self._walk(value, name, row)
            elif isinstance(value, str) or name in _COORDINATES:
                self._frame.append("text")
                self.texts.append(Text(holder, place, name, row))
            else:
                self._frame.append(["fixed", value])

    def fingerprint(self) -> bytes:
        whole = sha256(json.dumps(self._frame).encode())
        for text in self.texts:
            whole.update(sha256(b"".join(piece.digest for piece in text.pieces())).digest())
        return whole.digest()

    def cut(self, cuts: Cuts) -> list[Gone]:
        texts = self.texts
        return [Gone(texts[place].field, words) for place, spans in cuts.items() for words in texts[place].cut(spans)]

    def body(self) -> str:
        return msgspec.json.encode(self.tree | {"proof": [text.opening for text in self.texts]}).decode()


def is_blanked(body: str) -> bool:
    """Whether it carries a proof that its text fits."""
    try:
        document = Document(body)
        return document.blanked and bool(document.fingerprint())
    except (ValueError, msgspec.MsgspecError):
        return False


def _keys(secret: bytes, count: int) -> list[bytes]:
    stream = shake_128(secret).digest(KEY_BYTES * count)
    return [stream[start : start + KEY_BYTES] for start in range(0, len(stream), KEY_BYTES)]


def _sized(digits: str, size: int) -> bytes:
    if len(value := bytes.fromhex(digits)) != size:
        raise BadProof
    return value


def _shown(pieces: list[Piece]) -> str:
    runs = groupby(pieces, lambda piece: bool(piece.text))
    return "".join("".join(piece.text for piece in run) if stays else MARK for stays, run in runs)
