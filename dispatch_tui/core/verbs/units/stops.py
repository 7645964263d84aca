"""Traffic stops and suspicious stops (W1 to W3, C9)."""

import re

from dispatch_tui.core import assignments
from dispatch_tui.core.board import Assignment, Call, Owed, Unit
from dispatch_tui.core.car_words import car_location, car_sentence
from dispatch_tui.core.commands import UNIT, Command, Field, option, remark
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.overtaken import left_for_another_scene, status_since
from dispatch_tui.core.plates import matches, tidy_plate
from dispatch_tui.core.registry import verb
from dispatch_tui.core.safety.timers import contact
from dispatch_tui.core.traits import UNIT_REPORT
from dispatch_tui.core.verbs.reference.premises import warn_of_hazards
from dispatch_tui.core.words import plate_of
from dispatch_tui.policy.profile import Profile

_FIELDS = (
    UNIT,
    Field("location", "place", required=False, expected=True),
    remark("vehicle", "state, plate and plate type, or a description"),
    option("state", "word"),
    option("plate", "word"),
    option("type", "word", help="plate type"),
    option("description", help="taken as it is, never as a plate"),
    option("reason"),
    option("direction"),
)
_STOP = UNIT_REPORT.but(
    contact="sometimes",
    held="always",
    effect="opens stop",
    news=("stop",),
    stale="when its call ends",
    weighty=True,
    careless_if_unsaid=True,
)


@verb("TS", "Stops", "Traffic stop", *_FIELDS, traits=_STOP)
@verb("SS", "Stops", "Suspicious vehicle or person", *_FIELDS, traits=_STOP)
def stop(draft: Draft, command: Command) -> str:
    unit = assignments.safety_unit(draft, command["unit"])
    over = left_for_another_scene(draft, unit)
    if not over:
        break_off(draft, unit)
    call = assignments.open_call(draft, command.verb.name, command["location"])
    call.beat = unit.beat
    _take_vehicle(draft, call, command)
    for name in ("reason", "direction"):
        draft.note(call, command[name] and f"{name.capitalize()}: {command[name]}")
    if over:
        _file_as_over(draft, unit, call)
    else:
        assignments.join(draft, unit, call)
        unit.said, unit.located_at = "", min(unit.located_at, draft.now)
        assignments.arrive(draft, unit, call)
        contact(draft, unit, first=True)

    owe_inquiry(draft, call, unit.id)
    draft.warnings += [match.warning for match in matches(draft, call)]
    if not call.location:
        draft.warnings.append(f"NO LOCATION. Ask {unit.id} where it is, and type OK {unit.id} and the place.")
        if not (draft.backdated or over) and (place := car_location(draft, unit)):
            draft.warnings.append(f"{car_sentence(draft, unit)} To use that location: EDIT {call.tag}; loc={place}")
    warn_of_hazards(draft, call.location)
    taken = [
        call.plate and f"plate {plate_of(call)}",
        call.description and f"description: {call.description}",
    ]
    what = draft.profile.call_type(call.type).name.lower()
    return ", ".join(filter(None, [f"{unit.id} {what} {call.tag}", call.location, *taken])) + "."


def owe_inquiry(draft: Draft, call: Call, call_sign: str) -> None:
    rule = draft.profile.inquiry
    if any(owed.kind == "inquiry" and not owed.about for owed in call.owed):
        return
    if (call.plate and rule.plates) or call.type in rule.always:
        call.owed += (Owed(kind="inquiry", source="stop", due=draft.now, rule=rule.cite, unit=call_sign),)
    elif rule.plates and _like_a_plate(draft.profile, call.description):
        draft.warnings.append(f"No plate was entered, so none will be run. If that is a plate: EDIT {call.tag}; plate=")


def _like_a_plate(profile: Profile, description: str) -> bool:
    first, *rest = description.upper().replace(",", " ").split()[:3] or [""]
    return bool(re.search("[0-9]", "".join(rest) if first in profile.plate_states else "" if rest else first))


def _file_as_over(draft: Draft, unit: Unit, call: Call) -> None:
    left = max(unit.status_at, draft.now)
    call.assignments = (Assignment(unit=unit.id, dispatched=draft.now, arrived=draft.now, left=left),)
    call.state = "cleared"
    draft.about[unit.id] = None
    draft.warnings.append(
        f"{status_since(draft, unit)}, so this stop is logged as over and needs a disposition. "
        "If it is still going on, UNDO and enter it without at=."
    )


def break_off(draft: Draft, unit: Unit) -> None:
    old = draft.call_of(unit)
    job = old and old.assignment(unit.id)
    if job:
        old = assignments.leave(draft, unit, freed=job.arrived is None)
        left = {"holding": "is back in the queue", "cleared": "is cleared, disposition due"}
        draft.warnings.append(f"{old.tag} {left.get(old.state, f'no longer has {unit.id}')}.")


def _take_vehicle(draft: Draft, call: Call, command: Command) -> None:
    state, call.plate, kind, call.description = read_vehicle(draft.profile, command["vehicle"], command["plate"])
    call.description = "; ".join(filter(None, (call.description, command["description"])))
    call.plate_state = command["state"].upper() or state
    call.plate_type = command["type"].upper() or kind
    draft.note(call, call.plate and f"Plate {plate_of(call)}")
    draft.note(call, call.description)


def read_vehicle(profile: Profile, vehicle: str, forced_plate: str = "") -> tuple[str, str, str, str]:
    """The state, plate, plate type and description."""
    first, _, rest = vehicle.partition(";")
    plate = _as_plate(profile, first.upper().replace(",", " ").split())
    if forced := forced_plate.upper().split():
        plate, rest = _as_plate(profile, forced) or ("", "".join(forced), ""), vehicle
    return (*plate, rest.strip()) if plate else ("", "", "", vehicle.strip())


def _as_plate(profile: Profile, words: list[str]) -> tuple[str, str, str] | None:
    if len(words) not in (2, 3) or words[0] not in profile.plate_states:
        return None
    state, plate, kind = (*words, "")[:3]
    if not re.fullmatch(r"[A-Z0-9-]+", plate) or not 0 < len(tidy_plate(plate)) <= 8:
        return None
    # "in red truck" begins with a state's code too.
    if kind and kind not in profile.plate_types and not re.search("[0-9]", plate):
        return None
    return state, plate, kind
