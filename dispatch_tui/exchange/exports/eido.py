"""A call as an Emergency Incident Data Object (NENA-STA-021.1b)."""

import hashlib
import html
import json
import re
from collections import Counter
from typing import Any
from urllib.parse import quote

from dispatch_tui.core.board import CANCELLED, Assignment, Board, Call
from dispatch_tui.core.call_facts import corrections, mileage
from dispatch_tui.core.commands import Refusal
from dispatch_tui.core.rows.involved import Person, Vehicle
from dispatch_tui.core.times import iso
from dispatch_tui.core.words import command_details, plate_of
from dispatch_tui.exchange.exports import eido_codes
from dispatch_tui.exchange.exports.eido_codes import CommonCodes, is_open
from dispatch_tui.exchange.exports.eido_location import location_fields
from dispatch_tui.journal.history import History

Part = dict[str, Any]

_DOMAIN = re.compile(r"([a-z0-9]([a-z0-9-]*[a-z0-9])?\.)+[a-z][a-z0-9-]+")
_CONTEXT = {"@vocab": "./JSON-LD_Contexts/EmergencyIncidentDataObjectType.jsonld"}


def _given(**fields: Any) -> Part:
    return {name: value for name, value in fields.items() if value not in (None, "", [])}


def _text(text: str) -> list[Part]:
    return [{"value": text}] if text else []


def _telephone(phone: str, agency: str) -> str:
    """Only what is plainly one number: digits run together from "555-0100 ext 12" would ring somebody else."""
    digits = re.sub(r"[ ().-]", "", phone)
    if not re.fullmatch(r"\+?[0-9]{7,15}", digits):
        return ""
    if north_american := re.fullmatch(r"1?([2-9][0-9]{9})", digits):
        return f"tel:+1{north_american[1]}"
    return f"tel:{digits}" if digits.startswith("+") else f"tel:{digits};phone-context={agency}"


