"""The screen while nobody is signed in: alarms and timers, and nothing about a caller."""

from functools import cached_property

from msgspec import structs

from dispatch_tui.console.draw.drawn import DrawnSignIn, DrawnStation
from dispatch_tui.console.draw.units import countdown
from dispatch_tui.console.lines import Line, Span, block, cell, hanging, heading
from dispatch_tui.console.view import View
from dispatch_tui.core.board import Unit
from dispatch_tui.core.commands import Command
from dispatch_tui.core.duties import Rank
from dispatch_tui.core.verbs.room.operators import recovery_notice
from dispatch_tui.core.verbs.units.emergency import emergencies
from dispatch_tui.desk.access import USE_NOTICE

UNIT_WIDTH = 39


class DiscreetView(View):
    """A view whose emergencies and places give away nothing about a caller."""

    withheld = "sign in to see where"

    @cached_property
    def emergencies(self) -> list[Unit]:
        return [
            structs.replace(unit, emergency=structs.replace(unit.emergency, details=""))
            for unit in emergencies(self)
            if unit.emergency
        ]

    def last_known(self, unit: Unit) -> str:
        """A stop is at the roadside. Any other place may be a caller's home, even after the unit has cleared."""
        call = self.call_of(unit)
        return super().last_known(unit) if call and call.type in ("TS", "SS") else self.withheld


def discreetly(station: DrawnStation, view: type[DiscreetView]) -> DrawnStation:
    """A copy of the station to draw the header and the banners from, with nothing in it about a caller."""
    masked = [structs.replace(held, order=_units_only(held.order)) for held in station.desk.held]
    seen = view(station.view.board, station.view.now)
    seen.keeper = station.view.keeper
    return station.copy_for_drawing(seen, station.desk.showing_held(masked))


def _units_only(order: Command) -> Command:
    return Command(order.verb, {name: order[name] for name in ("unit", "units") if order[name]})


def timers(station: DrawnStation, width: int, height: int) -> list[Line]:
    view, board = station.view, station.view.board
    owed = {duty.unit: duty.kind for duty in reversed(view.duties) if duty.rank <= Rank.CHECK}
    watched = [unit for unit in view.units if unit.emergency or unit.watch or unit.id in owed]
    watched.sort(key=lambda unit: (not unit.emergency, unit.id not in owed, unit.watch.due if unit.watch else 0))
    across, room = max(width // UNIT_WIDTH, 1), max(height - 1, 1)
    shown = watched[: across * room]
    id_width = max((len(unit.id) for unit in shown), default=0)
    rows: list[Line] = [() for _ in range(room)]
    for place, unit in enumerate(shown):
        spans: list[Span] = [(f" {cell(unit.id, id_width)} ", "alarm" if unit.id in owed else "strong")]
        spans += [(f"{unit.status:<3}", "dim"), *countdown(view, unit, bar=False)]
        spans += [(" BACKUP", "alarm")] if owed.get(unit.id) == "backup" else []
        rows[place % room] += block([tuple(spans)], width // across, 1)[0]
    holding = sum(call.state == "holding" for call in board.calls.values())
    note = f"{len(view.units)} on, {holding} holding, {len(view.duties)} due"
    more = f"{len(watched) - len(shown)} more" if watched[len(shown) :] else ""
    return [heading("TIMERS", width, note, more), *rows]


def notices(station: DrawnStation, sign_in: DrawnSignIn, width: int) -> list[Line]:
    lines = hanging([(" ", "text")], USE_NOTICE, width - 1, "dim")
    if recovered := recovery_notice(station.view.board, station.view.now):
        lines += hanging([(" ", "text")], recovered, width - 1, "warn")
    return lines


def keys(station: DrawnStation, sign_in: DrawnSignIn) -> Line:
    offered = {station.key_for("acknowledge"): "Ack emergency", "Esc": "Not now" if sign_in.first else "Start again"}
    offered[station.key_for("quit")] = "Quit"
    return tuple(span for key, label in offered.items() for span in _key(key, label) if key)


def _key(key: str, label: str) -> list[Span]:
    return [(f" {key}", "key"), (f" {label}  ", "text")]
