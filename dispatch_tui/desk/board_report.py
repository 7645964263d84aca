"""Gives the board as JSON and as plain lines, for programs and scripts."""

from typing import Any

from msgspec.structs import asdict

from dispatch_tui.core.board import Call, Unit, natural
from dispatch_tui.core.duties import Duty
from dispatch_tui.core.rows.fixes import Fix
from dispatch_tui.core.rows.involved import Person, Vehicle
from dispatch_tui.core.situation import Situation
from dispatch_tui.core.times import Zone, clock, iso, local, span
from dispatch_tui.places.recommend import Recommender
from dispatch_tui.places.recommend_words import duty_words, offer_json


def priority_json(priority: str) -> int | str:
    return int(priority) if priority.isascii() and priority.isdigit() else priority


def _units(situation: Situation) -> list[Unit]:
    return sorted(situation.on_duty(), key=lambda unit: natural(unit.id))


def board_json(situation: Situation, listed: list[Duty], recommender: Recommender) -> dict[str, Any]:
    zone, board = situation.profile.tz, situation.board
    return {
        "at": iso(situation.now, zone),
        "profile": situation.profile.name,
        "channel_held": board.channel_held,
        "units": [_unit(situation, unit) for unit in _units(situation)],
        "calls": [_call(call, zone) for call in situation.open_calls()],
        "duties": [_duty(duty, zone, recommender) for duty in listed],
    }


def fix_json(fix: Fix, zone: Zone) -> dict[str, Any]:
    return {"latitude": fix.latitude, "longitude": fix.longitude, "at": iso(fix.at, zone)}


def _unit(situation: Situation, unit: Unit) -> dict[str, Any]:
    fix = situation.car_of(unit)
    return {
        "id": unit.id,
        "status": unit.status,
        "call": unit.call,
        "location": unit.location or None,
        "emergency": unit.emergency is not None,
        "beat": unit.beat or None,
        "role": unit.role or None,
        "traits": list(unit.traits),
        "officers": unit.officers or None,
        "talk_group": unit.talk_group or None,
        "gps": unit.gps or None,
        "position": fix_json(fix, situation.profile.tz) if fix else None,
    }


def party_json(party: Person | Vehicle, zone: Zone) -> dict[str, Any]:
    fields = {"dob" if name == "born" else name: value or None for name, value in asdict(party).items()}
    return fields | {"at": iso(party.at, zone)}


def _call(call: Call, zone: Zone) -> dict[str, Any]:
    return {
        "number": call.number,
        "type": call.type,
        "priority": priority_json(call.priority),
        "priority_guessed": call.priority_is_guess,
        "state": call.state,
        "location": call.location,
        "units": call.units,
        "dispositions": list(call.dispositions),
        "notes": [note.shown for note in call.notes],
        "persons": [party_json(each, zone) for each in call.persons],
        "vehicles": [party_json(each, zone) for each in call.all_vehicles],
        "deferred_until": iso(call.deferred_until, zone) if call.deferred_until else None,
        "kept_for": call.kept_for or None,
        "received": iso(call.received, zone),
        "case": call.case or None,
        "plate": call.plate or None,
        "commander": call.command.unit if call.command else None,
    }


def _detail(duty: Duty, recommender: Recommender) -> str:
    return ", ".join(filter(None, (duty.detail, duty_words(recommender, duty))))


def _duty(duty: Duty, zone: Zone, recommender: Recommender) -> dict[str, Any]:
    offer = recommender.offer(duty)
    return {
        "kind": duty.kind,
        "unit": duty.unit,
        "call": duty.call,
        "due": iso(duty.due, zone),
        "how": duty.how,
        "text": duty.text,
        "detail": _detail(duty, recommender),
        "send": offer_json(offer) if offer else None,
        "say": duty.say,
        "rule": duty.rule,
    }


def _when(at: int, now: int, zone: Zone) -> str:
    return clock(at, zone) if at - now < 12 * 3600 else f"{local(at, zone):%a %d %b %H:%M} "


def board_lines(situation: Situation, listed: list[Duty], recommender: Recommender) -> list[str]:
    profile, now = situation.profile, situation.now
    held = ", CHANNEL HELD" if situation.board.channel_held else ""
    lines = [f"{profile.agency}, {local(now, profile.tz):%a %Y-%m-%d %H:%M:%S}{held}", "DUTIES"]
    for duty in listed:
        when = f"+{span(now - duty.due)}" if duty.due <= now else f"at {_when(duty.due, now, profile.tz)}"
        words = f'  say "{duty.say}"' if duty.say and duty.due <= now else ""
        detail = f", {facts}" if (facts := _detail(duty, recommender)) else ""
        lines.append(f"  {when:<12}{duty.text}{detail} ({duty.rule}){words}")
    lines.append("UNITS")
    for unit in _units(situation):
        tag, alarm = situation.board.tag(unit.call) if unit.call else "", "  EMERGENCY" if unit.emergency else ""
        lines.append(f"  {unit.id:<8} {unit.status:<3} {tag:<6} {unit.location}{alarm}".rstrip())
    lines.append("CALLS")
    for call in situation.open_calls():
        units = ",".join(call.units)
        lines.append(
            f"  {call.tag:<6} P{call.priority} {call.type:<10} {call.state:<8} {call.location}  {units}".rstrip()
        )
    return lines
