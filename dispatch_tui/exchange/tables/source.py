"""From a path to bytes, and from bytes to text."""

import codecs
import gzip
import io
import re
import zipfile
import zlib
from pathlib import Path
from typing import IO

from dispatch_tui.exchange.tables.model import TableError, check_size

SAVE_AS = "Export it again, or open it in a spreadsheet and save it as CSV or xlsx."
DAMAGE = (OSError, EOFError, zlib.error, zipfile.BadZipFile, RuntimeError)
ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

_NOT_ASCII, _LOST = r"[^\x00-\x7f]", "\ufffd"
_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
    (codecs.BOM_UTF8, "UTF-8"),
)
_ZERO_BYTES = {
    (False, True, True, True): "UTF-32-LE",
    (True, True, True, False): "UTF-32-BE",
    (False, True, False, True): "UTF-16-LE",
    (True, False, True, False): "UTF-16-BE",
}
_OTHER_FILES = {
    b"%PDF": "a PDF",
    b"{\\rtf": "a word processor's document",
    b"SQLite format": "a database",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
}


def is_workbook(raw: bytes) -> bool:
    return raw.startswith((ZIP, OLD_EXCEL))


def unpack(path: Path) -> tuple[bytes, str]:
    """A file's content, out of its gzip or zip if it has one, and a word for that."""
    try:
        if path.is_dir():
            raise TableError("it is a folder. Name a file inside it.")
        check_size(path.stat().st_size)
        with path.open("rb") as file:
            raw = _read_within_limit(file)
    except FileNotFoundError:
        raise TableError("there is no such file. Check the name and the folder.") from None
    except OSError as error:
        raise TableError(f"{error.strerror}. Check that you may open it and no other program holds it.") from None
    try:
        if raw.startswith(b"\x1f\x8b"):
            return _gunzip(raw), "gzipped"
        if raw.startswith(ZIP):
            return _unzip(raw)
    except DAMAGE:
        raise TableError("it is damaged, cut short or locked with a password. Copy or export it again.") from None
    return raw, ""


def _read_within_limit(file: IO[bytes]) -> bytes:
    content = io.BytesIO()
    while chunk := file.read(1 << 20):
        content.write(chunk)
        check_size(content.tell())
    return content.getvalue()


def _gunzip(raw: bytes) -> bytes:
    # Measured first, so that an oversized one is refused without being held in memory.
    with gzip.open(io.BytesIO(raw)) as file:
        while file.read(1 << 20):
            check_size(file.tell())
        size = file.tell()
        file.seek(0)
        return file.read(size)


def _unzip(raw: bytes) -> tuple[bytes, str]:
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
            return raw, ""
        files = [each for each in archive.infolist() if not each.is_dir() and not each.filename.startswith("__MACOSX")]
        if len(files) != 1:
            raise TableError(f"it is a zip of {len(files)} files. Unpack it and name the one you want.")
        check_size(files[0].file_size)
        with archive.open(files[0]) as file:
            return _read_within_limit(file), "zipped"


def decode(raw: bytes, encoding: str | None, warnings: list[str]) -> tuple[str, str]:
    """The text, with plain line ends, and its encoding. A guess or a lost character is added to the warnings."""
    for start, what in _OTHER_FILES.items():
        if raw.startswith(start):
            raise TableError(f"it is {what}, not a table. Export the data as CSV or xlsx.")
    known = encoding or _evident_encoding(raw)
    encoding = known or _code_page(raw)
    try:
        text = raw.decode(encoding, "replace")
    except (LookupError, UnicodeError):
        raise TableError(f"{encoding!r} is not an encoding. Try utf-8, utf-16 or windows-1252.") from None
    text = text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a\0")
    start_of_text = text[:4096]
    if len(re.findall(r"[\0-\x08\x0e-\x19]", start_of_text)) > 2 + len(start_of_text) // 25:
        raise TableError(f"it is not a workbook, nor text in {encoding}. {SAVE_AS}")
    if not known:
        warnings.append(
            f"The file does not say its encoding, so {encoding} is a guess: {_example(text, _NOT_ASCII)}. "
            "If that looks wrong, name the encoding or save the file as UTF-8."
        )
    elif "\ufffd" in text:
        warnings.append(f"Some characters are not {encoding} and could not be read: {_example(text, _LOST)}.")
    return text.replace("\0", ""), encoding


def _evident_encoding(raw: bytes) -> str | None:
    for mark, name in _MARKS:
        if raw.startswith(mark):
            return name
    start = raw[:4096]
    zeros = tuple(start[place::4].count(0) * 12 > len(start) for place in range(4))
    for pattern, name in _ZERO_BYTES.items():
        if zeros == pattern:
            return name
    if raw.isascii():
        return "UTF-8"
    # One stray byte in UTF-8 must not garble every other accent in the file.
    kept = raw.decode("utf-8", "ignore")
    size = len(kept.encode())
    return "UTF-8" if len(raw) - size <= (size - len(kept)) * 2 else None


def _code_page(raw: bytes) -> str:
    """Windows' Western page, unless whole words are outside ASCII: a few accents are too little to detect from."""
    foreign = [line for line in raw[:500_000].splitlines() if re.search(rb"[\x80-\xff]{4}", line)]
    if len(foreign) >= 2:
        from charset_normalizer import from_bytes

        if best := from_bytes(b"\n".join(foreign[:200])).best():
            return best.encoding
    return "Windows-1252"


def _example(text: str, pattern: str) -> str:
    found = re.search(pattern, text)
    at = found.start() if found else 0
    line = text.count("\n", 0, at) + 1
    around = text[max(text.rfind("\n", 0, at) + 1, at - 12) : at + 12].partition("\n")[0]
    return f"line {line} reads {around!r}"
