"""Emergency Incident Data Objects (NENA-STA-021.1): one document, or a list of them."""

import html
import json
import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from typing import Any

from dispatch_tui.exchange.tables.markup import parse_xml, text_of
from dispatch_tui.exchange.tables.model import Table, TableError
from dispatch_tui.exchange.tables.named_rows import Record, call_rows, fill_with_calls

Part = dict[str, Any]

_UNIT_STEPS = {
    "dispatched": ("Dispatched", "Assigned", "Backup"),
    "en_route": ("EnRoute",),
    "arrived": ("OnScene", "Arrived", "Transporting", "AlternateLocation", "TrafficStop", "Investigation"),
    "cleared": ("Cleared", "AssignmentCancelled"),
}
_PLACES = ("CurrentIncident", "InitialIncident", "Initial", "Caller")
_CIVIC = ("HNO", "HNS", "PRD", "RD", "STS", "POD")
# EIDO has no field for these times, so our own export puts them in notes.
_NOTED_TIME = re.compile(r"\b(Received|Closed|dispatched|en route|arrived|cleared):? (\d{4}-[\d-]+T[\d:]+[+-][\d:]{5})")


def read_eido(table: Table, text: str) -> list[str]:
    try:
        content = json.loads(text, strict=False)
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise TableError(f"its JSON is broken or cut short at {where} ({error.msg}). Export it again.") from None
    except RecursionError:
        raise TableError("its JSON is nested too deeply to be EIDO. Export it again.") from None
    documents = list(_documents(content))
    if not documents:
        raise TableError("it mentions EIDO but holds no EIDO document. Check what was exported.")
    rows = [(number, row) for number, each in enumerate(documents, 1) for row in _Incident(each).rows()]
    fill_with_calls(table, rows)
    table.one_record = documents[0] is content
    table.made = _text(content, "lastUpdateTimeStamp") if table.one_record else ""
    return ["EIDO", "numbered by document"]


def _documents(content: Any) -> Iterator[Part]:
    """At any depth, since a notification wraps them."""
    waiting = [content]
    while waiting:
        each = waiting.pop()
        if isinstance(each, dict) and "eidoVersion" in each:
            yield each
        elif isinstance(each, dict | list):
            waiting += reversed(each.values() if isinstance(each, dict) else each)


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [] if value is None else [value]


def _texts(part: Any, *path: str) -> list[str]:
    """Whatever is at a path. Senders differ on which steps are lists, and on wrapping text as {"value": ...}."""
    found = _listed(part)
    for key in path:
        found = [inner for each in found if isinstance(each, dict) for inner in _listed(each.get(key))]
    found = [each.get("value") if isinstance(each, dict) else each for each in found]
    return [str(each).encode(errors="replace").decode() for each in found if isinstance(each, str | int | float)]


def _text(part: Any, *path: str) -> str:
    return next(filter(None, _texts(part, *path)), "")


def _noted_times(note: str) -> Record:
    return {step.lower().replace(" ", "_"): at for step, at in _NOTED_TIME.findall(note)}


def _earliest(times: list[str]) -> str:
    with suppress(ValueError, TypeError):
        return min(times, key=datetime.fromisoformat, default="")
    return times[0]


