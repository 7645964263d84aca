"""XML, parsed with entities and the network off, and read as repeated records."""

import re
from collections import defaultdict
from collections.abc import Iterator

from lxml import etree

from dispatch_tui.core.commands import some_of
from dispatch_tui.exchange.tables.headings import words
from dispatch_tui.exchange.tables.layout import lay_out
from dispatch_tui.exchange.tables.model import MADE, MAX_COLUMNS, Cells, NoRecords, Row, Table, TableError, check_extent
from dispatch_tui.exchange.tables.named_rows import Record, fill

Element = etree._Element

_RECORD_NAMES = frozenset({"call", "incident", "event", "cfs", "record", "row", "item"})
_LIST_NAMES = frozenset({"calls", "incidents", "events", "records", "rows", "items"})
_UNIT_NAMES = frozenset({"unit", "resource", "apparatus"})
_SCHEMA = "{http://www.w3.org/2001/XMLSchema"  # and XMLSchema-instance
_SHEET = "{urn:schemas-microsoft-com:office:spreadsheet}"


def parse_xml(text: str) -> Element:
    """The text is already decoded, so the encoding that it declares is ignored."""
    parser = etree.XMLParser(
        encoding="utf-8", resolve_entities=False, no_network=True, load_dtd=False, remove_comments=True, remove_pis=True
    )
    body = text.lstrip()
    try:
        root = etree.fromstring(body.encode(errors="replace"), parser)
    except etree.XMLSyntaxError as error:
        cause = re.sub(r",? line \d+, column \d+.*", "", str(error.msg), flags=re.DOTALL).strip()
        line = (error.lineno or 1) + text.count("\n", 0, len(text) - len(body))
        raise TableError(f"its XML is broken or cut short at line {line} ({cause}). Export it again.") from None
    if (entity := next(root.iter(etree.Entity), None)) is not None:
        raise TableError(f"its XML uses the entity {entity.text}, and entities are never expanded. Export it as CSV.")
    return root


