"""The people and vehicles on a call. Each one on a stop owes its own inquiry (W3)."""

import re
from datetime import date

from msgspec import structs

from dispatch_tui.core.board import Call, Owed, Unit
from dispatch_tui.core.commands import TARGET, Command, Field, Refusal, option, remark
from dispatch_tui.core.danger import is_stop
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.names import name_words, named_in
from dispatch_tui.core.plates import plates_in, tidy_plate
from dispatch_tui.core.reference.premises import told
from dispatch_tui.core.registry import verb
from dispatch_tui.core.rows.involved import Person, Vehicle
from dispatch_tui.core.times import local
from dispatch_tui.core.traits import REQUEST
from dispatch_tui.core.verbs.calls.taking import warn_of_new_matches
from dispatch_tui.core.verbs.units.stops import read_vehicle

MOST_ON_A_CALL = 200
_RUN = option("run", "yes", help="ask for an inquiry; a stop always gets one")
_ADDS = REQUEST.but(effect="adds party")


@verb(
    "PERSON",
    "Calls",
    "Add a person to a call, or add to their details",
    TARGET,
    Field("name", help="last, first"),
    remark("description"),
    option("dob", help="1990-04-01 or 4/1/1990"),
    option("role", "word", ("driver", "passenger", "suspect", "victim", "witness", "caller", "owner", "arrested")),
    option("license", help="driver's license"),
    option("phone"),
    option("address"),
    _RUN,
    traits=_ADDS,
)
def add_person(draft: Draft, command: Command) -> str:
    call, unit = _call_and_unit(draft, command["target"])
    name, born = command["name"], _birth_date(draft, command["dob"])
    if not name_words(name):
        raise Refusal(f"{name} is not a name. Type PERSON, the unit or call, and then last name, first name.")
    given = {key: command[key] for key in ("description", "license", "phone", "address") if command[key]}
    given |= {key: value for key, value in {"born": born, "role": command["role"].lower()}.items() if value}
    same = (each for each in call.persons if sorted(name_words(each.name)) == sorted(name_words(name)))
    old = next((each for each in same if not (born and each.born and born != each.born)), None)
    person = structs.replace(old or Person(name=name, at=draft.now), **given)
    call.persons = tuple(person if each is old else each for each in call.persons) if old else (*call.persons, person)
    _follow_up(draft, command, call, unit, person, is_new=old is None or person.born != old.born)
    return f"{call.tag} person{' updated' if old else ''}: {person.summary}."


@verb(
    "VEHICLE",
    "Calls",
    "Add a vehicle to a call",
    TARGET,
    Field("vehicle", help="state, plate and plate type, or a description"),
    remark("description"),
    option("role", "word", ("stopped", "suspect", "victim", "involved", "stolen")),
    option("state", "word"),
    option("plate", "word"),
    option("type", "word", help="plate type"),
    _RUN,
    traits=_ADDS,
)
def add_vehicle(draft: Draft, command: Command) -> str:
    call, unit = _call_and_unit(draft, command["target"])
    state, plate, kind, described = read_vehicle(draft.profile, command["vehicle"], command["plate"])
    if command["plate"] and tidy_plate(described) == tidy_plate(plate):
        described = ""
    given = {
        "state": command["state"].upper() or state,
        "type": command["type"].upper() or kind,
        "role": command["role"].lower(),
        "description": "; ".join(filter(None, (described, command["description"]))),
    }
    if plate and tidy_plate(plate) == tidy_plate(call.plate):
        raise Refusal(f"{plate} is already the plate on {call.tag}. NOTE adds what else is known of it.")
    old = next((each for each in call.vehicles if plate and tidy_plate(each.plate) == tidy_plate(plate)), None)
    vehicle = structs.replace(old or Vehicle(at=draft.now, plate=plate), **{k: v for k, v in given.items() if v})
    call.vehicles = (
        tuple(vehicle if each is old else each for each in call.vehicles) if old else (*call.vehicles, vehicle)
    )
    _follow_up(draft, command, call, unit if plate else None, vehicle, is_new=old is None)
    return f"{call.tag} vehicle{' updated' if old else ''}: {'plate ' * bool(plate)}{vehicle.summary}."


def _call_and_unit(draft: Draft, name: str) -> tuple[Call, Unit | None]:
    """With the unit that is to be given the inquiry's return."""
    target = draft.target(name, closed_too=True)
    if isinstance(target, Unit):
        return draft.current_call(target), target
    return target, next((draft.board.units[each] for each in target.units), None)


def _follow_up(
    draft: Draft, command: Command, call: Call, unit: Unit | None, party: Person | Vehicle, is_new: bool
) -> None:
    if len(call.persons) + len(call.vehicles) > MOST_ON_A_CALL:
        raise Refusal(f"A call may have {MOST_ON_A_CALL} people and vehicles. Put the rest in a NEW call.")
    rule = draft.profile.inquiry
    by_rule = is_new and is_stop(draft.profile, call) and (rule.plates or bool(rule.always))
    wanted = bool(command["run"]) if "run" in command.values else by_rule
    if wanted and unit and not any(owed.about == party.label for owed in call.owed):
        call.owed += (
            Owed(kind="inquiry", source="stop", due=draft.now, rule=rule.cite, unit=unit.id, about=party.label),
        )
    if call.on_board:
        warn_of_new_matches(draft, call)
    hazards = (row for row in draft.board.premises.values() if row.hazard and row.live(draft.now))
    draft.warnings += [f"CAUTION ON FILE. {told(row)}" for row in hazards if _mentions(row.note, party)][:3]


def _mentions(text: str, party: Person | Vehicle) -> bool:
    if isinstance(party, Person):
        return named_in(party.name, text) is not None
    return any(tidy_plate(party.plate) in each for each in plates_in(text))


def _birth_date(draft: Draft, typed: str) -> str:
    """The year comes first or last. With it last, the month comes first, as on a license in the United States."""
    if not typed:
        return ""
    today = local(draft.now, draft.profile.tz).date()
    parts = re.fullmatch(r"([0-9]{4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})", typed)
    year, month, day = parts.groups() if parts else ("", "", "")
    spaced = re.fullmatch(r"([0-9]{1,2})[-/. ]([0-9]{1,2})[-/. ]([0-9]{4}|[0-9]{2})", typed)
    if parts := spaced or re.fullmatch(r"([0-9]{2})([0-9]{2})([0-9]{4}|[0-9]{2})", typed):
        month, day, year = parts.groups()
    try:
        century = 0 if len(year) == 4 else 2000 if 2000 + int(year) <= today.year else 1900
        born = date(century + int(year), int(month), int(day))
    except ValueError:
        raise Refusal(f"dob={typed} is not a date. Type dob=1990-04-01, or the month first: dob=4/1/1990.") from None
    if not today.year - 125 <= born.year or born > today:
        raise Refusal(f"dob={typed} would be {born}. Check the year.")
    return str(born)
