"""Making a scenario's events happen."""

from collections.abc import Callable

from msgspec import structs

from dispatch_tui.core.commands import Command, Refusal, listed, nearest
from dispatch_tui.core.draft import find_call
from dispatch_tui.core.outage.outages import reentry_list
from dispatch_tui.core.registry import VERBS
from dispatch_tui.training.field import callers, coach, danger, officers, town
from dispatch_tui.training.field.phone import lines, people
from dispatch_tui.training.field.world import Officer, World
from dispatch_tui.training.scenarios.scenario import Event
from dispatch_tui.training.traffic import Channel

TRY_AGAIN_S = 10


def check(world: World, event: Event) -> None:
    """Raises `Refusal` for an event that cannot happen in this shift."""
    if event.unit and event.unit.upper() not in world.officers:
        raise Refusal(f"There is no unit {event.unit} in this shift. {nearest(event.unit, world.officers)}".strip())
    for flag in event.hit:
        if flag.upper() not in world.profile.hit_flags:
            raise Refusal(f"{flag} is not a kind of hit here. Use {', '.join(world.profile.hit_flags)}.")
    if event.enter and _asked(world, event, "0").verb.name not in VERBS:
        raise Refusal(f"{event.enter} changes nothing on the board, so it cannot be what the words call for.")


def happen(world: World, event: Event, tries: int) -> None:
    """One whose unit is not ready for it is tried again a little later."""
    if not _EVENTS[event.what](world, event) and tries > 1 and not world.overtime:
        world.after(TRY_AGAIN_S, happen, event, tries - 1)


def _untroubled(world: World, officer: Officer) -> bool:
    unit = world.unit(officer)
    return unit.on_duty and officer.reachable and not (unit.emergency or unit.hit or officer.peril)


def _pick(world: World, event: Event, at_a_scene: bool = False) -> Officer | None:
    """The unit named, or one that is free; for `at_a_scene`, rather one that is alone at one."""
    if event.unit:
        return world.officers[event.unit]
    able = [each for each in world.officers.values() if _untroubled(world, each)]
    alone = [each for each in able if world.unit(each).status == "AR" and not world.mates(each)]
    free = [each for each in able if world.unit(each).status == "AV" and not each.turned_down]
    patrol = [each for each in free if not world.unit(each).supervisor]
    choice = (alone or patrol or free) if at_a_scene else patrol
    return world.dice.choice(choice) if choice else None


def _call(world: World, event: Event) -> bool:
    (lines.report if people.is_questioned(event) else callers.report_call)(world, event)
    return True


def _stop(world: World, event: Event) -> bool:
    officer = _pick(world, event)
    if (
        not officer
        or not _untroubled(world, officer)
        or any(mate.peril or mate.silent for mate in world.mates(officer))
    ):
        return False
    verb = "TS" if event.what == "stop" else "SS"
    traffic = world.report(officer, verb, location=event.location, plate=event.plate, vehicle=event.text.rstrip("."))
    if traffic:
        job = world.job(traffic.call)
        job.hit, job.scripted = event.hit, event.lasts is not None or event.silent_after is not None
        job.lasts = world.dice.randint(180, 720) if event.lasts is None else event.lasts
        if event.silent_after is not None:
            job.lasts = max(event.lasts or 0, event.silent_after + 60)
            world.after(event.silent_after, _silent_on_stop, officer, traffic.call)
    return True


def _silent_on_stop(world: World, officer: Officer, number: str) -> None:
    if officer.call == number and not officer.trouble:
        danger.go_silent(world, officer, None)


def _stop_first(world: World, officer: Officer) -> bool:
    stop = Event(at=0, what="stop", unit=officer.id, lasts=180)
    return _stop(world, town.filled_in(stop, world.profile, world.dice))


def _silent(world: World, event: Event) -> bool:
    officer = _pick(world, event, at_a_scene=True)
    if officer is None or officer.trouble:
        return False
    if not (event.unit or officer.call):  # an idle unit would not be missed for an hour
        _stop_first(world, officer)
    danger.go_silent(world, officer, event.lasts)
    return True


def _button(world: World, event: Event) -> bool:
    officer = _pick(world, event, at_a_scene=event.what != "accidental") or _pick(world, event, at_a_scene=True)
    if (
        officer is None
        or world.unit(officer).emergency
        or (event.what == "accidental" and not _untroubled(world, officer))
    ):
        return False
    location = event.location or ("" if world.unit(officer).location else town.place(world.dice))
    danger.press_button(world, officer, event.what, event.text, location)
    officers.stay(world, officer, event.lasts or 0)
    return True


def _help(world: World, event: Event) -> bool:
    officer = _pick(world, event, at_a_scene=True)
    if officer is None:
        return False
    officer.silent = officer.away = False
    location = event.location or world.unit(officer).location or town.place(world.dice)
    world.report(officer, "HELP", location=location, note=event.text)
    officers.stay(world, officer, event.lasts or 0)
    _note_emergency(world, officer)
    return True


def _note_emergency(world: World, officer: Officer) -> None:
    if world.unit(officer).emergency:
        officer.trouble = "help"
        danger.imperil(world, officer, "called for help")


