"""What every kind of file is read into, and how much of it there may be."""

import re
from collections.abc import Callable, Iterable, Sequence

from msgspec import Struct

MAX_BYTES = 500_000_000
MAX_ROWS = 3_000_000
MAX_COLUMNS = 2_000
MAX_CELLS = 50_000_000
SPLIT_IT = "Export a shorter period or fewer columns, and import the parts one by one."

# The name of a document's own field that says when it was made.
MADE = re.compile(
    r"time_?stamp|as_?of|(generated|export(ed)?|last_?updated?|updated)(_?(at|on|(date_?)?time|date))?", re.IGNORECASE
)

Row = tuple[int, Sequence[str]]
Progress = Callable[[float], None]


class TableError(Exception):
    """A file cannot be read at all. The message names the file, the cause and the fix."""


class NoRecords(TableError):
    """A list that is well formed and empty. To an import that is a mistake; to a feed, a quiet night."""

    def __init__(self, kind: str, message: str = "it holds no records. Check what was exported.") -> None:
        super().__init__(message)
        self.kind = kind


class Table(Struct):
    """Text cells under named columns. Rows and problems carry the line a person would find them on."""

    columns: list[str] = []
    has_header: bool = True
    rows: list[Row] = []
    problems: list[tuple[int, str]] = []
    warnings: list[str] = []
    description: str = ""
    kind: str = ""  # the first words of the description
    one_record: bool = False  # the document is a record, and not a list of them
    cut_short: bool = False  # it ends in the middle of a row
    made: str = ""  # when the document says it was made, as written
    fields: dict[str, str] = {}  # where the layout is known: the column of each part of a call, or "none"
    external_ids: dict[str, str] = {}  # by a call's id here, where the other system's own differs from it
    unread: dict[int, Sequence[str]] = {}  # by line: the cells of those problems that are broken rows


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise TableError(f"it holds more than {MAX_BYTES // 1_000_000:,} MB of data, which is the limit. {SPLIT_IT}")


def check_extent(rows: int, columns: int) -> None:
    for count, limit, what in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, MAX_CELLS, "cells"),
    ):
        if count > limit:
            raise TableError(f"it has more than {limit:,} {what}, which is the limit. {SPLIT_IT}")


def some_lines(lines: Sequence[int]) -> str:
    more = f" and {len(lines) - 5:,} more" if len(lines) > 5 else ""
    return f"line{'s' if len(lines) > 1 else ''} {', '.join(map(str, lines[:5]))}{more}"


_ODD_SPACES = str.maketrans({"\xa0": " ", "\u202f": " ", "\u2007": " ", "\u200b": None, "\ufeff": None})
_KEPT_AS_TEXT = re.compile(r'="((?:[^"]|"")*)"')


class Cells(dict[str, str]):
    """Tidies cells, and keeps one copy of a repeated one: most of an export is the same few words."""

    def __missing__(self, raw: str) -> str:
        text = (raw if raw.isascii() else raw.translate(_ODD_SPACES)).replace("\0", "").strip()
        if text[:1] == "=" and (kept := _KEPT_AS_TEXT.fullmatch(text)):
            text = kept[1].replace('""', '"').strip()
        if len(self) > 100_000:
            self.clear()
        self[raw] = text
        return text

    def tidy(self, cells: Iterable[str]) -> tuple[str, ...]:
        return tuple(map(self.__getitem__, cells))
