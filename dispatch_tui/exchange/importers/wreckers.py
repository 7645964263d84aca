"""The wrecker list's file (F10). Importing it again never changes whose turn it is."""

from collections import Counter
from itertools import product
from pathlib import Path

from msgspec import structs

from dispatch_tui.core.draft import Draft
from dispatch_tui.core.reference.lookup import name_key
from dispatch_tui.core.reference.rotation import key_of, rotation_name, several
from dispatch_tui.core.rows.towing import Wrecker
from dispatch_tui.core.verbs.reference.wreckers import enrol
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

_NAMED = 8  # in a warning


def _listed(read: ListReading) -> dict[str, Wrecker]:
    listed: dict[str, Wrecker] = {}
    first: dict[str, dict[str, str]] = {}  # a company's phone is often written only once
    for _, row in read.records:
        if row["phone"]:
            first.setdefault(name_key(row["company"]), row)
    for _, row in read.records:
        count, phone = len(listed), row["phone"] or first.get(name_key(row["company"]), row)["phone"]
        for zone, tow_class in product(several(row["zone"]), several(row["class"])):
            new = Wrecker(company=row["company"], phone=phone, zone=zone, tow_class=tow_class)
            new.equipment = row["equipment"]
            listed.setdefault(key_of(new), new)
        read.merged += count == len(listed)
    for what in ("zone", "class"):
        blank = [line for line, row in read.records if not row[what]]
        if 0 < len(blank) < len(read.records):
            read.warnings.append(f"No {what} on {some_lines(blank)}: listed for every {what}.")
    if silent := [line for line, row in read.records if name_key(row["company"]) not in first]:
        read.warnings.append(f"No phone on {some_lines(silent)}.")
    return listed


def _take(draft: Draft, read: ListReading) -> Counter[str]:
    listed, counts = _listed(read), Counter[str]()
    for key, new in listed.items():
        if (old := draft.board.wreckers.get(key)) is None:
            enrol(draft, new)
            counts["added"] += 1
            continue
        changed = structs.replace(old, phone=new.phone or old.phone, equipment=new.equipment or old.equipment)
        if changed != old:
            draft.put("wreckers", key, changed)
            counts["updated"] += 1
    if absent := [each for key, each in draft.board.wreckers.items() if key not in listed]:
        names = "; ".join(f"{w.company} {rotation_name(w.zone, w.tow_class)}".strip() for w in absent[:_NAMED])
        more = f" and {len(absent) - _NAMED} more" if absent[_NAMED:] else ""
        read.warnings.append(f"Not in this file, but still in the rotation: {names}{more}. UNWRECKER removes one.")
    return counts


_FIELDS = (
    ImportField(
        "company",
        "company, company name, wrecker company, tow company, towing company, wrecker, wrecker service, "
        "towing service, business, business name, vendor, provider, operator, service, name",
        guess=HOLDS_NAMES,
        required="company",
    ),
    PHONE,
    ImportField(
        "zone",
        "zone, zones, wrecker zone, tow zone, rotation zone, area, service area, district, sector, beat",
        guess=HOLDS_ANYTHING,
    ),
    ImportField(
        "class",
        "class, classes, wrecker class, tow class, truck class, duty, duty class, size, type",
        guess=HOLDS_ANYTHING,
    ),
    ImportField(
        "equipment",
        "equipment, special equipment, specialized equipment, capabilities, notes, remarks, comments",
        guess=HOLDS_ANYTHING,
    ),
)

IMPORTER = Importer(
    name="wreckers",
    help=(
        "Load the wrecker list. It gives each company's phone, zone and class. Companies already there keep their turn."
    ),
    fields=FieldList(
        "The wrecker list",
        _FIELDS,
        after_map=(by_values("phone", "company", "zone", "class", "equipment"), doubt_no_phones),
    ),
    reader=read_list,
    store=ListStore("WRECKERFILE", "Wrecker list", _take),
)


def load_wreckers(desk: Desk, path: Path) -> Reply:
    return load_list(desk, IMPORTER, path)
