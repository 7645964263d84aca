"""A call's or a unit's record, as lines."""

from dispatch_tui.console.call_context import of_call
from dispatch_tui.console.draw.hints import hazard_lines, hint_lines
from dispatch_tui.console.draw.units import countdown, next_try
from dispatch_tui.console.lines import Ink, Line, block, hanging, heading
from dispatch_tui.console.station import Station
from dispatch_tui.console.view import View
from dispatch_tui.core.board import Assignment, Call, Unit
from dispatch_tui.core.call_facts import corrections, involved, mileage
from dispatch_tui.core.car_words import car_words, miles_apart
from dispatch_tui.core.danger import type_words
from dispatch_tui.core.times import local, zone_mark
from dispatch_tui.core.verbs.calls.deferring import later_words
from dispatch_tui.core.words import command_details, plate_of
from dispatch_tui.desk.context import Hint, note_hints

_LABEL = 10


def _facts(facts: dict[str, str], width: int, ink: Ink = "text") -> list[Line]:
    shown = [(f"{name:<{_LABEL}}", text) for name, text in facts.items() if text]
    return [line for label, text in shown for line in hanging([(label, "dim")], text, width, ink)]


def _joined(*parts: str) -> str:
    return ", ".join(filter(None, parts))


def hints_for(station: Station, call: Call | None, unit: Unit | None = None) -> tuple[Hint, ...]:
    """Also of where a unit is, if it has moved from its call."""
    moved = note_hints(station.desk, unit.location) if unit and unit.status in ("CL", "TR", "TA") else []
    return tuple(dict.fromkeys((*moved, *of_call(station, call).hints)))


def call_lines(view: View, call: Call, width: int, hints: tuple[Hint, ...] = ()) -> list[Line]:
    name = type_words(view.profile, call)
    lines = hanging([], f"P{call.marked_priority} {name}, {call.location}", width, "strong")
    lines += hazard_lines(hints, width, None)
    cautions = {"Weapon": "in play" if call.weapon else "", "No air": call.quiet}
    cautions["Call back"] = f"{call.callbacks_left} more to try" if call.callbacks_left else ""
    lines += _facts(cautions, width, "warn") + hint_lines(hints, width)
    received = f"{local(call.received, view.profile.tz):%d %b %H:%M:%S}{zone_mark(call.received, view.profile.tz)}"
    command = call.command and f"{call.command.unit}. {command_details(call.command)}"
    guessed = f"A guess from the type; the main CAD gave {call.written_priority or 'none'}. PRI sets it."
    facts = {
        "Call": _joined(call.number, received, call.state, call.outcome, "code 4" if call.code4 else ""),
        "Case": _joined(call.case, call.reporting and f"reported by {call.reporting}"),
        "Priority": guessed if call.priority_is_guess else "",
        "Other no.": "" if call.external_id == call.number else call.external_id,
        "Main CAD": call.handed_back,
        "Caller": _joined(call.caller, call.phone),
        "Vehicle": _joined(plate_of(call), call.description),
        "Beat": call.beat,
        "Stacked": call.stacked_for and f"for {call.stacked_for}",
        "Later": later_words(view, call) if call.state == "holding" and call.deferred_until else "",
        "Advised": _joined(*call.advised),
        "Command": command or "",
        "Codes": _joined(*(f"{code} {view.profile.dispositions.get(code, '')}".strip() for code in call.dispositions)),
    }
    lines += _facts(facts, width)
    lines += [line for label, text in involved(call) for line in _facts({label: text}, width)]
    for place, job in enumerate(call.assignments):
        lines += _facts({"Backup" if place else "Primary": _assignment(view, job)}, width)
    for note in call.notes:
        lines += _facts({view.clock(note.at): note.shown}, width, "dim" if note.struck else "text")
    return lines + [line for label, text in corrections(call, view.profile.tz) for line in _facts({label: text}, width)]


def _assignment(view: View, job: Assignment) -> str:
    times = {"sent": job.dispatched, "en route": job.en_route, "on scene": job.arrived}
    if job.arrived is not None and job.arrived == job.dispatched:
        del times["sent"]
    times["freed" if job.freed else "clear"] = job.left
    steps = (
        f"{step} {view.clock(at)[:5]}{zone_mark(at, view.profile.tz)}" for step, at in times.items() if at is not None
    )
    mode = _joined({"code": "running code", "normal": "no code", "failed": "lights or siren failed"}.get(job.mode, ""))
    return _joined(job.unit or "unit not named", *steps, mileage(job), mode, job.mode_from and f"from {job.mode_from}")


def _car(view: View, unit: Unit) -> str:
    miles = miles_apart(view, unit)
    words = car_words(view, unit) or (unit.gps and f"{unit.gps} has given no position")
    return _joined(words, f"{miles:.1f} mi from where it last said" if miles else "")


def unit_lines(view: View, unit: Unit, width: int, hints: tuple[Hint, ...] = ()) -> list[Line]:
    lines = hanging([], f"{unit.id} {unit.status}, {view.last_known(unit)}", width, "strong")
    lines += hazard_lines(hints, width, None)
    if unit.watch or unit.emergency:
        lines.append(((f"{'Check':<{_LABEL}}", "dim"), *countdown(view, unit, bar=False), *next_try(view, unit)))
    facts = {
        "Heard": view.clock(unit.contact_at),
        "Car": _car(view, unit),
        "Reason": unit.reason,
        "Interval": f"{unit.interval_s // 60} min, at the officer's request" if unit.interval_s else "",
        "Officers": _joined(unit.officers, unit.role, *unit.traits),
        "Beat": unit.beat,
        "Talk grp": unit.talk_group,
        "Stacked": _joined(*(call.tag for call in view.calls if call.stacked_for == unit.id)),
    }
    call = view.call_of(unit)
    rest = tuple(hint for hint in hints if hint.kind != "hazard")
    return [*lines, *_facts(facts, width), *(call_lines(view, call, width, rest) if call else ())]


def detail_pane(station: Station, width: int, height: int) -> list[Line]:
    """Whatever is picked; or else what the top duty, or the latest entry, is about."""
    view = station.view
    picked = station.selection.subject(view)
    names = [picked.call, picked.unit] if picked else []
    names += [name or "" for duty in view.duties[:1] for name in (duty.call, duty.unit)]
    own = {call.number for call in view.own_calls}
    names += [name for entry in list(station.log)[:-20:-1] for name in entry.about if name in own]
    if picked and station.selection.pane == "units":
        names.insert(0, picked.unit)
    lines: list[Line] = []
    title = ""
    for name in names:
        if call := view.board.calls.get(name):
            title, lines = call.tag, call_lines(view, call, width - 2, hints_for(station, call))
        elif unit := view.board.units.get(name):
            title, lines = unit.id, unit_lines(view, unit, width - 2, hints_for(station, view.call_of(unit), unit))
        if lines:
            break
    # The newest notes matter most, so what does not fit is cut from the middle.
    if len(lines) >= height > 4:
        hazards = [n + 1 for n, line in enumerate(lines) if line and line[0][1] == "held"]
        keep = min(max([(height - 2) // 2, *hazards]), height - 2)
        lines = [*lines[:keep], (("…", "dim"),), *lines[len(lines) + keep - height + 2 :]]
    indented: list[Line] = [((" ", "text"), *line) for line in lines]
    return block([heading("DETAIL", width, title, f"SHOW {title}" if title else ""), *indented], width, height)
