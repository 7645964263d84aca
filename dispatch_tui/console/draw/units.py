"""The unit-status board."""

from dispatch_tui.console.draw.calls import TYPE_WIDTH, doubt
from dispatch_tui.console.draw.rows import Row, fitted
from dispatch_tui.console.lines import Ink, Line, Span, block, cell, heading, window
from dispatch_tui.console.station import Station
from dispatch_tui.console.view import View
from dispatch_tui.core.board import Call, Unit
from dispatch_tui.core.danger import worst_type
from dispatch_tui.core.safety.timers import group
from dispatch_tui.core.times import span

BAR = 6
SOON_S = 60


def unit_board(station: Station, width: int, height: int) -> list[Line]:
    view, selection = station.view, station.selection
    units, room = view.own_units, height - 1
    pickable = units if selection.pane == "units" else []
    picked = next((n for n, unit in enumerate(pickable) if unit.id == selection.key), None)
    top = window(len(units), room, 0, picked)
    shown = units[top : top + room]
    id_width = max((len(unit.id) for unit in shown), default=0)
    call_width = max((len(view.board.tag(unit.call)) for unit in shown if unit.call), default=2)
    rows = [_row(station, unit, width, max(id_width, 3), call_width) for unit in shown]
    lines = fitted([row._replace(picked=n == picked) for n, row in enumerate(rows, top)], width, room)
    hidden = len(units) - len(shown)
    free = len(view.available) if units is view.units else sum(map(view.can_be_sent, units))
    note = f"{len(units)} on, {free} free"
    note += f", {len(view.units) - len(units)} elsewhere" if len(units) < len(view.units) else ""
    hint = f"{hidden} more: PgDn" if hidden else "" if selection.pane else "Tab picks"
    return block([heading("UNITS", width, note, hint, selection.pane == "units"), *lines], width, height)


def _row(station: Station, unit: Unit, width: int, id_width: int, call_width: int) -> Row:
    view = station.view
    call = view.call_of(unit)
    ink: Ink = "good" if unit.status == "AV" else "dim" if unit.status == "OS" else "busy"
    if unit.emergency or view.silent(unit):
        ink = "alarm"
    who: list[Span] = [
        (" ", "text"),
        (f"{cell(unit.id, id_width)} ", ink if ink in ("alarm", "dim") else "strong"),
        (f"{unit.status:<3}", ink),
    ]
    tag: Span = (f"{cell(call.tag if call else '', call_width)} ", "text")
    kind: list[Span] = [_kind(view, call)] if call else []
    column = kind
    if width >= 64:
        text, kind_ink = kind[0] if kind else (unit.beat and f"beat {unit.beat}", "dim")
        column = [(f"{cell(text.rstrip(), TYPE_WIDTH)} ", kind_ink)]
    lead, place = "", unit.location
    if call and unit.status in ("DP", "ER"):
        lead, place = "→ ", call.location
    elif unit.status == "TR":
        lead = "→ "
    elif unit.status == "OS" and unit.reason:
        place = "" if unit.reason_names(place) else place
        lead = f"{unit.reason}, " if place else unit.reason
    marks: list[Span] = [(f"{mark} ", "warn") for mark in _marks(view, unit)]
    marks += [("no GPS ", "dim")] if unit.gps and not view.fresh_car_of(unit) else []
    place_ink: Ink = "text" if call or ink == "alarm" else "dim"
    where: list[Span] = [(lead, place_ink), *doubt(station, place), (place, place_ink)]
    quiet = ["supv"] if unit.supervisor else []
    quiet += [unit.talk_group] if unit.talk_group else []
    quiet += [unit.officers] if unit.officers and width >= 72 else []
    timer = countdown(view, unit, bar=width >= 56)
    gap: Span = (" ", "text")
    again = next_try(view, unit)
    layouts = [
        ([*who, tag, *column, *marks], [gap, *(_brief(view, unit, timer) if again else timer), *again, gap]),
        ([*who, *([tag] if call else []), *kind, *marks], [gap, *_brief(view, unit, timer), *again, gap]),
        ([*who, *kind, *marks], [gap, *_brief(view, unit, timer), *again, gap]),
        ([*who, *kind, *marks], _brief(view, unit, timer)),
    ]
    return Row(where, layouts, [(f"  {' · '.join(quiet)}" if quiet else "", "dim")])


def _kind(view: View, call: Call) -> Span:
    priority = view.profile.priorities.get(call.priority)
    urgent = call.weapon or (priority is not None and priority.urgent)
    return f"{cell(worst_type(view.profile, call), TYPE_WIDTH).rstrip()} ", "warn" if urgent else "dim"


def _brief(view: View, unit: Unit, timer: list[Span]) -> list[Span]:
    """The countdown without its bar or label. An alarm keeps its name, since DO NOW or the banner has its time."""
    text, ink = timer[-1]
    if unit.emergency or view.silent(unit):
        return [(text.rpartition(" ")[0], ink)]
    return [(text.strip(), ink)] if unit.watch else []


def _marks(view: View, unit: Unit) -> list[str]:
    call = view.call_of(unit)
    job = call.assignment(unit.id) if call else None
    marks = {
        "HIT": unit.hit is not None,
        "CODE": job is not None and job.mode == "code" and job.arrived is None,
        "NO SIREN": job is not None and job.mode == "failed" and job.arrived is None,
        "IC": call is not None and call.command is not None and call.command.unit == unit.id,
    }
    return [mark for mark, holds in marks.items() if holds]


def next_try(view: View, unit: Unit) -> list[Span]:
    """Between two attempts no check is due, and without this the timer would seem to have been dropped."""
    position = None if unit.emergency or not view.silent(unit) else view.climb(unit)
    left = position.next_due - view.now if position else 0
    return [(f" next {span(left)}", "warn")] if left > 0 else []


def countdown(view: View, unit: Unit, bar: bool) -> list[Span]:
    position, watch, call = view.climb(unit), unit.watch, view.call_of(unit)
    if unit.emergency:
        return [(f"EMERGENCY {span(view.now - unit.emergency.at)}", "alarm")]
    if watch and watch.shared and (members := group(view, unit)):
        return [(f"with {members[0].id}", "dim")]
    if watch is None or position is None:
        return [(f"for {span(view.now - unit.status_at)}", "dim")]
    if position.missed:
        return [(f"{'NO ANSWER' if position.called else 'NOT CALLED'} +{span(view.now - watch.due)}", "alarm")]
    left = position.next_due - view.now
    if left <= 0:
        return [(f"CHECK +{span(left)}", "warn")]
    ink: Ink = "warn" if left <= SOON_S else "text" if call else "dim"
    label = {"off_air": "off air "}.get(watch.timer, "code 4 " if call and call.code4 and unit.status == "AR" else "")
    if label or not (bar and call):
        return [(label, "dim"), (f"{span(left):>5}", ink)]
    full = min(-(-left * BAR // max(watch.due - watch.since, 1)), BAR)
    return [
        ("━" * full, "warn" if left <= SOON_S else "busy"),
        ("─" * (BAR - full), "rule"),
        (f" {span(left):>5}", ink),
    ]
