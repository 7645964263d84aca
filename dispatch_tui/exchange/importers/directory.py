"""The directory's file (F11)."""

from collections import Counter
from functools import partial
from itertools import count
from pathlib import Path

from msgspec import convert, structs

from dispatch_tui.core.draft import Draft
from dispatch_tui.core.reference.lookup import name_key
from dispatch_tui.core.rows.directory import Contact
from dispatch_tui.core.verbs.reference.directory import PARTS
from dispatch_tui.desk import Desk, Reply
from dispatch_tui.exchange.importers.phone_list import (
    HOLDS_ANYTHING,
    HOLDS_NAMES,
    PHONE,
    ListReading,
    ListStore,
    doubt_no_phones,
    load_list,
    read_list,
)
from dispatch_tui.exchange.pipeline.columns import (
    FieldList,
    ImportField,
    by_values,
)
from dispatch_tui.exchange.pipeline.importer import Importer
from dispatch_tui.exchange.tables.model import some_lines


def _listed(read: ListReading) -> dict[str, Contact]:
    """A name listed again with the same number is one entry, and with another number a second."""
    listed: dict[str, Contact] = {}
    for _, row in read.records:
        new = convert(row, Contact)
        for copy in count(2):
            same = listed.setdefault(name_key(new.name), new)
            if same is new or _digits(same.phone) == _digits(new.phone):
                break
            new.name = f"{row['name']} ({copy})"
        if same is not new:
            read.merged += 1
            for part in PARTS[1:]:
                if getattr(new, part).casefold() not in getattr(same, part).casefold():
                    setattr(same, part, ", ".join(filter(None, (getattr(same, part), getattr(new, part)))))
    if silent := [line for line, row in read.records if not (row["phone"] or row["other"])]:
        read.warnings.append(f"No phone on {some_lines(silent)}.")
    return listed


def _digits(phone: str) -> str:
    return "".join(filter(str.isalnum, phone))


def _take(draft: Draft, read: ListReading) -> Counter[str]:
    counts = Counter[str]()
    for key, new in _listed(read).items():
        if old := draft.board.contacts.get(key):
            new = structs.replace(old, **{part: getattr(new, part) or getattr(old, part) for part in PARTS})
        if new != old:
            draft.put("contacts", key, new)
            counts["updated" if old else "added"] += 1
    return counts


_FIELDS = (
    ImportField(
        "name",
        "agency, agency name, name, organization, organisation, organization name, department, company, "
        "facility, office, contact, contact name",
        guess=HOLDS_NAMES,
        required="name",
    ),
    PHONE,
    ImportField(
        "category",
        "category, type, agency type, service, service type, kind, group, role, function, discipline",
        guess=HOLDS_ANYTHING,
    ),
    ImportField(
        "other",
        "after hours, after hours phone, after hours number, night phone, alternate, alternate phone, alt "
        "phone, other phone, second phone, phone 2, backup phone",
    ),
    ImportField("address", "address, street address, location"),
    ImportField("note", "notes, note, remarks, comments, description", guess=HOLDS_ANYTHING),
)

IMPORTER = Importer(
    name="directory",
    help="Load the phone directory of outside agencies. Each needs a name, a category and a phone number.",
    fields=FieldList(
        "The directory", _FIELDS, after_map=(by_values("phone", "name", "category", "note"), doubt_no_phones)
    ),
    reader=partial(read_list, rest="note"),
    store=ListStore("DIRECTORYFILE", "Directory", _take),
)


def load_directory(desk: Desk, path: Path) -> Reply:
    return load_list(desk, IMPORTER, path)
