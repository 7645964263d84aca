"""A call as a JSON object and as a row of a spreadsheet. `own_format` reads both back."""

import csv
import io
from collections.abc import Iterable, Iterator
from typing import Any

import msgspec
from msgspec.structs import asdict

from dispatch_tui.core.board import Assignment, Call
from dispatch_tui.core.call_facts import corrections, mileage
from dispatch_tui.core.times import Zone, dated, iso
from dispatch_tui.desk.board_report import party_json, priority_json
from dispatch_tui.exchange.importers.calls.own_format import RECORD, guarded, record_of
from dispatch_tui.exchange.importers.calls.rows import STILL_OPEN
from dispatch_tui.policy.profile import Profile

HEAD = "journal_head"  # the last entry and its hash, as `dispatch verify --head` takes them
COLUMNS = (
    *("number", "external_id", "type", "type_name", "priority", "location"),
    *("received", "dispatched", "arrived", "cleared", "dispositions", "units", "state", "outcome", "closed"),
    *("case", "handed_back", "beat", "caller", "phone", "weapon", "not_for_broadcast"),
    *("plate_state", "plate", "plate_type", "description", "latitude", "longitude", "unit_times", "notes"),
    *(HEAD, RECORD),
    *("persons", "vehicles", "corrections"),  # last, since a program may know the others by their places
)
_STEPS = {"dispatched": "dispatched", "en_route": "en route", "arrived": "arrived", "left": "cleared"}
_WORKING = ("earlier", "told", "news_at", "first_address", "miles_doubted")  # the rules' own notes on an assignment


def _time(at: int | None, zone: Zone) -> str | None:
    return None if at is None else iso(at, zone)


def _plain(call: Call, profile: Profile) -> dict[str, Any]:
    zone, known = profile.tz, profile.types.get(call.type)
    fields = {
        "number": call.number,
        "external_id": call.external_id,
        "type": call.type,
        "type_name": known.name if known else None,
        "priority": priority_json(call.priority),
        "location": call.location,
        "received": iso(call.received, zone),
        "dispatched": _time(call.dispatched, zone),
        "arrived": _time(call.arrived, zone),
        "cleared": None if call.outcome == STILL_OPEN else _time(call.cleared, zone),
        "dispositions": list(call.dispositions),
        "units": list(dict.fromkeys(job.unit for job in call.assignments if job.unit)),
        "state": call.state,
        "outcome": call.outcome,
        "closed": _time(call.closed, zone),
        "case": call.case,
        "handed_back": call.handed_back,
        "beat": call.beat,
        "caller": call.caller,
        "phone": call.phone,
        "weapon": call.weapon,
        "not_for_broadcast": call.quiet,
        "plate_state": call.plate_state,
        "plate": call.plate,
        "plate_type": call.plate_type,
        "description": call.description,
        "latitude": call.latitude,
        "longitude": call.longitude,
    }
    return _nulled(fields)


def _nulled(fields: dict[str, Any]) -> dict[str, Any]:
    return {name: None if value == "" else value for name, value in fields.items()}


def call_json(call: Call, profile: Profile) -> dict[str, Any]:
    def timed(fact: msgspec.Struct, *times: str) -> dict[str, Any]:
        return _nulled(asdict(fact)) | {name: _time(getattr(fact, name), profile.tz) for name in times}

    return _plain(call, profile) | {
        "origin": call.origin or "live",
        "outage": call.outage or None,
        "dropped": call.dropped,
        "code4": call.code4,
        "reporting": call.reporting or None,
        "advised": list(call.advised),
        "command": timed(call.command, "at") if call.command else None,
        "assignments": [
            {k: v for k, v in timed(job, *_STEPS).items() if k not in _WORKING} for job in call.assignments
        ],
        # Texts, as on the board. As objects, a long call's notes would be too many columns to import.
        "notes": [note.shown for note in call.notes],
        "note_times": [iso(note.at, profile.tz) for note in call.notes],
        "persons": [party_json(each, profile.tz) for each in call.persons],
        "vehicles": [party_json(each, profile.tz) for each in call.all_vehicles],
        "corrections": [timed(each, "at") for each in call.corrections],
        "deferred_until": _time(call.deferred_until or None, profile.tz),
        "note_authors": [note.by for note in call.notes],
        RECORD: record_of(call),
    }


def json_list(items: Iterable[dict[str, Any]]) -> Iterator[str]:
    """One item a line."""
    encode, before = msgspec.json.Encoder().encode, "\n"
    yield "["
    for item in items:
        yield before + encode(item).decode()
        before = ",\n"
    yield "\n]\n"


def unit_times(job: Assignment, zone: Zone, beside: int | None = None) -> str:
    steps = ((words, job.cleared if step == "left" else getattr(job, step)) for step, words in _STEPS.items())
    shown = ", ".join(f"{words} {dated(at, zone, beside)}" for words, at in steps if at is not None)
    return f"{job.unit} {', '.join(filter(None, (shown, mileage(job))))}".strip()


def csv_lines(calls: Iterable[Call], profile: Profile, head: str) -> Iterator[str]:
    zone, line = profile.tz, io.StringIO()
    writer = csv.writer(line)
    yield ",".join(COLUMNS) + "\r\n"
    for call in calls:
        notes = (f"{dated(note.at, zone, call.received)} {note.by}: {note.shown}" for note in call.notes)
        fields = _plain(call, profile) | {
            "unit_times": " | ".join(unit_times(job, zone, call.received) for job in call.assignments),
            "notes": " | ".join(notes),
            "persons": " | ".join(each.summary for each in call.persons),
            "vehicles": " | ".join(each.summary for each in call.all_vehicles),
            "corrections": " | ".join(text for _, text in corrections(call, zone)),
            HEAD: head,
            RECORD: record_of(call),
        }
        writer.writerow([_cell(fields[name]) for name in COLUMNS])
        yield line.getvalue()
        line.seek(0)
        line.truncate()


def _cell(value: object) -> object:
    if isinstance(value, str):
        return guarded(value)
    if isinstance(value, list):
        return guarded(", ".join(value))
    if isinstance(value, bool):
        return "yes" if value else ""
    return value
