"""The line-up (M9), on and off duty, and out of service."""

from dispatch_tui.core.assignments import refuse_in_emergency, report_place, set_status, stand_down
from dispatch_tui.core.board import Unit
from dispatch_tui.core.cars import LONGEST_DEVICE, device_id
from dispatch_tui.core.commands import UNIT, UNITS, Command, Field, Refusal, listed, near_miss, nearest, option
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.duty_hours import tours
from dispatch_tui.core.overtaken import refuse_if_overtaken
from dispatch_tui.core.registry import verb
from dispatch_tui.core.safety.timers import contact
from dispatch_tui.core.traits import DESK_WORK, REQUEST, UNIT_REPORT

# Typed as a value, this empties a detail.
NOTHING = "none"

_DETAILS = (
    option("beat", "word"),
    option("role", "word", ("officer", "supervisor")),
    option("traits", help="joined by commas: k9,spanish"),
    option("officers"),
    option("ids", help="the officers' badge or employee numbers"),
    option("hours", help="of duty: 0700-1500"),
    option("tg", "word", help="talk group"),
    option("gps", "word", help="the id of the device in its car"),
    option("pin", "secret", help="for an accidental emergency"),
)


@verb(
    "ON",
    "Units",
    "On duty, or update a unit's details",
    UNITS,
    *_DETAILS,
    option("loc", "place"),
    traits=DESK_WORK.but(contact="sometimes", tied_to_call=False, counted_against="units", taken_as="caution"),
)
def on_duty(draft: Draft, command: Command) -> str:
    new, updated = [], []
    for unit in map(draft.any_unit, draft.call_signs(command["units"])):
        _take_details(draft, unit, command)
        if unit.on_duty:
            updated.append(unit.id)
        else:
            new.append(unit.id)
            set_status(draft, unit, "AV")
            contact(draft, unit)
    _settle_devices(draft, command, [*new, *updated] if command["gps"] else new)
    parts = [(new, "on duty"), (updated, "already on duty; details updated")]
    return " ".join(f"{', '.join(names)} {what}." for names, what in parts if names)


@verb(
    "ROSTER",
    "Units",
    "Add a unit to the line-up or edit it, without putting it on duty",
    UNIT,
    *_DETAILS,
    traits=DESK_WORK.but(tied_to_call=False, effect="edits line-up", counted_against="units"),
)
def roster(draft: Draft, command: Command) -> str:
    known = draft.board.units.get(command["unit"].upper())
    unit = draft.any_unit(command["unit"])
    _take_details(draft, unit, command)
    unit.off_duty_id = unit.off_duty_id if unit.on_duty else ""
    _settle_devices(draft, command, [unit.id] if unit.on_duty and command["gps"] else [])
    if command["hours"] and unit.hours and not tours(unit.hours):
        draft.warnings.append(
            "Those hours cannot be read, so the end of the shift will not be marked. Write them as 0700-1500."
        )
    if known and known.in_line_up:
        return f"{unit.id}'s details updated."
    return f"{unit.id} added to the line-up, off duty."


@verb("UNROSTER", "Units", "Remove units from the line-up", UNITS, traits=DESK_WORK.but(effect="edits line-up"))
def unroster(draft: Draft, command: Command) -> str:
    names = draft.call_signs(command["units"])
    line_up = {unit.id: unit for unit in draft.board.line_up}
    for name in names:
        if name not in line_up:
            raise Refusal(f"{name} is not in the line-up. {nearest(name, line_up)}")
        if (unit := line_up[name]).on_duty:
            raise Refusal(f"{name} is on duty. Take it off with OFF {name} first.")
        draft.put("units", name, Unit(id=name, removed=True, status_at=unit.status_at, stamp=unit.stamp))
    return f"{', '.join(names)} removed from the line-up."


def _take_details(draft: Draft, unit: Unit, command: Command) -> None:
    role = command["role"].lower()
    if role and role != "supervisor" and near_miss(role, ["supervisor"]):
        raise Refusal(f"There is no role {role}. Did you mean supervisor?")

    def given(name: str, old: str) -> str:
        return "" if command[name].lower() == NOTHING else command[name] or old

    unit.removed = False
    unit.role = given("role", unit.role).lower()
    unit.beat = given("beat", unit.beat).upper()
    unit.officers = given("officers", unit.officers)
    unit.badges = given("ids", unit.badges)
    unit.hours = given("hours", unit.hours)
    unit.traits = tuple(trait.lower() for trait in listed(given("traits", ",".join(unit.traits))))
    if command["tg"]:
        unit.talk_group = given("tg", "") and _talk_group(draft, command["tg"])
    if command["gps"]:
        unit.gps = given("gps", "") and _device(command["gps"])
    if command["pin"]:
        # Otherwise whoever holds an officer could have the PIN reset and then call it an accident.
        refuse_in_emergency(unit, "its PIN cannot be changed")
        unit.pin_hash = draft.records.seal(command["pin"])
    going = unit.bound_for
    report_place(draft, unit, command["loc"])
    unit.bound_for = going  # this is the dispatcher's word, and says nothing of where the officer was going


