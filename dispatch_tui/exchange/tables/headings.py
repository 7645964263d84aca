"""Column names: telling them from values, and matching them to an importer's fields."""

import re
from collections.abc import Sequence

from dispatch_tui.exchange.tables.model import Table

_HEADING_WORDS = re.compile(
    r"id|name|number|no|date|time|type|code|unit|call|callsign|sign|officers?|badge|address|location|status|priority"
    r"|description|notes?|beat|district|shift|lat|latitude|lon|longitude|[xy]"
)


def words(name: str) -> list[str]:
    """'CADEventNumber', 'cad_event_number' and 'CAD Event Number' are the same three words."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", name)
    return re.findall(r"[^\W\d_]+|\d+", spaced.casefold())


def find_columns(table: Table, wanted: dict[str, tuple[str, ...]]) -> dict[str, int]:
    """The column of each field that has one. Earlier synonyms win, then the field's own name; no column serves two."""
    keys = ["".join(words(name)) for name in table.columns]
    nested = ["".join(words(name.rpartition(".")[2])) for name in table.columns]
    found: dict[str, int] = {}
    for names in (keys, nested):
        matches = [
            (rank, order, index, field)
            for order, (field, synonyms) in enumerate(wanted.items())
            for rank, key in enumerate("".join(words(synonym)) for synonym in (*synonyms, field))
            for index, name in enumerate(names)
            if key and name == key
        ]
        for _, _, index, field in sorted(matches):
            if field not in found and index not in found.values():
                found[field] = index
    return found


def unique_names(names: Sequence[str]) -> list[str]:
    columns: dict[str, str] = {}
    for place, written in enumerate(names, 1):
        name = base = " ".join(written.split()) or f"column {place}"
        copy = 1
        while name.casefold() in columns:
            copy += 1
            name = f"{base} {copy}"
        columns[name.casefold()] = name
    return list(columns.values())


def outline(cell: str) -> str:
    """A value's look: '12 Elm St' and '900 Oak Av' are both '9 a'."""
    return re.sub(r"[^\W\d]+(?: [^\W\d]+)*", "a", re.sub(r"\d+", "9", cell[:60]))


def heading_signs(cells: Sequence[str], below: Sequence[Sequence[str]]) -> tuple[int, int]:
    """How many of a row's cells look like names for the rows below, and how many look like more of the same."""
    own = [cell.casefold() for cell in cells if cell]
    below = [row for row in below if [cell.casefold() for cell in row if cell] != own]
    names = values = 0
    for place, cell in enumerate(cells):
        if not cell:
            continue
        column = [row[place] for row in below if place < len(row) and row[place]]
        look, looks = outline(cell), [outline(value) for value in column]
        if "a" not in look and "9" in look:
            values += 1
        elif "9" in look:
            values += look in looks
        elif sum("9" in each for each in looks) * 2 > len(looks):
            names += 1
        elif cell in column:
            values += 1
        else:
            names += any(map(_HEADING_WORDS.fullmatch, words(cell)))
    return names, values
