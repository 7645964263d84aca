"""A call as an Emergency Incident Data Object (NENA-STA-021.1)."""

import hashlib
import html
import json
import re
from typing import Any
from urllib.parse import quote

from dispatch_tui.core.board import CANCELLED, Assignment, Board, Call
from dispatch_tui.core.commands import Refusal
from dispatch_tui.core.times import iso
from dispatch_tui.core.words import command_details, plate_of
from dispatch_tui.exchange.exports import eido_codes
from dispatch_tui.exchange.exports.eido_codes import CommonCodes, is_open

Part = dict[str, Any]

_DOMAIN = re.compile(r"([a-z0-9]([a-z0-9-]*[a-z0-9])?\.)+[a-z][a-z0-9-]+")
_CONTEXT = {"@vocab": "./JSON-LD_Contexts/EmergencyIncidentDataObjectType.jsonld"}
_POINT = (
    '<presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:gp="urn:ietf:params:xml:ns:pidf:geopriv10" '
    'xmlns:gml="http://www.opengis.net/gml" entity="pres:incident@{agency}"><tuple id="scene"><status><gp:geopriv>'
    '<gp:location-info><gml:Point srsName="urn:ogc:def:crs:EPSG::4326"><gml:pos>{latitude} {longitude}</gml:pos>'
    "</gml:Point></gp:location-info><gp:usage-rules/></gp:geopriv></status></tuple></presence>"
)


def _given(**fields: Any) -> Part:
    return {name: value for name, value in fields.items() if value not in (None, "", [])}


def _text(text: str) -> list[Part]:
    return [{"value": text}] if text else []


class Issuer:
    """The agency that issues the documents. EIDO names an agency by a domain of its own."""

    def __init__(self, board: Board, now: int, head: str, agency_id: str = "") -> None:
        self.board, self.profile, self.now, self.head = board, board.profile, now, head
        name = "-".join(re.findall("[a-z0-9]+", self.profile.agency.lower()))[:63].strip("-") or "agency"
        self.agency = agency_id.strip().lower() or f"{name}.invalid"  # .invalid can never be somebody else's
        if not _DOMAIN.fullmatch(self.agency):
            raise Refusal(f"The agency id {agency_id} is not a domain name. Give one such as police.example.gov.")
        self.codes = CommonCodes(self.profile)

    def document(self, call: Call) -> Part:
        return _Document(self, call).whole()