def _cover(world: World, event: Event) -> bool:
    officer, known = _pick(world, event, at_a_scene=True), world.profile.cover
    if officer is None or not officer.reachable or world.unit(officer).emergency:
        return False
    if not known:
        return _help(world, event)
    named = [code for code, reason in known.items() if event.text.lower() in (code, reason.name.lower())]
    code = world.dice.choice(named or [code for code in known if not known[code].emergency] or [*known])
    if not officer.call and _stop_first(world, officer):
        world.after(30, happen, structs.replace(event, unit=officer.id, text=code), 1)
        return True
    world.report(officer, "COVER", reason=code)
    officers.stay(world, officer, 90)
    _note_emergency(world, officer)
    if known[code].backup == "urgent":
        danger.imperil(world, officer, known[code].name)
    return True


def _click(world: World, event: Event) -> bool:
    values = {"unit": event.unit}
    if world.enter("CLICK", values):
        world.tell("radio", "?", "CLICK", values, event.unit)
    return True


def _off_air(world: World, event: Event) -> bool:
    officer = _pick(world, event)
    if officer is None or not _untroubled(world, officer) or world.unit(officer).status in ("DP", "ER"):
        return False
    timer = world.profile.timer("off_air")
    minutes = max(min(event.lasts or 600, timer.longest or timer.after) // 60, 1)
    if not world.report(officer, "OFFAIR", minutes=str(minutes), location=event.location):
        return False
    officer.away = True
    world.after(minutes * 60 - 15, _return, officer)
    return True


def _return(world: World, officer: Officer) -> None:
    if officer.away:
        officer.away = False
        danger.back_on_air(world, officer)


def _bolo(world: World, event: Event) -> bool:
    values = {"text": event.text.rstrip("."), "plate": event.plate}
    if world.enter("BOLO", values):
        world.tell("phone", event.caller or town.town().neighbor, "BOLO", values)
    return True


def _outage(world: World, event: Event) -> bool:
    values = {"what": "start" if event.what == "cad-down" else "end", "note": event.text}
    if world.enter("OUTAGE", values):
        world.tell("terminal", "", "OUTAGE", values)
    return True


def hand_back(world: World, given: frozenset[str] = frozenset()) -> None:
    """The main CAD gives its own number for each call on the trainee's re-entry list, one at a time."""
    calls = reentry_list(world.desk.board, world.desk.records)
    if call := next((each for each in calls if not each.handed_back and each.number not in given), None):
        number = f"CAD{7001 + sum(each.verb == 'HANDBACK' for each in world.traffic)}"
        values = {"call": call.tag, "number": number}
        world.tell("terminal", "", "HANDBACK", values, call=world.links.get(call.number, ""))
        world.after(12, hand_back, given | {call.number})


def _asked(world: World, event: Event, unit: str) -> Command:
    return world.desk.language.parse(event.enter.replace("{unit}", event.unit or unit))


def _true_number(world: World, name: str) -> str:
    try:
        return find_call(world.truth.situation(), world.truth.records, name).number if name else ""
    except Refusal:
        return ""


def _say(world: World, event: Event) -> bool:
    officer = _pick(world, event) if event.unit or "{unit}" in event.enter + event.text else None
    if (officer and not officer.reachable) or (not officer and "{unit}" in event.enter + event.text):
        return False
    speaker = officer.id if officer else event.caller or "Caller"
    words = event.text.replace("{unit}", speaker).replace("{center}", world.profile.center)
    if not event.enter:
        world.hear("radio" if officer else "phone", speaker, words)
        return True
    order = _asked(world, event, speaker)
    verb, values = order.verb.name, dict(order.values)
    about = world.officers.get(next(iter(listed(order["unit"] or order["units"] or order["target"])), ""))
    number = about.call or "" if about else ""
    if order.verb.traits.asked_of_dispatch:
        number = number or _true_number(world, order["call"] or order["target"])
    else:
        entry = world.enter(verb, values)
        if entry is None:
            return False
        opened = [change.key for change in entry.changes if change.table == "calls" and change.before is None]
        named = [name for name in entry.about if order["call"] and name in world.truth.board.calls]
        number = [*opened, *named, number][0]
    if about and order.verb.traits.may_declare_emergency:
        _note_emergency(world, about)
    if about and not (officer or event.caller):
        officer, speaker = about, about.id
    values = world.as_shown(values, number)
    channel: Channel = "radio" if officer else "phone"
    traffic = world.tell(channel, speaker, verb, values, about.id if about else "", number, words)
    if verb == "NEW":
        world.job(number).reported = traffic
    return True


_EVENTS: dict[str, Callable[[World, Event], bool]] = {
    **dict.fromkeys(("stop", "suspicious"), _stop),
    **dict.fromkeys(("emergency", "accidental", "duress"), _button),
    **dict.fromkeys(("cad-down", "cad-up"), _outage),
    "call": _call,
    "silent": _silent,
    "help": _help,
    "cover": _cover,
    "click": _click,
    "off-air": _off_air,
    "bolo": _bolo,
    "say": _say,
    "coach": coach.step,
}
