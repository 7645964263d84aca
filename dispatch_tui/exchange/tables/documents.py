"""Chooses the reader for XML, a web page or EIDO. It is imported only for such a file, since lxml is large."""

import re

from dispatch_tui.exchange.tables.eido import read_eido
from dispatch_tui.exchange.tables.markup import parse_xml, read_records
from dispatch_tui.exchange.tables.model import Table
from dispatch_tui.exchange.tables.new_world import is_new_world, read_new_world
from dispatch_tui.exchange.tables.news_feed import is_news_feed, read_news_feed
from dispatch_tui.exchange.tables.web_page import read_web_page

_FIRST_TAG = re.compile(r"<!--.*?-->|<(?:!doctype\s+)?([\w:.-]+)", re.IGNORECASE | re.DOTALL)
_OF_A_PAGE = re.compile(r"html|head|body|meta|style|script|link|title|div|span|center|font|form|br|p|h[1-6]", re.I)


def read_document(table: Table, text: str, header: bool | None) -> list[str]:
    """Fill the table, and say how it was read."""
    if not text.lstrip().startswith("<"):
        return read_eido(table, text)
    first = next((found[1] for found in _FIRST_TAG.finditer(text) if found[1]), "")
    if _OF_A_PAGE.fullmatch(first) or (first.lower() == "table" and not re.search(r"(?i)<(row|record)\b", text)):
        return read_web_page(table, text, header)
    root = parse_xml(text)
    if is_new_world(root):
        return read_new_world(table, root)
    return read_news_feed(table, root) if is_news_feed(root) else read_records(table, root, header)