def _device(typed: str) -> str:
    if not (device := device_id(typed)):
        raise Refusal(
            f"{typed} is not a device's id: use up to {LONGEST_DEVICE} letters, digits and dashes. GPS lists them."
        )
    return device


def _settle_devices(draft: Draft, command: Command, names: list[str]) -> None:
    """Cars change hands, so gps= takes the device from whoever else on duty has it. Other shifts keep theirs."""
    devices = {draft.board.units[name].gps for name in names} - {""}
    for other in draft.on_duty() if devices else ():
        if other.gps not in devices or other.id in names:
            continue
        if command["gps"] and not other.emergency:
            draft.warnings.append(f"{other.gps} was {other.id}'s, which now has no GPS.")
            draft.edit_unit(other.id).gps = ""
        else:
            draft.warnings.append(f"{other.id} has the device {other.gps} too, so both show the same car.")


def _talk_group(draft: Draft, name: str) -> str:
    groups = {group.upper(): group for group in draft.profile.talk_groups}
    if groups and name.upper() not in groups:
        raise Refusal(f"There is no talk group {name}. {nearest(name, groups.values())}")
    return groups.get(name.upper(), name.upper())


@verb(
    "TG",
    "Units",
    "Move units to a talk group",
    UNITS,
    Field("tg", "word", help="talk group"),
    traits=REQUEST.but(tied_to_call=False),
)
def talk_group(draft: Draft, command: Command) -> str:
    units, group = draft.units(command["units"]), _talk_group(draft, command["tg"])
    for unit in units:
        unit.talk_group = group
    return f"{', '.join(unit.id for unit in units)} on talk group {group}."


@verb("OFF", "Units", "Off duty", UNITS, traits=UNIT_REPORT.but(contact="never"))
def off_duty(draft: Draft, command: Command) -> str:
    units = draft.units(command["units"])
    for unit in units:
        refuse_in_emergency(unit, "it cannot go off duty")
        _refuse_on_call(draft, unit)
        refuse_if_overtaken(draft, unit)
        unanswered_hit = unit.hit and unit.hit.silent and unit.contact_at < unit.hit.due
        if draft.silent_now(unit) or unanswered_hit:
            raise Refusal(f"{unit.id} has missed a check. Radio it and log OK {unit.id} first.")
        if unit.hit:
            draft.warnings.append(f"{unit.id} never copied its hit.")
        set_status(draft, unit, "OFF")
        stand_down(unit)
        unit.watch = unit.hit = unit.interval_s = None
        unit.location, unit.location_quiet = "", False
        unit.owed = tuple(owed for owed in unit.owed if owed.kind == "bolo")
        for call in draft.queue():
            if call.stacked_for == unit.id:
                draft.edit_call(call.number).stacked_for = ""
    return f"{', '.join(unit.id for unit in units)} off duty."


@verb(
    "OS",
    "Units",
    "Out of service",
    UNIT,
    Field("reason"),
    option("by", help="who authorised it"),
    option("loc", "place"),
    traits=UNIT_REPORT,
)
def out_of_service(draft: Draft, command: Command) -> str:
    unit = draft.unit(command["unit"])
    refuse_in_emergency(unit, "it cannot go out of service")
    _refuse_on_call(draft, unit)
    refuse_if_overtaken(draft, unit)
    set_status(draft, unit, "OS")
    stand_down(unit)
    unit.status_at, unit.reminded = draft.now, False
    unit.reason, unit.interval_s = command["reason"], None
    report_place(draft, unit, command["loc"])
    contact(draft, unit)
    where = f" at {command['loc']}" if command["loc"] and not unit.reason_names(command["loc"]) else ""
    by = f", authorised by {command['by']}" if command["by"] else ""
    return f"{unit.id} out of service: {unit.reason}{where}{by}."


def _refuse_on_call(draft: Draft, unit: Unit) -> None:
    if call := draft.call_of(unit):
        raise Refusal(f"{unit.id} is on {call.tag}. Type CLR {unit.id} or FREE {unit.id} first.")
