"""JSON in the shapes that exports take, read a record at a time so that a large file stays small in memory."""

import json
import re
from collections.abc import Iterator
from typing import Any

from msgspec import Struct, field

from dispatch_tui.core.commands import some_of
from dispatch_tui.exchange.tables.headings import unique_names
from dispatch_tui.exchange.tables.layout import lay_out
from dispatch_tui.exchange.tables.model import MADE, Cells, NoRecords, Progress, Row, Table, TableError, check_extent

_COMMENTS = re.compile(r"(?:(?://|#).*\n)*")
_START = re.compile(r'\s*(\{\s*["}]|\[\s*([\[{\]"]|(-?[\d.]+|null)\s*,))')
_TWO_LINES = re.compile(r"\s*[\[{][^\n]*[^\s\[,:]\s*\n[\[{]")
_SPACE = re.compile(r"\s*")
_HALF_CHARACTER = re.compile("[\ud800-\udfff]")
_LIST_NAMES = ("features", "data", "records", "rows", "results", "items", "value", "values")
_CALL_LIST = re.compile(r"(calls|incidents|events)$", re.IGNORECASE)
_MOST_IN_WRAPPER = 5  # fields
_COLUMN_LISTS = ("columns", "fields", "headers", "header")
# Numbers stay as written: a long id must not be rounded.
_DECODER = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=lambda word: None, strict=False)


def looks_like_json(text: str) -> bool:
    return bool(_START.match(text, _after_comments(text)))


def _after_comments(text: str) -> int:
    comments = _COMMENTS.match(text)
    return comments.end() if comments else 0


class _Records(Struct):
    """One list in the file. Objects fill `names`; arrays leave it empty."""

    key: str = ""
    names: dict[str, int] = {}
    rows: list[Row] = []
    problems: list[tuple[int, str]] = []
    unread: dict[int, list[str]] = {}
    cells: Cells = field(default_factory=Cells)

    def add(self, line: int, record: Any) -> None:
        for each in _unwrapped(record, self.key):
            self._add(line, each)

    def _add(self, line: int, record: Any) -> None:
        if isinstance(record, dict):
            flat: dict[str, str] = {}
            _flatten(_without_feature(record), "", flat)
            if not flat.keys() <= self.names.keys():
                for name in flat:
                    self.names.setdefault(name, len(self.names))
            values = [flat.get(name, "") for name in self.names]
        elif isinstance(record, list) and not self.names:
            values = [_text(value) for value in record]
        else:
            self.problems.append((line, f"it is not a record like the others: {_text(record)[:60]!r}"))
            return
        check_extent(len(self.rows) + 1, len(values))
        self.rows.append((line, self.cells.tidy(values)))


def _unwrapped(record: Any, key: str) -> list[Any]:
    """The records inside a page or a snapshot of them, each with the wrapper's few fields after its own."""
    if not isinstance(record, dict) or len(record) > _MOST_IN_WRAPPER:
        return [record]
    lists = [name for name, value in record.items() if isinstance(value, list)]
    if len(lists) != 1 or not (lists[0] in _LIST_NAMES or _CALL_LIST.search(lists[0])):
        return [record]
    inner = record[lists[0]]
    if not all(isinstance(each, dict) and len(_without_feature(each)) >= len(record) for each in inner):
        return [record]
    if not inner and len(record) > 3:  # as likely a call with nothing in its own list
        return [record]
    outer = {f"{key or 'snapshot'}.{name}": value for name, value in record.items() if name != lists[0]}
    return [_without_feature(each) | outer for each in inner]


def _text(value: Any) -> str:
    if isinstance(value, str):
        return value if value.isascii() else _HALF_CHARACTER.sub("\ufffd", value)
    if isinstance(value, list | dict):
        return ", ".join(filter(None, map(_text, value.values() if isinstance(value, dict) else value)))
    return "" if value is None else json.dumps(value)


def _flatten(record: dict[str, Any], prefix: str, flat: dict[str, str]) -> None:
    for key, value in record.items():
        if isinstance(value, dict):
            _flatten(value, f"{prefix}{key}.", flat)
        elif isinstance(value, list) and any(isinstance(item, dict) for item in value):
            _flatten({str(place): item for place, item in enumerate(value, 1)}, f"{prefix}{key}.", flat)
        else:
            flat[prefix + key] = _text(value)


def _without_feature(record: dict[str, Any]) -> dict[str, Any]:
    """A GeoJSON or ArcGIS feature's own fields, with its point as two more."""
    fields = record.get("properties", record.get("attributes"))
    if not isinstance(fields, dict) or record.keys() - {"type", "id", "bbox", "geometry", "properties", "attributes"}:
        return record
    shape = record.get("geometry")
    more = {"id": record["id"]} if "id" in record else {}
    if isinstance(shape, dict):
        if shape.get("type") == "Point" and isinstance(shape.get("coordinates"), list):
            more.update(zip(("longitude", "latitude"), shape["coordinates"], strict=False))
        more.update({axis: shape[axis] for axis in "xy" if axis in shape})
    return fields | {f"feature.{key}" if key in fields else key: value for key, value in more.items()}


