"""Tyler New World's call export: one whole call to a file, written again each time the call changes."""

import re

from dispatch_tui.exchange.tables.markup import Element, all_at, line_of, name_of, text_of
from dispatch_tui.exchange.tables.model import Table, TableError
from dispatch_tui.exchange.tables.named_rows import Record, call_rows, fill_with_calls

_UNIT_TIMES = {"en_route": "EnrouteDateTime", "arrived": "ArriveDateTime", "cleared": "ClearDateTime"}


def is_new_world(root: Element) -> bool:
    return name_of(root) == "Call" and bool(all_at(root, "AgencyContexts") and all_at(root, "CallId"))


def read_new_world(table: Table, root: Element) -> list[str]:
    unique, short = text_of(root, "CallId"), text_of(root, "CallNumber")
    if not (unique and text_of(root, "CreateDateTime")):
        raise TableError("it is a New World call with no CallId or no CreateDateTime. Export it again.")
    # A call shared with fire or ambulance has a type and a priority for each.
    agencies = all_at(root, "AgencyContexts/AgencyContext")
    agencies.sort(key=lambda each: not re.search("police|law|sheriff", text_of(each, "AgencyType"), re.I))
    agency = next(iter(agencies), None)
    cancelled, closed = (text_of(root, flag).lower() in ("true", "1") for flag in ("CanceledFlag", "ClosedFlag"))
    codes = [text_of(each, "Name") for each in all_at(root, "Dispositions/CallDisposition")]
    # The short number is what the room says, but it starts again every so often.
    number = f"{unique}-{short}" if short else unique
    call = {
        "id": number,
        "received": text_of(root, "CreateDateTime"),
        "closed": text_of(root, "CloseDateTime") if closed or cancelled else "",
        "status": "closed" if closed or cancelled else "open",
        "type": text_of(agency, "CallType") or text_of(root, "NatureOfCall"),
        "priority": text_of(agency, "Priority"),
        "location": _address(root),
        "disposition": ", ".join(dict.fromkeys(filter(None, codes))) or ("Cancelled" if cancelled else ""),
        "beat": text_of(root, "Location/PoliceBeat"),
        "latitude": text_of(root, "Location/LatitudeY"),
        "longitude": text_of(root, "Location/LongitudeX"),
        "caller": text_of(root, "CallerName"),
        "phone": text_of(root, "CallerPhone"),
    }
    notes = [text_of(root, "NatureOfCall"), *(text_of(each, "Text") for each in all_at(root, "Narratives/Narrative"))]
    units = [_unit(each) for each in all_at(root, "AssignedUnits/Unit")]
    fill_with_calls(table, ((line_of(root), row) for row in call_rows(call, units, dict.fromkeys(notes))))
    table.one_record, table.external_ids = True, {number: unique}
    table.made = max(text_of(each) for each in root.iter() if name_of(each).endswith("DateTime"))
    return ["New World call export"]


def _address(root: Element) -> str:
    """Without the town, which the street file and the address notes do not have."""
    full, city = text_of(root, "Location/FullAddress"), text_of(root, "Location/City")
    return (full.removesuffix(f", {city}") if city else full) or text_of(root, "Location/CommonName")


def _unit(unit: Element) -> Record:
    return {
        "unit": text_of(unit, "UnitNumber"),
        "dispatched": text_of(unit, "DispatchDateTime") or text_of(unit, "AssignedDateTime"),
        **{part: text_of(unit, name) for part, name in _UNIT_TIMES.items()},
    }