class _Incident:
    def __init__(self, document: Part) -> None:
        self.document = document
        self.incident = next(iter(self.parts("incident")), {})
        self.by_id = {
            _text(part, "$id"): part for value in document.values() for part in _listed(value) if isinstance(part, dict)
        }

    def parts(self, kind: str) -> list[Part]:
        return [each for each in _listed(self.document.get(f"{kind}Component")) if isinstance(each, dict)]

    def referred(self, part: Part, kind: str) -> list[Part]:
        return [self.by_id[name] for name in _texts(part, f"{kind}Reference", "$ref") if name in self.by_id]

    def notes(self, parts: list[Part]) -> list[str]:
        return [html.unescape(_text(note, "notesActionComments")) for note in parts]

    def rows(self) -> list[Record]:
        incident, resources = self.incident, self.parts("emergencyResource")
        of_units = [note for unit in resources for note in self.referred(unit, "notes")]
        notes = self.notes([note for note in self.parts("notes") if note not in of_units])
        noted = _noted_times(notes[0].partition("Unit not named")[0]) if notes else {}
        stamps = _texts(list(self.by_id.values()), "lastUpdateTimeStamp") + _texts(self.document, "lastUpdateTimeStamp")
        closed = bool({"Closed", "Cancelled"} & {*_texts(incident, "incidentStatusCommonRegistryText")})
        callers = [each for each in self.parts("person") if "Caller" in _texts(each, "personIncidentRoleRegistryText")]
        phones = _texts(self.parts("callback"), "callBackInformationUri")
        urn = _text(self.document, "$id")
        call = {
            "id": _text(incident, "internalIncidentId") or urn.partition("incidentid:")[2].partition(":")[0] or urn,
            "received": noted.get("received") or _earliest(_texts(self.parts("call"), "callStartTimestamp") or stamps),
            "closed": noted.get("closed") or _text(self.document, "lastUpdateTimeStamp") if closed else "",
            "updated": _text(self.document, "lastUpdateTimeStamp"),
            "status": "closed" if closed else "open",
            "type": _text(incident, "incidentTypeInternalCode")
            or _text(incident, "incidentTypeInternalText")
            or _text(incident, "incidentTypeCommonRegistryText"),
            # The common number runs the other way, with 10 the most urgent, so it is not read.
            "priority": _text(incident, "incidentPriorityInternalText"),
            "disposition": _text(incident, "dispositionComponent", "dispositionCategoryText")
            or _text(incident, "dispositionComponent", "dispositionDescriptionText"),
            "beat": _text(incident, "beatOrDispatchGroupText"),
            "caller": _text(callers, "ncPersonComponent", "name", "personFullName"),
            "phone": next((each[4:].partition(";")[0] for each in phones if each.startswith("tel:")), ""),
            **self.place(),
        }
        if not call.get("location") and (routed := self.place(("RoutingLocation",)).get("location")):
            notes.append(f"No location was given. The call was routed by {routed}.")
        return call_rows(call, [self.unit(each) for each in resources], notes)

    def place(self, kinds: tuple[str, ...] = _PLACES) -> Record:
        """The incident's own, or else the caller's. Never a unit's, nor the mast's by which a call was routed."""
        own = self.referred(self.incident, "location")
        others = [
            each
            for kind in kinds
            for each in self.parts("location")
            if _text(each, "locationTypeDescriptionRegistryText") == kind
        ]
        for part in own + others:
            place = {"location": _text(part, "locationDescriptionText")}
            with suppress(TableError):  # the words may still say where it is
                root = parse_xml(_text(part, "locationByValue"))
                civic = " ".join(filter(None, (text_of(root.find(f".//{{*}}{name}")) for name in _CIVIC)))
                place["location"] = place["location"] or civic
                place.update(zip(("latitude", "longitude"), text_of(root.find(".//{*}pos")).split(), strict=False))
            if any(place.values()):
                return place
        return {}

    def unit(self, resource: Part) -> Record:
        statuses, stamp = (
            set(_texts(resource, "secondaryUnitStatusRegistryText")),
            _text(resource, "lastUpdateTimeStamp"),
        )
        steps = [step for step, names in _UNIT_STEPS.items() if statuses.intersection(names)]
        if not steps and _text(resource, "primaryUnitStatusRegistryText") == "Available":
            steps = ["cleared"]
        noted = _noted_times(" ".join(self.notes(self.referred(resource, "notes"))).rpartition(";")[2])  # its last trip
        times = dict.fromkeys(steps[-1:], stamp) | {step: at for step, at in noted.items() if step in _UNIT_STEPS}
        return {"unit": _text(resource, "emergencyResourceName"), **times}
