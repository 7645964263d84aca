"""CSV and its relatives: finding the separator, and splitting lines whose quotes may be wrong."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from dispatch_tui.exchange.tables.headings import outline
from dispatch_tui.exchange.tables.layout import lay_out
from dispatch_tui.exchange.tables.model import Cells, Progress, Row, Table, check_extent, some_lines

SEPARATORS = {"\t": "tabs", ",": "commas", ";": "semicolons", "|": "bars", "~": "tildes", "^": "carets"}
MAX_LINES_IN_ROW = 5_000
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*', re.IGNORECASE)


def read_delimited(table: Table, lines: list[str], header: bool | None, progress: Progress) -> list[str]:
    """Fill the table from the lines, and say how they were read."""
    csv.field_size_limit(max(csv.field_size_limit(), 10_000_000))
    separators = list(SEPARATORS)
    if declared := _DECLARED.fullmatch(lines[0]):
        separators, lines[0] = [declared[1]], ""
    start = list(islice(filter(str.strip, lines), 200))
    fits = {separator: _fit(start, separator) for separator in separators}
    separator = max(fits, key=lambda each: fits[each])
    width = fits[separator][1]
    if width == 1 and not declared:
        separator = ","
    splitter = _Splitter(lines, separator, width)
    unfinished = len(lines) if lines[-1].strip() else 0
    found = lay_out(table, splitter.rows(progress), header, unfinished=unfinished)
    if splitter.strays:
        table.warnings.append(f"A quotation mark without its pair was read as text on {some_lines(splitter.strays)}.")
    return ["TSV" if separator == "\t" else "CSV", SEPARATORS.get(separator, f"separated by {separator!r}"), found]


def _fit(lines: list[str], separator: str) -> tuple[float, int]:
    """How evenly a separator splits the lines, and into how many cells."""
    widths = [len(cells) for _, cells in _Splitter(lines[:], separator, 0).rows(lambda share: None)]
    split = Counter(width for width in widths if width > 1)
    if split.total() * 4 < len(widths) or not split or (split.total() == 1 and len(widths) > 2 and widths[0] == 1):
        return 0, 1
    width, count = split.most_common(1)[0]
    # Width counts a little: one ragged row must not hand the file to a mark that each line has once.
    return (split.total() + count) / len(widths) + min(width, 10) / 20, width


class _Splitter:
    def __init__(self, lines: list[str], separator: str, width: int) -> None:
        self.lines, self.separator, self.width = lines, separator, width
        self.strays: list[int] = []
        mark = re.escape(separator)
        self.repairs = [
            re.compile(rf'{mark}(?: *"({quoted})" *(?={mark}|$)|([^{mark}]*))')
            for quoted in (r'(?:[^"]|"")*', r".{0,2000}?")
        ]

    def rows(self, progress: Progress) -> Iterator[Row]:
        lines, tidy, resume = self.lines, Cells().tidy, 0
        for index, line in enumerate(lines):
            if not index % 4096:
                progress(index / len(lines))
            if line and index >= resume:
                cells, resume = self._quoted(index) if '"' in line else (line.split(self.separator), 0)
                if len(cells) > self.width:
                    check_extent(1, len(cells))
                yield index + 1, tidy(cells)
            lines[index] = ""  # Memory is handed back as the rows take it.

    def _quoted(self, index: int) -> tuple[list[str], int]:
        """The cells of the row that starts here, and where the next row starts."""
        ahead = map(self.lines.__getitem__, range(index, min(index + MAX_LINES_IN_ROW, len(self.lines))))
        # Spaces may pad a quoted cell, which the strict reader takes for a stray quote; the repairs allow them.
        reader = csv.reader(
            (line + "\n" for line in ahead), delimiter=self.separator, strict=True, skipinitialspace=True
        )
        try:
            cells = next(reader)
        except csv.Error:
            pass
        else:
            end = index + reader.line_num
            if reader.line_num == 1 or not self._swallows(index, end):
                return cells, end
        line = self.lines[index]
        if line.count('"') % 2:
            self.strays.append(index + 1)
        return self._repaired(line), index + 1

    def _repaired(self, line: str) -> list[str]:
        # With a separator in front, every cell starts with one.
        tries = [
            [quoted.replace('""', '"') or bare for quoted, bare in repair.findall(self.separator + line)]
            for repair in self.repairs
        ]
        return min(tries, key=lambda cells: abs(len(cells) - self.width))

    def _swallows(self, index: int, end: int) -> bool:
        """Whether two stray quotes have paired up: the lines between them are whole rows, and alike."""
        rows = [self._repaired(line) for line in self.lines[index : min(end, index + 20)] if line.strip()]
        width = self.width or len(rows[0])
        if width < 2 or any(len(cells) != width for cells in rows):
            return False
        first, *others = ([outline(cell.strip('" ')) for cell in cells] for cells in rows)
        return width > 5 or all(any(a == b and "9" in a for a, b in zip(first, row, strict=True)) for row in others)
