"""From rows of cells to a table: the title above, the header, the rows, and the totals below."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, islice

from dispatch_tui.exchange.tables.headings import heading_signs, unique_names
from dispatch_tui.exchange.tables.model import Row, Table, TableError, check_extent, some_lines

_FOOTER = re.compile(
    r"\W*(?:(?:(?:grand|sub)[ -]?)?totals?(?: (?:of )?(?:rows|records|calls|units|count|incidents|events))?"
    r"\s*(?:$|[:=\d])"
    r"|[\d,]+ (?:rows?|records?|calls|units|results)\b(?: (?:affected|selected|returned|found|total|exported))?\W*$"
    r"|(?:row|record) count\b|page \d+(?: of \d+)?\W*$|end of (?:report|file|data|list)"
    r"|(?:report )?(?:printed|generated|exported)(?::| on\b| by\b| at\b| \d))",
    re.IGNORECASE,
)
_RULE = re.compile(r"[-=_+ ]{3,}")


def lay_out(table: Table, rows: Iterator[Row], header: bool | None, place: str = "line", unfinished: int = 0) -> str:
    """Fill the table and say where its header was. `unfinished` is the last line's number, if it has no line end."""
    rows = (row for row in rows if any(row[1]) and not _is_rule(row[1]))
    start = list(islice(rows, 80))
    if not start:
        raise TableError("it is empty. Export it again.")
    first, table.has_header = _find_start([cells for _, cells in start], header)
    above, body = start[:first], start[first + table.has_header :]
    line, names = start[first] if table.has_header else (0, ())
    width = _width(names, [cells for _, cells in body])
    table.columns = unique_names([*names, *[""] * width][:width])
    for number, cells in above:
        if _filled(cells) > 2 and _filled(cells) * 2 > width:
            table.problems.append((number, f"it is above the header on {place} {line}"))
    if above and not table.has_header:
        table.warnings.append(f"Taken for a title and left out: {some_lines([number for number, _ in above])}.")
    _take_rows(table, chain(body, rows), names, unfinished)
    return f"header on {place} {line}" if table.has_header else "no header"


def _filled(cells: Sequence[str]) -> int:
    return len(cells) - cells.count("")


def _reach(cells: Sequence[str]) -> int:
    return next((len(cells) - back for back, cell in enumerate(reversed(cells)) if cell), 0)


def _is_rule(cells: Sequence[str]) -> bool:
    return cells[0].startswith(("---", "===", "___")) and bool(_RULE.fullmatch("".join(cells)))


def _find_start(rows: list[Sequence[str]], header: bool | None) -> tuple[int, bool]:
    """The first row that is not a title, and whether it is a header."""
    counts = sorted(map(_filled, rows))
    full = counts[len(counts) * 9 // 10]
    wide = [index for index, cells in enumerate(rows) if _filled(cells) * 2 > full]

    def signs(index: int) -> tuple[int, int]:
        return heading_signs(rows[index], [rows[later] for later in wide if later > index][:30])

    best, best_score = wide[0], -1
    if header is not False:
        for index in wide[:8]:
            names, values = signs(index)
            # A later row displaces an earlier one only on clear evidence: the earlier one is then left out.
            clear = names >= 2 and not values and _filled(rows[index]) >= _filled(rows[best])
            if index == wide[0]:
                best_score = names - values if names != values or not names else -1
            elif clear and names + 2 * (_reach(rows[index]) > _reach(rows[best])) > max(best_score, 0) + 1:
                best, best_score = index, names
        if header or best_score >= 0:
            return best, True
    first = wide[0]
    while first and signs(first - 1)[1]:
        first -= 1
    return first, False


def _width(names: Sequence[str], body: list[Sequence[str]]) -> int:
    """A header's last name ends the table, unless the header has empty cells over values, or there is no header."""
    if names:
        return max([_reach(names), *(min(_reach(cells), len(names)) for cells in body)])
    lengths = Counter(map(len, body))
    return max(lengths, key=lambda length: (lengths[length], length))


def _take_rows(table: Table, rows: Iterator[Row], names: Sequence[str], unfinished: int) -> None:
    width = len(table.columns)
    heading = [name.casefold() for name in names if name]
    lead = names[0].casefold() if names else None
    short: list[int] = []
    for count, row in enumerate(rows):
        line, cells = row
        if not count % 1024:
            check_extent(count, width)
        if cells[0].casefold() == lead and [cell.casefold() for cell in cells if cell] == heading:
            continue
        if _filled(cells) <= max(2, width // 2) and _is_footer(cells, width):
            table.problems.append((line, f"it is a total or a footer, not a row: {_quote(cells)}"))
        elif len(cells) == width:
            table.rows.append(row)
        elif any(cells[width:]):
            if _reach(cells) <= len(names):  # An unnamed last column, empty until now.
                width = _widen(table, len(names))
                table.rows.append((line, (*cells, *[""] * width)[:width]))
                continue
            reason = f"it has {_reach(cells)} cells and the table has {width} columns"
            table.problems.append((line, f"{reason}; a value with a separator in it needs quotation marks"))
            table.unread[line] = cells[: _reach(cells)]
        elif line == unfinished and len(cells) < width and width > 4 and table.rows and not short:
            table.cut_short = True
            table.problems.append((line, f"the file ends after {len(cells)} of its {width} cells; it was cut short"))
            table.unread[line] = cells
        else:
            if len(cells) < width:
                table.cut_short = line == unfinished and not short
                short.append(line)
            table.rows.append((line, (*cells, *[""] * (width - len(cells)))[:width]))
    check_extent(len(table.rows), width)
    if short:
        table.warnings.append(f"Fewer cells than columns on {some_lines(short)}; the last ones were taken as blank.")


def _widen(table: Table, width: int) -> int:
    blanks = [""] * (width - len(table.columns))
    table.columns = unique_names([*table.columns, *blanks])
    table.rows[:] = [(line, (*cells, *blanks)) for line, cells in table.rows]
    return width


def _is_footer(cells: Sequence[str], width: int) -> bool:
    if _FOOTER.match(next(filter(None, cells))):
        return True
    # A sentence on its own, in a table whose rows have several cells.
    return width > 3 and _filled(cells) == 1 and cells[0].count(" ") > 2 and not cells[0][0].isdigit()


def _quote(cells: Sequence[str]) -> str:
    return repr(" ".join(filter(None, cells))[:60])
