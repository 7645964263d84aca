"""RSS and Atom, in which agencies publish active calls with the details folded into a title and a description."""

import re
from contextlib import suppress
from email.utils import parsedate_to_datetime

from dispatch_tui.exchange.tables.headings import words
from dispatch_tui.exchange.tables.markup import Element, line_of, name_of, text_of
from dispatch_tui.exchange.tables.model import NoRecords, Table
from dispatch_tui.exchange.tables.named_rows import Record, fill
from dispatch_tui.exchange.tables.web_page import lines_of_text

_TYPE_AT_PLACE = re.compile(r"(.+?) (?:at|@) (.+?)(?: \[[^\]]*\])?")
_LABEL = re.compile(r"(?:^|[,;|\n])\s*([A-Za-z][A-Za-z #]{0,24}):(?!//)\s*")
_BODIES = ("description", "summary", "content")
_TIMES = ("pubDate", "published", "date", "updated")
_OF_THE_FEED = frozenset({"title", "link", "guid", "id", "author", "source", "comments", *_BODIES, *_TIMES})


def is_news_feed(root: Element) -> bool:
    return name_of(root) in ("rss", "RDF") or root.tag == "{http://www.w3.org/2005/Atom}feed"


def read_news_feed(table: Table, root: Element) -> list[str]:
    kind = "Atom" if name_of(root) == "feed" else "RSS"
    items = [each for each in root.iter() if name_of(each) in ("item", "entry")]
    if not items:
        raise NoRecords(kind)
    fill(table, ((line_of(item), _record(item)) for item in items))
    return [kind]


def _record(item: Element) -> Record:
    """What the description labels comes first. The feed's own elements stand in for what it does not."""
    body = lines_of_text(next(filter(None, (text_of(item, name) for name in _BODIES)), ""))
    before, *parts = _LABEL.split(body)
    record = {label.strip(): text.strip() for label, text in zip(parts[::2], parts[1::2], strict=True)}
    record |= {name_of(each): text_of(each) for each in item if name_of(each) not in _OF_THE_FEED and text_of(each)}
    labels = [set(words(label)) for label in record]
    title = text_of(item, "title")
    split = _TYPE_AT_PLACE.fullmatch(title)
    stand_ins = (
        ("Call Number", {"id", "number"}, _last_part(text_of(item, "guid") or text_of(item, "id"))),
        ("Published Time", {"received"}, _iso(next(filter(None, (text_of(item, name) for name in _TIMES)), ""))),
        ("Call Type", {"type", "nature", "problem"}, split[1] if split else title),
        ("Location", {"location", "address"}, split[2] if split else ""),
        ("Notes", {"notes"}, before.strip()),
    )
    for name, signs, text in stand_ins:
        if text and not any(signs & label and "unit" not in label for label in labels):
            record[name] = text
    return record


def _last_part(guid: str) -> str:
    """An address or a tag ends in the call's own number."""
    return re.split(r"[/=:#]", guid.rstrip("/"))[-1]


def _iso(written: str) -> str:
    with suppress(ValueError):
        return parsedate_to_datetime(re.sub(r"-0000$", "+0000", written)).isoformat()
    return written
