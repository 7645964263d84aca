"""The table on a web page. Nothing that the page links to is fetched."""

import re
from collections.abc import Iterator

from lxml import etree

from dispatch_tui.exchange.tables.layout import lay_out
from dispatch_tui.exchange.tables.markup import Element, count_in, line_of, text_of
from dispatch_tui.exchange.tables.model import Cells, Row, Table, TableError, check_extent
from dispatch_tui.exchange.tables.source import SAVE_AS

_BREAKS = ("br", "p", "div", "li", "tr", "dd")
_UPDATED = re.compile(
    r"\b(?:updated|refreshed|generated|exported|as of)(?: (?:at|on))?:? ?"
    r"(\w[\w ,./-]{5,30}?\d:\d\d(?::\d\d)?(?: ?[AP]M\b|Z|[+-]\d\d:\d\d)?)",
    re.IGNORECASE,
)


def _parse(text: str) -> Element | None:
    parser = etree.HTMLParser(encoding="utf-8", no_network=True, remove_comments=True, remove_pis=True)
    page: Element | None = etree.fromstring(text.encode(errors="replace"), parser)
    if page is not None:
        etree.strip_elements(page, "script", "style", with_tail=False)
        for element in page.iter(*_BREAKS):
            element.tail = f"\n{element.tail or ''}"
    return page


def lines_of_text(html: str) -> str:
    page = _parse(html) if re.search(r"</\w+>|<br\b|&#?\w+;", html, re.I) else None
    return html if page is None else "".join(map(str, page.itertext()))


def read_web_page(table: Table, text: str, header: bool | None) -> list[str]:
    """Fill the table from the page's largest, with any others that have its headings, and say how it was read."""
    # The parser mends whatever it is given, so a page that was cut off would pass for a shorter list.
    if len(re.findall(r"(?i)<table[\s>]", text)) > len(re.findall(r"(?i)</table\s*>", text)) and not re.search(
        r"(?i)</html\s*>", text
    ):
        raise TableError("it is a web page that is cut short inside a table. Save it again.")
    page = _parse(text)
    # A table that holds most of its text in other tables only lays the page out.
    inner = [each for each in ([] if page is None else page.iter("table")) if not _lays_out(each)]
    grids = [(rows, each) for each in inner if (rows := list(_rows(each)))]
    if not grids:
        raise TableError(f"it is a web page with no table in it. {SAVE_AS}")
    best, _ = max(grids, key=lambda grid: _worth(*grid))
    same = [rows for rows, _ in grids if rows[0][1] == best[0][1]]
    if others := sum(len(rows) > 1 and len(rows[0][1]) > 2 for rows, _ in grids if rows not in same):
        table.warnings.append(f"The page has {others + len(same)} tables, and only the largest was read.")
    # A call's own remarks may say "updated" too, so only what stands around the list counts.
    around = text_of(page)
    for rows, each in grids:
        if rows in same:
            around = around.replace(text_of(each), text_of(each.find("caption")))
    table.made = stated[1].replace(" at ", " ") if (stated := _UPDATED.search(around)) else ""
    rows = [row for rows in same for row in rows]
    if len({line for line, _ in rows}) < len(rows):
        return ["web page", lay_out(table, enumerate((cells for _, cells in rows), 1), header, place="row")]
    return ["web page", lay_out(table, iter(rows), header)]


def _lays_out(table: Element) -> bool:
    return any(len(text_of(each)) * 2 > len(text_of(table)) for each in table.iterdescendants("table"))


def _worth(rows: list[Row], table: Element) -> tuple[bool, int]:
    """A list that is empty tonight must still win over the page's menu."""
    headed = len(rows[0][1]) > 2 and next(table.iter("th"), None) is not None
    return headed, sum(len(cells) for _, cells in rows)


def _rows(table: Element) -> Iterator[Row]:
    tidy = Cells().tidy
    above: dict[int, tuple[str, int]] = {}  # by column: a cell that spans rows, and the last row it reaches
    own = (row for row in table.iter("tr") if next(row.iterancestors("table")) is table)
    for count, row in enumerate(own):
        written = [cell for cell in row if cell.tag in ("td", "th")]
        if len(written) == 1 and count_in(written[0], "colspan") > 1:  # a caption, such as "No active calls"
            continue
        cells: list[str] = []
        for cell in (*written, None):
            while above.get(len(cells), ("", -1))[1] >= count:
                cells.append(above[len(cells)][0])
            if cell is not None:
                above[len(cells)] = text_of(cell), count + count_in(cell, "rowspan") - 1
                cells += [text_of(cell), *[""] * (count_in(cell, "colspan") - 1)]
                check_extent(count, len(cells))
        if any(cells):
            yield line_of(row), tidy(cells)