class Issuer:
    """The agency that issues the documents. EIDO names an agency by a domain of its own."""

    def __init__(self, board: Board, history: History, now: int, head: str, agency_id: str = "") -> None:
        self.history = history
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
        self.notes_alike: Counter[tuple[object, ...]] = Counter()
        # Nobody here took or worked another system's call, whoever imported it.
        entries = [] if call.origin == "import" else issuer.history.entries_about(call.number)
        operators = [
            entry.operator
            for entry in entries
            if any(change.table == "calls" and change.key == call.number for change in entry.changes)
        ]
        self.taken_by, self.updated_by = (operators[0], operators[-1]) if operators else ("", "")

    def time(self, at: int) -> str:
        return iso(at, self.profile.tz)

    def part(self, name: str, fields: Part, at: int | None = None, by: str | None = None) -> Part:
        """Unless told otherwise, it bears the time and the operator of the call's last change."""
        return {
            "$id": name,
            "lastUpdateTimeStamp": self.stamp if at is None else self.time(at),
            "updatedByAgencyReference": {"$ref": self.agency},
            **_given(updatedByAgentReference=self.operator(self.updated_by if by is None else by)),
            **fields,
        }

    def urn(self, kind: str, unique: str) -> str:
        return f"urn:emergency:uid:{kind}:{unique}:{self.agency}"

    def component_id(self, *identity: object) -> str:
        """From what the component is and never from its place in a list, so that it is the same in every export."""
        return self.urn(
            "eidodatacomponent", hashlib.sha256(json.dumps([self.key, *identity]).encode()).hexdigest()[:24]
        )

    def address(self, name: str, kind: str = "") -> str:
        """A unit's id, or an agent's. An agent's says its kind, since operator 214 is not unit 214."""
        return ".".join(filter(None, (kind, quote(name, safe="").replace(".", "%2E")))) + f"@{self.agency}"

    def add(self, kind: str, fields: Part, at: int | None = None, name: str = "", by: str | None = None) -> Part:
        """Lists a component, and returns the reference to it. It needs a `name` if there can be two of its kind."""
        made = self.part(name or self.component_id(kind), fields, at, by)
        self.components.setdefault(f"{kind}Component", []).append(made)
        return {"$ref": made["$id"]}

    def agent(self, name: str, role: str) -> Part:
        if name not in self.agents:
            fields = {"agentRoleRegistryText": [role], "agencyReference": {"$ref": self.agency}}
            self.agents[name] = self.add("agent", fields, name=name, by="")
        return self.agents[name]

    def operator(self, name: str) -> Part | None:
        return self.agent(self.address(name, "operator"), "Dispatching") if name else None

    def note(self, identity: tuple[object, ...], text: str, at: int | None = None, by: str = "") -> Part:
        self.notes_alike[identity] += 1
        # The standard reads a note as HTML.
        fields = {"notesActionComments": html.escape(text, quote=False), **_given(agentReference=self.operator(by))}
        return self.add("notes", fields, at, self.component_id("notes", *identity, self.notes_alike[identity]), by)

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
        self.add("agency", agency, name=self.agency, by="")
        incident = self.incident()
        if units := [*map(self.unit, dict.fromkeys(job.unit for job in self.call.assignments if job.unit))]:
            sent = {"agencyReference": {"$ref": self.agency}, "emergencyResourceReference": units}
            self.add("dispatch", sent)
        fields: Part = {"eidoVersion": "1.0", "issuingElementIdentification": f"dispatch-tui.{self.agency}"}
        fields |= {"incidentComponent": incident, **self.components, "@context": _CONTEXT}
        return self.part(self.urn("incidentid", self.key), fields)

    def incident(self) -> Part:
        call, known = self.call, self.profile.types.get(self.call.type)
        people = self.caller(phoned=bool(known and not known.stop and call.origin != "import"))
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
            reportNumberType="New" if call.case else "",
            beatOrDispatchGroupText=call.beat,
            locationReference=self.location(),
            personReference=[*people, *map(self.person, call.persons)],
            vehicleReference=[*self.vehicle(), *map(self.further_vehicle, call.vehicles)],
            dispositionComponent=self.dispositions(),
            notesReference=[
                self.note(("summary",), self.summary()),
                *(self.note((note.at, note.by, note.text), note.shown, note.at, note.by) for note in call.notes),
            ],
        )
        return self.part(self.component_id("incident"), fields)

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
            "Corrections": " ".join(text for _, text in corrections(call, self.profile.tz)),
            "Mileage": "; ".join(f"{job.unit} {mileage(job)}" for job in call.assignments if mileage(job)),
            "Dispositions": "; ".join(
                " ".join(dict.fromkeys((code, self.codes.wording(call, code)))) for code in call.dispositions
            ),
        }
        return " ".join(f"{label}: {text}." for label, text in facts.items() if text)

    def steps(self, job: Assignment) -> str:
        steps = {"dispatched": job.dispatched, "en route": job.en_route, "arrived": job.arrived, "cleared": job.cleared}
        return ", ".join(f"{step} {self.time(at)}" for step, at in steps.items() if at is not None)

    def location(self) -> list[Part]:
        place = location_fields(self.call, self.agency)
        kind = _given(locationTypeDescriptionRegistryText="CurrentIncident", locationDescriptionText=self.call.location)
        return [self.add("location", kind | place)] if place else []

    def caller(self, phoned: bool) -> list[Part]:
        """With the telephone call, if there was one. The standard wants a person for it, named or not."""
        call, call_id = self.call, self.urn("callid", self.key)
        if not (phoned or call.caller or call.phone):
            return []
        number = _telephone(call.phone, self.agency)
        call_back = number and self.add("callback", {"callBackInformationUri": [number]})
        fields = _given(
            personIncidentRoleRegistryText=["Caller"],
            callIdentifier=[call_id] if phoned else [],
            ncPersonComponent={"name": [{"personFullName": _text(call.caller)}]} if call.caller else None,
            callBackReference=call_back,
        )
        people = [self.add("person", fields)]
        if phoned:
            priority = self.profile.priorities.get(call.priority)
            received = _given(
                standardPrimaryCallType="emergency" if priority and priority.urgent else "nonEmergency",
                direction="incoming",
                callStartTimestamp=self.time(call.received),
                callStateRegistryText="callEnd",
                agentReference=[*filter(None, [self.operator(self.taken_by)])],
                callBackReference=call_back,
                personReference=people,
            )
            self.add("call", received, name=call_id)
        return people

    def vehicle(self) -> list[Part]:
        call = self.call
        if not call.plate:
            return []
        fields = {
            "vehicleRelationshipType": ["InvolvedVehicle"],
            "vehicleRelationshipTimeStamp": self.time(call.received),
            "ncVehicleComponent": {"description": _text(f"Plate {plate_of(call)}") + _text(call.description)},
        }
        return [self.add("vehicle", fields)]

    def person(self, person: Person) -> Part:
        """What the standard has no field for is in a note on the person."""
        identity = ("person", person.name, person.at)
        fields = {
            "personIncidentRoleRegistryText": [eido_codes.PERSON_ROLES.get(person.role, eido_codes.OTHER_PERSON)],
            "ncPersonComponent": {"name": [{"personFullName": _text(person.name)}]},
            "notesReference": [self.note(identity, person.summary, person.at)],
        }
        return self.add("person", fields, name=self.component_id(*identity))

    def further_vehicle(self, vehicle: Vehicle) -> Part:
        fields = {
            "vehicleRelationshipType": ["InvolvedVehicle"],
            "vehicleRelationshipTimeStamp": self.time(vehicle.at),
            "ncVehicleComponent": {"description": _text(f"{'Plate ' * bool(vehicle.plate)}{vehicle.summary}")},
        }
        return self.add("vehicle", fields, name=self.component_id("vehicle", vehicle.label, vehicle.at))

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
                self.component_id("disposition", common, code),
                _given(
                    dispositionCommonRegistryCode=common,
                    dispositionPrimaryIndicator=code == primary,
                    dispositionCategoryText=code,
                    dispositionDescriptionText=words,
                ),
            )
            for common, code, words in dict.fromkeys(found)
        ]

    def unit(self, name: str) -> Part:
        """The unit as it stands on this call, or as it left it. One that was sent twice is still one unit."""
        jobs = [job for job in self.call.assignments if job.unit == name]
        job = next((each for each in jobs if each.left is None), jobs[-1])
        own, at = self.issuer.board.units.get(name), job.left
        if job.left is not None or not is_open(self.call):
            status, primary, secondary = "AV", "Available", "AssignmentCancelled" if job.freed else "Cleared"
            if own and self.call.on_board:  # a receiver may be about to ask for it
                status, at = own.status, None
                primary = "Available" if status in ("AV", "PA") else "NotAvailable"
        else:
            status = "AR" if job.arrived is not None else "ER" if job.en_route is not None else "DP"
            if own and own.call == self.call.number and own.status in self.codes.unit_statuses:
                status = own.status
            primary, secondary = "NotAvailable", self.codes.unit_statuses[status]
        times = "; ".join(filter(None, map(self.steps, jobs)))
        fields = _given(
            emergencyResourceName=name,
            emergencyResourceTypeCommonRegistryText=(
                self.codes.supervisor_resource_type if job.supervisor else self.codes.resource_type
            ),
            resourceAttributeRegistryText=[self.codes.resource_attribute],
            primaryUnitStatusRegistryText=primary,
            secondaryUnitStatusRegistryText=[secondary],
            unitStatusInternal=[status],
            # A call does not record who rode in the unit, and today's line-up may be another crew.
            agentReference=[self.agent(self.address(name, "crew"), "First Responding")],
            notesReference=[self.note(("unit", name), f"{name} {times}.", job.left)] if times else [],
        )
        return self.add("emergencyResource", fields, at, self.address(name))
