"""Corrections that are remembered, so that the same system's next export is read the same way."""

import hashlib
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import msgspec
from platformdirs import user_data_path

from dispatch_tui.exchange.layers import is_plain_list, read_layers
from dispatch_tui.exchange.layers.model import NeedsExtra
from dispatch_tui.exchange.pipeline.corrections import Corrections
from dispatch_tui.exchange.tables import Table, TableError, read_table
from dispatch_tui.exchange.tables.headings import outline
from dispatch_tui.system import private_file

_OF_MAP_FILES = ("streets", "beats")
Layout = tuple[bool | None, str | None, str | None]  # header, encoding, sheet


def _folder(kind: str) -> Path:
    return user_data_path("dispatch-tui", appauthor=False) / "mappings" / kind


def _layout(corrections: Corrections) -> Layout:
    return corrections.header, corrections.encoding, corrections.sheet


def _key(path: Path, layout: Layout, kind: str) -> str:
    header, encoding, sheet = layout
    layers = None
    with suppress(NeedsExtra):
        layers = read_layers(path, encoding=encoding) if kind in _OF_MAP_FILES else None
    if layers and not is_plain_list(layers):
        table = Table([name for layer in layers for name in layer.table.columns])
    else:
        table = read_table(path, header=header, encoding=encoding, sheet=sheet)
    names = [name.casefold() for name in table.columns] if table.has_header else _looks(table)
    return hashlib.sha256("\n".join(names).encode()).hexdigest()[:12]


def _looks(table: Table) -> list[str]:
    """With no names to go by, files match if their columns hold numbers, dates and words in the same order."""
    looks = []
    for column in zip(*(cells for _, cells in table.rows[:200]), strict=True):
        outlines = [outline(cell) for cell in column if cell]
        coded = sum("a" not in each or ":" in each for each in outlines) * 2 > len(outlines)
        timed = sum(":" in each or "9/9" in each or "9-9-9" in each for each in outlines) * 2 > len(outlines)
        looks.append("time" if timed else "number" if coded else "words")
    return looks


def read_mapping(file: Path) -> Corrections:
    """Raises `TableError`."""
    try:
        given = msgspec.json.decode(file.read_text("utf-8-sig"), type=dict[str, object])
        if unknown := given.keys() - set(Corrections.__struct_fields__):
            known = ", ".join(Corrections.__struct_fields__)
            raise TableError(f"The mapping {file} has no setting {min(unknown)}. Use {known}.")
        return msgspec.convert(given, Corrections)
    except OSError as error:
        raise TableError(f"Cannot read the mapping {file}: {error.strerror}.") from None
    except (msgspec.DecodeError, UnicodeDecodeError) as error:
        raise TableError(f"{file} is not a mapping: {error}. Correct it or delete it.") from None


def save_mapping(path: Path, corrections: Corrections, kind: str = "calls") -> Path:
    """For files with the same columns as `path`. Returns where it was saved. Raises `TableError`."""
    file = _folder(kind) / f"{_key(path, _layout(corrections), kind)}.json"
    part, lasting = file.with_suffix(f".{os.getpid()}"), msgspec.structs.replace(corrections, date="")
    try:
        private_file(part).write_bytes(msgspec.json.format(msgspec.json.encode(lasting)) + b"\n")
        part.replace(file)
    except OSError as error:
        raise TableError(f"Cannot save the mapping in {file.parent}: {error.strerror}.") from None
    return file


def _saved(kind: str) -> Iterator[tuple[Path, Layout]]:
    for file in sorted(_folder(kind).glob("*.json")):
        try:
            yield file, _layout(read_mapping(file))
        except TableError:  # reported only if it turns out to be this file's
            yield file, (None, None, None)


def saved_mapping_for(path: Path, kind: str = "calls") -> Path | None:
    """Each saved mapping is tried with its own sheet, encoding and header, since they decide what the columns are."""
    keys: dict[Layout, str] = {}
    for file, layout in _saved(kind):
        if layout not in keys:
            keys[layout] = ""
            with suppress(TableError):
                keys[layout] = _key(path, layout, kind)
        if file.stem == keys[layout]:
            return file
    return None


def corrections_for(path: Path, kind: str = "calls") -> Corrections | None:
    """Those saved for files with the same columns. Raises `TableError` if they have been damaged."""
    file = saved_mapping_for(path, kind)
    return read_mapping(file) if file else None