def name_of(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def line_of(element: Element) -> int:
    return element.sourceline or 1  # type: ignore[return-value]


def text_of(element: Element | None, path: str = "") -> str:
    """Of the element, or of the first one at a path below it, in any namespace."""
    if element is not None and path:
        element = next(iter(all_at(element, path)), None)
    return "" if element is None else " ".join("".join(map(str, element.itertext())).split())


def all_at(element: Element, path: str) -> list[Element]:
    return element.findall("/".join(f"{{*}}{step}" for step in path.split("/")))


def read_records(table: Table, root: Element, header: bool | None) -> list[str]:
    """Fill the table from the document's repeated element, and say how it was read."""
    if root.tag == f"{_SHEET}Workbook":
        return ["Excel XML", lay_out(table, _sheet_rows(root, table.warnings), header, place="row")]
    records = _find_records(root, table.warnings)
    table.one_record = records[0] is root
    if not table.one_record:
        own = _attributes(root) | {name_of(child): text_of(child) for child in root if not len(child)}
        table.made = next((text for name, text in own.items() if MADE.fullmatch(name)), "")
    fill(table, ((line_of(record), row) for record in records for row in _rows(record)))
    return ["XML", f"records named {name_of(records[0])!r}"]


def _attributes(element: Element) -> Record:
    named = {str(key): str(value) for key, value in element.attrib.items()}
    return {key.rpartition("}")[2]: value for key, value in named.items() if not key.startswith(_SCHEMA)}


def _last_word(element: Element) -> str:
    return "".join(words(name_of(element))[-1:])


def _is_record(element: Element) -> bool:
    """It has at least two values of its own, which differ in name."""
    return len(_attributes(element)) + len({_label(child) for child in element if not len(child)}) >= 2


def _label(element: Element) -> str:
    """Some exports write <field name="Address">, where most write <Address>."""
    generic = name_of(element).lower() in ("field", "column", "col", "value", "property")
    return str((generic and (element.get("name") or element.get("Name"))) or name_of(element))


def _find_records(root: Element, warnings: list[str]) -> list[Element]:
    """The outermost that are named like a record; or else the outermost that repeat; or else the fullest one."""
    level, levels, empty_list = [root], [], False
    while level:
        kinds: dict[str, list[Element]] = defaultdict(list)
        for element in level:
            kinds[name_of(element)].append(element)
            if _last_word(element) in ("error", "fault") and (said := text_of(element)) not in ("", "0", "false"):
                raise TableError(f"it reports an error in place of records: {said[:80]!r}.")
            empty_list |= _last_word(element) in _LIST_NAMES and not (len(element) or text_of(element))
        groups = [group for group in kinds.values() if any(map(_is_record, group))]
        if named := [group for group in groups if _last_word(group[0]) in _RECORD_NAMES]:
            return _longest(named, warnings)
        levels.append(groups)
        level = [child for element in level for child in element if not child.tag.startswith(_SCHEMA)]
    for groups in levels:
        if repeated := [group for group in groups if len(group) > 1]:
            return _longest(repeated, warnings)
    single = [group[0] for groups in levels for group in groups]
    if single and not empty_list:
        return [max(single, key=lambda element: len(element) + len(element.attrib))]
    if empty_list or not text_of(root):
        raise NoRecords("XML")
    raise TableError("its XML holds no repeated records. Check what was exported.")


def _longest(groups: list[list[Element]], warnings: list[str]) -> list[Element]:
    """Lists of one kind, such as ActiveCall and PendingCall, are read together."""
    best = max(groups, key=len)
    alike = [group for group in groups if _last_word(group[0]) == _last_word(best[0])]
    if others := [repr(name_of(group[0])) for group in groups if group not in alike]:
        warnings.append(f"Only the records named {name_of(best[0])!r} were read, and not {some_of(others, 5)}.")
    return [element for group in alike for element in group]


def _rows(record: Element) -> list[Record]:
    """One for each unit that has details of its own, as an export by unit would be."""
    own: Record = {}
    units: list[Element] = []
    _flatten(record, "", own, units)
    rows = []
    for unit in units:
        details = {name_of(unit): unit.text.strip()} if unit.text and unit.text.strip() else {}
        _flatten(unit, f"{name_of(unit)}.", details, None)
        rows.append(own | details)
    return rows or [own]


def _flatten(element: Element, prefix: str, flat: Record, units: list[Element] | None) -> None:
    def add(name: str, text: str) -> None:
        flat[name] = ", ".join(filter(None, (flat.get(name), text)))

    for name, value in _attributes(element).items():
        add(prefix + name, value)
    for child in element:
        label = _label(child)
        if label != name_of(child):
            add(prefix + label, text_of(child) or str(child.get("value", "")))
        elif units is not None and _last_word(child) in _UNIT_NAMES and (len(child) or _attributes(child)):
            units.append(child)
        else:
            if not len(child):
                add(prefix + label, text_of(child))
            # A wrapper such as <Units> says nothing that its <Unit> does not.
            wraps = len(child) and all(label.lower() == f"{name_of(each).lower()}s" for each in child)
            _flatten(child, prefix if wraps else f"{prefix}{label}.", flat, units)


def _sheet_rows(root: Element, warnings: list[str]) -> Iterator[Row]:
    sheets, tidy = [sheet for sheet in root.iter(f"{_SHEET}Table") if text_of(sheet)], Cells().tidy
    if sheets[1:]:
        warnings.append("Only the first sheet was read. Save the workbook as xlsx to choose another.")
    rows: list[list[str]] = []
    for row in sheets[0].iter(f"{_SHEET}Row") if sheets else ():
        cells: list[str] = []
        for cell in row.iter(f"{_SHEET}Cell"):
            cells += [""] * (count_in(cell, f"{_SHEET}Index") - 1 - len(cells))
            cells += [text_of(cell, "Data"), *[""] * count_in(cell, f"{_SHEET}MergeAcross")]
            check_extent(len(rows), len(cells))
        rows.append(cells)
    width = max(map(len, rows), default=0)  # a row leaves out its last empty cells
    return ((number, tidy([*cells, *[""] * width][:width])) for number, cells in enumerate(rows, 1))


def count_in(element: Element, attribute: str) -> int:
    written = str(element.get(attribute, "")).strip()
    return min(int(written[:9]), MAX_COLUMNS) if written.isdecimal() else 0