class _Document:
    """Finds the lists in a document, without ever holding a whole one as objects."""

    def __init__(self, text: str, progress: Progress) -> None:
        self.text, self.progress = text, progress
        self.at = self.counted = 0
        self.line = 1
        self.lists: list[_Records] = []
        self.columns: list[str] = []
        self.partial = False
        self.made = self.error = ""

    def next_mark(self) -> str:
        space = _SPACE.match(self.text, self.at)
        self.at = space.end() if space else self.at
        return self.text[self.at : self.at + 1]

    def step_over(self, mark: str) -> None:
        if self.next_mark() != mark:
            raise json.JSONDecodeError(f"Expecting {mark!r}", self.text, self.at)
        self.at += 1

    def value(self) -> Any:
        self.next_mark()
        value, self.at = _DECODER.raw_decode(self.text, self.at)
        return value

    def members(self, closing: str) -> Iterator[None]:
        self.at += 1
        while self.next_mark() != closing:
            yield
            if self.next_mark() != closing:
                self.step_over(",")
        self.at += 1

    def walk(self, key: str = "") -> None:
        mark = self.next_mark()
        if mark == "{":
            for _ in self.members("}"):
                inner = _text(self.value())
                self.step_over(":")
                self.walk(inner)
        elif mark != "[":
            value = self.value()
            self.partial |= value is True and key == "exceededTransferLimit"
            self.made = _text(value) if MADE.fullmatch(key) else self.made
            self.error = _text(value) if key.lower() == "error" and value and value != "0" else self.error
        elif key in _COLUMN_LISTS:
            self.columns = [
                _text(each.get("name", each.get("id")) if isinstance(each, dict) else each) for each in self.value()
            ]
        else:
            records = _Records(key)
            for count, _ in enumerate(self.members("]")):
                self.line += self.text.count("\n", self.counted, self.at)
                self.counted = self.at
                if not count % 4096:
                    self.progress(self.at / len(self.text))
                records.add(self.line, self.value())
            if records.rows or (not records.problems and (not key or key in _LIST_NAMES or _CALL_LIST.search(key))):
                self.lists.append(records)


def read_json(table: Table, text: str, header: bool | None, progress: Progress) -> list[str]:
    """Fill the table from the file's list of records, and say how it was read."""
    if start := _after_comments(text):
        text = "\n" * text.count("\n", 0, start) + text[start:]
    try:
        if _TWO_LINES.match(text):
            notes, records, columns = ["JSON Lines"], _read_lines(text, progress), list[str]()
            table.cut_short = any(line == text.count("\n") + 1 for line, _ in records.problems[-1:])
        else:
            notes = ["JSON"]
            records, columns = _read_document(text, progress, notes, table)
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise TableError(f"its JSON is broken or cut short at {where} ({error.msg}). Export it again.") from None
    except RecursionError:
        raise TableError("its JSON is nested too deeply to be a table. Export it as CSV.") from None
    table.problems += records.problems
    table.unread.update(records.unread)
    if not records.names and not (columns and all(len(cells) == len(columns) for _, cells in records.rows)):
        if not records.rows:
            raise NoRecords("JSON")
        return [*notes, lay_out(table, iter(records.rows), header, place="row")]
    table.columns = unique_names(records.cells.tidy(map(_text, records.names or columns)))
    width = len(table.columns)
    table.rows = [
        (line, cells if len(cells) == width else (*cells, *[""] * width)[:width])
        for line, cells in records.rows
        if any(cells)
    ]
    return notes


def _read_lines(text: str, progress: Progress) -> _Records:
    records, line, counted = _Records(), 1, 0
    for found in re.finditer(r"\S[^\n]*", text):
        line += text.count("\n", counted, found.start())
        counted = found.start()
        if not line % 4096:
            progress(counted / len(text))
        try:
            records.add(line, _DECODER.decode(found[0]))
        except json.JSONDecodeError as error:
            records.problems.append((line, f"its JSON is broken at column {error.colno} ({error.msg})"))
            records.unread[line] = [found[0]]
    return records


def _read_document(text: str, progress: Progress, notes: list[str], table: Table) -> tuple[_Records, list[str]]:
    document, warnings = _Document(text, progress), table.warnings
    document.walk()
    if document.next_mark():
        raise json.JSONDecodeError("Extra data", text, document.at)
    if document.partial:
        warnings.append("The server that made this file says it left records out. Export a shorter period.")
    if document.error and not any(each.rows for each in document.lists):
        raise TableError(f"it reports an error in place of records: {document.error[:80]!r}.")
    table.made, table.one_record = document.made, not document.lists
    if not document.lists:
        records = _Records()
        records.add(1, _DECODER.decode(text))
        return records, []
    records = max(document.lists, key=lambda each: (each.key in _LIST_NAMES, len(each.rows)))
    if records.key:
        notes.append(f"records under {records.key!r}")
    if records.key not in _LIST_NAMES and (
        others := [repr(each.key) for each in document.lists if each is not records and each.rows]
    ):
        warnings.append(f"Only the longest list, {records.key!r}, was read, and not {some_of(others, 5)}.")
    if len({line for line, _ in records.rows}) < len(records.rows):
        notes.append("numbered by record")
        records.rows = [(number, cells) for number, (_, cells) in enumerate(records.rows, 1)]
    return records, document.columns