class _Document:
    def __init__(self, issuer: Issuer, call: Call) -> None:
        self.issuer, self.call, self.codes = issuer, call, issuer.codes
        self.profile, self.agency = issuer.profile, issuer.agency
        # The same in every export, so that a receiver updates the incident rather than opening another.
        self.key = hashlib.sha256(f"{call.number} {call.received}".encode()).hexdigest()[:24]
        steps = [at for job in call.assignments for at in (job.dispatched, job.en_route, job.arrived, job.left)]
        # Edits carry no time, so an open call is stamped with the export's: a later one then always wins.
        times = [call.received, call.closed, *steps, *(note.at for note in call.notes), call.on_board and issuer.now]
        self.stamp = self.time(max(filter(None, times), default=call.received))
        self.components: dict[str, list[Part]] = {}
        self.agents: dict[str, Part] = {}

    def time(self, at: int) -> str:
        return iso(at, self.profile.tz)

    def part(self, name: str, fields: Part, at: int | None = None) -> Part:
        stamp = self.stamp if at is None else self.time(at)
        return {"$id": name, "lastUpdateTimeStamp": stamp, "updatedByAgencyReference": {"$ref": self.agency}, **fields}

    def urn(self, kind: str, place: int | str = "") -> str:
        return f"urn:emergency:uid:{kind.lower()}id:{self.key}{place}:{self.agency}"

    def add(self, kind: str, fields: Part, at: int | None = None, name: str = "") -> Part:
        """Lists a component, and returns the reference to it."""
        listed = self.components.setdefault(f"{kind}Component", [])
        listed.append(self.part(name or self.urn(kind, len(listed) + 1), fields, at))
        return {"$ref": listed[-1]["$id"]}

    def note(self, text: str, at: int | None = None, by: str = "") -> Part:
        if by and by not in self.agents:
            fields = {"agentRoleRegistryText": ["Dispatching"], "agencyReference": {"$ref": self.agency}}
            self.agents[by] = self.add("agent", fields, name=f"{quote(by, safe='')}@{self.agency}")
        # The standard reads a note as HTML.
        comment = html.escape(text, quote=False)
        return self.add("notes", {"notesActionComments": comment, **_given(agentReference=self.agents.get(by))}, at)

    def whole(self) -> Part:
        # The head is a fact about the issuer. In a note on the incident, every export would look like an update.
        about = {"version": "4.0", "fn": self.profile.agency, "note": f"Journal head: {self.issuer.head}"}
        card = ["vcard", [[name, {}, "text", text] for name, text in about.items()]]
        agency = {
            "agencyJcard": json.dumps(card),
            "agencyRoleDescriptionRegistryText": ["Dispatching"],
            "agencyType": ["police"],
            "incidentOwningAgencyIndicator": True,
        }
        self.add("agency", agency, name=self.agency)
        incident = self.incident()
        if units := [self.unit(job) for job in self.call.assignments if job.unit]:
            sent = {"agencyReference": {"$ref": self.agency}, "emergencyResourceReference": units}
            self.add("dispatch", sent)
        fields = {"eidoVersion": "1.0", "issuingElementIdentification": f"dispatch-tui.{self.agency}"}
        return self.part(
            self.urn("incident"), {**fields, "incidentComponent": incident, **self.components, "@context": _CONTEXT}
        )

    def incident(self) -> Part:
        call, known = self.call, self.profile.types.get(self.call.type)
        people = self.caller()
        if known and not known.stop and call.origin != "import":
            priority = self.profile.priorities.get(call.priority)
            received = _given(
                standardPrimaryCallType="emergency" if priority and priority.urgent else "nonEmergency",
                direction="incoming",
                callStartTimestamp=self.time(call.received),
                callStateRegistryText="callEnd",
                personReference=people,
            )
            self.add("call", received, call.received)
        fields = _given(
            internalIncidentId=call.number,
            incidentTypeCommonRegistryText=self.codes.type(call),
            incidentTypeInternalCode=call.type,
            incidentTypeInternalText=known.name if known else call.type,
            incidentStatusCommonRegistryText=eido_codes.incident_status(call),
            incidentStatusInternalText=[call.state, *filter(None, [call.outcome])],
            incidentCommonPriorityNumber=self.codes.priority(call),
            incidentPriorityInternalText=call.priority,
            documentIdentification=[call.case] if call.case else [],
            beatOrDispatchGroupText=call.beat,
            locationReference=self.location(),
            personReference=people,
            vehicleReference=self.vehicle(),
            dispositionComponent=self.dispositions(),
            notesReference=[
                self.note(self.summary(), call.received),
                *(self.note(note.text, note.at, note.by) for note in call.notes),
            ],
        )
        return self.part(self.urn("incidentdata"), fields)

    def summary(self) -> str:
        """What EIDO has no field for."""
        call = self.call
        unnamed = [self.steps(job) for job in call.assignments if not job.unit]
        facts = {
            "Received": self.time(call.received),
            "Closed": "" if call.closed is None else self.time(call.closed),
            "Unit not named": "; ".join(filter(None, unnamed)),
            "Other numbers": ", ".join(dict.fromkeys(filter(None, (call.external_id, call.handed_back)))),
            "Caution": "weapon" if call.weapon else "",
            "Not for broadcast": call.quiet,
            "Description": "" if call.plate else call.description,  # it may be of a person
            "Caller's phone": call.phone,
            "Command": f"{call.command.unit} {command_details(call.command)}".strip(" .") if call.command else "",
            "Dispositions": "; ".join(
                " ".join(dict.fromkeys((code, self.codes.wording(call, code)))) for code in call.dispositions
            ),
        }
        return " ".join(f"{label}: {text}." for label, text in facts.items() if text)

    def steps(self, job: Assignment) -> str:
        steps = {"dispatched": job.dispatched, "en route": job.en_route, "arrived": job.arrived, "cleared": job.left}
        return ", ".join(f"{step} {self.time(at)}" for step, at in steps.items() if at is not None)

    def location(self) -> list[Part]:
        call, point = self.call, ""
        if call.latitude is not None and call.longitude is not None:
            point = _POINT.format(agency=self.agency, latitude=call.latitude, longitude=call.longitude)
        place = _given(locationDescriptionText=call.location, locationByValue=point)
        kind = {"locationTypeDescriptionRegistryText": "CurrentIncident"}
        return [self.add("location", kind | place)] if place else []

    def caller(self) -> list[Part]:
        call = self.call
        if not (call.caller or call.phone):
            return []
        # Only what is plainly one number: digits run together from "555-0100 ext 12" would ring somebody else.
        digits = re.sub(r"[ ().-]", "", call.phone)
        dialled = re.fullmatch(r"\+?[0-9]{7,15}", digits)
        fields = _given(
            personIncidentRoleRegistryText=["Caller"],
            ncPersonComponent={"name": [{"personFullName": _text(call.caller)}]} if call.caller else None,
            callBackReference=dialled and self.add("callback", {"callBackInformationUri": [f"tel:{digits}"]}),
        )
        return [self.add("person", fields)]

    def vehicle(self) -> list[Part]:
        call = self.call
        if not call.plate:
            return []
        fields = {
            "vehicleRelationshipType": [],
            "vehicleRelationshipTimeStamp": self.time(call.received),
            "ncVehicleComponent": {"description": _text(f"Plate {plate_of(call)}") + _text(call.description)},
        }
        return [self.add("vehicle", fields)]

    def dispositions(self) -> list[Part]:
        """Only those with a common code, which each must have. The summary lists them all."""
        call = self.call
        wordings = [(code, self.codes.wording(call, code)) for code in call.dispositions]
        found = [(common, code, words) for code, words in wordings if (common := self.codes.disposition(words))]
        if call.outcome == CANCELLED or call.merged_into:
            found.append((eido_codes.DUPLICATE if call.merged_into else eido_codes.CANCELLED, "", call.outcome))
        primary = next(iter(call.dispositions), "")
        return [
            self.part(
                self.urn("disposition", place),
                _given(
                    dispositionCommonRegistryCode=common,
                    dispositionPrimaryIndicator=code == primary,
                    dispositionCategoryText=code,
                    dispositionDescriptionText=words,
                ),
            )
            for place, (common, code, words) in enumerate(found, 1)
        ]

    def unit(self, job: Assignment) -> Part:
        """The unit as it stands on this call, or as it left it."""
        own = self.issuer.board.units.get(job.unit)
        if job.left is not None or not is_open(self.call):
            status, primary, secondary = "AV", "Available", "AssignmentCancelled" if job.freed else "Cleared"
        else:
            status = "AR" if job.arrived is not None else "ER" if job.en_route is not None else "DP"
            if own and own.call == self.call.number and own.status in self.codes.unit_statuses:
                status = own.status
            primary, secondary = "NotAvailable", self.codes.unit_statuses[status]
        times = self.steps(job)
        fields = {
            "emergencyResourceName": job.unit,
            "emergencyResourceTypeCommonRegistryText": self.codes.resource_type,
            "resourceAttributeRegistryText": [],
            "primaryUnitStatusRegistryText": primary,
            "secondaryUnitStatusRegistryText": [secondary],
            "unitStatusInternal": [status],
            "agentReference": [],
            "notesReference": [self.note(f"{job.unit} {times}.", job.left)] if times else [],
        }
        return self.add("emergencyResource", fields, job.left)
