"""The one table reader: another system's export, however it was saved, as named columns of text."""

import re
from collections.abc import Callable
from pathlib import Path

from dispatch_tui.exchange.tables.headings import find_columns
from dispatch_tui.exchange.tables.model import NoRecords, Progress, Table, TableError

__all__ = ["NoRecords", "Table", "TableError", "find_columns", "read_table"]

_MARKUP = re.compile(
    r"\s*<(\?xml|!doctype|!--|[a-z_][\w:.-]*(\s+[\w:.-]+\s*=|\s*/?>\s*(<|$|[^<\n,;\t]*</)))", re.IGNORECASE
)
_EIDO = re.compile(r'"eidoVersion"\s*:')


def read_table(
    path: Path,
    progress: Callable[[float], None] | None = None,
    header: bool | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Table:
    """Read a file by its content, whatever its name ends in. `progress` hears the share done, from 0 to 1."""
    report = progress or (lambda share: None)
    try:
        table = _read(path, report, header, encoding, sheet)
    except NoRecords as error:
        raise NoRecords(error.kind, f"Cannot read {path}: {error}") from None
    except TableError as error:
        raise TableError(f"Cannot read {path}: {error}") from None
    table.problems.sort()
    report(1.0)
    return table


def _read(path: Path, progress: Progress, header: bool | None, encoding: str | None, sheet: str | None) -> Table:
    # Late, since the console needs this package's types at every start, and its readers seldom.
    from dispatch_tui.exchange.tables.delimited import read_delimited
    from dispatch_tui.exchange.tables.records import looks_like_json, read_json
    from dispatch_tui.exchange.tables.sheets import read_workbook
    from dispatch_tui.exchange.tables.source import decode, is_workbook, unpack

    table = Table()
    raw, packing = unpack(path)
    if is_workbook(raw):
        notes = read_workbook(table, raw, header, sheet, progress)
    else:
        text, encoding = decode(raw, encoding, table.warnings)
        del raw  # Each form of a large file is let go as soon as the next is made.
        if text.startswith("```"):  # Copied from a chat or a wiki.
            text = re.sub(r"(?m)^```\w*$", "", text)
        if sheet:
            table.warnings.append(f"The file is not a workbook, so it has no sheet {sheet!r}; all of it was read.")
        if _MARKUP.match(text) or (looks_like_json(text) and _EIDO.search(text)):
            from dispatch_tui.exchange.tables.documents import read_document

            notes = read_document(table, text, header)
        elif looks_like_json(text):
            notes = read_json(table, text, header, progress)
        else:
            lines = text.split("\n")
            del text
            notes = read_delimited(table, lines, header, progress)
        notes.insert(1, encoding)
    table.kind = notes[0]
    table.description = ", ".join(note for note in (notes[0], packing, *notes[1:]) if note)
    return table
