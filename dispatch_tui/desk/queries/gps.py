"""GPS lists the cars and the devices that belong to no unit, or gives one car's recent trail."""

from typing import NamedTuple

from dispatch_tui.core.board import Unit, natural
from dispatch_tui.core.car_words import age_words, car_sentence, fix_words, motion_words, spot_words
from dispatch_tui.core.cars import LAST_KEPT_S, device_id
from dispatch_tui.core.commands import Command, Refusal, nearest, optional
from dispatch_tui.core.rows.fixes import Fix, Sighting
from dispatch_tui.core.situation import Situation
from dispatch_tui.core.times import clock, local
from dispatch_tui.core.traits import SEARCH
from dispatch_tui.desk.board_report import fix_json
from dispatch_tui.desk.desk import Desk, desk_verb
from dispatch_tui.desk.reply import Reply
from dispatch_tui.journal.tracks import Device
from dispatch_tui.places.geometry import miles, point_of

NO_FEED = "No car has reported. dispatch gps takes their positions, and ON 214; gps=ID ties a device to a unit."
STEP_MILES, STEP_S = 0.03, 30  # a trail has a line only when the car has moved this far, and this long has passed
MOST_STEPS = 40
ENTRIES_SEARCHED = 200


class Step(NamedTuple):
    """A line of a trail: a fix, and since when the car had been at that spot."""

    fix: Fix
    since: int


def unassigned(desk: Desk) -> list[Device]:
    """Those that have reported lately and are in no unit of the line-up."""
    if not desk.cars.current.devices:  # the header asks at every frame
        return []
    taken, since = {unit.gps for unit in desk.board.units.values()}, desk.now() - LAST_KEPT_S
    found = (each for each in desk.cars.current.devices.values() if each.id not in taken and each.heard >= since)
    return sorted(found, key=lambda device: natural(device.id))


def equipped(desk: Desk) -> list[Unit]:
    """The units on duty that have a device, with those that have stopped reporting first."""
    situation = desk.situation()
    units = (unit for unit in situation.on_duty() if unit.gps)
    return sorted(units, key=lambda unit: (situation.fresh_car_of(unit) is not None, natural(unit.id)))


def device_words(desk: Desk, name: str, named: bool = True) -> str:
    """Where it is, and why its last report was not taken, if it was not. Naming places is slow in a long list."""
    device, now = desk.cars.current.devices.get(name), desk.now()
    if device is None:
        return "has not reported"
    fix = device.fix
    where = fix_words(fix, desk.cars.place(fix) if named else "", now) if fix else "no position"
    return f"{where} ({device.trouble}, {age_words(now - device.heard)})" if device.trouble else where


def find_device(desk: Desk, name: str) -> tuple[Unit | None, str]:
    """From a call sign, or a device's own id."""
    unit, reports = desk.board.units.get(name.upper()), device_id(name) in desk.cars.current.devices
    if unit and (unit.gps or not reports):
        return unit, unit.gps
    if reports:
        return None, device_id(name)
    near = nearest(name, (unit.id for unit in equipped(desk)))
    raise Refusal(
        " ".join(filter(None, (f"There is no unit or device {name.upper()}.", near, "GPS alone lists them.")))
    )


def steps(fixes: list[Fix]) -> list[Step]:
    """Newest first, as `fixes` are."""
    kept: list[Step] = []
    for fix in fixes:
        if kept and (miles(point_of(fix), point_of(kept[-1].fix)) or 0) < STEP_MILES:
            kept[-1] = Step(kept[-1].fix, fix.at)
        elif len(kept) == MOST_STEPS:
            break
        elif not kept or kept[-1].fix.at - fix.at >= STEP_S:
            kept.append(Step(fix, fix.at))
    return kept


def _step_line(situation: Situation, step: Step) -> str:
    fix, zone = step.fix, situation.profile.tz
    stayed = f"there since {clock(step.since, zone)}" if fix.at - step.since >= STEP_S else ""
    facts = (spot_words(fix, situation.cars.place(fix)), motion_words(fix), stayed)
    return f"  {clock(fix.at, zone)}  {', '.join(filter(None, facts))}"


def _sighting_line(situation: Situation, seen: Sighting) -> str:
    fix, zone = seen.fix, situation.profile.tz
    facts = (spot_words(fix, seen.place), motion_words(fix), f"fix of {clock(fix.at, zone)}")
    return f"  {local(seen.at, zone):%d %b %H:%M:%S}  {seen.occasion}: {', '.join(filter(None, facts))}"


def trail_reply(desk: Desk, name: str) -> Reply:
    situation, (unit, device) = desk.situation(), find_device(desk, name)
    trail, zone = steps(desk.cars.trail(device, situation.now)) if device else [], desk.profile.tz
    entries = desk.records.entries_about(unit.id, ENTRIES_SEARCHED) if unit else []
    recorded = [seen for entry in entries for seen in entry.cars if unit and seen.unit == unit.id][::-1]
    if unit is None:
        message = f"{device}: {device_words(desk, device)}."
    elif not device:
        message = f"{unit.id} has no GPS device. ROSTER {unit.id}; gps=ID gives it one."
    else:
        car = car_sentence(situation, unit) or f"{device}: {device_words(desk, device)}."
        message = f"{unit.id}, as it last reported: {situation.last_known(unit)}. {car}"
    lines = ["TRAIL"] * bool(trail) + [_step_line(situation, step) for step in trail]
    lines += ["IN THE LOG"] * bool(recorded) + [_sighting_line(situation, seen) for seen in recorded]
    data = {
        "trail": [fix_json(step.fix, zone) for step in trail],
        "recorded": [fix_json(seen.fix, zone) | {"occasion": seen.occasion} for seen in recorded],
    }
    return Reply(True, message, lines=tuple(lines), data=data)


@desk_verb(
    "GPS",
    "Units",
    "Show the cars' positions and unassigned devices, or one car's trail",
    optional("unit", "word", help="a unit, or a device's id"),
    traits=SEARCH,
)
def gps(desk: Desk, command: Command) -> Reply:
    if command["unit"]:
        return trail_reply(desk, command["unit"])
    spare, units, zone = unassigned(desk), equipped(desk), desk.profile.tz
    lines = [f"  no unit   {each.id}  {device_words(desk, each.id)}" for each in spare]
    lines += [f"  {unit.id:<8}  {unit.gps}  {device_words(desk, unit.gps)}" for unit in units]
    listed = [
        {"id": each.id, "sender": each.sender, "position": fix_json(each.fix, zone) if each.fix else None}
        for each in spare
    ]
    message = f"Cars on duty: {len(units)}. Devices with no unit: {len(spare)}." if lines else NO_FEED
    return Reply(True, message, lines=tuple(lines), data={"unassigned": listed})
